from datetime import UTC, date, datetime, time, timedelta
from typing import Self

from django.db import models
from django.db.models import Q
from django.db.models.functions import Lower
from django.utils import timezone

from vomes.db.compiled import Clock
from vomes.members.models import Member

INVITATION_LIFE = timedelta(days=30)
CURRENT_STATUSES = ("active", "suspended")
DEFAULT_WELCOME = (
    "Check under Account that your login at each cluster is listed, or your certificate if you use one. "
    "Sites that are connected to this VO then let you run jobs, from their next update."
)


_ACTIVE = Q(status="active")
_UNEXPIRED = Q(expires_at__isnull=True) | Q(expires_at__gt=Clock())
_SIGNED = Q(signature_due_at__isnull=True) | Q(signature_due_at__gt=Clock())

# Each value of `Membership.standing`, with its label and the condition that selects it.
STANDINGS = {
    "active": ("Active", _ACTIVE & _UNEXPIRED & _SIGNED),
    "suspended": ("Suspended", Q(status="suspended")),
    "expired": ("Expired", _ACTIVE & Q(expires_at__lte=Clock())),
    "unsigned": ("Unsigned", _ACTIVE & _UNEXPIRED & Q(signature_due_at__lte=Clock())),
    "left": ("Left", Q(status="left")),
    "removed": ("Removed", Q(status="removed")),
}


# Nobody stands behind a site that is known from job records alone, to sign or to renew for it.
# Were it to lapse, so would its seat on the committee.
UNATTENDED_SITE = Q(member__is_user=False, member__email="")


def is_unattended_site(member: Member) -> bool:
    return not (member.is_user or member.email)


def end_of_day(day: date) -> datetime:
    return datetime.combine(day, time(23, 59, 59), UTC)


def has_passed(deadline: datetime | None) -> bool:
    return deadline is not None and deadline <= timezone.now()


class VOQuerySet(models.QuerySet["VO"]):
    def open(self) -> Self:
        return self.filter(closed_at__isnull=True)


class VO(models.Model):
    """A virtual organization. Its slug names it in addresses and exports, and never changes."""

    name = models.CharField(max_length=100)
    slug = models.CharField(max_length=100, unique=True)
    description = models.TextField(blank=True)
    membership_days = models.PositiveIntegerField(null=True, blank=True)
    signature_days = models.PositiveIntegerField(default=365)
    # What a new member should do next. The welcome mail and My page show it.
    welcome = models.TextField(blank=True)
    # Renewing more than this many days after a lapse needs an administrator. Empty means that it never does.
    late_renewal_days = models.PositiveIntegerField(null=True, blank=True)
    digest_sent_at = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    closed_at = models.DateTimeField(null=True, blank=True)

    objects = VOQuerySet.as_manager()

    class Meta:
        verbose_name = "VO"
        constraints = [models.UniqueConstraint(Lower("name"), name="one_vo_a_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def is_closed(self) -> bool:
        return self.closed_at is not None

    @property
    def next_steps(self) -> str:
        return self.welcome or DEFAULT_WELCOME


class Administrator(models.Model):
    vo = models.ForeignKey(VO, models.CASCADE, related_name="administrators")
    member = models.ForeignKey(Member, models.CASCADE, related_name="administrations")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["vo", "member"], name="one_administrator_row")]

    def __str__(self) -> str:
        return f"{self.member}, administrator of {self.vo}"


class MembershipQuerySet(models.QuerySet["Membership"]):
    def current(self) -> Self:
        """Keep those who have neither left nor been removed."""
        return self.filter(status__in=CURRENT_STATUSES)

    def in_good_standing(self) -> Self:
        """Keep those who have access. This reads the clock, so a lapse counts before any task has run."""
        return self.filter(STANDINGS["active"][1], vo__closed_at__isnull=True)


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
    # A fixed end, such as that of a contract. No renewal takes `expires_at` past it.
    ends_at = models.DateTimeField(null=True, blank=True)
    renewal_requested_at = models.DateTimeField(null=True, blank=True)
    # A service account signs nothing. The responsible member gets its reminders, and renews it.
    is_service = models.BooleanField(default=False, db_default=False)
    responsible = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    # Empty while the VO has no usage policy, and for a service account.
    signature_due_at = models.DateTimeField(null=True, blank=True)
    # Set when it ends during a suspension, so that leaving and coming back does not lift one.
    ended_suspended = models.BooleanField(default=False)
    reminded_at = models.DateTimeField(null=True, blank=True)
    # Set while the member is on probation. Passing this date does not end it: a review or a person does.
    probation_until = models.DateTimeField(null=True, blank=True)

    # So that a suspension cannot be erased.
    kept_after_erasure = ("member",)

    objects = MembershipQuerySet.as_manager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["vo", "member"], name="one_membership")]
        indexes = [models.Index(fields=["vo", "status", "member"], name="membership_by_status")]

    def __str__(self) -> str:
        return f"{self.member} in {self.vo}"

    @property
    def is_current(self) -> bool:
        return self.status in CURRENT_STATUSES

    @property
    def can_be_renewed(self) -> bool:
        return self.expires_at is not None and self.expires_at != self.ends_at

    @property
    def is_self_renewable(self) -> bool:
        """Whether the member can renew it, which takes a period to renew for."""
        return self.can_be_renewed and self.vo.membership_days is not None

    def limited(self, expiry: datetime | None) -> datetime | None:
        """Return the earlier of this expiry and the fixed end, where None means never."""
        return min(filter(None, [expiry, self.ends_at]), default=None)

    @property
    def standing(self) -> str:
        """One word for pages: a key of STANDINGS."""
        if self.status != self.Status.ACTIVE:
            return str(self.status)
        if has_passed(self.expires_at):
            return "expired"
        return "unsigned" if has_passed(self.signature_due_at) else "active"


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


class Invitation(models.Model):
    """An administrator's offer of membership to whoever reads mail at an address."""

    class Status(models.TextChoices):
        PENDING = "pending"
        ACCEPTED = "accepted"
        REVOKED = "revoked"

    vo = models.ForeignKey(VO, models.CASCADE, related_name="invitations")
    email = models.EmailField()
    key = models.CharField(max_length=64, unique=True)
    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    invited_by = models.ForeignKey(Member, models.SET_NULL, null=True, related_name="+")
    sent_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["vo", "email"], condition=Q(status="pending"), name="one_open_invitation"
            )
        ]

    def __str__(self) -> str:
        return f"Invitation of {self.email} to {self.vo}"

    @property
    def standing(self) -> str:
        is_expired = self.status == self.Status.PENDING and has_passed(self.sent_at + INVITATION_LIFE)
        return "expired" if is_expired else str(self.status)
