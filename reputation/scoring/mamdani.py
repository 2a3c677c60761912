"""Combining direct trust and reputation by Mamdani inference (Brinkløv and Sharp, sections 2.1 and 3).

`skfuzzy.control` takes tens of milliseconds a call, and a verdict needs hundreds. So inputs are read to
two decimals, and each point of the control surface is worked out once, when first needed.
"""

from functools import cache
from itertools import product

import numpy as np
from numpy.typing import NDArray

from reputation.scoring.experience import limited

# The five sets, numbered so that a set's centre is 0.4 times its number.
SETS = VERY_LOW, LOW, MEDIUM, HIGH, VERY_HIGH = range(-2, 3)
# In hundredths. It reaches past 1 so that the outer sets have the same area as the others.
UNIVERSE = np.arange(-110.0, 111.0)


def conclusion(direct: int, reputation: int, *, amended: bool = True) -> int:
    """Return a rule's conclusion: the set midway between the two, or else the more extreme one."""
    if amended and (direct, reputation) in ((HIGH, VERY_HIGH), (LOW, VERY_LOW)):
        return direct  # Rules 3′ and 5′: without them, old praise outvotes every bad job.
    total = direct + reputation
    return (total + 1) // 2 if total > 0 else total // 2


def infer(direct: float, reputation: float, *, amended: bool = True) -> float:
    """Return the centre of gravity of what the rules conclude. NaN raises ValueError."""
    return _surface(_position(direct), _position(reputation), amended)


def degrees(trust: float) -> tuple[float, float, float]:
    """Return how far a trust is high or very high, medium, and low or very low. The three sum to 1."""
    very_low, low, medium, high, very_high = _trapezoids()[:, _position(trust)].tolist()
    return high + very_high, medium, low + very_low


def _position(trust: float) -> int:
    return round(limited(round(trust * 100) / 100) * 100) + len(UNIVERSE) // 2


@cache
def _trapezoids() -> NDArray[np.float64]:
    from skfuzzy import trapmf  # Takes over half a second to import, and most commands never get here.

    return np.array([trapmf(UNIVERSE, 40 * number + np.array([-30, -10, 10, 30])) for number in SETS])


@cache
def _sets_at(position: int) -> list[tuple[int, float]]:
    column = _trapezoids()[:, position].tolist()
    return [(number, degree) for number, degree in zip(SETS, column, strict=True) if degree]


@cache
def _surface(direct: int, reputation: int, amended: bool) -> float:
    strengths = dict.fromkeys(SETS, 0.0)
    for (own, own_degree), (heard, heard_degree) in product(_sets_at(direct), _sets_at(reputation)):
        concluded = conclusion(own, heard, amended=amended)
        strengths[concluded] = max(strengths[concluded], min(own_degree, heard_degree))
    return _centre_of_gravity(tuple(strengths.values()))


@cache
def _centre_of_gravity(strengths: tuple[float, ...]) -> float:
    from skfuzzy import defuzz

    shape = np.minimum(_trapezoids(), np.array(strengths)[:, None]).max(axis=0)
    return limited(float(defuzz(UNIVERSE, shape, "centroid")) / 100)
