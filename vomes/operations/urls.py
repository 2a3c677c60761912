from django.urls import path

from vomes.operations import views

app_name = "operations"
urlpatterns = [
    path("healthz", views.healthz, name="health"),
    path("metrics", views.metrics, name="metrics"),
    path("operator/jobs/", views.tasks, name="tasks"),
    path("operator/jobs/<int:task_id>/retry/", views.retry, name="retry"),
]
