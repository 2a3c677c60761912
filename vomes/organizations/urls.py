from django.urls import path

from vomes.organizations.views import invitations, memberships, usage, vos

app_name = "organizations"
_MEMBERSHIP = "vo/<str:vo>/memberships/<int:membership_id>"
_INVITATION = "vo/<str:vo>/invitations/<int:invitation_id>"
urlpatterns = [
    path("operator/vos/", vos.all_vos, name="all"),
    path("vo/<str:vo>/settings/", vos.settings, name="settings"),
    path("vo/<str:vo>/settings/administrators/", vos.add_administrator, name="add-administrator"),
    path(
        "vo/<str:vo>/settings/administrators/<int:member_id>/remove/",
        vos.remove_administrator,
        name="remove-administrator",
    ),
    path("vo/<str:vo>/settings/close/", vos.close, name="close"),
    path("vo/<str:vo>/usage-policy/", usage.usage_policy, name="usage-policy"),
    path("vo/<str:vo>/usage-policy/<int:version>/", usage.version, name="usage-policy-version"),
    path("vo/<str:vo>/invitations/", invitations.invitations, name="invitations"),
    path(f"{_INVITATION}/resend/", invitations.resend, name="resend-invitation"),
    path(f"{_INVITATION}/revoke/", invitations.revoke, name="revoke-invitation"),
    path("invitations/<slug:key>/", invitations.accept, name="accept-invitation"),
    path(f"{_MEMBERSHIP}/suspend/", memberships.suspend, name="suspend"),
    path(f"{_MEMBERSHIP}/restore/", memberships.restore, name="restore"),
    path(f"{_MEMBERSHIP}/renew/", memberships.renew, name="renew"),
    path(f"{_MEMBERSHIP}/remove/", memberships.remove, name="remove"),
    path(f"{_MEMBERSHIP}/refuse-renewal/", memberships.refuse_renewal, name="refuse-renewal"),
    path(f"{_MEMBERSHIP}/end-date/", memberships.set_end_date, name="set-end-date"),
    path(f"{_MEMBERSHIP}/responsible/", memberships.set_responsible, name="set-responsible"),
    path("me/vo/<str:vo>/services/<int:service_id>/renew/", memberships.renew_own, name="renew-service"),
    path("me/vo/<str:vo>/sign/", usage.sign, name="sign"),
    path("me/vo/<str:vo>/renew/", memberships.renew_own, name="renew-own"),
    path("me/vo/<str:vo>/leave/", memberships.leave, name="leave"),
]
