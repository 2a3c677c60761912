"""The committee's findings on any number of members. Nothing is stored here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from committees.fuzzy import aggregation
from committees.judging.hearing import Hearing, Judgments, hear
from committees.judging.rows import Source
from committees.models import Opinion, Outcome, Policy, Representative, Verdict
from committees.policy.representatives import sitting_representatives
from reputation.scoring.evidence import Flags, Floats
from reputation.stored import catch_up, read_scores
from reputation.stored.own_jobs import OwnJobs, read_or_catch_up
from reputation.stored.reading import apply_overrides
from reputation.stored.without import Scorer
from vomes.exports.certificates import contesting_members
from vomes.members.claims import holders_on_foreign_word, open_claims
from vomes.organizations.models import VO, Membership

Reason = Verdict.Reason

# A side counts as having a voice in a divided committee from this share on.
DISSENT = 0.2


@dataclass(frozen=True)
class Findings:
    """Arrays with one entry for each of `hearing.subjects`."""

    hearing: Hearing
    representatives: Sequence[Representative]
    judgments: Judgments
    sources: NDArray[np.uint8]
    degrees: Floats
    outcomes: list[str]
    reasons: list[str]
    own_jobs: OwnJobs | None  # None where stored reputations were read


def active_member_ids(vo: VO) -> list[int]:
    active = vo.memberships.filter(status=Membership.Status.ACTIVE)
    return list(active.order_by("member").values_list("member", flat=True))


def evaluate(policy: Policy, subjects: Sequence[int], *, as_applicants: bool = False) -> Findings:
    """Judge members, given by id, once their reputations have caught up with the records.

    As applicants, their opinions in person count, and an unconfirmed claim leaves them undecided.
    A review heeds neither: an old opinion or a fresh claim must not shield a member who has turned bad.
    """
    catch_up(policy.method)
    return evaluate_stored(policy, subjects, as_applicants=as_applicants)


def evaluate_now(policy: Policy, subjects: Sequence[int], *, as_applicants: bool = False) -> Findings:
    """Judge a few members by their own jobs as they are now, without waiting for a recompute."""
    own_jobs = read_or_catch_up(policy.method, subjects)
    return evaluate_stored(policy, subjects, as_applicants=as_applicants, own_jobs=own_jobs)


def evaluate_stored(
    policy: Policy,
    subjects: Sequence[int],
    *,
    as_applicants: bool = False,
    withhold: bool = True,
    own_jobs: OwnJobs | None = None,
    scorer: Scorer | None = None,
) -> Findings:
    """Judge members by `own_jobs`, by a `scorer`, or else by stored reputations. It may run in a transaction.

    Without `withhold`, a doubt about whose logins they are leaves nobody undecided.
    """
    representatives = sitting_representatives(policy.vo)
    observers = [each.member_id for each in representatives]
    stances = [each.stance_under(policy) for each in representatives]
    if scorer := (partial(own_jobs.scores, policy.method) if own_jobs else scorer):
        scores = scorer(np.array(subjects, dtype=np.int64), np.array(observers, dtype=np.int64))
        apply_overrides(scores, subjects, observers)
    else:
        scores = read_scores(policy.method, subjects, observers)
    hearing = Hearing(policy, subjects, observers, stances, scores)
    judgments = hear(hearing)
    is_thin = hearing.scores.interactions < policy.least_interactions
    sources = _settle_rows(hearing, judgments.rows, is_thin, _opinions(hearing) if as_applicants else [])

    degrees = aggregation.combine(judgments.rows, [each.weight for each in representatives], policy.operator)
    outcomes = aggregation.decide(degrees, policy.threshold)
    claims = _claim_reasons(policy.vo, subjects, outcomes, as_applicants) if withhold else {}
    reasons = _reasons(hearing, sources, is_thin, claims, degrees, outcomes == Outcome.UNDECIDED)
    outcomes = np.where(reasons == "", outcomes, Outcome.UNDECIDED.value)
    return Findings(
        hearing, representatives, judgments, sources, degrees, outcomes.tolist(), reasons.tolist(), own_jobs
    )


def _opinions(hearing: Hearing) -> list[tuple[int, int, list[float]]]:
    """Return the subject's index, the representative's index and the degrees of each opinion."""
    row_of = {member: row for row, member in enumerate(hearing.subjects)}
    column_of = {member: column for column, member in enumerate(hearing.observers)}
    given = Opinion.objects.filter(
        application__in=hearing.policy.vo.applications.open(), author__in=hearing.observers
    ).select_related("application")
    if len(row_of) == 1:
        given = given.filter(application__member=hearing.subjects[0])
    return [
        (row_of[each.application.member_id], column_of[each.author_id], each.degrees)
        for each in given
        if each.application.member_id in row_of
    ]


def _settle_rows(
    hearing: Hearing, rows: Floats, is_thin: Flags, opinions: list[tuple[int, int, list[float]]]
) -> NDArray[np.uint8]:
    """Put opinions and abstentions into the judge's rows, and tell where each row came from."""
    sources = np.where(hearing.scores.overridden, Source.OVERRIDDEN, Source.COMPUTED).astype(np.uint8)
    # On too few jobs a computed row only repeats the starting value, which would outvote real opinions.
    sources[is_thin[:, None] | np.isnan(rows[..., 0])] = Source.ABSTAINED
    for row, column, degrees in opinions:
        rows[row, column], sources[row, column] = degrees, Source.OPINION
    sources[np.equal.outer(hearing.subjects, hearing.observers)] = Source.OWN_CASE
    rows[sources >= Source.OWN_CASE] = np.nan
    return sources


