from django.urls import path

from vomes.signon import views

app_name = "signon"
urlpatterns = [
    # Takes the address of allauth's callback.
    path("accounts/oidc/institution/login/callback/", views.callback, name="callback"),
    path("accounts/other-email/", views.other_email, name="other-email"),
]
