"""Who and what every feed holds. It is read at the moment of the request, never from a cache."""

from vomes.exports.models import Certificate, CertificateQuerySet
from vomes.organizations.models import VO, Membership, MembershipQuerySet


def exported_memberships(vo_id: int | None) -> MembershipQuerySet:
    """Return the memberships in good standing in one VO, or with None in all."""
    memberships = Membership.objects.in_good_standing()
    return memberships if vo_id is None else memberships.filter(vo_id=vo_id)


def exported_certificates(vo: VO) -> CertificateQuerySet:
    members = exported_memberships(vo.pk).values("member")
    return Certificate.objects.confirmed(vo).filter(member__in=members)


def exported_subjects(vo: VO) -> list[str]:
    """Return each subject once, in slash form and as first spelled, however many authorities issued it."""
    newest_first = exported_certificates(vo).order_by("-id").values_list("subject_key", "subject")
    return sorted(dict(newest_first).values())
