from django.urls import path

from vomes.exports import certificate_views, connect, feeds
from vomes.exports.iam import oauth
from vomes.exports.iam import scim as iam
from vomes.exports.scim.views import scim
from vomes.organizations.permissions import administers
from vomes.web.access import operator_only, vo_page

app_name = "exports"

_in_vo = vo_page(administers)

urlpatterns = [
    path("me/certificates/", certificate_views.own, name="certificates"),
    path("me/certificates/<int:pk>/remove/", certificate_views.remove, name="remove"),
    path("operator/certificates/", operator_only(certificate_views.claims), name="claims"),
    path("operator/certificates/<int:pk>/confirm/", operator_only(certificate_views.confirm), name="confirm"),
    path("operator/certificates/<int:pk>/reject/", operator_only(certificate_views.reject), name="reject"),
    path("vo/<str:vo>/certificates/", _in_vo(certificate_views.claims), name="vo-claims"),
    path("vo/<str:vo>/certificates/<int:pk>/confirm/", _in_vo(certificate_views.confirm), name="vo-confirm"),
    path("vo/<str:vo>/certificates/<int:pk>/reject/", _in_vo(certificate_views.reject), name="vo-reject"),
    path("vo/<str:vo>/connect/", connect.connect, name="connect"),
    path("vo/<str:vo>/grid-mapfile", feeds.gridmap, name="gridmap"),
    # For clients that cannot send a header. vomes.operations.logs keeps the secret out of the logs.
    path("sites/<str:secret>/grid-mapfile/<str:vo>", feeds.gridmap, name="gridmap-by-path"),
    path(
        "sites/<str:secret>/voms/<str:vo>/services/VOMSCompatibility", feeds.voms_compatibility, name="voms"
    ),
    path("scim/v2/", scim, name="scim"),
    path("scim/v2/<path:path>", scim, name="scim-resource"),
    # Where INDIGO IAM has them.
    path("token", oauth.token, name="token"),
    path(".well-known/openid-configuration", oauth.metadata),
    path(".well-known/oauth-authorization-server", oauth.metadata),
    path("scim/Users", iam.users),
    path("scim/Users/<str:key>", iam.users),
    path("scim/Groups", iam.groups),
    path("scim/Groups/<str:key>", iam.groups),
    path("scim/Groups/<str:key>/members", iam.members),
]
