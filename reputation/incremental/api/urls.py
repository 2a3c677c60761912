from django.urls import path

from reputation.incremental.api.views import Trust

urlpatterns = [path("incremental-trust/", Trust.as_view(), name="incremental-trust")]
