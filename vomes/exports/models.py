from typing import Self

from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from vomes.exports.subjects import slash
from vomes.exports.subjects.names import Subject
from vomes.members.models import Member
from vomes.organizations.models import VO


class CertificateQuerySet(models.QuerySet["Certificate"]):
    def confirmed(self) -> Self:
        return self.filter(status=Certificate.Status.CONFIRMED)

    def pending(self) -> Self:
        return self.filter(status=Certificate.Status.PENDING)

    def valid_in(self, vo: VO) -> Self:
        return self.filter(Q(only_vo=None) | Q(only_vo=vo))

    def with_contest(self) -> Self:
        """Adds `is_contested`: whether another member holds the same subject."""
        return self.annotate(is_contested=_held_by_another())

    def contested(self) -> Self:
        return self.pending().filter(_held_by_another())

    def refuted(self) -> Self:
        """Rejected claims to a subject that another member holds."""
        return self.filter(_held_by_another(), status=Certificate.Status.REJECTED)


class Certificate(models.Model):
    """A subject, from one authority, that a member says is theirs. Sites hear of it once it is confirmed."""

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
    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    # An administrator's list speaks for one VO. Were it to count in all, listing one's own subject under
    # somebody else's name would open the sites of that person's other VOs.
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

    @classmethod
    def of(cls, member: Member, subject: Subject, issuer: Subject | None) -> Self:
        return cls(
            member=member,
            subject=slash.write(subject),
            subject_key=subject.key,
            issuer=slash.write(issuer) if issuer else "",
            issuer_key=issuer.key if issuer else "",
        )


def _held_by_another() -> Exists:
    same_subject = Certificate.objects.confirmed().filter(subject_key=OuterRef("subject_key"))
    return Exists(same_subject.exclude(member=OuterRef("member")))
