from functools import partial

import numpy as np
import pytest

from committees.simulation.experiments.attacks import ringed, smeared
from committees.simulation.experiments.kit.committee import errors_in
from committees.simulation.experiments.kit.studies import Setup, run_experiment

ATTACKS = {
    "pairs": partial(ringed, ring=2),
    "rings of fifty": partial(ringed, ring=50),
    "a few staged jobs": partial(ringed, staged=10),
    "30% cheats": partial(ringed, cheats=300),
    "ten founders": partial(ringed, founders=10),
    "25 jobs each": partial(ringed, each=25),
    "smears": partial(smeared, failures=30),
}


@pytest.mark.parametrize("attack", ATTACKS)
def test_guarded_errs_on_at_most_one_in_twenty(attack):
    worlds = [ATTACKS[attack](np.random.default_rng(seed)) for seed in (101, 102)]
    pe, ne, undecided = np.mean([errors_in(world, "guarded") for world in worlds], axis=0)
    assert max(pe, ne) <= 0.05
    assert undecided <= (0.8 if attack == "25 jobs each" else 0.2)


@pytest.mark.slow
def test_classic_admits_rings_and_both_catch_a_member_who_starts_failing():
    studies = {study.name: study for study in run_experiment("attacks", Setup(quick=True))}
    assert studies["ring-size"].value("classic", 5, "pe") > 0.95
    for method in "classic", "guarded":
        assert studies["turning-bad"].value(method, "half fail", "median_jobs") <= 40
