from typing import Any, Self

from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone

from vomes.groups.names import NAME_LENGTH, ROLE, lineage
from vomes.members.models import Member
from vomes.organizations.models import VO, Membership


class GroupQuerySet(models.QuerySet["Group"]):
    def without_roles(self) -> Self:
        return self.exclude(name__contains="=")

    def within(self, group: "Group") -> Self:
        """Keep the group and all the groups and roles below it."""
        return self.filter(
            models.Q(pk=group.pk) | models.Q(name__startswith=f"{group.name}/"), vo=group.vo_id
        )

    def containing(self, group: "Group") -> Self:
        """Keep the group and its parents."""
        return self.filter(name__in=lineage(group.name), vo=group.vo_id)


class Group(models.Model):
    """A group or a role. A role is a group with nothing below it, whose name ends in /Role=NAME."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="groups")
    # The full name, such as /astro/higgs/Role=production. Sites know the group by it, so it never changes.
    name = models.CharField(max_length=NAME_LENGTH)
    description = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    objects = GroupQuerySet.as_manager()

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("name"), name="one_group_a_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def role(self) -> str:
        """The role's own name, or "" for a group."""
        return self.name.partition(f"/{ROLE}")[2]

    @property
    def path(self) -> list[str]:
        """The groups from the VO down, without the VO and the role."""
        return self.name.partition(f"/{ROLE}")[0].split("/")[2:]


class InGroupQuerySet(models.QuerySet[Any]):
    def in_good_standing(self) -> Self:
        """Keep the rows that have any effect: standing in the VO governs all its groups."""
        own = Membership.objects.filter(vo=models.OuterRef("group__vo"), member=models.OuterRef("member"))
        return self.filter(models.Exists(own.in_good_standing()))


class GroupMembership(models.Model):
    """Whoever is in a group has a row for each of its parents too."""

    group = models.ForeignKey(Group, models.CASCADE, related_name="memberships")
    member = models.ForeignKey(Member, models.CASCADE, related_name="group_memberships")
    joined_at = models.DateTimeField(default=timezone.now)

    objects = InGroupQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["group", "member"], name="one_group_membership")]

    def __str__(self) -> str:
        return f"{self.member} in {self.group}"


class GroupManager(models.Model):
    """Someone who keeps one group's list without administering the VO."""

    group = models.ForeignKey(Group, models.CASCADE, related_name="managers")
    member = models.ForeignKey(Member, models.CASCADE, related_name="managed_groups")

    objects = InGroupQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["group", "member"], name="one_group_manager_row")]

    def __str__(self) -> str:
        return f"{self.member}, manager of {self.group}"


class GroupRequest(models.Model):
    """A wish to join a group, kept until it is answered. An applicant's counts once they are admitted."""

    group = models.ForeignKey(Group, models.CASCADE, related_name="requests")
    member = models.ForeignKey(Member, models.CASCADE, related_name="group_requests")
    text = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    objects = InGroupQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["group", "member"], name="one_group_request")]

    def __str__(self) -> str:
        return f"Request of {self.member} to join {self.group}"
