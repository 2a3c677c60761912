from django import forms

from vomes.members.forms import NewAccountForm, OptionalReasonForm
from vomes.members.texts import EMAIL_LENGTH
from vomes.organizations.models import DEFAULT_WELCOME
from vomes.organizations.usage import MOST_GRACE_DAYS, POLICY_LENGTH
from vomes.organizations.vos import MOST_DAYS, VO_NAME_LENGTH
from vomes.web.forms import TextField


class NewVoForm(forms.Form):
    name = forms.CharField(
        max_length=VO_NAME_LENGTH, help_text="Sites will know the VO by it. It cannot change."
    )
    description = TextField(required=False, help_text="Applicants read this when they choose a VO.")
    email = forms.EmailField(
        label="Administrator's email",
        max_length=EMAIL_LENGTH,
        required=False,
        help_text="Someone without an account gets a link to choose a password.",
    )


class SettingsForm(forms.Form):
    description = TextField(required=False, help_text="Applicants read this when they choose a VO.")
    welcome = TextField(
        label="What new members do next",
        required=False,
        help_text=f"The welcome mail and My page say this. If empty, they say: “{DEFAULT_WELCOME}”",
    )
    membership_days = forms.IntegerField(
        label="A membership lasts (days)",
        min_value=1,
        max_value=MOST_DAYS,
        required=False,
        help_text="Members are reminded, and renew it themselves. If empty, memberships never expire.",
    )
    late_renewal_days = forms.IntegerField(
        label="A late renewal needs approval after (days)",
        min_value=0,
        max_value=MOST_DAYS,
        required=False,
        help_text="Counted from the lapse. If empty, members renew by themselves however late.",
    )
    signature_days = forms.IntegerField(
        label="A signature lasts (days)",
        min_value=1,
        max_value=MOST_DAYS,
        help_text="After that, a member signs the usage policy again.",
    )


class EndDateForm(forms.Form):
    ends_on = forms.DateField(label="Last day", required=False)


class ResponsibleForm(forms.Form):
    responsible = forms.CharField(required=False)


class UsagePolicyForm(forms.Form):
    text = TextField(rows=12, max_length=POLICY_LENGTH)
    grace_days = forms.IntegerField(
        label="Time to sign (days)",
        min_value=0,
        max_value=MOST_GRACE_DAYS,
        initial=30,
        help_text="Members are mailed now. Those who have not signed by then lose access until they do.",
    )


class SanctionForm(OptionalReasonForm):
    """For suspending and removing."""

    keep_administrator = forms.BooleanField(required=False)


class SignatureForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)


class InvitationsForm(forms.Form):
    emails = TextField(
        label="Email addresses",
        max_length=200_000,
        help_text="One or many. You can paste a column from a spreadsheet, or the To line of a mail.",
    )


class AcceptanceForm(forms.Form):
    version = forms.IntegerField(required=False, widget=forms.HiddenInput)


class NewcomerAcceptanceForm(NewAccountForm, AcceptanceForm):
    pass
