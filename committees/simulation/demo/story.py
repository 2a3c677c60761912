"""What happens in the simulated CI: three VOs are founded, reviewed week by week, and applied to."""

from datetime import UTC, datetime, timedelta

import numpy as np
from django.utils import timezone

from committees.models import Review, Sitting
from committees.policy import representatives
from committees.policy.policies import change_policy
from committees.reviews import flags, running
from committees.simulation.demo import service_levels
from committees.simulation.demo.cases import Applicants, play_applications
from committees.simulation.demo.jobs import BROKEN_SITE, SITES, WEEK, WEEKS, jobs_of_week
from committees.simulation.demo.learning import fill_learning
from committees.simulation.demo.people import Cast, enrol
from committees.simulation.demo.trust_service import fill_trust_service
from reputation.records.imports import store_jobs
from vomes.exports.certificates import add_certificate, confirm_certificate
from vomes.members import accounts
from vomes.members.actors import COMMAND_LINE, SYSTEM, Actor
from vomes.members.confirmation import take_possession
from vomes.members.directory import ensure_logins, find_member
from vomes.members.linking import link_login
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
REVIEWED_FROM_WEEK = 5


def fill() -> None:
    cast = Cast()
    operator = _account(LOGINS["Operator"], "Olivia Marsh")
    Account.objects.filter(member=operator).update(is_operator=True)
    administrator = _account(LOGINS["VO administrator"], "Arun Patel")
    representative = _account(LOGINS["Representative"], "Rosa Klein")
    link_login(SYSTEM, representative, cast.honest().login)
    ensure_logins([*SITES, BROKEN_SITE], as_provider=True, vetted=True)

    sky, proteins, oceans = (vos.create_vo(SYSTEM, name, description) for name, description in VOS.items())
    _found(sky, administrator, [representative], cast, honest=24)
    _found(proteins, enrol(cast.honest()), [representative], cast, honest=10)
    _found(oceans, enrol(cast.honest()), [], cast, honest=8)
    applicants = Applicants.of(cast)

    _play_weeks(cast, [sky, proteins, oceans])
    fill_learning(proteins)
    change_policy(SYSTEM, oceans, judge="incremental")
    usage.publish_usage_policy(SYSTEM, sky, USAGE_POLICY, grace_days=30)
    play_applications(sky, [proteins, oceans], Actor.of(administrator.account), applicants)
    _suspend_one_who_appeals(sky, Actor.of(administrator.account))
    service_levels.fill(sky, providers=[find_member(site) for site in SITES], seed=1)
    fill_trust_service([each.login for each in applicants.honest], [each.login for each in applicants.cheats])
    _give_certificates(sky)


def _account(email: str, name: str) -> Member:
    account = accounts.register(email, name, "Northfield University")
    take_possession(account, None)
    return account.member


def _found(vo: VO, administrator: Member, seated: list[Member], cast: Cast, honest: int) -> None:
    people = [cast.honest() for _ in range(honest)]
    people += [cast.unlucky(), cast.borderline(), cast.turning_bad(week=7), cast.turning_bad(week=9)]
    members, sites = [enrol(person) for person in people], [find_member(site) for site in SITES]
    vos.add_administrator(SYSTEM, vo, administrator)
    for member in [administrator, *seated, *sites, *members]:
        memberships.admit(COMMAND_LINE, vo, member)
    for member, weight in zip([*sites[:3], *seated, members[0]], [1, 0.8, 0.8, 1, 0.6], strict=False):
        representatives.appoint(SYSTEM, vo, member, weight)
    vo.memberships.update(joined_at=timezone.now() - timedelta(weeks=WEEKS))


def _play_weeks(cast: Cast, founded: list[VO]) -> None:
    """Each review sees only the jobs up to its week, and is then dated to that week."""
    rng, start = np.random.default_rng(1), int(timezone.now().timestamp()) - WEEKS * WEEK - 3600
    for week in range(WEEKS):
        store_jobs(
            SYSTEM, list(jobs_of_week(cast.habits, week, start, rng)), name=f"Simulated week {week + 1}"
        )
        if week < REVIEWED_FROM_WEEK:
            continue
        ended = datetime.fromtimestamp(start + (week + 1) * WEEK, UTC)
        for vo in founded:
            review, _ = running.run_review(SYSTEM, vo)
            Review.objects.filter(pk=review.pk).update(ran_at=ended)
            Sitting.objects.filter(pk=review.sitting_id).update(held_at=ended)


def _give_certificates(vo: VO) -> None:
    """All but the last are confirmed."""
    people = Member.objects.filter(memberships__vo=vo, account__isnull=False).order_by("pk")[:12]
    subjects = ((person, f"/DC=org/DC=example/OU=Simulated/CN={person.full_name}") for person in people)
    claimed = [add_certificate(SYSTEM, *each, "/DC=org/DC=example/CN=Simulated CA") for each in subjects]
    for certificate in claimed[:-1]:
        confirm_certificate(SYSTEM, certificate)


def _suspend_one_who_appeals(vo: VO, administrator: Actor) -> None:
    flag = vo.flags.waiting().earliest("pk")
    flags.confirm_flag(administrator, flag, "Most of your jobs have been late or failed for over a month.")
    appeal = "A library upgrade broke our pipeline. It has been mended and tested."
    flags.appeal_suspension(Actor.of(flag.member.account), vo.memberships.get(member=flag.member), appeal)
