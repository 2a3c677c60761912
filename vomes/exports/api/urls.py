from django.urls import path

from vomes.exports.api import views

urlpatterns = [
    path("members/<int:id>/certificates/", views.OwnCertificates.as_view()),
    path("members/<int:id>/certificates/<int:certificate>/", views.OwnCertificate.as_view()),
    path("vos/<str:vo>/certificates/", views.Certificates.as_view()),
    path("vos/<str:vo>/certificates/<int:id>/confirm/", views.ConfirmCertificate.as_view()),
    path("vos/<str:vo>/certificates/<int:id>/reject/", views.RejectCertificate.as_view()),
]
