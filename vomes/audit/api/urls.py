from django.urls import path

from vomes.audit.api import views

urlpatterns = [
    path("audit/", views.AuditLog.as_view()),
    path("vos/<str:vo>/audit/", views.AuditLog.as_view()),
]
