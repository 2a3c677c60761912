from django.urls import path

from reputation.agents import views

app_name = "agents"

urlpatterns = [
    path("sites/agent/slurm.py", views.source, name="source"),
    path("vo/<str:vo>/connect/slurm/", views.set_up, name="set-up"),
]
