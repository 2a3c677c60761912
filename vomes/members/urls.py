from django.urls import path

from vomes.members.views import account, claims, entrance, infrastructure, listings, operator

app_name = "members"
urlpatterns = [
    path("setup/<str:key>/", entrance.setup, name="setup"),
    path("accounts/confirm/<str:key>/", entrance.confirm, name="confirm"),
    path("accounts/resend/", entrance.resend, name="resend"),
    path("listings/<slug:key>/", listings.answer, name="listing"),
    # Takes the address of allauth's page, which would let an account hold several emails.
    path("accounts/email/", account.email, name="email"),
    path("accounts/email/<str:key>/", account.confirm_new_email, name="confirm-new-email"),
    path("me/account/", account.account, name="account"),
    path("me/account/claims/", account.claim, name="claim"),
    path("me/account/claims/<int:claim_id>/withdraw/", account.withdraw, name="withdraw-claim"),
    path("me/account/logins/<int:login_id>/disown/", account.disown, name="disown"),
    path("me/account/download/", account.download, name="download"),
    path("me/account/erase/", account.erase_own, name="erase"),
    path("operator/members/", operator.all_members, name="all"),
    path("operator/members/<int:member_id>/", operator.detail, name="detail"),
    path("operator/members/<int:member_id>/link/", operator.link, name="link"),
    path("operator/members/<int:member_id>/merge/", operator.merge, name="merge"),
    path("operator/members/<int:member_id>/vet/", operator.vet, name="vet"),
    path("operator/members/<int:member_id>/trust/", operator.trust, name="trust"),
    path("operator/members/<int:member_id>/operator/", operator.appoint, name="appoint"),
    path("operator/members/<int:member_id>/erase/", operator.erase_member, name="erase-member"),
    path("operator/logins/<int:login_id>/unlink/", operator.unlink, name="unlink"),
    path("operator/claims/", claims.waiting, name="claims"),
    path("operator/claims/<int:claim_id>/confirm/", claims.confirm, name="confirm-claim"),
    path("operator/claims/<int:claim_id>/reject/", claims.reject, name="reject-claim"),
    path("operator/settings/", infrastructure.settings, name="infrastructure"),
]
