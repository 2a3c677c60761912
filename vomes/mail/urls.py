from django.urls import path

from vomes.mail import views

app_name = "mail"
urlpatterns = [
    path("operator/outbox/", views.outbox, name="outbox"),
    path("operator/outbox/<int:mail_id>/retry/", views.retry, name="retry"),
]
