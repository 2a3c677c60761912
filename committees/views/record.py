from typing import Any

from committees.models import Policy
from committees.views.charts import history_chart
from reputation.stored import current_reputation
from reputation.stored.tallies import recent_work
from vomes.members.models import Member


def record_of(member: Member, policy: Policy) -> dict[str, Any]:
    """Return what committees/_record.html shows: a member's reputation today, and the jobs behind it."""
    standing = current_reputation(member.pk, policy.method)
    chart = history_chart(standing.history(), policy.stance)
    return {**vars(standing), "chart": chart, "recent": recent_work(member.pk)}
