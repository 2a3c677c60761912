"""Two ways to turn third parties' ratings into a reputation (Brinkløv and Sharp, section 2.2)."""

from collections.abc import Sequence
from typing import NamedTuple

from reputation.scoring.experience import LIMIT


class Rating(NamedTuple):
    """A rater's trust in the subject, and the listener's trust in that rater."""

    value: float
    rater_trust: float = 0.0


def discrete_reputation(ratings: Sequence[Rating]) -> float:
    """Return the mean rating, weighted by trust in each rater.

    Weights are 1 + trust. Trust itself would give strangers no say, and could sum to 0.
    """
    weighted = sum((1 + rater_trust) * value for value, rater_trust in ratings)
    return weighted / sum(1 + rater_trust for _, rater_trust in ratings)


class BetaTally(NamedTuple):
    """The good (r) and bad (s) feedback heard so far."""

    good: float = 0.0
    bad: float = 0.0

    def after(self, ratings: Sequence[Rating], forgetting: float) -> "BetaTally":
        """Fade what was heard before, and add one unit a rating, split by how good it is."""
        good = sum(1 + value / LIMIT for value, _ in ratings) / 2
        return BetaTally(self.good * forgetting + good, self.bad * forgetting + len(ratings) - good)

    @property
    def reputation(self) -> float:
        """Return (r + 1) / (r + s + 2), rescaled to run from -1 to 1."""
        return 2 * (self.good + 1) / (self.good + self.bad + 2) - 1
