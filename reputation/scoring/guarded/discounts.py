"""What was discounted in each member's record, and why, in words that may be shown to that member."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from reputation.scoring.evidence import Flags
from reputation.scoring.guarded.assessment import GuardedAssessment
from vomes.wording import counted

# A discount is worth a sentence from this many jobs, if they are also this share of the record.
FEWEST_JOBS, LEAST_SHARE = 3, 0.1
# A partner who does their own part less often than this is failing.
FAILING = 0.5

Sentences = Iterator[tuple[int, str]]


def discounts_of(assessment: GuardedAssessment) -> dict[int, list[str]]:
    """Return sentences by member id. Each pair of members is put down to the first cause that fits."""
    pairs, terms, sides = assessment.pairs, assessment.terms, assessment.sides
    is_other = pairs.subject != pairs.partner
    failing = is_other & (sides.success < FAILING)
    discounted = is_other & ~failing & (sides.weight < 0.5)
    piled = (
        discounted & (terms.pair_cap[pairs.partner] < pairs.size / 2) & (terms.pair_cap[pairs.partner] > 0)
    )
    unbelieved = discounted & ~piled & (terms.credibility[pairs.partner] < 0.5)
    causes = [
        _failing_partners(assessment, failing),
        _outages(assessment, ~failing),
        _pairs(assessment, piled, "that had far more jobs with this member than with a usual partner"),
        _pairs(assessment, unbelieved, "whose reports trusted members' experience does not bear out"),
        _pairs(assessment, discounted & ~piled & ~unbelieved, "whose own record is poor or unproven"),
        _bursts(assessment),
        _own_jobs(assessment, ~is_other),
        _changes(assessment),
    ]
    sentences = defaultdict(list)
    ids = pairs.members.tolist()
    for cause in causes:
        for place, sentence in cause:
            sentences[ids[place]].append(sentence)
    return sentences


def _rows(notable: Flags, *columns: np.ndarray) -> Iterator[list[int]]:
    """Yield the place of each notable member, and their numbers."""
    table = np.column_stack([np.flatnonzero(notable), *(np.rint(column[notable]) for column in columns)])
    yield from table.astype(np.int64).tolist()


def _failing_partners(assessment: GuardedAssessment, which: Flags) -> Sentences:
    pairs, terms = assessment.pairs, assessment.terms
    total, lost = pairs.total, pairs.troubled * which
    others_lost = np.maximum(terms.troubled[pairs.partner] - pairs.troubled, 0)
    others = np.maximum(terms.jobs[pairs.partner] - pairs.jobs, np.maximum(others_lost, 1))
    count = total(lost)
    percent = 100 * total(lost * others_lost / others) / np.maximum(count, 1)
    for place, jobs, partners, rate in _rows(count >= FEWEST_JOBS, count, total(lost > 0), percent):
        where = f"with {counted(partners, 'partner')} where {rate}% of everyone else's jobs also go wrong"
        yield place, f"{jobs:,} late or failed jobs were {where}, so they count for little."


def _outages(assessment: GuardedAssessment, which: Flags) -> Sentences:
    lost = assessment.pairs.total(assessment.pairs.outage_troubled * which)
    for place, count in _rows(lost >= FEWEST_JOBS, lost):
        when = "on days when the site's other users had unusual trouble too"
        yield place, f"{count:,} late or failed jobs ended {when}, so they do not count."


def _pairs(assessment: GuardedAssessment, which: Flags, cause: str) -> Sentences:
    pairs = assessment.pairs
    total = pairs.total
    jobs, lost = total(pairs.jobs * which), total(pairs.troubled * which)
    all_jobs, all_lost = total(pairs.jobs), total(pairs.troubled)
    notable = jobs >= np.maximum(FEWEST_JOBS, LEAST_SHARE * all_jobs)
    columns = jobs - lost, all_jobs - all_lost, lost, all_lost, total(which & (pairs.jobs > 0))
    for place, well, all_well, badly, all_badly, accounts in _rows(notable, *columns):
        shares = (well, all_well, "successes"), (badly, all_badly, "late or failed jobs")
        share = " and ".join(f"{part:,} of {whole:,} {kind}" for part, whole, kind in shares if part)
        yield place, f"{share} come from {counted(accounts, 'account')} {cause}, so they count for less."


def _bursts(assessment: GuardedAssessment) -> Sentences:
    pairs = assessment.pairs
    jobs, size = pairs.total(pairs.jobs * (pairs.size > 0)), pairs.total(pairs.size)
    # Outages shrink a record too, and have their own sentence.
    shrunk = jobs - size - pairs.total(pairs.outage_troubled)
    for place, count, worth in _rows(shrunk >= np.maximum(FEWEST_JOBS, jobs / 4), jobs, size):
        yield place, f"{count:,} jobs count as {worth:,}, because many ended on one day with one partner."


def _own_jobs(assessment: GuardedAssessment, which: Flags) -> Sentences:
    own = assessment.pairs.total(assessment.pairs.jobs * which)
    for place, count in _rows(own >= FEWEST_JOBS, own):
        yield place, f"{count:,} jobs had this member as both user and provider, so they do not count."


def _changes(assessment: GuardedAssessment) -> Sentences:
    forecast = assessment.forecast
    notable = np.abs(forecast.change) >= 0.25
    for place, days, turn in _rows(notable, forecast.changed_days_ago, np.sign(forecast.change)):
        way = "worse" if turn > 0 else "better"
        yield (
            place,
            f"Jobs went clearly {way} in the last {days} days on record, so earlier ones count for less.",
        )
