from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password

from vomes.members.infrastructure import CI_NAME_LENGTH
from vomes.members.models import NAME_LENGTH, Account, Member
from vomes.members.texts import EMAIL_LENGTH
from vomes.web.forms import TextField


class EmailForm(forms.Form):
    email = forms.EmailField(max_length=EMAIL_LENGTH, widget=forms.EmailInput({"autocomplete": "email"}))


class OptionalReasonForm(forms.Form):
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
        self.known_email = email
        if not needs_password:
            del self.fields["password"]

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        validate_password(password, Account(email=self.cleaned_data.get("email", self.known_email)))
        return password


class FirstOperatorForm(NewAccountForm, EmailForm):
    institution = None  # type: ignore[assignment]  # How Django removes an inherited field.
    field_order = ["full_name", "email", "password"]


class ErasureForm(forms.Form):
    understood = forms.BooleanField(label="I understand that this cannot be undone")


class SwitchForm(forms.Form):
    on = forms.BooleanField(required=False)


class InfrastructureForm(forms.Form):
    name = forms.CharField(max_length=CI_NAME_LENGTH, help_text="Shown on every page and in mail.")
    beta = forms.FloatField(
        label="How much of the past each job keeps (β)",
        help_text="At 0.99 a job counts half as much 69 jobs later. At 1 nothing fades.",
    )
    start_weight = forms.FloatField(
        label="Starting weight (S)", help_text="Everyone starts as if they had run this many hours of jobs…"
    )
    start_value = forms.FloatField(label="Starting value (V)", help_text="…of which this many went well.")
    requires_second_factor = forms.BooleanField(
        label="Require a second factor of operators and VO administrators",
        required=False,
        help_text="They, and you, will have to set up one-time codes before going on.",
    )
