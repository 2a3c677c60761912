from django.urls import path

from vomes.audit import views

app_name = "audit"
urlpatterns = [
    path("vo/<str:vo>/audit/", views.vo_log, name="vo"),
    path("operator/audit/", views.whole_log, name="all"),
]
