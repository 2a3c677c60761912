import numpy as np
import pytest

from committees.simulation.experiments.kit.committee import errors_in
from committees.simulation.experiments.kit.studies import Setup, run_experiment
from committees.simulation.experiments.worlds import WORLDS


@pytest.mark.parametrize("name", ["padded", "grid", "two-faced"])
def test_guarded_errs_on_few_in_a_world_of_another_seed(name):
    pe, ne, undecided = errors_in(WORLDS[name](np.random.default_rng(101)), "guarded")
    assert max(pe, ne) <= 0.04  # one world has 200 cheats, so each counts 0.005
    assert undecided <= (0.27 if name == "two-faced" else 0.15)


def test_failing_sites_condemn_honest_users_by_the_classic_method_alone():
    (study,) = run_experiment("worlds", Setup(quick=True))
    for world in "broken sites", "outage":
        assert study.value("guarded", world, "ne") <= 0.04 < 0.1 < study.value("classic", world, "ne")
