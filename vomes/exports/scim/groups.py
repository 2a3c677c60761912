"""VOs, with their groups and roles, as SCIM Groups."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q

from vomes.db.bulk import in_values
from vomes.db.text import fold
from vomes.exports.entitlements import Affiliation, affiliations
from vomes.exports.scim.discovery import GROUP, Resource, location
from vomes.exports.scim.queries import Comparison, read_ids
from vomes.exports.standing import exported_group_memberships, exported_memberships
from vomes.groups.models import Group
from vomes.organizations.models import VO


class ScimGroup(NamedTuple):
    id: str  # a VO's slug, or SLUG~NUMBER
    display: str
    slug: str
    group: Group | None = None  # None if it holds the whole VO
    is_role: bool = False


class GroupResources:
    """The groups that a token for one VO, or for all, may see. They are few enough to filter in memory."""

    def __init__(self, vo_id: int | None, *, with_members: bool = False) -> None:
        self.vo_id, self.with_members = vo_id, with_members
        self.conditions: Mapping[str, Callable[[str], list[ScimGroup]]] = {
            "id": lambda value: [each for each in self._all if each.id == value],
            "externalid": lambda value: [],
            "displayname": lambda value: [each for each in self._all if fold(each.display) == fold(value)],
            **dict.fromkeys(("members", "members.value"), self._with_member),
        }

    @cached_property
    def base(self) -> str:
        return location("")

    def find(self, comparisons: Sequence[Comparison], page: slice) -> tuple[list[Resource], int]:
        """Return one page of those that match, and how many match in all."""
        matches = [{each.id for each in self.conditions[name](value)} for name, value in comparisons]
        found = [each for each in self._all if all(each.id in ids for ids in matches)]
        members = self._members_of(found[page] if self.with_members else [])
        return [self._group(each, members[each.id]) for each in found[page]], len(found)

    def references(self, affiliation: Affiliation) -> list[Resource]:
        return [
            {"value": each.id, "display": each.display, "$ref": f"{self.base}Groups/{each.id}"}
            for each in self._in(affiliation)
        ]

    def members_condition(self, value: str) -> Q:
        """Return the condition that a member is in the group with this id or display name."""
        named = [each for each in self._all if fold(value) in (fold(each.id), fold(each.display))]
        in_vos = exported_memberships(self.vo_id).filter(
            vo__slug__in=[each.slug for each in named if not each.group]
        )
        in_groups = exported_group_memberships(self.vo_id).filter(
            group__in=[each.group for each in named if each.group]
        )
        return Q(pk__in=in_vos.values("member")) | Q(pk__in=in_groups.values("member"))

    def meta(self, kind: str, key: str, created: datetime) -> Resource:
        return {"resourceType": kind, "location": f"{self.base}{kind}s/{key}", "created": created}

    def user_reference(self, member_id: int, name: str) -> Resource:
        return {"value": str(member_id), "display": name, "$ref": f"{self.base}Users/{member_id}"}

    def _in(self, affiliation: Affiliation) -> list[ScimGroup]:
        return [each for slug, groups in affiliation.items() for each in self._in_vo(slug, groups)]

    def _in_vo(self, slug: str, groups: Sequence[Group]) -> list[ScimGroup]:
        below = (
            ScimGroup(f"{slug}~{each.pk}", each.name[1:], slug, each, bool(each.role)) for each in groups
        )
        return [ScimGroup(slug, slug, slug), *below]

    def _group(self, each: ScimGroup, members: list[Resource]) -> Resource:
        return {
            "schemas": [GROUP],
            "id": each.id,
            "displayName": each.display,
            "members": members,
            "meta": self.meta("Group", each.id, (each.group or self._vos[each.slug]).created_at),
        }

    @cached_property
    def _vos(self) -> dict[str, VO]:
        vos = VO.objects.filter(Q() if self.vo_id is None else Q(pk=self.vo_id))
        return {vo.slug: vo for vo in vos.order_by("pk").prefetch_related("groups")}

    @cached_property
    def _all(self) -> list[ScimGroup]:
        return self._in({slug: list(vo.groups.all()) for slug, vo in self._vos.items()})

    def _with_member(self, value: str) -> list[ScimGroup]:
        return [
            each for place in affiliations(read_ids(value), self.vo_id).values() for each in self._in(place)
        ]

    def _members_of(self, page: Sequence[ScimGroup]) -> dict[str, list[Resource]]:
        slugs = [each.slug for each in page if not each.group]
        in_vos = exported_memberships(self.vo_id).filter(vo__slug__in=in_values(slugs))
        ids = {each.group.pk: each.id for each in page if each.group}
        in_groups = exported_group_memberships(self.vo_id).filter(group__in=in_values(ids))
        members: dict[str, list[Resource]] = defaultdict(list)
        for slug, pk, name in in_vos.order_by("member_id").values_list("vo__slug", "member", "member__name"):
            members[slug].append(self.user_reference(pk, name))
        for group, pk, name in in_groups.order_by("member_id").values_list("group", "member", "member__name"):
            members[ids[group]].append(self.user_reference(pk, name))
        return members