def _claim_reasons(
    vo: VO, subjects: Sequence[int], outcomes: NDArray[np.str_], as_applicants: bool
) -> dict[int, str]:
    """Return why a verdict is withheld, by member id, where logins or certificates are the cause."""
    unconfirmed, contested = holders_on_foreign_word(vo), set[int]()
    if as_applicants:
        claims = open_claims(subjects, vo)
        unconfirmed |= {claim.member_id for claim in claims}
        contested = {claim.member_id for claim in claims if claim.is_held or claim.is_claimed}
        contested |= contesting_members(subjects, vo)
    else:
        # Another VO's word must not shield a member from a flag.
        unconfirmed -= set(np.array(subjects)[outcomes == Outcome.UNRELIABLE].tolist())
    reasons = dict.fromkeys(unconfirmed, Reason.UNCONFIRMED_CLAIM.value)
    return reasons | dict.fromkeys(contested, Reason.CONTESTED_CLAIM.value)


def _reasons(
    hearing: Hearing,
    sources: NDArray[np.uint8],
    is_thin: Flags,
    claims: Mapping[int, str],
    degrees: Floats,
    is_undecided: Flags,
) -> NDArray[np.str_]:
    """Return the first reason that fits, or "" where the committee has decided."""
    claim = np.array([claims.get(member, "") for member in hearing.subjects], dtype=np.str_)
    is_unheard = (sources >= Source.OWN_CASE).all(axis=1)
    fits = {
        Reason.CONTESTED_CLAIM: claim == Reason.CONTESTED_CLAIM,
        Reason.UNCONFIRMED_CLAIM: claim == Reason.UNCONFIRMED_CLAIM,
        Reason.NO_COMMITTEE: (sources == Source.OWN_CASE).all(axis=1),
        Reason.TOO_LITTLE_EVIDENCE: is_unheard & is_thin,
        Reason.ALL_ABSTAIN: is_unheard,
        Reason.DIVIDED: is_undecided & (degrees[:, [0, 2]].min(axis=1) >= DISSENT),
        Reason.UNSURE: is_undecided,
    }
    return np.select(list(fits.values()), [reason.value for reason in fits], "")
