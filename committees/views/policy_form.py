"""The policy's form, derived from its model."""

from typing import Any

from django import forms
from django.forms.models import fields_for_model

from committees.models import Policy
from committees.views.forms import StanceForm

MINUTES_IN = {"days": 24 * 60, "hours": 60, "minutes": 1}
# The page asks for these in handier units.
CONVERTED = ("review_minutes", "suspension_cap")
# The cards of the page. A field that none of them names is shown under "Reaching a verdict".
SECTIONS = {
    "stance": ["unr", "ind", "rel", "alpha"],
    "automatic": ["admits_automatically", "declines_automatically"],
    "reviews": ["review_every", "review_unit", "review_action", "suspension_percent"],
    "sponsors": ["sponsors", "managers_sponsor", "sponsor_limit", "probation_days"],
    "judges": [
        "judge",
        "neighbours",
        "fuzzifier",
        "trust_reputation",
        "trust_combination",
        "trust_forgetting",
    ],
}


class PolicyForm(StanceForm):
    """Parses what was typed. `draft_policy` checks it, so that every way in gives the same message."""

    review_every = forms.IntegerField(label="Review every", min_value=0, help_text="0 means only by hand.")
    review_unit = forms.ChoiceField(label="Unit", choices=[(unit, unit) for unit in MINUTES_IN])
    suspension_percent = forms.FloatField(
        label="Most that one review may suspend, in percent",
        min_value=0,
        max_value=100,
        help_text="Past this share of the members it suspends nobody, and asks you.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        derived = fields_for_model(Policy, Policy.setting_names(), exclude=[*CONVERTED, *self.fields])
        self.fields |= derived
        for name, field in derived.items():
            # A page opened before an upgrade lacks the newer settings, which then stay as they are.
            if self.is_bound and field.widget.value_omitted_from_data(self.data, {}, name):
                field.required = False

    @staticmethod
    def values_of(policy: Policy) -> dict[str, Any]:
        unit = next(unit for unit, minutes in MINUTES_IN.items() if policy.review_minutes % minutes == 0)
        return policy.settings | {
            "review_every": policy.review_minutes // MINUTES_IN[unit],
            "review_unit": unit,
            "suspension_percent": round(100 * policy.suspension_cap, 6),
        }

    def sections(self) -> dict[str, list[forms.BoundField]]:
        """Return every field under its card, so that the template cannot forget one."""
        placed = {name for names in SECTIONS.values() for name in names}
        cards = SECTIONS | {"verdict": [name for name in self.fields if name not in placed]}
        return {card: [self[name] for name in names] for card, names in cards.items()}

    def changes(self) -> dict[str, Any]:
        values = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        values["review_minutes"] = values.pop("review_every") * MINUTES_IN[values.pop("review_unit")]
        values["suspension_cap"] = round(values.pop("suspension_percent") / 100, 8)
        return values
