"""What happens in the simulated installation: three VOs are founded, reviewed and applied to."""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np
from django.utils import timezone

from committees.models import Policy, Review, Sitting
from committees.policy import representatives
from committees.policy.policies import change_policy
from committees.reviews import flags, running
from committees.simulation.demo import service_levels
from committees.simulation.demo.cases import Applicants, play_applications, play_newcomers
from committees.simulation.demo.jobs import BROKEN_SITE, SITES, WEEK, WEEKS, jobs_of_week
from committees.simulation.demo.learning import fill_learning
from committees.simulation.demo.people import Cast, enrol, list_members
from committees.simulation.demo.trust_service import fill_trust_service
from reputation.records.imports import store_jobs
from vomes.exports.certificates import add_certificate, confirm_certificate
from vomes.groups import joining, structure
from vomes.groups.models import Group
from vomes.members import accounts
from vomes.members.actors import COMMAND_LINE, SYSTEM, Actor
from vomes.members.confirmation import take_possession
from vomes.members.linking import link_login
from vomes.members.lookups import ensure_logins, find_member
from vomes.members.models import Account, Member
from vomes.organizations import memberships, usage, vos
from vomes.organizations.models import VO

LOGINS = {
    "Operator": "operator@example.org",
    "VO administrator": "administrator@example.org",
    "Representative": "representative@example.org",
}
VOS = {
    "Dark Sky Survey": "Maps faint galaxies from ten years of telescope images. Simulated.",
    "Protein Folding": "Predicts how proteins fold and bind. Simulated.",
    "Ocean Models": "Runs ensembles of ocean and sea-ice models. Simulated.",
}
USAGE_POLICY = "Use the resources only for this collaboration's work, and keep your credentials to yourself."
WELCOME = "Submit your jobs to the Slurm account darksky, and join a working group."
GROUPS = {"calibration": 6, "lensing": 10, "lensing/Role=production": 3}
REVIEWED_WEEKS = 6, 9, 11


def fill() -> None:
    cast = Cast()
    operator = _account(LOGINS["Operator"], "Olivia Marsh")
    Account.objects.filter(member=operator).update(is_operator=True)
    administrator = _account(LOGINS["VO administrator"], "Arun Patel")
    representative = _account(LOGINS["Representative"], "Rosa Klein")
    link_login(SYSTEM, representative, cast.honest().login)
    ensure_logins([*SITES, BROKEN_SITE], as_provider=True, vetted=True)

    sky, proteins, oceans = (vos.create_vo(SYSTEM, name, description) for name, description in VOS.items())
    second_representative = enrol(cast.honest())
    _found(sky, administrator, [representative, second_representative], cast, honest=24, turning_weeks=(7, 9))
    _found(proteins, enrol(cast.honest()), [representative], cast, honest=10)
    _found(oceans, enrol(cast.honest()), [], cast, honest=8)
    _form_groups(sky, representative)
    change_policy(SYSTEM, sky, sponsors=Policy.Sponsors.COMMITTEE)
    VO.objects.filter(pk=sky.pk).update(welcome=WELCOME)
    sky.refresh_from_db()
    applicants = Applicants.of(cast)

    _play_weeks(cast, sky)
    for vo in proteins, oceans:
        running.run_review(SYSTEM, vo)
    fill_learning(proteins)
    change_policy(SYSTEM, oceans, judge="incremental")
    usage.publish_usage_policy(SYSTEM, sky, USAGE_POLICY, grace_days=30)
    play_applications(sky, [proteins, oceans], Actor.of(administrator.account), applicants)
    play_newcomers(sky, cast, representative, second_representative)
    _suspend_one_who_appeals(sky, Actor.of(administrator.account))
    service_levels.fill(sky, providers=[find_member(site) for site in SITES], seed=1)
    fill_trust_service(applicants.honest_logins, applicants.cheat_logins)
    _give_certificates(sky)


def _account(email: str, name: str) -> Member:
    account = accounts.register(email, name, "Northfield University")
    take_possession(account, None)
    return account.member


def _found(
    vo: VO,
    administrator: Member,
    seated: list[Member],
    cast: Cast,
    honest: int,
    turning_weeks: Sequence[int] = (),
) -> None:
    listed = list_members([*(cast.honest() for _ in range(honest)), cast.unlucky(), cast.borderline()])
    turning_bad = [enrol(cast.turning_bad(week)) for week in turning_weeks]
    sites = [find_member(site) for site in SITES]
    vos.add_administrator(SYSTEM, vo, administrator)
    memberships.admit_many(COMMAND_LINE, vo, [administrator, *seated, *sites, *listed, *turning_bad])
    for member, weight in zip([*sites[:3], *seated], [1, 0.8, 0.8, 1, 1], strict=False):
        representatives.appoint(SYSTEM, vo, member, weight)
    vo.memberships.update(joined_at=timezone.now() - timedelta(weeks=WEEKS))


def _form_groups(vo: VO, manager: Member) -> None:
    people = Member.objects.filter(memberships__vo=vo, is_provider=False).order_by("pk")
    for name, size in GROUPS.items():
        group = structure.create_group(SYSTEM, vo, f"/{vo.slug}/{name}")
        with_parents = list(Group.objects.containing(group))
        joining.add_many(SYSTEM, vo, dict.fromkeys(people[:size], with_parents))
    structure.add_manager(SYSTEM, vo.groups.earliest("pk"), manager)


def _play_weeks(cast: Cast, reviewed: VO) -> None:
    """Store the jobs in stages. Each review sees only those up to its week, and is dated to that week."""
    rng, start = np.random.default_rng(1), int(timezone.now().timestamp()) - WEEKS * WEEK - 3600
    for first, end in pairwise([0, *(week + 1 for week in REVIEWED_WEEKS)]):
        jobs = [job for week in range(first, end) for job in jobs_of_week(cast.habits, week, start, rng)]
        store_jobs(SYSTEM, jobs, name=f"Simulated weeks {first + 1} to {end}")
        review, _ = running.run_review(SYSTEM, reviewed)
        ended = datetime.fromtimestamp(start + end * WEEK, UTC)
        Review.objects.filter(pk=review.pk).update(ran_at=ended)
        Sitting.objects.filter(pk=review.sitting_id).update(held_at=ended)


def _give_certificates(vo: VO) -> None:
    """Give some members certificates, and confirm all but the last."""
    people = Member.objects.filter(memberships__vo=vo, is_provider=False).order_by("pk")[:6]
    subjects = ((person, f"/DC=org/DC=example/OU=Simulated/CN={person.full_name}") for person in people)
    claimed = [add_certificate(SYSTEM, *each, "/DC=org/DC=example/CN=Simulated CA") for each in subjects]
    for certificate in claimed[:-1]:
        confirm_certificate(SYSTEM, certificate)


def _suspend_one_who_appeals(vo: VO, administrator: Actor) -> None:
    flag = vo.flags.waiting().filter(member__account__isnull=False).earliest("pk")
    flags.confirm_flag(administrator, flag, "Most of your jobs have been late or failed for over a month.")
    appeal = "A library upgrade broke our pipeline. It has been mended and tested."
    flags.appeal_suspension(Actor.of(flag.member.account), vo.memberships.get(member=flag.member), appeal)
