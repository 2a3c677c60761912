from typing import Self

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils import timezone

from vomes.members.models import Member


class VO(models.Model):
    """A virtual organization. Its slug names it in addresses and exports, and never changes."""

    name = models.CharField(max_length=100)
    slug = models.CharField(max_length=100, unique=True)
    description = models.TextField(blank=True)
    membership_days = models.PositiveIntegerField(null=True, blank=True)
    signature_days = models.PositiveIntegerField(default=365)
    created_at = models.DateTimeField(default=timezone.now)
    closed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        verbose_name = "VO"
        constraints = [models.UniqueConstraint(Lower("name"), name="one_vo_a_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def is_closed(self) -> bool:
        return self.closed_at is not None


class Administrator(models.Model):
    vo = models.ForeignKey(VO, models.CASCADE, related_name="administrators")
    member = models.ForeignKey(Member, models.CASCADE, related_name="administrations")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["vo", "member"], name="one_administrator_row")]

    def __str__(self) -> str:
        return f"{self.member}, administrator of {self.vo}"


class MembershipQuerySet(models.QuerySet["Membership"]):
    def current(self) -> Self:
        """Those who have neither left nor been removed."""
        return self.filter(status__in=[Membership.Status.ACTIVE, Membership.Status.SUSPENDED])

    def in_good_standing(self) -> Self:
        """Read from the clock, so that a lapse takes effect before any scheduler has run."""
        now = timezone.now()
        return self.filter(
            Q(expires_at__isnull=True) | Q(expires_at__gt=now),
            Q(signature_due_at__isnull=True) | Q(signature_due_at__gt=now),
            status=Membership.Status.ACTIVE,
            vo__closed_at__isnull=True,
        )


class Membership(models.Model):
    """One row for each member and VO, kept through leaving, expiry and coming back."""

    class Status(models.TextChoices):
        ACTIVE = "active"
        SUSPENDED = "suspended"
        LEFT = "left"
        REMOVED = "removed"

    vo = models.ForeignKey(VO, models.CASCADE, related_name="memberships")
    member = models.ForeignKey(Member, models.CASCADE, related_name="memberships")
    status = models.CharField(max_length=16, choices=Status, default=Status.ACTIVE)
    status_reason = models.TextField(blank=True)
    joined_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True, blank=True)
    # Empty while the VO has no usage policy.
    signature_due_at = models.DateTimeField(null=True, blank=True)

    objects = MembershipQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["vo", "member"], name="one_membership")]

    def __str__(self) -> str:
        return f"{self.member} in {self.vo}"


class UsagePolicy(models.Model):
    """One version of the rules that members sign. A change makes a new version."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="usage_policies")
    version = models.PositiveIntegerField()
    text = models.TextField()
    published_at = models.DateTimeField(default=timezone.now)
    # Those who were members before it have until then to sign.
    sign_by = models.DateTimeField()

    class Meta:
        ordering = ["-version"]
        constraints = [models.UniqueConstraint(fields=["vo", "version"], name="one_usage_policy_a_version")]

    def __str__(self) -> str:
        return f"Usage policy of {self.vo}, version {self.version}"


class Signature(models.Model):
    policy = models.ForeignKey(UsagePolicy, models.CASCADE, related_name="signatures")
    member = models.ForeignKey(Member, models.CASCADE, related_name="signatures")
    signed_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"{self.member} signed {self.policy}"
