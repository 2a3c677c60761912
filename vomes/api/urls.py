from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from vomes.api import views
from vomes.api.index import IndexView

_docs = SpectacularSwaggerSplitView.as_view(url_name="api-schema", template_name="api/docs.html")
_token_pages = [
    path("operator/tokens/", views.all_tokens, name="all"),
    path("vo/<str:vo>/tokens/", views.vo_tokens, name="vo"),
    path("me/tokens/", views.my_tokens, name="mine"),
    path("tokens/<int:token_id>/revoke/", views.revoke, name="revoke"),
]

urlpatterns = [
    path("", include((_token_pages, "tokens"))),
    path("api/v1/", IndexView.as_view(), name="api-index"),
    path("api/schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("api/docs/", _docs, name="api-docs"),
]
