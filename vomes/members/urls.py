from django.urls import path

from vomes.members.views import account, entrance

app_name = "members"
urlpatterns = [
    path("setup/<str:key>/", entrance.setup, name="setup"),
    path("accounts/confirm/<str:key>/", entrance.confirm, name="confirm"),
    path("accounts/resend/", entrance.resend, name="resend"),
    # Takes the address of allauth's page, which would let an account hold several emails.
    path("accounts/email/", account.email, name="email"),
    path("accounts/email/<str:key>/", account.confirm_new_email, name="confirm-new-email"),
    path("me/account/", account.account, name="account"),
    path("me/account/claims/", account.claim, name="claim"),
    path("me/account/claims/<int:claim_id>/withdraw/", account.withdraw, name="withdraw-claim"),
]
