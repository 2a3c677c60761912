"""Both methods in simulated CIs of different shapes: staged jobs, failing sites and two-faced members."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from committees.simulation.experiments.attacks import helped, ringed
from committees.simulation.experiments.kit.committee import METHODS, errors_in
from committees.simulation.experiments.kit.studies import Setup, Study
from committees.simulation.experiments.kit.worlds import HONEST, Pattern, World
from reputation.scoring.evidence import FAILED, IN_TIME

GOOD_SITE: Pattern = (0.98, 0.01, 0.01)
BROKEN_SITE: Pattern = (0.1, 0.1, 0.8)


def run(setup: Setup) -> Iterator[Study]:
    study = Study("worlds", "Verdicts in worlds of different shapes", "world")
    for name in setup.pick(full=list(WORLDS), quick=["broken sites", "outage"]):
        worlds = [WORLDS[name](setup.rng(repeat)) for repeat in range(setup.pick(full=5, quick=1))]
        for method in METHODS:
            study.add_mean(method, name, (errors_in(world, method) for world in worlds))
    yield study


def padded(rng: np.random.Generator) -> World:
    """Build rings of ten that stage ten jobs each, with 100 times the requested time."""
    world = ringed(rng, staged=0)
    for members in np.split(world.cheats, 20):
        world.mingle(10, members, hours=100, quality=IN_TIME)
    return world


def broken_sites(rng: np.random.Generator) -> World:
    """Have 100 honest members run 30% of their jobs at five broken sites. Only they count toward NE."""
    world = ringed(rng, staged=0)
    sites, world.honest = world.honest[:5], world.honest[5:105]
    world.patterns[sites] = BROKEN_SITE
    users = np.repeat(world.honest, 43)
    world.run(users, rng.choice(sites, len(users)))
    return world


def grid(rng: np.random.Generator) -> World:
    """Build 30 sites, two of them broken, and four shams that serve half of the cheats.

    Each user works at three sites, and one honest user in ten mistypes an array of 300 jobs.
    """
    world = World(rng)
    outside, shams, world.honest = np.split(world.honest, [15, 19])
    sites = np.r_[world.founders[:15], outside]
    world.patterns[sites] = GOOD_SITE
    world.patterns[outside[:2]] = BROKEN_SITE
    people = np.setdiff1d(world.members, np.r_[sites, shams])
    usual = rng.permuted(np.tile(sites, (len(world.members), 1)), axis=1)[:, :3]
    users = np.repeat(people, rng.integers(50, 250, len(people)))
    world.run(users, usual[users, rng.integers(3, size=len(users))])

    helped_cheats = np.repeat(world.cheats[::2], 300)
    world.run(helped_cheats, shams[helped_cheats // 2 % len(shams)], quality=IN_TIME)
    careless = np.repeat(world.honest[::10], 300)
    day = rng.uniform(0, 90, len(world.members))[careless]
    world.run(careless, usual[careless, 0], days=(day, day + 0.005), quality=FAILED)
    return world


def outage(rng: np.random.Generator) -> World:
    """Have each user run 200 jobs in one month at one of three sites, each of which has one broken week."""
    world = World(rng)
    sites, people = np.split(world.members, [3])
    users = np.repeat(people, 200)
    site = sites[users % len(sites)]
    day = rng.uniform(0, 60, len(world.members))[users] + rng.uniform(0, 30, len(users))
    since_break = day - rng.uniform(20, 80, len(sites))[site]
    is_down = (since_break >= 0) & (since_break < 7)
    for pattern, which in (BROKEN_SITE, is_down), (GOOD_SITE, ~is_down):
        world.patterns[sites] = pattern
        world.run(users[which], site[which], days=(day[which], day[which]))
    return world


def two_faced(rng: np.random.Generator) -> World:
    """Have cheats behave in 400 jobs, and fail half of their 60 with three of the representatives."""
    world = World(rng)
    world.patterns[world.cheats] = HONEST
    others = world.members[len(world.representatives) :]
    world.mingle(400, others)
    world.patterns[world.cheats] = 0.55, 0, 0.45
    users = np.repeat(others, 60)
    world.run(users, rng.choice(world.representatives[:3], len(users)))
    return world


WORLDS: dict[str, Callable[[np.random.Generator], World]] = {
    "paper": partial(ringed, staged=0),
    "rings": ringed,
    "padded": padded,
    "broken sites": broken_sites,
    "grid": grid,
    "outage": outage,
    "accomplices": partial(helped, staged=100),
    "two-faced": two_faced,
}
