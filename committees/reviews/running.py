"""Reviewing all of a VO's active members."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.utils import timezone

from committees.judging.evaluation import Findings, active_member_ids, evaluate, evaluate_stored
from committees.judging.explanation import explain, summarize
from committees.judging.storage import store
from committees.models import Flag, Outcome, Policy, Review
from committees.policy.policies import current_policy
from committees.reviews.rulings import upheld
from committees.sponsors.probation import pass_reliable
from reputation.stored import catch_up
from vomes.audit.log import record
from vomes.db.bulk import insert_rows
from vomes.db.locking import lock
from vomes.errors import Conflict
from vomes.members.actors import SYSTEM, Actor, require
from vomes.members.claims import holders_on_foreign_word
from vomes.members.models import Member
from vomes.operations.background import slow_task
from vomes.organizations import memberships
from vomes.organizations.models import VO
from vomes.organizations.notices import tell_administrators
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open


@dataclass(frozen=True)
class Plan:
    """What a review does about its findings. The sets hold member ids."""

    findings: Findings
    reliable: set[int]
    # Found unreliable, but a person has decided for them and nothing has happened since, or they are
    # the only site.
    spared: set[int]
    flagged: set[int]
    newly_flagged: set[int]
    suspended: set[int]
    cleared: set[int]
    was_stopped: bool

    def action_on(self, member: int) -> str:
        actions = {
            "suspend": self.suspended,
            "flag": self.flagged,
            "clear": self.cleared,
            "spare": self.spared,
        }
        return next((action for action, members in actions.items() if member in members), "none")


def plan_review(actor: Actor, vo: VO) -> Plan:
    """Return what a review would do now, and change nothing."""
    require(administers(actor, vo))
    return _plan(vo, evaluate(current_policy(vo), active_member_ids(vo)))


def run_review(actor: Actor, vo: VO, due_at: datetime | None = None) -> tuple[Review, Plan]:
    """Judge, store, flag and suspend: all of it or none. A review that is due at a time runs only once."""
    require(administers(actor, vo))
    catch_up(current_policy(vo).method)
    with transaction.atomic():
        lock(vo)
        require_open(vo)
        if due_at and vo.reviews.filter(due_at=due_at).exists():
            raise Conflict("This review has already run.")
        plan = _plan(vo, evaluate_stored(current_policy(vo), active_member_ids(vo)))
        review = _store(vo, plan, due_at)
        _carry_out(review, plan)
        pass_reliable(vo, plan.reliable)
        counts = {name: getattr(review, name) for name in (*Outcome.values, "flagged", "suspended")}
        record(actor, "review.run", "Reviewed the members", vo=vo, after=counts)
        if review.flagged or review.suspended:
            tell_administrators(vo, "review_findings", review=review)
    return review, plan


@transaction.atomic
def request_review(actor: Actor, vo: VO) -> None:
    """Have a worker run a review, which on a large VO takes longer than a page should."""
    require(administers(actor, vo))
    require_open(vo)
    record(actor, "review.requested", "Asked for a review", vo=vo)
    review_vo.enqueue(vo_id=vo.pk, due_at=timezone.now().isoformat())


@slow_task("review_vo")
def review_vo(*, vo_id: int, due_at: str) -> None:
    for vo in VO.objects.open().filter(pk=vo_id):
        with suppress(Conflict):
            run_review(SYSTEM, vo, datetime.fromisoformat(due_at))


def _plan(vo: VO, findings: Findings) -> Plan:
    policy, subjects = findings.hearing.policy, findings.hearing.subjects
    outcomes = dict(zip(subjects, findings.outcomes, strict=True))
    unreliable = {member for member, outcome in outcomes.items() if outcome == Outcome.UNRELIABLE}
    reliable = {member for member, outcome in outcomes.items() if outcome == Outcome.RELIABLE}
    spared = upheld(vo, unreliable) | (unreliable & _only_site())
    flagged = unreliable - spared
    standing = set(vo.flags.filter(status=Flag.Status.FLAGGED).values_list("member", flat=True))
    suspends = policy.review_action == Policy.ReviewAction.SUSPEND
    # Past the cap the cause is more likely the policy or a broken site than the members.
    was_stopped = suspends and len(flagged) > round(policy.suspension_cap * len(subjects), 6)
    return Plan(
        findings=findings,
        reliable=reliable,
        spared=spared,
        flagged=flagged,
        newly_flagged=flagged - standing,
        suspended=flagged - _left_to_a_person(vo) if suspends and not was_stopped else set(),
        cleared=standing & reliable,
        was_stopped=was_stopped,
    )


def _only_site() -> set[int]:
    """Return the vetted site, if there is just one. Nothing then tells its faults from its users'."""
    sites = set(Member.objects.filter(is_vetted=True, is_user=False).values_list("pk", flat=True)[:2])
    return sites if len(sites) == 1 else set()


def _left_to_a_person(vo: VO) -> set[int]:
    """Return those whom a review only flags.

    They are administrators, whoever has jobs on another VO's word, and the committee's sites, without which
    it may be unable to judge anyone.
    """
    sites = vo.representatives.filter(member__is_provider=True, member__is_user=False)
    spared = (rows.values_list("member", flat=True) for rows in (vo.administrators.all(), sites))
    return holders_on_foreign_word(vo).union(*spared)


def _store(vo: VO, plan: Plan, due_at: datetime | None) -> Review:
    hearing = plan.findings.hearing
    judged = hearing.scores.global_value[hearing.scores.interactions >= hearing.policy.least_interactions]
    last = vo.reviews.order_by("pk").last()
    earlier = dict(last.sitting.verdicts.values_list("member", "outcome")) if last else {}
    return vo.reviews.create(
        sitting=store(plan.findings, earlier),
        due_at=due_at,
        flagged=len(plan.newly_flagged),
        suspended=len(plan.suspended),
        was_stopped=plan.was_stopped,
        trust_level=float(judged.mean()) if len(judged) else None,
        **{outcome: plan.findings.outcomes.count(outcome) for outcome in Outcome.values},
    )


def _carry_out(review: Review, plan: Plan) -> None:
    vo, against = review.vo, review.sitting.verdicts.filter(outcome=Outcome.UNRELIABLE)
    raised = [pair for pair in against.values_list("member", "pk") if pair[0] in plan.newly_flagged]
    insert_rows([Flag(vo=vo, review=review, member_id=member, verdict_id=pk) for member, pk in raised])
    standing = vo.flags.filter(status=Flag.Status.FLAGGED)
    standing.filter(member__in=plan.cleared).update(
        status=Flag.Status.CLEARED, settled_at=review.ran_at, reason="A later review found them reliable."
    )
    for verdict in against.filter(member__in=plan.suspended).select_related("sitting__policy"):
        standing.filter(member=verdict.member_id).update(status=Flag.Status.SUSPENDED, verdict=verdict)
        reason = " ".join([summarize(verdict), *explain(verdict)])
        memberships.suspend(SYSTEM, vo.memberships.get(member=verdict.member_id), reason)
