from django.urls import path

from reputation.agents.api import views

urlpatterns = [
    path("sites/<str:site>/agent/", views.Progress.as_view()),
    path("sites/<str:site>/accounts/<str:name>/", views.AccountLogins.as_view()),
    path("sites/<str:site>/jobs/", views.Jobs.as_view()),
    path("sites/<str:site>/proofs/", views.Proofs.as_view()),
    path("sites/<str:site>/runs/", views.Runs.as_view()),
]
