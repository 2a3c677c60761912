"""The trust service paper's supply chain: clients order from a retailer, and some orders are malicious."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reputation.scoring.feedback.functions import Record, ScoringFunction, TrustResult
from reputation.trust.client.bloom import Histogram
from reputation.trust.client.cache import Answer, AnswerCache

MOST_ORDERS = 100
LARGEST_AMOUNT = 100
OUT_OF_STOCK = 0.1


class Order(NamedTuple):
    client: str
    record: Record


class Caching(NamedTuple):
    """What a cache saves and gets wrong, as shares of all requests. Fetching histograms counts as calls."""

    evaluated: float
    calls_saved: float
    false_grants: float
    false_denials: float


@dataclass
class Shop:
    """A simulated shop, where each client has their own activity and chance of a bogus order."""

    malice: dict[str, float]
    orders: list[Order]

    @classmethod
    def simulate(cls, rng: np.random.Generator, clients: int) -> "Shop":
        malice = rng.random(clients)
        buyers = rng.permutation(
            np.repeat(np.arange(clients), rng.binomial(MOST_ORDERS, rng.random(clients)))
        )
        count = len(buyers)
        feedback = np.where(rng.random(count) < malice[buyers], -1, rng.random(count) >= OUT_OF_STOCK)
        amounts = rng.uniform(1, LARGEST_AMOUNT, count)
        orders = [
            Order(str(buyer), Record("retailer", float(value), {"amount": float(amount)}))
            for buyer, value, amount in zip(buyers, feedback, amounts, strict=True)
        ]
        return cls({str(client): float(chance) for client, chance in enumerate(malice)}, orders)

    def assessments(self, function: ScoringFunction) -> list[TrustResult]:
        """Return what the service would answer just before each order. Denied orders are reported too."""
        histories: dict[str, list[Record]] = defaultdict(list)
        answers = []
        for client, record in self.orders:
            answers.append(function.assess(histories[client], threshold=0))
            histories[client].append(record)
        return answers

    def with_caching(self, truth: list[TrustResult], period: int, bits: int | None = None) -> Caching:
        """Replay the orders with the client's cache, and a histogram after every `period`."""
        cache, evaluated = AnswerCache(), 0
        wrong: Counter[bool] = Counter()
        for start in range(0, len(truth), period):
            orders = self.orders[start : start + period]
            for order, fresh in zip(orders, truth[start : start + period], strict=True):
                if (kept := cache.get(order.client)) is None:
                    cache.keep(order.client, Answer(fresh.score, fresh.granted, fresh.margin))
                    evaluated += 1
                elif kept.granted != fresh.granted:
                    wrong[kept.granted] += 1
            cache.note(Histogram.of(Counter(order.client for order in orders), bits=bits))
        saved = len(truth) - evaluated - len(truth) // period
        return Caching(*(count / len(truth) for count in (evaluated, saved, wrong[True], wrong[False])))
