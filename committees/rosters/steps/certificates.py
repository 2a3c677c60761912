"""A list's certificates are confirmed: the operator's in every VO, an administrator's in their own."""

from collections import defaultdict

from committees.rosters.formats.entries import ListedCertificate
from committees.rosters.ledger import Ledger, save_all
from committees.rosters.steps import Listed
from vomes.db.bulk import in_values
from vomes.exports.models import Certificate
from vomes.members.models import Member

Status = Certificate.Status

CONTESTED = "another member holds this subject, so it is not exported until the operator has settled that."
STAYS_REJECTED = "the certificate has been rejected here, and stays so."
SHARED = "the list suspends a certificate that counts in every VO. It stays until it is rejected here."


def add_certificates(ledger: Ledger, listed: Listed) -> None:
    step = _Step(ledger, listed)
    for member, entry in listed.items():
        for certificate in entry.certificates:
            if note := step.take(member, certificate):
                ledger.note(entry.place, note)
    step.save()


class _Step:
    def __init__(self, ledger: Ledger, listed: Listed) -> None:
        self.ledger = ledger
        self.only_vo_id = None if ledger.actor.is_operator else ledger.vo.pk
        self.new: list[Certificate] = []
        self.changed: dict[int, Certificate] = {}
        self.claims: dict[str, list[Certificate]] = defaultdict(list)
        subjects = [each.subject.key for entry in listed.values() for each in entry.certificates]
        for certificate in Certificate.objects.select_for_update().filter(
            subject_key__in=in_values(subjects)
        ):
            self.claims[certificate.subject_key].append(certificate)

    def take(self, member: Member, listed: ListedCertificate) -> str:
        """Returns what there is to say of it."""
        wanted = Certificate.of(member, listed.subject, listed.issuer)
        wanted.only_vo_id = self.only_vo_id
        claims = self.claims[wanted.subject_key]
        own = [each for each in claims if each.member_id == member.pk and self._is_same(each, wanted)]
        if listed.is_suspended:
            return self._withdraw(wanted, own)
        if any(each.status == Status.CONFIRMED for each in own):
            return ""
        if any(each.status == Status.REJECTED for each in own):
            return STAYS_REJECTED
        if any(each.status == Status.CONFIRMED and each.member_id != member.pk for each in claims):
            if not own:
                self._add(wanted, Status.PENDING)
            return CONTESTED
        if claimed := list(filter(self._governs, own)):
            self._set(member, claimed[0], Status.CONFIRMED)
        else:
            self._add(wanted, Status.CONFIRMED)
        self.ledger.counts["certificates"] += 1
        return ""

    def save(self) -> None:
        Certificate.objects.bulk_create(self.new)
        for certificate in self.new:
            self.ledger.made(certificate.member, certificate, "subject", "status")
        save_all(list(self.changed.values()), ["status"])

    def _is_same(self, stored: Certificate, wanted: Certificate) -> bool:
        """An authority that is not named may be any."""
        issuers = {stored.issuer_key, wanted.issuer_key} - {""}
        return stored.only_vo_id in (None, self.ledger.vo.pk) and len(issuers) < 2

    def _governs(self, certificate: Certificate) -> bool:
        return self.only_vo_id in (None, certificate.only_vo_id)

    def _withdraw(self, wanted: Certificate, own: list[Certificate]) -> str:
        if not own:
            self._add(wanted, Status.REJECTED)
        for each in filter(self._governs, own):
            self._set(wanted.member, each, Status.REJECTED)
        return SHARED if any(each.status == Status.CONFIRMED for each in own) else ""

    def _add(self, certificate: Certificate, status: Certificate.Status) -> None:
        certificate.status = status
        self.new.append(certificate)
        self.claims[certificate.subject_key].append(certificate)

    def _set(self, member: Member, certificate: Certificate, status: Certificate.Status) -> None:
        if certificate.pk is None:
            certificate.status = status
        elif self.ledger.change(member, certificate, status=status):
            self.changed[certificate.pk] = certificate
