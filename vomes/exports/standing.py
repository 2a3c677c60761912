"""Who and what every feed holds. It is read at the moment of the request, never from a cache."""

from vomes.exports.models import Certificate, CertificateQuerySet
from vomes.exports.subjects import slash
from vomes.groups.models import Group, GroupMembership, InGroupQuerySet
from vomes.organizations.models import VO, Membership, MembershipQuerySet


def exported_memberships(vo_id: int | None) -> MembershipQuerySet:
    """Return the memberships in good standing in one VO, or with None in all."""
    memberships = Membership.objects.in_good_standing()
    return memberships if vo_id is None else memberships.filter(vo_id=vo_id)


def exported_certificates(vo: VO) -> CertificateQuerySet:
    members = exported_memberships(vo.pk).values("member")
    return Certificate.objects.confirmed(vo).filter(member__in=members)


def exported_subjects(vo: VO, group: Group | None = None) -> list[str]:
    """Return the subjects of a VO or one of its groups, in each spelling of the slash form that sites match.

    A subject comes once, as it was first given, however many authorities have issued it.
    """
    certificates = exported_certificates(vo).order_by("-id")
    if group:
        certificates = certificates.filter(member__in=group.memberships.values("member"))
    subjects = dict(certificates.values_list("subject_key", "subject")).values()
    return [spelling for subject in sorted(subjects) for spelling in slash.spellings(subject)]


def exported_group_memberships(vo_id: int | None) -> InGroupQuerySet:
    """Return the rows of groups and roles whose members are in good standing, in one VO or in all."""
    rows = GroupMembership.objects.in_good_standing()
    return rows if vo_id is None else rows.filter(group__vo=vo_id)
