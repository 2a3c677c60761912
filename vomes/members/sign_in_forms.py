"""allauth's forms, in our words."""

from typing import Any

from allauth.account.forms import LoginForm, ResetPasswordForm
from django.http import HttpRequest

from vomes.members.accounts import find_account, is_confirmed
from vomes.members.confirmation import resend_confirmation


class SignInForm(LoginForm):  # type: ignore[misc]
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["password"].help_text = ""
        self.fields["remember"].label = "Stay signed in"
        for field in self.fields.values():
            field.widget.attrs.pop("placeholder", None)


class ForgottenPasswordForm(ResetPasswordForm):  # type: ignore[misc]
    def save(self, request: HttpRequest, **options: Any) -> str:
        """Mail a reset link. An unconfirmed email gets the confirmation link, which sets a password too."""
        email: str = self.cleaned_data["email"]
        account = find_account(email)
        if account and is_confirmed(account.member):
            super().save(request, **options)
        else:
            resend_confirmation(email)
        return email
