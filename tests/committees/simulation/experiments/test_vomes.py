import csv
import io

import pytest
from django.core.management import call_command

from committees.simulation.experiments.kit.studies import Setup, run_experiment


@pytest.fixture(scope="module")
def studies():
    return {study.name: study for study in run_experiment("vomes", Setup(quick=True))}


@pytest.mark.slow
def test_the_stable_value_falls_with_malicious_members_at_about_the_papers_slope(studies):
    none, half = (studies["by-malicious-share"].value("classic", x, "stable_value") for x in (0, 0.5))
    assert (half - none) / 0.5 == pytest.approx(-0.27, abs=0.06)


@pytest.mark.parametrize("series", ["classic, independent", "classic, collusive", "guarded"])
def test_verification_errs_no_more_than_the_paper_reports(studies, series):
    assert studies["verification"].value(series, 0.2, "pe") <= 0.02
    assert studies["verification"].value(series, 0.2, "ne") < 0.03


@pytest.mark.slow
def test_the_command_prints_the_same_for_a_seed_and_draws_each_measure(studies, tmp_path):
    out = io.StringIO()
    call_command("simulate", "vomes", "--quick", "--figures", tmp_path, stdout=out, stderr=io.StringIO())
    printed = [float(row["value"]) for row in csv.DictReader(io.StringIO(out.getvalue()))]
    assert printed == pytest.approx(
        [each.value for study in studies.values() for each in study.points], rel=1e-5
    )
    assert len(list(tmp_path.glob("*.svg"))) == sum(len(study.measures) for study in studies.values())
