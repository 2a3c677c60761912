from enum import Enum, auto
from functools import cached_property

from django.db import models
from django.db.models import Q
from django.utils import timezone

from vomes.members.actors import Actor
from vomes.members.models import Account, Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers


class Scope(models.TextChoices):
    READ = "read", "read: members, reputations, cases and policy"
    REPORT = "report", "report: send jobs, feedback and measurements"
    EXPORT = "export", "export: fetch member lists for a site"
    MANAGE = "manage", "manage: decide cases and change settings"
    METRICS = "metrics", "metrics: scrape Prometheus metrics"


class Holder(Enum):
    """For whom a token speaks."""

    OPERATOR = auto()
    VO = auto()
    PROVIDER = auto()
    AGENT = auto()  # bound to a provider, with the export scope: it opens only that site's agent routes
    PERSON = auto()


SCOPES_OF = {
    Holder.OPERATOR: list(Scope),
    Holder.VO: [Scope.READ, Scope.REPORT, Scope.EXPORT, Scope.MANAGE],
    Holder.PROVIDER: [Scope.READ, Scope.REPORT],
    Holder.AGENT: [Scope.REPORT, Scope.EXPORT],
    Holder.PERSON: [Scope.READ, Scope.MANAGE],
}


# A VO's token with no other scope is a site's. It belongs to the VO, and outlasts its maker's role.
SITE_SCOPES = {Scope.EXPORT}


class Token(models.Model):
    """A bearer token. Only a digest of its secret is kept."""

    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    prefix = models.CharField(max_length=16)
    scopes = models.JSONField(default=list)
    # The account whose roles it has. Empty for a token from the command line, and for a site's token.
    owner = models.ForeignKey(Account, models.CASCADE, null=True, blank=True, related_name="tokens")
    vo = models.ForeignKey(VO, models.CASCADE, null=True, blank=True, related_name="tokens")
    provider = models.ForeignKey(Member, models.CASCADE, null=True, blank=True, related_name="tokens")
    made_by = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)
    last_used_at = models.DateTimeField(null=True, blank=True)
    # Whether its maker was the operator then, so that a token gains nothing when they become one.
    made_by_operator = models.BooleanField(default=False)

    private_fields = ("digest",)

    class Meta:
        constraints = [
            models.CheckConstraint(condition=Q(vo=None) | Q(provider=None), name="one_binding_a_token")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def status(self) -> str:
        if self.revoked_at:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= timezone.now() else "active"

    @cached_property
    def actor(self) -> Actor:
        """Return an actor with the owner's roles of today, so that a token never outlasts them."""
        return Actor(
            label=f"Token “{self.name}”",
            member=self.owner.member if self.owner else None,
            has_full_access=self.owner is None or (self.made_by_operator and self.owner.is_operator),
            only_vo_id=self.vo_id,
        )

    @cached_property
    def holder(self) -> Holder:
        if self.vo is not None:
            return Holder.VO if administers(self.actor, self.vo) else Holder.PERSON
        if not self.actor.has_full_access:
            return Holder.PERSON
        if self.provider_id is None:
            return Holder.OPERATOR
        return Holder.AGENT if Scope.EXPORT in self.scopes else Holder.PROVIDER
