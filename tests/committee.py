"""Job histories, committees and applications for tests."""

from itertools import count

from committees.applications import applying
from committees.policy.policies import change_policy
from committees.policy.representatives import appoint
from reputation.formats.outcomes import Job
from reputation.records.imports import store_jobs
from tests.background import run_pending
from tests.cast import acting, make_person
from vomes.mail.models import Mail
from vomes.members.actors import SYSTEM
from vomes.organizations.models import Membership

_finishing_times = count(1_700_000_000, 3600)


def run_jobs(member, *, in_time=0, late=0, failed=0, at="cluster"):
    """One-hour jobs, an hour apart, after all earlier ones."""
    qualities = [1] * in_time + [0] * late + [-1] * failed
    jobs = [Job("site", "job", next(_finishing_times), member.name, at, 3600, 60, each) for each in qualities]
    store_jobs(SYSTEM, jobs, name="test")


def seat(vo, name, weight=1.0):
    member = Membership.objects.create(vo=vo, member=make_person(name)).member
    appoint(SYSTEM, vo, member, weight)
    return member


def classic_committee(vo):
    """Rita alone, by the classic method, whose figures can be worked out by hand."""
    change_policy(SYSTEM, vo, method="classic")
    return seat(vo, "rita")


def apply(vo, name, logins=(), **history):
    """Someone with this history applies, and the worker does its part."""
    member = make_person(name)
    if history:
        run_jobs(member, **history)
    application = applying.apply(acting(member), vo, member, "Galaxy shapes", logins)
    return settled(application)


def settled(row):
    run_pending()
    row.refresh_from_db()
    return row


def subjects_mailed_to(member):
    return list(Mail.objects.filter(to=member.email).order_by("pk").values_list("subject", flat=True))
