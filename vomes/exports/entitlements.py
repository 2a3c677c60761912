"""Memberships as AARC entitlements (guidelines G002 and G069)."""

from collections.abc import Iterable, Sequence
from urllib.parse import quote, urlsplit

from django.conf import settings

from vomes.db.bulk import in_values
from vomes.exports.standing import exported_group_memberships, exported_memberships
from vomes.groups.models import Group

Affiliation = dict[str, list[Group]]  # a member's groups and roles, by the slug of each of their VOs


def entitlement(slug: str, path: Sequence[str] = (), role: str = "") -> str:
    """Return the entitlement of a VO's members, or of those in the group at `path`, or of a role there."""
    host = quote(urlsplit(settings.VOMES_URL).hostname or "")
    namespace = settings.VOMES_ENTITLEMENT_NAMESPACE or f"urn:vomes:{host}"
    authority = settings.VOMES_ENTITLEMENT_AUTHORITY or host
    group = ":".join([quote(slug, safe=""), *path])
    return f"{namespace}:group:{group}:role={role or 'member'}#{authority}"


def affiliations(member_ids: Iterable[int], vo_id: int | None) -> dict[int, Affiliation]:
    """Return where each member is in good standing, among all VOs or in one, in two queries."""
    found: dict[int, Affiliation] = {member_id: {} for member_id in member_ids}
    memberships = exported_memberships(vo_id).filter(member__in=in_values(found)).order_by("vo__slug")
    for member_id, slug in memberships.values_list("member", "vo__slug"):
        found[member_id][slug] = []
    rows = exported_group_memberships(vo_id).filter(member__in=in_values(found)).order_by("group__name")
    for member_id, slug, pk, name in rows.values_list("member", "group__vo__slug", "group", "group__name"):
        if slug in found[member_id]:
            found[member_id][slug].append(Group(pk=pk, name=name))
    return found


def entitlements_in(affiliation: Affiliation) -> list[str]:
    """Return each VO's own entitlement, which no other satisfies, and then those of its groups and roles."""
    found = []
    for slug, groups in affiliation.items():
        found += [entitlement(slug), *(entitlement(slug, group.path, group.role) for group in groups)]
    return list(dict.fromkeys(found))


def entitlements_of(member_ids: Iterable[int], vo_id: int | None = None) -> dict[int, list[str]]:
    return {member_id: entitlements_in(each) for member_id, each in affiliations(member_ids, vo_id).items()}
