"""Verdicts held against what their subjects did next."""

from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from committees.fuzzy.committee import Accuracy, Committee, accuracy
from committees.models import Outcome
from reputation.scoring.evidence import Flags
from reputation.scoring.replay import FEWEST_JOBS, Cases


@dataclass(frozen=True)
class Sequels:
    """How many of those who got one verdict then did fine, went badly, or ran too few jobs to tell."""

    did_fine: int = 0
    went_badly: int = 0
    unknown: int = 0

    @classmethod
    def by_outcome(cls, outcomes: NDArray[np.str_], is_followed: Flags, went_badly: Flags) -> dict[str, Self]:
        kinds = is_followed & ~went_badly, went_badly, ~is_followed
        return {
            each: cls(*(int((kind & (outcomes == each)).sum()) for kind in kinds)) for each in Outcome.values
        }

    @property
    def followed(self) -> int:
        return self.did_fine + self.went_badly

    @property
    def total(self) -> int:
        return self.followed + self.unknown


@dataclass(frozen=True)
class TrackRecord:
    """What one committee would have found in the replayed cases. `own_verdicts` are the VO's real ones."""

    cases: Cases
    committee: Committee
    made_at: datetime
    own_verdicts: dict[str, Sequels]

    @cached_property
    def outcomes(self) -> NDArray[np.str_]:
        return self.committee.outcomes(self.cases.scores) if len(self.cases) else np.array([], dtype=np.str_)

    @cached_property
    def replayed(self) -> dict[str, Sequels]:
        return Sequels.by_outcome(self.outcomes, self.cases.is_followed, self.cases.went_badly)

    @property
    def accuracy(self) -> Accuracy:
        return accuracy(self.cases, self.outcomes)

    @property
    def sentences(self) -> list[str]:
        """The result in plain words."""
        if not len(self.cases):
            return [
                f"There is too little to replay: no user had {FEWEST_JOBS} jobs at any of the moments tried."
            ]
        admitted, declined, passed_on = (
            self.replayed[each] for each in ("reliable", "unreliable", "undecided")
        )
        first, last = (datetime.fromtimestamp(at, UTC) for at in np.quantile(self.cases.judged_at, [0, 1]))
        said = [
            f"Of {len(self.cases):,} cases between {first:%b %Y} and {last:%b %Y}, this policy would have "
            f"admitted {admitted.total:,}, declined {declined.total:,} "
            f"and passed {passed_on.total:,} to a person."
        ]
        for sequels, verb, surprises, sequel in (
            (admitted, "admitted", admitted.went_badly, "went badly"),
            (declined, "declined", declined.did_fine, "did fine"),
        ):
            if sequels.followed:
                followed = f"{sequels.followed:,} {verb} who kept working"
                said.append(f"Of the {followed}, {surprises:,} then {sequel}.")
        return said
