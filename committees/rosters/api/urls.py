from django.urls import path

from committees.rosters.api import views

urlpatterns = [
    path("login-checks/", views.LoginChecks.as_view()),
    path("login-checks/<str:site>/directory/", views.SiteDirectory.as_view()),
    path("login-checks/<str:site>/sign-on/", views.SiteSignOn.as_view()),
]
