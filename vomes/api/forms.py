from typing import Any

from django import forms

from vomes.api.models import SCOPES_OF, Holder
from vomes.api.tokens import MOST_DAYS, NAME_LENGTH
from vomes.members.models import Member
from vomes.organizations.models import VO


class TokenForm(forms.Form):
    """The fields are named as the arguments of `issue_token`."""

    name = forms.CharField(max_length=NAME_LENGTH, help_text="What it is for. The audit log shows this name.")
    scopes = forms.MultipleChoiceField()
    days = forms.IntegerField(
        label="Days until it expires",
        required=False,
        initial=365,
        min_value=1,
        max_value=MOST_DAYS,
        help_text="Left empty, it lasts until it is revoked.",
    )
    vo = forms.ModelChoiceField(
        VO.objects.order_by("name"), label="Only for this VO", required=False, empty_label="Every VO"
    )
    provider = forms.ModelChoiceField(
        Member.objects.filter(is_provider=True),
        to_field_name="name",
        widget=forms.TextInput,
        label="Only for this provider",
        required=False,
        help_text="Its name in the job records. The token can then report only that provider's jobs.",
        error_messages={"invalid_choice": "There is no provider of this name."},
    )

    def __init__(self, *data: Any, holder: Holder) -> None:
        super().__init__(*data)
        self.fields["scopes"] = forms.MultipleChoiceField(
            choices=[(scope.value, scope.label) for scope in SCOPES_OF[holder]],
            widget=forms.CheckboxSelectMultiple,
        )
        if holder is not Holder.OPERATOR:
            del self.fields["vo"], self.fields["provider"]
