"""Cards for a member's page. The page that shows them decides who may see them."""

from django import template

from reputation.utility.models import RatedParty
from reputation.utility.readings import Level, read
from vomes.members.models import Member
from vomes.organizations.models import VO

register = template.Library()


@register.inclusion_tag("utility/member_card.html")
def utility_reputation(member: Member, vo: VO | None = None) -> dict[str, object]:
    """Draw a member's service scores, overall and in one VO or each. With no events, draw nothing."""
    everywhere = member.assessments.all()
    if not everywhere.exists():  # the averages would make the member page miss its target
        return {}
    overall = read(everywhere, Level.CI)
    shown = everywhere.filter(vo=vo) if vo else everywhere
    names = dict(shown.values_list("vo__slug", "vo__name").distinct())
    issues = read(shown.filter(role=RatedParty.PROVIDER), Level.ISSUE)
    rows = [(place.role, "Across the infrastructure", standing) for place, standing in overall.items()]
    for place, standing in (read(shown, Level.VO) | issues).items():
        where = f"In {names[place.vo or '']}"
        rows.append((place.role, f"{where}: {place.issue}" if place.issue else where, standing))
    return {"rows": sorted(rows, key=lambda row: row[:2])}
