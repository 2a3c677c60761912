"""The evidence that is stored with a verdict, so that it can be explained after its jobs are gone.

since, until        when the first and last recent job ended, in ISO 8601; null without jobs
sites               [{name, jobs, failed, late, usual}] of the recent jobs that count, busiest first;
                    `usual` is the share of other users' jobs there that were late or failed, or null
held_count, held    the late and failed ones, and the newest as [{job, site, finished, outcome}]
excused_counts      {why: count} of the late and failed jobs that do not count
excused             the newest of those, like `held` and with `why`
too_few_jobs        whether the verdict is undecided only for want of jobs
good_jobs_needed    about how many more jobs in time would make it reliable; null if none is known
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from committees.fuzzy.committee import Committee
from committees.judging.evaluation import Findings
from committees.judging.rows import Source
from committees.models import Outcome, Policy, Verdict
from reputation.scoring.evidence import DAY, IN_TIME, Flags, Integers, Jobs, locate, pair_keys, run_starts
from reputation.stored.own_jobs import MOST_JOBS, OwnJobs
from reputation.stored.recent import recent_evidence

Reason = Verdict.Reason

# The numbers of good jobs that are tried, and how many of them end on one day.
GOOD_JOBS = np.array([3, 5, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200, 300])
GOOD_JOBS_A_DAY = 2


def evidence_of(findings: Findings, wanted: Flags) -> list[dict[str, Any]]:
    """Return the evidence on each subject: empty if it is not wanted, or they have too many jobs to read."""
    hearing = findings.hearing
    found: list[dict[str, Any]] = [{} for _ in hearing.subjects]
    for rows, own in _batches(findings, wanted):
        recent = recent_evidence(own, hearing.policy.method)
        columns = (
            rows.tolist(),
            _too_few_jobs(findings, rows).tolist(),
            _good_jobs_needed(findings, rows, own),
        )
        for row, too_few, needed in zip(*columns, strict=True):
            found[row] = {
                **recent[hearing.subjects[row]],
                "too_few_jobs": too_few,
                "good_jobs_needed": needed,
            }
    return found


def _batches(findings: Findings, wanted: Flags) -> Iterator[tuple[Integers, OwnJobs]]:
    """Yield indexes into the subjects, with those subjects' jobs."""
    if findings.own_jobs:
        yield np.flatnonzero(wanted), findings.own_jobs
        return
    subjects, jobs = np.array(findings.hearing.subjects), findings.hearing.scores.interactions
    rows = np.flatnonzero(wanted & (jobs <= MOST_JOBS))
    for batch in np.split(rows, run_starts(jobs[rows].cumsum() // MOST_JOBS))[1:]:
        yield batch, OwnJobs.read(subjects[batch].tolist())


def _committee(findings: Findings) -> Committee:
    policy, weights = findings.hearing.policy, [each.weight for each in findings.representatives]
    return Committee(
        findings.hearing.stances, weights, policy.operator, policy.threshold, policy.least_interactions
    )


def _rests_on_jobs(findings: Findings, rows: Integers, reasons: Sequence[str]) -> Flags:
    """Tell which verdicts have one of the reasons, and follow from the thresholds alone."""
    has_reason = np.isin([findings.reasons[row] for row in rows], reasons)
    has_opinion = (findings.sources[rows] == Source.OPINION).any(axis=1)
    rests: Flags = has_reason & ~has_opinion & (findings.hearing.policy.judge == Policy.Judge.THRESHOLDS)
    return rests


def _too_few_jobs(findings: Findings, rows: Integers) -> Flags:
    """Tell who has under the policy's least, or would be decided if the same rate came from many jobs."""
    is_thin = np.array([findings.reasons[row] == Reason.TOO_LITTLE_EVIDENCE for row in rows], dtype=bool)
    if (is_unsure := _rests_on_jobs(findings, rows, [Reason.UNSURE])).any():
        scores = findings.hearing.scores[rows]
        certain = replace(
            scores, global_spread=0 * scores.global_spread, local_spread=0 * scores.local_spread
        )
        is_thin |= is_unsure & (_committee(findings).outcomes(certain) != Outcome.UNDECIDED)
    return is_thin


def _good_jobs_needed(findings: Findings, rows: Integers, own: OwnJobs) -> list[int | None]:
    """Find by bisection the fewest of `GOOD_JOBS` with which the same committee finds each one reliable."""
    hearing = findings.hearing
    subjects = np.array(hearing.subjects, dtype=np.int64)[rows]
    is_open = _rests_on_jobs(findings, rows, ["", Reason.UNSURE, Reason.DIVIDED, Reason.TOO_LITTLE_EVIDENCE])
    is_open &= np.array([findings.outcomes[row] != Outcome.RELIABLE for row in rows], dtype=bool)
    if not is_open.any():
        return [None] * len(rows)

    typical = _typical_jobs(own)
    has_used, places = locate(typical.user, subjects)
    is_open, places = is_open & has_used, places[is_open[has_used]]
    before, observers = hearing.scores[rows[is_open]], np.array(hearing.observers, dtype=np.int64)
    low, high = np.zeros(len(places), dtype=np.int64), np.full(len(places), len(GOOD_JOBS))
    while (is_searching := low < high).any():
        middle = np.minimum((low + high) // 2, len(GOOD_JOBS) - 1)
        more = _repeated(typical[places], GOOD_JOBS[middle])
        scores = own.scores(hearing.policy.method, subjects[is_open], observers, more)
        for name in "local_value", "local_spread", "overridden":
            getattr(scores, name)[before.overridden] = getattr(before, name)[before.overridden]
        is_enough = _committee(findings).outcomes(scores) == Outcome.RELIABLE
        high = np.where(is_searching & is_enough, middle, high)
        low = np.where(is_searching & ~is_enough, middle + 1, low)
    needed = np.full(len(rows), len(GOOD_JOBS))
    needed[is_open] = high
    return [[*GOOD_JOBS.tolist(), None][step] for step in needed.tolist()]


def _typical_jobs(own: OwnJobs) -> Jobs:
    """Return for each user, in order, a job of their mean length and last time, at their main site."""
    pairs, sides = own.assessment.pairs, own.assessment.sides
    jobs = own.jobs[~own.is_ignored & (own.jobs.user != own.jobs.provider)]
    side = np.searchsorted(pairs.keys, pair_keys(jobs.user, jobs.provider))
    order = np.lexsort((-(sides.weight * pairs.size)[side], jobs.user))
    starts = run_starts(jobs.user[order])
    last = np.maximum.reduceat(jobs.finished[order], starts)
    requested = np.add.reduceat(jobs.requested[order], starts) / np.diff(starts, append=len(jobs))
    return replace(jobs[order[starts]], finished=last, requested=requested)


def _repeated(typical: Jobs, counts: Integers) -> Jobs:
    """Return so many good jobs like each typical one, from the next day on."""
    jobs = typical[np.repeat(np.arange(len(counts)), counts)]
    number = np.arange(len(jobs)) - np.repeat(counts.cumsum() - counts, counts)
    return replace(
        jobs,
        finished=jobs.finished + (1 + number // GOOD_JOBS_A_DAY) * DAY,
        quality=np.full(len(jobs), IN_TIME),
        provider_fault=np.zeros(len(jobs), dtype=bool),
    )
