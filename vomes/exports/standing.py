"""Who and what every feed holds. It is read at the moment of the request, never from a cache."""

from vomes.exports.models import Certificate, CertificateQuerySet
from vomes.organizations.models import VO, Membership, MembershipQuerySet


def exported_memberships(vo_id: int | None) -> MembershipQuerySet:
    """Those of one VO, or of all."""
    memberships = Membership.objects.in_good_standing()
    return memberships if vo_id is None else memberships.filter(vo_id=vo_id)


def exported_certificates(vo: VO) -> CertificateQuerySet:
    members = exported_memberships(vo.pk).values("member")
    return Certificate.objects.confirmed().valid_in(vo).filter(member__in=members)


def exported_subjects(vo: VO) -> list[str]:
    """In slash form, each once however many authorities have issued it, in the spelling first given."""
    newest_first = exported_certificates(vo).order_by("-id").values_list("subject_key", "subject")
    return sorted(dict(newest_first).values())
