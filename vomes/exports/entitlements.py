"""Memberships as AARC entitlements (guidelines G002 and G069)."""

from collections.abc import Iterable
from urllib.parse import quote, urlsplit

from django.conf import settings

from vomes.exports.standing import exported_memberships


def entitlement(slug: str) -> str:
    host = quote(urlsplit(settings.VOMES_URL).hostname or "")
    namespace = settings.VOMES_ENTITLEMENT_NAMESPACE or f"urn:vomes:{host}"
    authority = settings.VOMES_ENTITLEMENT_AUTHORITY or host
    return f"{namespace}:group:{quote(slug, safe='')}:role=member#{authority}"


def groups_of(member_ids: Iterable[int], vo_id: int | None = None) -> dict[int, list[str]]:
    """The slugs of the VOs in which each member is in good standing, among all VOs or in one."""
    groups: dict[int, list[str]] = {member_id: [] for member_id in member_ids}
    memberships = exported_memberships(vo_id).filter(member__in=list(groups)).order_by("vo__slug")
    for member_id, slug in memberships.values_list("member", "vo__slug"):
        groups[member_id].append(slug)
    return groups


def entitlements_of(member_ids: Iterable[int], vo_id: int | None = None) -> dict[int, list[str]]:
    groups = groups_of(member_ids, vo_id)
    return {member_id: [entitlement(slug) for slug in slugs] for member_id, slugs in groups.items()}
