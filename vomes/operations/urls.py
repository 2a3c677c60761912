from django.urls import path

from vomes.operations import views

app_name = "operations"
urlpatterns = [
    path("healthz", views.healthz, name="health"),
    path("metrics", views.metrics, name="metrics"),
    path("operator/jobs/", views.jobs, name="jobs"),
    path("operator/jobs/<int:job_id>/retry/", views.retry, name="retry"),
]
