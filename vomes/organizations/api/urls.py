from django.urls import include, path

from vomes.organizations.api import memberships, vos

_vo = [
    path("", vos.OneVo.as_view()),
    path("close/", vos.CloseVo.as_view()),
    path("administrators/", vos.Administrators.as_view()),
    path("administrators/<int:member>/", vos.OneAdministrator.as_view()),
    path("invitations/", vos.Invitations.as_view()),
    path("invitations/<int:id>/resend/", vos.ResendInvitation.as_view()),
    path("invitations/<int:id>/revoke/", vos.RevokeInvitation.as_view()),
    path("usage-policies/", vos.UsagePolicies.as_view()),
    path("members/<int:member>/suspend/", memberships.Suspend.as_view()),
    path("members/<int:member>/restore/", memberships.Restore.as_view()),
    path("members/<int:member>/remove/", memberships.Remove.as_view()),
    path("members/<int:member>/renew/", memberships.Renew.as_view()),
    path("members/<int:member>/refuse-renewal/", memberships.RefuseRenewal.as_view()),
    path("members/<int:member>/end-date/", memberships.SetEndDate.as_view()),
    path("members/<int:member>/responsible/", memberships.SetResponsible.as_view()),
    path("members/<int:member>/leave/", memberships.Leave.as_view()),
    path("members/<int:member>/sign/", memberships.Sign.as_view()),
]

urlpatterns = [
    path("vos/", vos.Vos.as_view()),
    path("vos/<str:vo>/", include(_vo)),
    path("members/<int:id>/memberships/", memberships.MembershipsOfMember.as_view()),
]
