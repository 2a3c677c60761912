"""The trust service: whom each scoring function rejects, and what caching saves and gets wrong."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from committees.simulation.experiments.kit.studies import Setup, Study
from committees.simulation.experiments.markets.shop import LARGEST_AMOUNT, Shop
from reputation.scoring.feedback.definitions import BUILT_IN, parse
from reputation.scoring.feedback.functions import TrustResult

FUNCTIONS = {**BUILT_IN, "peertrust": {**BUILT_IN["peertrust"], "weight_limit": LARGEST_AMOUNT}}
PAPER_BITS, PAPER_PERIOD = 32, 100

Answers = dict[str, list[TrustResult]]


def run(setup: Setup) -> Iterator[Study]:
    shop = Shop.simulate(setup.rng(), clients=setup.pick(full=1000, quick=100))
    answers = {name: shop.assessments(parse(definition)) for name, definition in FUNCTIONS.items()}
    yield _rejections(shop, answers)
    yield _caching(shop, answers, setup.pick(full=[100, 250, 500, 1000, 2500, 5000], quick=[20, 500]))
    yield _filter_sizes(shop, answers)


def _rejections(shop: Shop, answers: Answers) -> Study:
    study = Study("rejections", "Requests denied, by how often a client is malicious", "malicious share")
    for name, assessments in answers.items():
        denied = defaultdict(list)
        for order, assessment in zip(shop.orders, assessments, strict=True):
            denied[int(shop.malice[order.client] * 10)].append(not assessment.granted)
        for tenth in sorted(denied):
            study.add(name, (tenth + 0.5) / 10, rejected=fmean(denied[tenth]))
    return study


def _caching(shop: Shop, answers: Answers, periods: list[int]) -> Study:
    study = Study("caching", "Calls saved and mistakes made by the client's cache", "reports a histogram")
    for name, assessments in answers.items():
        for period in periods:
            study.add(name, period, **shop.with_caching(assessments, period)._asdict())
    return study


def _filter_sizes(shop: Shop, answers: Answers) -> Study:
    study = Study("filter-size", "The paper's 32-bit filters against filters sized to fit", "filter")
    for name, assessments in answers.items():
        for label, bits in ("32 bits", PAPER_BITS), ("sized to fit", None):
            study.add(name, label, calls_saved=shop.with_caching(assessments, PAPER_PERIOD, bits).calls_saved)
    return study
