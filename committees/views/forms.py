"""The small forms that several pages share."""

from django import forms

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


class StanceForm(forms.Form):
    alpha = UnitField(
        label="Weight of own experience (α)",
        help_text="0 goes by everyone's jobs with the person; 1 only by the representative's own.",
    )
    unr = UnitField(label="Unreliable below (Unr)")
    ind = UnitField(label="Most in doubt at (Ind)")
    rel = UnitField(label="Reliable from (Rel)")
