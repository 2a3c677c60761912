from dataclasses import dataclass

from django.db.models import Count

from committees.rosters.directories.sites import how_checked, proofs_by_site
from vomes.members.models import DirectoryEntry, SignOnRule
from vomes.signon.logins import rules_in_force


@dataclass(frozen=True)
class SiteChecks:
    site: str
    proofs: list[str]
    how: str
    directory_logins: int
    sign_on: SignOnRule | None


def site_checks() -> list[SiteChecks]:
    """Return what the operator's page and the API show of each site."""
    sizes = dict(DirectoryEntry.objects.values_list("site").annotate(Count("login", distinct=True)))
    rules = {rule.site: rule for rule in rules_in_force()}
    return [
        SiteChecks(
            site, [each.basis for each in proofs], how_checked(proofs), sizes.get(site, 0), rules.get(site)
        )
        for site, proofs in proofs_by_site().items()
    ]
