from django.urls import path

from vomes.members.api import views

urlpatterns = [
    path("settings/", views.CiSettings.as_view()),
    path("me/", views.Me.as_view()),
    path("members/", views.Members.as_view()),
    path("members/<int:id>/", views.OneMember.as_view()),
    path("members/<int:id>/vet/", views.Vet.as_view()),
    path("members/<int:id>/trust/", views.Trust.as_view()),
    path("members/<int:id>/link/", views.LinkLogin.as_view()),
    path("members/<int:id>/unlink/", views.UnlinkLogin.as_view()),
    path("members/<int:id>/merge/", views.Merge.as_view()),
    path("members/<int:id>/claims/", views.OwnClaims.as_view()),
    path("members/<int:id>/claims/<int:claim>/", views.OwnClaim.as_view()),
    path("claims/", views.Claims.as_view()),
    path("claims/<int:id>/confirm/", views.ConfirmClaim.as_view()),
    path("claims/<int:id>/reject/", views.RejectClaim.as_view()),
]
