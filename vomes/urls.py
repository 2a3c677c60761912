"""Every app owns its routes. They are named here by string, so that imports keep running one way."""

from django.urls import include, path, re_path

from vomes.api.index import unknown_route

_APPS = [
    "vomes.members",
    "vomes.organizations",
    "vomes.groups",
    "vomes.audit",
    "vomes.mail",
    "vomes.exports",
    "vomes.operations",
    "vomes.api",
    "vomes.signon",
    "reputation.agents",
    "reputation.records",
    "reputation.stored",
    "reputation.trust",
    "reputation.utility",
    "committees",
    "committees.learning",
    "committees.rosters",
]
_APIS = [
    "vomes.audit",
    "vomes.exports",
    "vomes.members",
    "vomes.organizations",
    "vomes.groups",
    "reputation.agents",
    "reputation.records",
    "reputation.stored",
    "reputation.trust",
    "reputation.utility",
    "reputation.incremental",
    "committees",
    "committees.learning",
    "committees.rosters",
]
_api = [path("", include(f"{app}.api.urls")) for app in _APIS]

urlpatterns = [
    *(path("", include(f"{app}.urls")) for app in _APPS),
    path("api/v1/", include((_api, "api"))),
    path("accounts/", include("allauth.urls")),
    re_path(r"^api/", unknown_route),
]
