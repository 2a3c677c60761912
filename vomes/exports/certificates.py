"""Claiming certificate subjects. As with a login, someone else has to confirm the claim."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import Exists, OuterRef

from vomes.audit.log import record
from vomes.db.bulk import in_values
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.exports.models import Certificate, CertificateQuerySet
from vomes.exports.subjects.names import BadSubject, Subject
from vomes.exports.subjects.reading import is_pem, read_certificate, read_subject
from vomes.mail.outbox import queue_mail
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.members.signals import claims_changed
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers

MOST_CERTIFICATES = 50


def contesting_members(member_ids: Collection[int]) -> set[int]:
    """Those who claim a subject that another member holds. They are never admitted automatically."""
    theirs = Certificate.objects.filter(member__in=in_values(member_ids))
    return set(theirs.contested().values_list("member", flat=True))


def seen_by(vo: VO) -> CertificateQuerySet:
    """The certificates of a VO's members and of those who have an open application to it."""
    ties = vo.memberships.current(), vo.applications.open()
    belongs, applies = (Exists(rows.filter(member=OuterRef("member"))) for rows in ties)
    return Certificate.objects.valid_in(vo).filter(belongs | applies)


def waiting_in(vo: VO) -> CertificateQuerySet:
    return seen_by(vo).pending()


@transaction.atomic
def add_certificate(actor: Actor, member: Member, subject: str, issuer: str = "") -> Certificate:
    """`subject` is in either form, or is a PEM certificate, which names its own issuer."""
    require(actor.is_member(member) or actor.is_operator)
    names = read_certificate(subject) if is_pem(subject) else (read_subject(subject), _issuer(issuer))
    certificate = Certificate.of(member, *names)
    lock(member)
    own = member.certificates.filter(only_vo=None)
    if certificate.identity in [each.identity for each in own]:
        raise Conflict("This certificate is already on the list.", field="subject")
    if len(own) >= MOST_CERTIFICATES:
        raise Refusal(f"A member has at most {MOST_CERTIFICATES} certificates. Remove one first.")
    certificate.save()
    _log(actor, certificate, "claimed")
    return certificate


@transaction.atomic
def confirm_certificate(actor: Actor, certificate: Certificate, vo: VO | None = None) -> None:
    """By the operator, or by an administrator of `vo`."""
    _require_judge(actor, certificate, vo)
    certificate, rivals = _locked(certificate)
    if certificate.status != Certificate.Status.PENDING:
        raise Conflict(f"This certificate has already been {certificate.status}.")
    if any(rival.status == Certificate.Status.CONFIRMED for rival in rivals):
        raise Conflict("Another member holds this subject. Theirs has to be rejected or removed first.")
    _settle(actor, certificate, Certificate.Status.CONFIRMED, vo)


@transaction.atomic
def reject_certificate(actor: Actor, certificate: Certificate, reason: str, vo: VO | None = None) -> None:
    """Turn down a claim, or take a confirmed certificate out of the feeds."""
    _require_judge(actor, certificate, vo)
    if not reason.strip():
        raise Refusal("Give a reason. The member will read it.", field="reason")
    certificate, _ = _locked(certificate)
    if certificate.status == Certificate.Status.REJECTED:
        raise Conflict("This certificate has already been rejected.")
    if vo and certificate.status == Certificate.Status.CONFIRMED and certificate.only_vo_id is None:
        in_others = certificate.member.memberships.current().exclude(vo=vo).exists()
        require(actor.is_operator or not in_others, "Other VOs rely on this certificate. Ask the operator.")
    _settle(actor, certificate, Certificate.Status.REJECTED, vo, reason.strip())


@transaction.atomic
def remove_certificate(actor: Actor, certificate: Certificate) -> None:
    require(actor.is_member(certificate.member) or actor.is_operator)
    certificate, _ = _locked(certificate)
    if not actor.is_operator and Certificate.objects.refuted().filter(pk=certificate.pk).exists():
        raise Refusal("A rejected claim to another member's subject stays on record. Ask the operator.")
    certificate.delete()
    _log(actor, certificate, "removed")


def _issuer(text: str) -> Subject | None:
    try:
        return read_subject(text) if text.strip() else None
    except BadSubject as problem:
        raise Refusal(f"The issuer {problem.cause}.", field="issuer") from None


def _require_judge(actor: Actor, certificate: Certificate, vo: VO | None) -> None:
    if not actor.is_operator:
        require(vo is not None and administers(actor, vo) and seen_by(vo).filter(pk=certificate.pk).exists())
        require(not actor.is_member(certificate.member), "Somebody else has to judge your own certificate.")


def _locked(certificate: Certificate) -> tuple[Certificate, list[Certificate]]:
    """The certificate afresh, and other members' claims on its subject: two cannot be confirmed at once."""
    claims = list(Certificate.objects.select_for_update().filter(subject_key=certificate.subject_key))
    if certificate not in claims:
        raise Conflict("This certificate has been removed.")
    return claims[claims.index(certificate)], [
        claim for claim in claims if claim.member_id != certificate.member_id
    ]


def _settle(actor: Actor, certificate: Certificate, status: str, vo: VO | None, reason: str = "") -> None:
    certificate.status = status
    certificate.save(update_fields=["status"])
    _log(actor, certificate, status, vo, reason)
    queue_mail(
        certificate.member.email, "certificate_settled", {"certificate": certificate, "reason": reason}
    )


def _log(actor: Actor, certificate: Certificate, verb: str, vo: VO | None = None, reason: str = "") -> None:
    record(
        actor,
        f"certificate.{verb}",
        f"{verb.capitalize()} a certificate",
        vo=vo,
        subject=certificate.member,
        reason=reason,
        after={"certificate": certificate.subject},
    )
    claims_changed.send(Certificate, member=certificate.member)
