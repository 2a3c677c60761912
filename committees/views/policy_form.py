from typing import Any

from django import forms

from committees.models import Policy
from committees.views.forms import StanceForm, UnitField
from reputation.models import Method

MINUTES_IN = {"days": 24 * 60, "hours": 60, "minutes": 1}


class PolicyForm(StanceForm):
    method = forms.ChoiceField(
        label="Reputation method",
        choices=[(Method.GUARDED, "Guarded (recommended)"), (Method.CLASSIC, "Classic, as in the paper")],
        help_text="Guarded discounts faked jobs and failures at broken sites. Classic counts them all.",
    )
    operator = forms.ChoiceField(label="Combining the representatives", choices=Policy.Operator.choices)
    threshold = UnitField(
        label="Verdict threshold",
        help_text="The share of the committee's degrees that a verdict must exceed.",
    )
    least_interactions = forms.IntegerField(
        label="Least evidence, in jobs",
        min_value=1,
        help_text="With fewer, only opinions in person can decide.",
    )
    admits_automatically = forms.BooleanField(label="Admit reliable applicants", required=False)
    declines_automatically = forms.BooleanField(label="Decline unreliable applicants", required=False)
    review_every = forms.IntegerField(label="Review every", min_value=0, help_text="0 means only by hand.")
    review_unit = forms.ChoiceField(label="Unit", choices=[(unit, unit) for unit in MINUTES_IN])
    review_action = forms.ChoiceField(
        label="When a review finds members unreliable", choices=Policy.ReviewAction.choices
    )
    suspension_percent = forms.FloatField(
        label="Most that one review may suspend, in percent",
        min_value=0,
        max_value=100,
        help_text="Past this share of the members it suspends nobody, and asks you.",
    )
    judge = forms.ChoiceField(label="Representatives judge", choices=Policy.Judge.choices)
    neighbours = forms.IntegerField(label="Neighbours (k)", min_value=1)
    fuzzifier = forms.FloatField(label="Fuzzifier (b)")
    trust_reputation = forms.ChoiceField(label="Reputation", choices=Policy.TrustReputation.choices)
    trust_combination = forms.ChoiceField(label="Combination", choices=Policy.TrustCombination.choices)
    trust_forgetting = UnitField(label="Forgetting factor")

    @staticmethod
    def values_of(policy: Policy) -> dict[str, Any]:
        unit = next(unit for unit, minutes in MINUTES_IN.items() if policy.review_minutes % minutes == 0)
        return policy.settings | {
            "review_every": policy.review_minutes // MINUTES_IN[unit],
            "review_unit": unit,
            "suspension_percent": round(100 * policy.suspension_cap, 6),
        }

    def changes(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        values["review_minutes"] = values.pop("review_every") * MINUTES_IN[values.pop("review_unit")]
        values["suspension_cap"] = round(values.pop("suspension_percent") / 100, 8)
        return values
