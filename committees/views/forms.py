"""The small forms that several pages share."""

from django import forms
from django.forms.models import fields_for_model

from committees.models import Policy
from vomes.web.forms import TextField


class ReasonForm(forms.Form):
    reason = TextField()


class TextForm(forms.Form):
    text = TextField()


class DecisionForm(ReasonForm):
    silently = forms.BooleanField(required=False)


class UnitField(forms.FloatField):
    """A number from 0 to 1. The domain checks the range, so that every way in gives the same message."""

    def widget_attrs(self, widget: forms.Widget) -> dict[str, str]:
        return {"min": "0", "max": "1", "step": "any"}


def _unit_field(setting: str) -> forms.Field:
    field: forms.Field = fields_for_model(Policy, [setting], field_classes={setting: UnitField})[setting]
    return field


class StanceForm(forms.Form):
    alpha, unr, ind, rel = map(_unit_field, ["alpha", "unr", "ind", "rel"])
