"""The fuzzy k-NN paper's auction site: 500 buyers rate sellers, and deceitful sellers pad their ratings."""

import numpy as np

from committees.fuzzy import aggregation, knn
from committees.simulation.experiments.kit.worlds import Errors
from reputation.scoring.evidence import Floats
from reputation.scoring.feedback.definitions import BUILT_IN, parse
from reputation.scoring.feedback.functions import Record

SELLERS, BUYERS = 100, 500
SALES_A_MONTH = 100
BOGUS_A_MONTH = 2, 5
# The ranges of the chances of a neutral and of a negative rating, from the paper's Table 1.
TRUSTWORTHY = (0, 0), (0.01, 0.04)
DECEITFUL = (0.08, 0.12), (0.11, 0.16)
RATINGS = Record("buyer", 1), Record("buyer", 0), Record("buyer", -1)


class Auction:
    """A simulated auction site.

    `ratings[seller, buyer]` counts positive, neutral and negative ratings, one a pair a month at most.
    """

    def __init__(self, rng: np.random.Generator, months: float, cheats: int) -> None:
        self.deceitful = np.arange(SELLERS) < cheats
        flaws = np.where(
            self.deceitful[:, None],
            rng.uniform(*DECEITFUL, (SELLERS, 2)),
            rng.uniform(*TRUSTWORTHY, (SELLERS, 2)),
        )
        patterns = np.column_stack([1 - flaws.sum(axis=1), flaws])
        self.ratings = np.zeros((SELLERS, BUYERS, 3), dtype=np.int64)
        for month in range(int(np.ceil(months))):
            buyers = np.arange(BUYERS) < round(SALES_A_MONTH * min(months - month, 1))
            sales = rng.permuted(np.tile(buyers, (SELLERS, 1)), axis=1).astype(np.int64)
            self.ratings += rng.multinomial(sales, patterns[:, None])
        self.counts = self.ratings.sum(axis=1)
        self.counts[self.deceitful, 0] += np.rint(rng.uniform(*BOGUS_A_MONTH, cheats) * months).astype(int)

    def table(self, buyer: int, *, taught: bool) -> tuple[Floats, Floats]:
        """Return the records and degrees of a buyer's sellers: by their nature, or by the buyer's ratings."""
        own = self.ratings[:, buyer]
        known = own.any(axis=1)
        degrees = np.eye(3)[2 * self.deceitful] if taught else knn.shares(own)
        return self.counts[known].astype(np.float64), degrees[known]

    def best_informed(self, count: int) -> list[int]:
        return [int(buyer) for buyer in np.argsort(-self.ratings.sum(axis=(0, 2)), kind="stable")[:count]]

    def errors(self, degrees: Floats) -> Errors:
        verdicts = aggregation.decide(degrees)
        return Errors(
            pe=float(np.mean(verdicts[self.deceitful] == aggregation.RELIABLE)),
            ne=float(np.mean(verdicts[~self.deceitful] == aggregation.UNRELIABLE)),
            undecided=float(np.mean(verdicts == aggregation.UNDECIDED)),
        )

    def ebay_errors(self) -> Errors:
        """Return the errors of eBay's sum: the sellers who outrank, or trail, one of the other kind."""
        ebay = parse(BUILT_IN["ebay"])
        histories = (
            [rating for rating, count in zip(RATINGS, counts, strict=True) for _ in range(count)]
            for counts in self.counts
        )
        sums = np.array([ebay.assess(history, 0).score for history in histories])
        cheats, honest = sums[self.deceitful], sums[~self.deceitful]
        return Errors(float(np.mean(cheats > honest.min())), float(np.mean(honest < cheats.max())), 0)
