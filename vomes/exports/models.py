from typing import Self

from django.db import models
from django.db.models import Case, Exists, OuterRef, Q, Value, When
from django.utils import timezone

from vomes.exports.subjects import slash
from vomes.exports.subjects.names import Subject
from vomes.members.models import Member, names_vo
from vomes.organizations.models import VO


class CertificateQuerySet(models.QuerySet["Certificate"]):
    """Where `vo` is None, a method goes by the operator's decisions alone."""

    def visible_in(self, vo: VO) -> Self:
        """Leave out those that other VOs have listed."""
        return self.filter(Q(only_vo=None) | Q(only_vo=vo))

    def confirmed(self, vo: VO | None) -> Self:
        if vo is None:
            return self.filter(status=Certificate.Status.CONFIRMED, only_vo=None)
        return self.visible_in(vo).filter(_is_confirmed(vo), ~_is_rejected(vo))

    def pending(self, vo: VO) -> Self:
        return self.visible_in(vo).filter(~_is_confirmed(vo), ~_is_rejected(vo))

    def rejected(self, vo: VO) -> Self:
        return self.visible_in(vo).filter(_is_rejected(vo))

    def contested(self, vo: VO) -> Self:
        """Keep the waiting claims to a subject that another member holds."""
        return self.pending(vo).filter(_held_by_another(vo))

    def refuted(self, vo: VO | None) -> Self:
        """Keep the rejected claims to a subject that another member holds."""
        return self.filter(_is_rejected(vo), _held_by_another(vo), Q(only_vo=None) | Q(only_vo=vo))

    def with_deciders(self) -> Self:
        return self.select_related("only_vo").prefetch_related("confirmed_in", "rejected_in")

    def as_seen_by(self, vo: VO | None) -> Self:
        """Annotate with `standing`, the status in this VO, and `is_contested`.

        With None, a claim that the operator has not decided stands as confirmed if any VO has confirmed it,
        or else as rejected if any has rejected it.
        """
        status = Certificate.Status
        cases = [
            When(_is_rejected(vo), then=Value(status.REJECTED.value)),
            When(_is_confirmed(vo), then=Value(status.CONFIRMED.value)),
            When(names_vo(Certificate.rejected_in, vo), then=Value(status.REJECTED.value)),
        ]
        standing = Case(*cases, default=Value(status.PENDING.value))
        return self.annotate(standing=standing, is_contested=_held_by_another(vo))


class Certificate(models.Model):
    """A subject, from one authority, that a member says is theirs. A VO's sites get it once confirmed."""

    class Status(models.TextChoices):
        PENDING = "pending"
        CONFIRMED = "confirmed"
        REJECTED = "rejected"

    member = models.ForeignKey(Member, models.CASCADE, related_name="certificates")
    # Both in canonical slash form, from which the parsed name is read back without loss.
    subject = models.TextField()
    issuer = models.TextField(blank=True)
    subject_key = models.CharField(max_length=64, db_index=True)
    issuer_key = models.CharField(max_length=64, blank=True)
    # The operator's decision, or with `only_vo` that VO's.
    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    # Each VO's own decision on a member's claim. A rejection outranks a confirmation, the operator's too.
    confirmed_in = models.ManyToManyField(VO, related_name="+", blank=True)
    rejected_in = models.ManyToManyField(VO, related_name="+", blank=True)
    # Set on a subject from an administrator's list, which no other VO is shown.
    only_vo = models.ForeignKey(VO, models.CASCADE, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    objects = CertificateQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        indexes = [
            models.Index(fields=["member"], condition=Q(status="pending"), name="pending_certificates")
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["member", "subject_key", "issuer_key"],
                condition=Q(only_vo=None),
                name="one_certificate",
            ),
            models.UniqueConstraint(
                fields=["member", "subject_key", "issuer_key", "only_vo"], name="one_certificate_a_vo"
            ),
        ]

    def __str__(self) -> str:
        return self.subject

    @property
    def identity(self) -> tuple[str, str]:
        return self.subject_key, self.issuer_key

    def counts_in(self, slug: str) -> bool:
        """Return whether `confirmed(vo)` would keep it. For rows from `with_deciders`."""
        if self.status == self.Status.REJECTED or any(vo.slug == slug for vo in self.rejected_in.all()):
            return False
        if self.status == self.Status.CONFIRMED:
            return self.only_vo is None or self.only_vo.slug == slug
        return any(vo.slug == slug for vo in self.confirmed_in.all())

    @classmethod
    def of(cls, member: Member, subject: Subject, issuer: Subject | None) -> Self:
        return cls(
            member=member,
            subject=slash.write(subject),
            subject_key=subject.key,
            issuer=slash.write(issuer) if issuer else "",
            issuer_key=issuer.key if issuer else "",
        )


def _is_confirmed(vo: VO | None) -> Q:
    return Q(status=Certificate.Status.CONFIRMED) | Q(names_vo(Certificate.confirmed_in, vo))


def _is_rejected(vo: VO | None) -> Q:
    by_status = Q(status=Certificate.Status.REJECTED)
    return by_status | Q(names_vo(Certificate.rejected_in, vo)) if vo else by_status


def _held_by_another(vo: VO | None) -> Exists:
    same_subject = Certificate.objects.confirmed(vo).filter(subject_key=OuterRef("subject_key"))
    return Exists(same_subject.exclude(member=OuterRef("member")))
