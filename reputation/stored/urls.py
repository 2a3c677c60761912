from django.urls import path

from reputation.stored import views

app_name = "scores"
urlpatterns = [path("operator/patterns/", views.patterns, name="patterns")]
