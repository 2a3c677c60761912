"""Members as SCIM Users. Whoever is not in good standing is left out, not marked inactive."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from django.db.models import Q

from vomes.db.bulk import in_values
from vomes.exports.entitlements import Affiliation, affiliations, entitlements_in
from vomes.exports.models import Certificate
from vomes.exports.scim.discovery import INDIGO_USER, USER, Resource
from vomes.exports.scim.groups import GroupResources
from vomes.exports.scim.queries import Comparison, read_ids
from vomes.exports.standing import exported_memberships
from vomes.exports.subjects import rfc2253, slash
from vomes.members.models import Member

NOTHING = Q(pk__in=[])


class UserResources:
    """The members whom a token for one VO, or for all, may see."""

    def __init__(self, groups: GroupResources) -> None:
        self.groups, self.vo_id = groups, groups.vo_id
        self.conditions: Mapping[str, Callable[[str], Q]] = {
            "id": lambda value: Q(pk__in=read_ids(value)),
            "externalid": lambda value: NOTHING,
            "username": lambda value: Q(name__iexact=value),
            "displayname": lambda value: Q(full_name__folded=value) | Q(full_name="", name__folded=value),
            "active": lambda value: Q() if value == "true" else NOTHING,
            **dict.fromkeys(("emails", "emails.value"), lambda value: Q(email__iexact=value)),
            **dict.fromkeys(("groups", "groups.value", "groups.display"), groups.members_condition),
        }

    def find(self, comparisons: Sequence[Comparison], page: slice) -> tuple[list[Resource], int]:
        """Return one page of those who match, and how many match in all."""
        rows = Member.objects.filter(
            *(self.conditions[attribute](value) for attribute, value in comparisons),
            pk__in=exported_memberships(self.vo_id).values("member"),
        )
        members = list(rows.order_by("pk")[page])
        places = affiliations([member.pk for member in members], self.vo_id)
        certificates = _certificates_of(places)
        return [self._user(each, places[each.pk], certificates[each.pk]) for each in members], rows.count()

    def _user(self, member: Member, affiliation: Affiliation, certificates: list[Resource]) -> Resource:
        given, _, family = member.full_name.rpartition(" ")
        return {
            "schemas": [USER, INDIGO_USER],
            "id": str(member.pk),
            "userName": member.name,
            "name": {"formatted": str(member), "givenName": given, "familyName": family or member.name},
            "displayName": str(member),
            "active": True,
            "emails": [{"value": member.email, "primary": True}] if member.email else [],
            "groups": self.groups.references(affiliation),
            "entitlements": [{"value": each} for each in entitlements_in(affiliation)],
            INDIGO_USER: {"certificates": certificates},
            "meta": self.groups.meta("User", str(member.pk), member.created_at),
        }


def _certificates_of(vos: Mapping[int, Affiliation]) -> dict[int, list[Resource]]:
    """Return each member's certificates that all their VOs have confirmed: clients apply them to all."""
    rows = Certificate.objects.filter(member__in=in_values(vos)).with_deciders()
    vouched: dict[tuple[int, str, str], set[str]] = defaultdict(set)
    valid: dict[tuple[int, str, str], Certificate] = {}
    for row in rows:
        key = (row.member_id, *row.identity)
        vouched[key].update(slug for slug in vos[row.member_id] if row.counts_in(slug))
        if vouched[key].issuperset(vos[row.member_id]):
            valid.setdefault(key, row)
    written: dict[int, list[Resource]] = defaultdict(list)
    for each in valid.values():
        written[each.member_id].append(
            {"subjectDn": _in_commas(each.subject), "issuerDn": _in_commas(each.issuer)}
        )
    return written


def _in_commas(in_slashes: str) -> str:
    return rfc2253.write(slash.read(in_slashes)) if in_slashes else ""
