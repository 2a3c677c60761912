from typing import Any

from committees.models import Policy
from committees.views.charts import history_chart
from reputation.records.tallies import recent_work
from reputation.scores import explain, read_scores, signed_ratio
from vomes.members.models import Member


def record_of(member: Member, policy: Policy) -> dict[str, Any]:
    """What committees/_record.html shows: a member's reputation today, and the jobs behind it."""
    scores = read_scores(policy.method, [member.pk], [])
    return {
        "method": policy.method,
        "reputation": float(scores.global_value[0]),
        "spread": float(scores.global_spread[0]),
        "interactions": int(scores.interactions[0]),
        "signed_ratio": signed_ratio(member.pk, policy.method),
        "discounts": explain([member.pk], policy.method).get(member.pk, []),
        "chart": history_chart(member, policy),
        "recent": recent_work(member.pk),
    }
