"""Simulated feedback for the demo."""

import random
from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone

from reputation.trust.functions import save_function
from reputation.trust.reports import NewFeedback, report_feedback
from reputation.trust.services import set_credibility
from vomes.members.actors import SYSTEM
from vomes.members.lookups import find_member

GATEWAY, DOUBTED = "science-gateway", "scratch-storage"
SERVICES = GATEWAY, "data-archive", DOUBTED
REPORTS = 600
MONTH_IN_MINUTES = 30 * 24 * 60


def fill_trust_service(honest: Sequence[str], cheats: Sequence[str], seed: int = 1) -> None:
    """Have three services rate these logins over the last month, doubt one, and save a scoring function."""
    rng = random.Random(seed)
    clients = [(login, 0.05) for login in honest] + [(login, 0.6) for login in cheats]
    ages = sorted(rng.sample(range(MONTH_IN_MINUTES), REPORTS), reverse=True)
    report_feedback(SYSTEM, [_dealing(rng, *rng.choice(clients), timedelta(minutes=age)) for age in ages])
    set_credibility(SYSTEM, find_member(DOUBTED), 0.5)
    through_gateway = {"field": "path", "op": "contains", "value": GATEWAY}
    save_function(SYSTEM, "through-gateway", {"filter": [through_gateway], "aggregate": "mean"})


def _dealing(rng: random.Random, client: str, malice: float, age: timedelta) -> NewFeedback:
    service = rng.choice(SERVICES)
    return NewFeedback(
        client,
        service,
        feedback=-1 if rng.random() < malice else rng.choice([0.5, 1, 1]),
        attributes={"amount": rng.randint(1, 50)},
        path=[GATEWAY, service] if service != GATEWAY and rng.random() < 0.5 else [service],
        time=timezone.now() - age,
    )
