"""Claiming certificate subjects. As with a login, someone else has to confirm the claim."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import Exists, F, OuterRef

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


def contesting_members(member_ids: Collection[int], vo: VO) -> set[int]:
    """Return those who claim a subject that another member holds. A person decides on their applications."""
    theirs = Certificate.objects.filter(member__in=in_values(member_ids))
    return set(theirs.contested(vo).values_list("member", flat=True))


def seen_by(vo: VO) -> CertificateQuerySet:
    """Return the certificates of a VO's members and open applicants, with their `standing` there."""
    return _of_its_people(vo).as_seen_by(vo)


def waiting_in(vo: VO) -> CertificateQuerySet:
    return _of_its_people(vo).pending(vo)


def _of_its_people(vo: VO) -> CertificateQuerySet:
    ties = vo.memberships.current(), vo.applications.open()
    belongs, applies = (Exists(rows.filter(member=OuterRef("member"))) for rows in ties)
    return Certificate.objects.visible_in(vo).filter(belongs | applies)


@transaction.atomic
def add_certificate(actor: Actor, member: Member, subject: str, issuer: str = "") -> Certificate:
    """Store a claim. `subject` is in slash or RFC 2253 form, or a PEM certificate, which names its issuer."""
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
    """Confirm a claim: as the operator for every VO, or as an administrator for `vo` alone."""
    scope = _scope_of(actor, certificate, vo)
    certificate = _locked(certificate)
    own = Certificate.objects.filter(pk=certificate.pk)
    if certificate.status != Certificate.Status.PENDING or (scope and not own.pending(scope).exists()):
        standing = own.as_seen_by(scope).values_list(F("standing"), flat=True).get()
        raise Conflict(f"This certificate has already been {standing}.")
    rivals = Certificate.objects.confirmed(vo or certificate.only_vo).exclude(member=certificate.member)
    if rivals.filter(subject_key=certificate.subject_key).exists():
        raise Conflict(
            "Another member holds this subject. Reject theirs first or, if it is not listed here, ask the "
            "operator to."
        )
    _settle(actor, certificate, Certificate.Status.CONFIRMED, vo, scope)


@transaction.atomic
def reject_certificate(actor: Actor, certificate: Certificate, reason: str, vo: VO | None = None) -> None:
    """Turn down a claim, or take a subject out of the feeds: of every VO, or an administrator's own."""
    scope = _scope_of(actor, certificate, vo)
    if not reason.strip():
        raise Refusal("Give a reason. The member will read it.", field="reason")
    certificate = _locked(certificate)
    is_rejected_here = scope is not None and certificate.rejected_in.contains(scope)
    if certificate.status == Certificate.Status.REJECTED or is_rejected_here:
        raise Conflict("This certificate has already been rejected.")
    _settle(actor, certificate, Certificate.Status.REJECTED, vo, scope, reason.strip())


@transaction.atomic
def remove_certificate(actor: Actor, certificate: Certificate) -> None:
    require(actor.is_member(certificate.member) or actor.is_operator)
    certificate = _locked(certificate)
    own = Certificate.objects.filter(pk=certificate.pk)
    judges = [certificate.only_vo, *certificate.rejected_in.all()]
    if not actor.is_operator and any(own.refuted(vo).exists() for vo in judges):
        raise Refusal("A rejected claim to another member's subject stays on record. Ask the operator.")
    certificate.delete()
    _log(actor, certificate, "removed")


def _issuer(text: str) -> Subject | None:
    try:
        return read_subject(text) if text.strip() else None
    except BadSubject as problem:
        raise Refusal(f"The issuer {problem.cause}.", field="issuer") from None


def _scope_of(actor: Actor, certificate: Certificate, vo: VO | None) -> VO | None:
    """Check that the actor may decide, and return the one VO in which it counts, or None for all."""
    if actor.is_operator:
        return None
    require(vo is not None and administers(actor, vo) and seen_by(vo).filter(pk=certificate.pk).exists())
    require(not actor.is_member(certificate.member), "Somebody else has to judge your own certificate.")
    return vo


def _locked(certificate: Certificate) -> Certificate:
    """Reload the certificate, locking every claim to its subject so that two are not confirmed at once."""
    claims = list(Certificate.objects.select_for_update().filter(subject_key=certificate.subject_key))
    if certificate not in claims:
        raise Conflict("This certificate has been removed.")
    return claims[claims.index(certificate)]


def _settle(
    actor: Actor, certificate: Certificate, status: str, vo: VO | None, scope: VO | None, reason: str = ""
) -> None:
    if scope is None or certificate.only_vo_id:
        certificate.status = status
        certificate.save(update_fields=["status"])
    elif status == Certificate.Status.CONFIRMED:
        certificate.confirmed_in.add(scope)
    else:
        certificate.confirmed_in.remove(scope)
        certificate.rejected_in.add(scope)
    _log(actor, certificate, status, vo, reason)
    context = {"certificate": certificate, "status": status, "vo": scope, "reason": reason}
    queue_mail(certificate.member.email, "certificate_settled", context)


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
