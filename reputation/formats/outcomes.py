"""From a job record to an interaction: the rules that every format shares."""

import time
from enum import Enum, StrEnum, auto
from typing import NamedTuple, TypeAlias

from reputation.formats import limits
from reputation.formats.problems import BadRow, BadValue
from reputation.scoring.evidence import FAILED, IN_TIME, LATE

SHORTEST_ASSUMED_REQUEST = 60
CLOCK_SKEW = 86400


class Job(NamedTuple):
    """A finished job that counts. Its first three fields identify it."""

    site: str
    job_id: str
    finished: int
    user: str
    provider: str
    requested: int
    actual: int
    quality: int
    provider_fault: bool = False
    vo: str = ""


class Skip(StrEnum):
    """Why a row does not count. The values are the keys of `skipped` in reports."""

    STEP = "step"
    UNFINISHED = "unfinished"
    NO_USER = "no_user"
    NO_RUN_TIME = "no_run_time"
    NO_OUTCOME = "no_outcome"
    CANCELLED = "cancelled"
    BAD_ROW = "bad_row"
    EXPIRED = "expired"

    @property
    def phrase(self) -> str:
        """Return the words that follow a count, as in "12 with no user"."""
        return {
            Skip.STEP: "job steps",
            Skip.NO_USER: "with no user",
            Skip.NO_RUN_TIME: "with no run time",
            Skip.NO_OUTCOME: "with no outcome",
            Skip.CANCELLED: "cancelled, preempted or never started",
            Skip.BAD_ROW: "bad rows",
            Skip.EXPIRED: "older than the retention period",
        }.get(self, self.value)


class EndState(Enum):
    """How the scheduler says that a job ended."""

    COMPLETED = auto()
    FAILED = auto()
    TIMEOUT = auto()
    CANCELLED = auto()
    DEADLINE = auto()  # could not finish by the time that its user set
    MACHINE_FAILED = auto()
    UNFINISHED = auto()


# Looking a member up on its enum is slow enough to show in an import.
_COMPLETED, _TIMEOUT, _CANCELLED = EndState.COMPLETED, EndState.TIMEOUT, EndState.CANCELLED
_MACHINE_FAILED, _UNFINISHED, _DEADLINE = EndState.MACHINE_FAILED, EndState.UNFINISHED, EndState.DEADLINE

Entry: TypeAlias = Job | Skip | BadRow
Parties: TypeAlias = tuple[str, str, str, str]  # site, user, provider, VO


def classify(
    parties: Parties | None,
    job_id: str,
    finished: float | None,
    requested: float | None,
    actual: float | None,
    status: EndState | None,
) -> Job | Skip:
    """Return the record as a Job, or why it is skipped. Pass None for what the record does not say."""
    if status is _UNFINISHED:
        return Skip.UNFINISHED
    if parties is None:
        return Skip.NO_USER
    if status is None:
        return Skip.NO_OUTCOME
    if status is _DEADLINE and not actual:  # it never started
        return Skip.CANCELLED
    if actual is None:
        return Skip.CANCELLED if status is _CANCELLED else Skip.NO_RUN_TIME
    if finished is None:
        return Skip.CANCELLED if status is _CANCELLED else Skip.UNFINISHED
    requested = requested or max(actual, SHORTEST_ASSUMED_REQUEST)
    if not (0 <= finished <= time.time() + CLOCK_SKEW and actual <= limits.DURATION_SECONDS >= requested):
        raise _out_of_range(finished, actual)

    if status is _MACHINE_FAILED:
        quality = FAILED
    elif actual > requested or status is _TIMEOUT:
        quality = LATE  # schedulers kill at the limit, and log most overruns as failures
    elif status is _CANCELLED:
        return Skip.CANCELLED
    else:
        quality = IN_TIME if status is _COMPLETED else FAILED
    site, user, provider, vo = parties
    return Job(
        site,
        job_id,
        int(finished),
        user,
        provider,
        round(requested) or 1,
        round(actual),
        quality,
        status is _MACHINE_FAILED,
        vo,
    )


def _out_of_range(finished: float, actual: float) -> BadValue:
    if actual > limits.DURATION_SECONDS:
        return BadValue("the run time is longer than 68 years", field="actual")
    if finished < 0:
        return BadValue("the job finishes before 1970", field="finished")
    if finished > time.time() + CLOCK_SKEW:
        return BadValue("the job finishes more than a day in the future", field="finished")
    return BadValue("the requested time is longer than 68 years", field="requested")
