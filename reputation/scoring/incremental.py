"""Trust that moves with each job (Brinkløv and Sharp, "Incremental Trust in Grid Computing")."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from reputation.scoring import mamdani
from reputation.scoring.experience import direct_trust, limited
from reputation.scoring.ratings import BetaTally, Rating, discrete_reputation
from vomes.errors import Refusal

REPUTATIONS = ("discrete", "beta")
COMBINATIONS = ("linear", "mamdani")
# How many other partners are asked after each job, as in the paper.
RATERS_PER_JOB = 3
# How many are asked for an answer that somebody will act on. Three would let one bad day decide it.
RATERS_PER_ANSWER = 30
# How many of a member's latest jobs are replayed, so that an answer costs the same for a busy site.
WINDOW = 500

# The partner and the experience of each of a member's jobs, oldest first.
History = Sequence[tuple[int, float]]


class Opinion(NamedTuple):
    """What one member makes of another. A part with no evidence behind it is None."""

    trust: float = 0.0
    direct: float | None = None
    reputation: float | None = None
    tally: BetaTally = BetaTally()


STRANGER = Opinion()


@dataclass(frozen=True)
class Model:
    """How ratings become a reputation, and how that is combined with direct trust."""

    reputation: str = "discrete"
    combination: str = "linear"
    forgetting: float = 0.4
    amended_rules: bool = True

    def __post_init__(self) -> None:
        if self.reputation not in REPUTATIONS:
            raise Refusal("The reputation must be discrete or beta.", field="reputation")
        if self.combination not in COMBINATIONS:
            raise Refusal("The combination must be linear or mamdani.", field="combination")
        if not 0 <= self.forgetting <= 1:
            raise Refusal("The forgetting factor must be from 0 to 1.", field="forgetting")

    def opinion(self, direct: float | None, tally: BetaTally, ratings: Sequence[Rating]) -> Opinion:
        """Take in a round of ratings, and return the reputation beside one's own direct trust."""
        if not ratings:
            heard = None
        elif self.reputation == "beta":
            tally = tally.after(ratings, self.forgetting)
            heard = tally.reputation
        else:
            heard = discrete_reputation(ratings)
        return Opinion(self.combine(direct, heard), direct, heard, tally)

    def combine(self, direct: float | None, heard: float | None) -> float:
        """Combine direct trust and reputation. If only one exists, it stands alone."""
        if direct is None or heard is None:
            return limited(direct or heard or 0.0)
        if self.combination == "mamdani":
            return mamdani.infer(direct, heard, amended=self.amended_rules)
        return limited((direct + heard) / 2)


class Ledger:
    """Every partner's opinion of one subject, kept up job by job."""

    def __init__(self, model: Model, jobs: History = ()) -> None:
        self.model = model
        self.opinions: dict[int, Opinion] = {}  # The most recent partner comes last.
        for partner, experience in jobs:
            self.record(partner, experience)

    def record(self, partner: int, experience: float) -> Opinion:
        """Update the partner's direct trust after a job, and ask the most recent other partners."""
        before = self.opinions.pop(partner, STRANGER)
        ratings = self.ratings(partner, RATERS_PER_JOB, {})
        after = self.model.opinion(direct_trust(before.trust, experience), before.tally, ratings)
        self.opinions[partner] = after
        return after

    def ask(self, observer: int | None, trust_in_raters: Mapping[int, float]) -> Opinion:
        """Return how far `observer` should trust the subject now. None stands for a stranger."""
        own = STRANGER if observer is None else self.opinions.get(observer, STRANGER)
        ratings = self.ratings(observer, RATERS_PER_ANSWER, trust_in_raters)
        return self.model.opinion(own.direct, own.tally, ratings)

    def ratings(self, listener: int | None, most: int, trust_in_raters: Mapping[int, float]) -> list[Rating]:
        raters = islice((rater for rater in reversed(self.opinions) if rater != listener), most)
        return [Rating(self.opinions[rater].trust, trust_in_raters.get(rater, 0.0)) for rater in raters]


def first_hand(jobs: History) -> dict[int, float]:
    """Return a member's trust in each partner from their own jobs alone. It weights raters."""
    trust: dict[int, float] = {}
    for partner, experience in jobs:
        trust[partner] = limited(direct_trust(trust.get(partner, 0.0), experience))
    return trust


def poll(
    model: Model, subjects: Iterable[History], observers: Sequence[tuple[int, History]]
) -> Iterator[list[Opinion]]:
    """Give every observer's present opinion of each subject."""
    listeners = [(observer, first_hand(jobs)) for observer, jobs in observers]
    for jobs in subjects:
        ledger = Ledger(model, jobs)
        yield [ledger.ask(observer, trust_in_raters) for observer, trust_in_raters in listeners]
