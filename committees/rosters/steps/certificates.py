"""A list's certificates are confirmed: the operator's in every VO, an administrator's in their own."""

from collections import defaultdict

from committees.rosters.formats.entries import ListedCertificate
from committees.rosters.ledger import ImportLedger, save_all
from committees.rosters.steps import Listed
from vomes.db.bulk import in_values
from vomes.exports.models import Certificate
from vomes.members.models import Member

Status = Certificate.Status

CONTESTED = "another member holds this subject, so it is not exported until the operator has settled that."
STAYS_REJECTED = "the certificate has been rejected here, and stays so."
SHARED = "the list suspends a certificate that no list of this VO gave. It stays until it is rejected here."


def add_certificates(ledger: ImportLedger, listed: Listed) -> None:
    step = _Step(ledger, listed)
    for member, entry in listed.items():
        for certificate in entry.certificates:
            if note := step.take(member, certificate):
                ledger.note(entry.place, note)
    step.save()


def _is_same(stored: Certificate, wanted: Certificate) -> bool:
    """Compare the issuers of one subject. An authority that is not named may be any."""
    return len({stored.issuer_key, wanted.issuer_key} - {""}) < 2


class _Step:
    def __init__(self, ledger: ImportLedger, listed: Listed) -> None:
        self.ledger = ledger
        self.only_vo_id = None if ledger.actor.is_operator else ledger.vo.pk
        self.new: list[Certificate] = []
        self.changed: dict[int, Certificate] = {}
        self.claims: dict[str, list[Certificate]] = defaultdict(list)
        subjects = [each.subject.key for entry in listed.values() for each in entry.certificates]
        named = Certificate.objects.visible_in(ledger.vo).filter(subject_key__in=in_values(subjects))
        # Decisions that this VO has made on its pages, which a list does not overrule.
        self.rejected = set(named.rejected(ledger.vo).values_list("pk", flat=True))
        self.confirmed = set(named.confirmed(ledger.vo).values_list("pk", flat=True))
        self.stands_in_for = dict(ledger.vo.link_requests.values_list("listed", "person"))
        for certificate in named.select_for_update():
            self.claims[certificate.subject_key].append(certificate)

    def take(self, member: Member, listed: ListedCertificate) -> str:
        """Add or withdraw a certificate, and return a note if that was not done as the list asked."""
        wanted = Certificate.of(member, listed.subject, listed.issuer)
        wanted.only_vo_id = self.only_vo_id
        claims = self.claims[wanted.subject_key]
        own = [each for each in claims if each.member_id == member.pk and _is_same(each, wanted)]
        if listed.is_suspended:
            return self._withdraw(wanted, own)
        if any(map(self._counts, own)):
            return ""
        if any(each.status == Status.REJECTED or each.pk in self.rejected for each in own):
            return STAYS_REJECTED
        same_person = member.pk, self.stands_in_for.get(member.pk)
        if any(self._counts(each) and each.member_id not in same_person for each in claims):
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

    def _counts(self, certificate: Certificate) -> bool:
        if certificate.status == Status.REJECTED or certificate.pk in self.rejected:
            return False
        return certificate.status == Status.CONFIRMED or certificate.pk in self.confirmed

    def _governs(self, certificate: Certificate) -> bool:
        return self.only_vo_id in (None, certificate.only_vo_id)

    def _withdraw(self, wanted: Certificate, own: list[Certificate]) -> str:
        if not own:
            self._add(wanted, Status.REJECTED)
        for each in filter(self._governs, own):
            self._set(wanted.member, each, Status.REJECTED)
        return SHARED if any(map(self._counts, own)) else ""

    def _add(self, certificate: Certificate, status: Certificate.Status) -> None:
        certificate.status = status
        self.new.append(certificate)
        self.claims[certificate.subject_key].append(certificate)

    def _set(self, member: Member, certificate: Certificate, status: Certificate.Status) -> None:
        if certificate.pk is None:
            certificate.status = status
        elif self.ledger.change(member, certificate, status=status):
            self.changed[certificate.pk] = certificate
