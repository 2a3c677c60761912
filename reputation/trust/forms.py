import json
from collections.abc import Iterable, Mapping

from django import forms

from vomes.members.models import NAME_LENGTH
from vomes.web.forms import TextField


class QuestionForm(forms.Form):
    client = forms.CharField(max_length=NAME_LENGTH, label="Client's login")
    function = forms.ChoiceField()
    threshold = forms.FloatField(initial=0, label="Grant from a score of")

    def __init__(self, data: Mapping[str, object] | None, functions: Iterable[str]) -> None:
        super().__init__(data)
        self.fields["function"] = forms.ChoiceField(
            label="Scoring function", choices=[(name, name) for name in functions]
        )


class FunctionForm(forms.Form):
    name = forms.CharField(max_length=50, help_text="Lower-case letters, digits and hyphens.")
    definition = TextField(
        rows=6,
        initial=json.dumps({"filter": [{"field": "path", "op": "contains", "value": "gateway"}]}),
        help_text="JSON with any of: filter, weight, weight_default, weight_limit, credibility, "
        "aggregate (sum, mean or ewma) and minimum.",
    )

    def clean_definition(self) -> object:
        try:
            return json.loads(self.cleaned_data["definition"])
        except (ValueError, RecursionError) as error:
            raise forms.ValidationError(f"This is not JSON: {error}.") from None


class CredibilityForm(forms.Form):
    credibility = forms.FloatField()
