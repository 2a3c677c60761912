from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password

from vomes.members.models import NAME_LENGTH, Account, Member
from vomes.members.texts import EMAIL_LENGTH
from vomes.web.forms import TextField


class EmailForm(forms.Form):
    email = forms.EmailField(max_length=EMAIL_LENGTH, widget=forms.EmailInput({"autocomplete": "email"}))


class ReasonForm(forms.Form):
    reason = TextField(required=False)


class LoginNameForm(forms.Form):
    name = forms.CharField(label="Login", max_length=NAME_LENGTH)


class NameForm(forms.Form):
    full_name = forms.CharField(
        label="Name", max_length=NAME_LENGTH, widget=forms.TextInput({"autocomplete": "name"})
    )
    institution = forms.CharField(
        max_length=NAME_LENGTH, required=False, widget=forms.TextInput({"autocomplete": "organization"})
    )

    @staticmethod
    def initial_for(member: Member) -> dict[str, object]:
        return {"full_name": member.full_name, "institution": str(member.institution or "")}


class NewAccountForm(NameForm):
    password = forms.CharField(
        label="Choose a password",
        strip=False,
        max_length=1000,
        help_text="At least 10 characters. A few unrelated words work well.",
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def __init__(self, *args: Any, email: str = "", needs_password: bool = True, **options: Any) -> None:
        super().__init__(*args, **options)
        self.email = email
        if not needs_password:
            del self.fields["password"]

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        validate_password(password, Account(email=self.cleaned_data.get("email", self.email)))
        return password


class FirstOperatorForm(NewAccountForm, EmailForm):
    institution = None  # type: ignore[assignment]  # How Django removes an inherited field.
    field_order = ["full_name", "email", "password"]
