from django.urls import path

from reputation.stored.api import views

urlpatterns = [
    path("reputations/", views.Reputations.as_view()),
    path("patterns/", views.Patterns.as_view()),
    path("members/<int:id>/reputation/", views.GlobalReputation.as_view()),
    path("members/<int:id>/reputation/history/", views.ReputationHistory.as_view()),
    path("members/<int:id>/reputation/local/", views.LocalReputations.as_view()),
]
