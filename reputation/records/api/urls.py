from django.urls import path

from reputation.records.api import views

urlpatterns = [path("interactions/", views.Interactions.as_view(), name="interactions")]
