from django.urls import path

from committees.learning import views

app_name = "learning"
urlpatterns = [
    path("vo/<str:vo>/learning/", views.table, name="table"),
    path("vo/<str:vo>/learning/<int:member>/correct/", views.correct, name="correct"),
    path("vo/<str:vo>/learning/<int:member>/reset/", views.reset, name="reset"),
]
