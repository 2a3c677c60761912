"""Members as Users and VOs as Groups. Whoever is not in good standing is left out, not marked inactive."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.db.models import Q, QuerySet

from vomes.exports.entitlements import entitlement, groups_of
from vomes.exports.models import Certificate
from vomes.exports.scim.discovery import GROUP, INDIGO_USER, USER, Resource, location, meta
from vomes.exports.scim.queries import Conditions
from vomes.exports.standing import exported_memberships
from vomes.exports.subjects import rfc2253, slash
from vomes.members.models import Member
from vomes.organizations.models import VO

NOTHING = Q(pk__in=[])


class Users:
    """Those whom a token for one VO, or for all, may see."""

    def __init__(self, vo_id: int | None) -> None:
        self.vo_id = vo_id
        self.conditions: Conditions = {
            "id": lambda value: Q(pk__in=_member_ids(value)),
            "externalid": lambda value: NOTHING,
            "username": lambda value: Q(name__iexact=value),
            "displayname": lambda value: Q(full_name__iexact=value) | Q(full_name="", name__iexact=value),
            "active": lambda value: Q() if value == "true" else NOTHING,
            **dict.fromkeys(("emails", "emails.value"), lambda value: Q(email__iexact=value)),
            **dict.fromkeys(("groups", "groups.value", "groups.display"), self._in_group),
        }

    def rows(self) -> QuerySet[Member]:
        return Member.objects.filter(pk__in=exported_memberships(self.vo_id).values("member")).order_by("pk")

    def page(self, condition: Q, page: slice) -> Iterator[Resource]:
        members = list(self.rows().filter(condition)[page])
        groups = groups_of([member.pk for member in members], self.vo_id)
        certificates = _certificates_of(groups)
        base = location("")
        for member in members:
            slugs = groups[member.pk]
            given, _, family = member.full_name.rpartition(" ")
            yield {
                "schemas": [USER, INDIGO_USER],
                "id": str(member.pk),
                "userName": member.name,
                "name": {"formatted": str(member), "givenName": given, "familyName": family or member.name},
                "displayName": str(member),
                "active": True,
                "emails": [{"value": member.email, "primary": True}] if member.email else [],
                "groups": [
                    {"value": slug, "display": slug, "$ref": f"{base}Groups/{slug}"} for slug in slugs
                ],
                "entitlements": [{"value": entitlement(slug)} for slug in slugs],
                INDIGO_USER: {"certificates": certificates[member.pk]},
                "meta": meta("User", f"Users/{member.pk}") | {"created": member.created_at},
            }

    def _in_group(self, slug: str) -> Q:
        return Q(pk__in=exported_memberships(self.vo_id).filter(vo__slug__iexact=slug).values("member"))


class Groups:
    def __init__(self, vo_id: int | None, *, with_members: bool) -> None:
        self.vo_id = vo_id
        self.with_members = with_members
        self.conditions: Conditions = {
            "id": lambda value: Q(slug=value),
            "externalid": lambda value: NOTHING,
            "displayname": lambda value: Q(slug__iexact=value),
            **dict.fromkeys(("members", "members.value"), self._with_member),
        }

    def rows(self) -> QuerySet[VO]:
        return VO.objects.filter(Q() if self.vo_id is None else Q(pk=self.vo_id)).order_by("pk")

    def page(self, condition: Q, page: slice) -> Iterator[Resource]:
        vos = list(self.rows().filter(condition)[page])
        members = self._members_of(vos if self.with_members else [])
        for vo in vos:
            yield {
                "schemas": [GROUP],
                "id": vo.slug,
                "displayName": vo.slug,
                "members": members[vo.pk],
                "meta": meta("Group", f"Groups/{vo.slug}") | {"created": vo.created_at},
            }

    def _members_of(self, vos: Sequence[VO]) -> dict[int, list[Resource]]:
        members: dict[int, list[Resource]] = defaultdict(list)
        memberships = exported_memberships(self.vo_id).filter(vo__in=vos).order_by("member_id")
        users = location("Users")
        for vo_id, member_id, name in memberships.values_list("vo", "member", "member__name"):
            members[vo_id].append({"value": str(member_id), "display": name, "$ref": f"{users}/{member_id}"})
        return members

    def _with_member(self, value: str) -> Q:
        return Q(pk__in=exported_memberships(self.vo_id).filter(member__in=_member_ids(value)).values("vo"))


def _member_ids(value: str) -> list[int]:
    return [int(value)] if re.fullmatch(r"[1-9][0-9]{0,17}", value) else []


def _certificates_of(groups: dict[int, list[str]]) -> dict[int, list[Resource]]:
    """Return each member's certificates that count in all their groups, as a client lets one into all."""
    rows = Certificate.objects.filter(member__in=list(groups)).with_deciders()
    vouched: dict[tuple[int, str, str], set[str]] = defaultdict(set)
    valid: dict[tuple[int, str, str], Certificate] = {}
    for row in rows:
        key = (row.member_id, *row.identity)
        vouched[key].update(slug for slug in groups[row.member_id] if row.counts_in(slug))
        if vouched[key].issuperset(groups[row.member_id]):
            valid.setdefault(key, row)
    written: dict[int, list[Resource]] = defaultdict(list)
    for each in valid.values():
        written[each.member_id].append(
            {"subjectDn": _in_commas(each.subject), "issuerDn": _in_commas(each.issuer)}
        )
    return written


def _in_commas(in_slashes: str) -> str:
    return rfc2253.write(slash.read(in_slashes)) if in_slashes else ""
