"""What was discounted in each member's record, and why, in words that may be shown to that member."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from reputation.scoring.evidence import Flags
from reputation.scoring.guarded.assessment import Assessment

# A discount is worth a sentence from this many jobs, if they are also this share of the record.
FEWEST_JOBS, LEAST_SHARE = 3, 0.1
# A partner who does their own part less often than this is failing.
FAILING = 0.5

Sentences = Iterator[tuple[int, str]]


def discounts_of(assessment: Assessment) -> dict[int, list[str]]:
    """Sentences by member id. Each pair of members is put down to the first cause that fits."""
    dealings, testimony = assessment.dealings, assessment.testimony
    failing = testimony.partner < FAILING
    piled = ~failing & (testimony.kept < 0.5)
    unreached = ~failing & ~piled & (testimony.reach < 0.5)[dealings.witness]
    doubtful = ~failing & ~piled & ~unreached & (testimony.belief < 0.5)
    causes = [
        _failing_partners(assessment, failing),
        _pairs(assessment, piled, "that had far more jobs with this member than with a usual partner"),
        _pairs(assessment, unreached, "that members in good standing seldom or never work with"),
        _pairs(assessment, doubtful, "whose own record is poor or unproven"),
        _bursts(assessment),
        _own_jobs(assessment),
        _changes(assessment),
    ]
    sentences = defaultdict(list)
    ids = dealings.members.tolist()
    for cause in causes:
        for place, sentence in cause:
            sentences[ids[place]].append(sentence)
    return sentences


def _rows(notable: Flags, *columns: np.ndarray) -> Iterator[list[int]]:
    """The place of each notable member, and their numbers."""
    table = np.column_stack([np.flatnonzero(notable), *(np.rint(column[notable]) for column in columns)])
    yield from table.astype(np.int64).tolist()


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _failing_partners(assessment: Assessment, which: Flags) -> Sentences:
    dealings = assessment.dealings
    total, lost = dealings.total, dealings.troubled * which
    others_lost = total(dealings.troubled)[dealings.witness] - dealings.troubled[::-1]
    others = np.maximum(total(dealings.jobs)[dealings.witness] - dealings.jobs[::-1], 1)
    count = total(lost)
    percent = 100 * total(lost * others_lost / others) / np.maximum(count, 1)
    for place, jobs, partners, rate in _rows(count >= FEWEST_JOBS, count, total(lost > 0), percent):
        where = f"with {_count(partners, 'partner')} where {rate}% of everyone else's jobs also go wrong"
        yield place, f"{jobs:,} late or failed jobs were {where}, so they count for little."


def _pairs(assessment: Assessment, which: Flags, cause: str) -> Sentences:
    dealings = assessment.dealings
    total = dealings.total
    jobs, lost = total(dealings.jobs * which), total(dealings.troubled * which)
    all_jobs, all_lost = total(dealings.jobs), total(dealings.troubled)
    notable = jobs >= np.maximum(FEWEST_JOBS, LEAST_SHARE * all_jobs)
    columns = jobs - lost, all_jobs - all_lost, lost, all_lost, total(which & (dealings.jobs > 0))
    for place, well, all_well, badly, all_badly, accounts in _rows(notable, *columns):
        shares = (well, all_well, "successes"), (badly, all_badly, "late or failed jobs")
        share = " and ".join(f"{part:,} of {whole:,} {kind}" for part, whole, kind in shares if part)
        yield place, f"{share} come from {_count(accounts, 'account')} {cause}, so they count for less."


def _bursts(assessment: Assessment) -> Sentences:
    dealings = assessment.dealings
    jobs, size = dealings.total(dealings.jobs), dealings.total(dealings.size)
    for place, count, worth in _rows(jobs - size >= np.maximum(FEWEST_JOBS, jobs / 4), jobs, size):
        yield place, f"{count:,} jobs count as {worth:,}, because many ended on one day with one partner."


def _own_jobs(assessment: Assessment) -> Sentences:
    own = assessment.interactions - assessment.dealings.total(assessment.dealings.jobs)
    for place, count in _rows(own >= FEWEST_JOBS, own):
        yield place, f"{count:,} jobs had this member as both user and provider, so they do not count."


def _changes(assessment: Assessment) -> Sentences:
    record = assessment.record
    notable = np.abs(record.change) >= 0.25
    for place, days, turn in _rows(notable, record.changed_days_ago, np.sign(record.change)):
        way = "worse" if turn > 0 else "better"
        yield (
            place,
            f"Jobs went clearly {way} in the last {days} days on record, so earlier ones count for less.",
        )
