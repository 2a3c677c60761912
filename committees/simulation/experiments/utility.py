"""Brokering by utility reputation against round-robin (Arenas, Aziz and Silaghi, sections 4.1 and 6)."""

import math
from collections.abc import Iterator

import numpy as np

from committees.simulation.experiments.kit.studies import Setup, Study
from reputation.scoring import broker
from reputation.scoring.evidence import Floats, Integers
from reputation.scoring.utility import action_utility, discounted, service_utility

Band = tuple[float, float]  # The least and the most that a poor provider delivers, as shares of its SLA.

PAPER_BAND: Band = (0.85, 1.05)
PROVIDERS, POOR_PROVIDERS = 20, 4
USERS, SABOTEURS, SABOTAGE_RATE = 50, 10, 0.2
CAPACITY = 100  # Jobs a provider can take in one batch.
BATCHES = 10
MEMORY = 10.0  # In batches.


class Monitor:
    """The utilities seen of each of several members."""

    def __init__(self, size: int) -> None:
        self.events: list[list[tuple[float, int]]] = [[] for _ in range(size)]

    def report(self, members: Integers, utilities: Floats, time: int) -> None:
        for member, utility in zip(members.tolist(), utilities.tolist(), strict=True):
            self.events[member].append((utility, time))

    def reputations(self) -> Floats:
        tables = (np.array(events) for events in self.events)
        return np.array(
            [
                discounted(table[:, 0], table[:, 1], MEMORY).reputation if len(table) else math.nan
                for table in tables
            ]
        )


def run(setup: Setup) -> Iterator[Study]:
    yield _recovery(setup)
    by_load = Study("by-load", "Brokering with the paper's providers, against the load", "load")
    for load in setup.pick(full=[0.2, 0.4, 0.6, 0.8, 1.0], quick=[0.2, 1.0]):
        _compare_brokers(setup, by_load, load, load=load, band=PAPER_BAND)
    yield by_load
    by_quality = Study("by-quality", "Brokering against what the poor providers deliver", "delivered")
    for middle in setup.pick(full=[0.15, 0.3, 0.5, 0.7, 0.95], quick=[0.3, 0.7]):
        _compare_brokers(setup, by_quality, middle, load=0.6, band=(middle - 0.1, middle + 0.1))
    yield by_quality
    yield _queue_order(setup)


def _recovery(setup: Setup) -> Study:
    study = Study("recovery", "A service that delivers half as much from time 200 to 300", "time")
    times = np.arange(1000)
    delivered = setup.rng().uniform(*PAPER_BAND, len(times))
    dip = np.where((times >= 200) & (times < 300), 0.5, 1)
    for series, measured in (("steady", delivered), ("dip", delivered * dip)):
        utilities = _utilities(measured)
        for now in range(50, len(times) + 1, 50):
            standing = discounted(utilities[:now], times[:now], memory=100)
            study.add(series, now, reputation=standing.reputation, deviation=standing.deviation)
    return study


def _compare_brokers(setup: Setup, study: Study, x: float, *, load: float, band: Band) -> None:
    repeats = range(setup.pick(full=20, quick=2))
    for series, informed in (("round-robin", False), ("reputation", True)):
        runs = [_broker(setup.rng(repeat), load, band, informed=informed) for repeat in repeats]
        completion_time, welfare = np.mean(runs, axis=0)
        study.add(series, x, completion_time=completion_time, welfare=welfare)


def _broker(rng: np.random.Generator, load: float, band: Band, *, informed: bool) -> Floats:
    """Return a batch's mean completion time and welfare. The broker starts knowing nothing."""
    monitor, results = Monitor(PROVIDERS), []
    for batch in range(BATCHES):
        reputations = monitor.reputations() if informed else np.ones(PROVIDERS)
        providers = _assign(reputations, round(load * CAPACITY * PROVIDERS))
        speed = _delivered(rng, providers, band)
        utilities = _utilities(speed)
        monitor.report(providers, utilities, batch)
        results.append((np.bincount(providers, 1 / speed).max(), utilities.sum()))
    means: Floats = np.array(results).mean(axis=0)
    return means


def _queue_order(setup: Setup) -> Study:
    study = Study("queue-order", "Serving a queue in which a fifth of the users sabotage", "served")
    brokers = {"first-come": (False, False), "users": (True, False), "users-and-providers": (True, True)}
    repeats = range(setup.pick(full=20, quick=2))
    for series, (by_user, by_provider) in brokers.items():
        runs = [_serve(setup.rng(repeat), by_user=by_user, by_provider=by_provider) for repeat in repeats]
        for batch, (useful, welfare) in enumerate(np.mean(runs, axis=0), start=1):
            study.add(series, batch / BATCHES, useful_share=useful, welfare=welfare)
    return study


def _serve(rng: np.random.Generator, *, by_user: bool, by_provider: bool) -> Floats:
    """Return after each batch the share of work so far that was permitted, and the welfare so far."""
    size = 400
    owners = rng.integers(USERS, size=size * BATCHES)
    forbidden = (owners < SABOTEURS) & (rng.random(len(owners)) < SABOTAGE_RATE)
    conduct = np.array([action_utility(penalty) for penalty in rng.random(len(owners)) * forbidden])
    users, sites, waiting, results = Monitor(USERS), Monitor(PROVIDERS), np.arange(len(owners)), []
    for batch in range(BATCHES):
        if by_user:
            waiting = waiting[broker.order(users.reputations()[owners[waiting]])]
        served, waiting = waiting[:size], waiting[size:]
        providers = _assign(sites.reputations() if by_provider else np.ones(PROVIDERS), size)
        utilities = _utilities(_delivered(rng, providers, PAPER_BAND))
        users.report(owners[served], conduct[served], batch)
        sites.report(providers, utilities, batch)
        results.append((np.mean(~forbidden[served]), utilities[~forbidden[served]].sum()))
    useful, welfare = np.cumsum(results, axis=0).T
    return np.column_stack([useful / np.arange(1, BATCHES + 1), welfare])


def _assign(reputations: Floats, jobs: int) -> Integers:
    return np.repeat(np.arange(PROVIDERS), broker.allot(broker.shares(reputations), jobs))


def _delivered(rng: np.random.Generator, providers: Integers, band: Band) -> Floats:
    return np.where(providers < POOR_PROVIDERS, rng.uniform(*band, len(providers)), 1.0)


def _utilities(delivered: Floats) -> Floats:
    return np.array([service_utility(measured, agreed=1.0) for measured in delivered.tolist()])
