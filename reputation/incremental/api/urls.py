from django.urls import path

from reputation.incremental.api.views import Models, Trust

urlpatterns = [
    path("incremental-trust/", Trust.as_view(), name="incremental-trust"),
    path("members/<int:id>/models/", Models.as_view()),
]
