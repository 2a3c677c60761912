"""The guarded method from end to end."""

from dataclasses import dataclass

import numpy as np

from reputation.scoring.evidence import DAY, Floats, Integers, Jobs, Scores, locate, pair_keys
from reputation.scoring.guarded import scale
from reputation.scoring.guarded.dealings import Dealings, dealings_of
from reputation.scoring.guarded.records import PERIODS, Periods, Record, periods_of
from reputation.scoring.guarded.witnesses import Testimony, Trusted, weigh

# A local reputation starts from the global one, with the weight of this many jobs.
LOCAL_START = 100


@dataclass(frozen=True)
class Globals:
    """Members in order of id."""

    members: Integers
    interactions: Integers
    value: Floats
    spread: Floats


@dataclass(frozen=True)
class Locals:
    """Each subject as a partner has seen them, in order of `pair_keys(subject, partner)`."""

    keys: Integers
    count: Integers
    value: Floats


@dataclass(frozen=True)
class Assessment:
    """Arrays about members follow `dealings.members`."""

    dealings: Dealings
    testimony: Testimony
    periods: Periods
    record: Record
    interactions: Integers
    provided: Integers

    def globals(self) -> Globals:
        value = scale.reputation_of(self.record.trouble, self.testimony.line)
        return Globals(self.dealings.members, self.interactions, value, scale.spread_of(self.record.evidence))

    def locals(self) -> Locals:
        """An observer believes their own jobs, whatever others make of the observer."""
        dealings, testimony = self.dealings, self.testimony
        expected, good = testimony.kept * dealings.weight * testimony.partner, testimony.kept * dealings.good
        start = LOCAL_START * self.record.trouble[dealings.subject]
        value = scale.reputation_of((expected - good + start) / (expected + LOCAL_START), testimony.line)
        keys = pair_keys(dealings.members[dealings.subject], dealings.members[dealings.witness]).ravel()
        order = np.argsort(keys)
        return Locals(keys[order], dealings.jobs.ravel()[order], value.ravel()[order])

    def history(self) -> tuple[Integers, Floats]:
        """Times (t,) and everyone's reputation (members, t), oldest first; NaN before a member's first job.

        The past is read with what is now known of each witness.
        """
        dealings, line = self.dealings, self.testimony.line
        periods = np.flatnonzero(dealings.ages.max(initial=-1) >= PERIODS)[::-1]
        values = np.empty((len(dealings.members), len(periods)))
        for column, period in enumerate(periods):
            record = self.periods.record(line, period)
            values[:, column] = np.where(
                record.evidence > 0, scale.reputation_of(record.trouble, line), np.nan
            )
        last_days = dealings.calendar[np.searchsorted(-dealings.ages, -PERIODS[periods], "right") - 1]
        return last_days * DAY + DAY // 2, values


def assess(jobs: Jobs, in_vo: Integers, vetted: Integers) -> Assessment:
    """`in_vo` are in good standing in some VO, and `vetted` are providers the operator vouches for."""
    dealings = dealings_of(jobs)
    members = dealings.members
    testimony = weigh(dealings, Trusted(np.isin(members, in_vo), np.isin(members, vetted)))
    periods = periods_of(dealings, testimony)
    ids = members.max(initial=0) + 1
    provided = np.bincount(jobs.provider, minlength=ids)[members]
    used = np.bincount(jobs.user[~jobs.provider_fault & (jobs.user != jobs.provider)], minlength=ids)[members]
    return Assessment(dealings, testimony, periods, periods.record(testimony.line), used + provided, provided)


def scores_from(known: Globals, seen: Locals, subjects: Integers, observers: Integers) -> Scores:
    """What a committee reads. An observer who shares no job with a subject goes by the global reputation."""
    count, shape = len(subjects), (len(subjects), len(observers))
    interactions = np.zeros(count, dtype=np.int64)
    value, spread = np.full(count, scale.BORDERLINE), np.full(count, scale.WIDEST_SPREAD)
    found, places = locate(known.members, subjects)
    interactions[found], value[found] = known.interactions[places], known.value[places]
    spread[found] = known.spread[places]

    local, shared = np.repeat(value, shape[1]), np.zeros(count * shape[1], dtype=np.int64)
    found, places = locate(seen.keys, pair_keys(np.repeat(subjects, shape[1]), np.tile(observers, count)))
    local[found], shared[found] = seen.value[places], seen.count[places]
    return Scores(
        interactions=interactions,
        global_value=value,
        global_spread=spread,
        local_value=local.reshape(shape),
        local_spread=np.repeat(spread, shape[1]).reshape(shape),
        shared=shared.reshape(shape),
        overridden=np.zeros(shape, dtype=bool),
    )


def score(jobs: Jobs, subjects: Integers, observers: Integers, in_vo: Integers, vetted: Integers) -> Scores:
    """Global and local reputations straight from job records."""
    assessment = assess(jobs, in_vo, vetted)
    return scores_from(assessment.globals(), assessment.locals(), subjects, observers)
