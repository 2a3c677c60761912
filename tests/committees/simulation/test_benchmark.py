import os

import pytest
from django.core.management import CommandError, call_command

from committees.simulation.benchmarks import importing
from committees.simulation.benchmarks.scratch import scratch_installation

STEPS = "scoring.measure_classic", "scoring.measure_guarded", "judging.measure", "pages.measure"


@pytest.mark.slow
def test_every_step_gives_its_times_and_floors_on_a_small_ci(monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "vomes.settings")
    monkeypatch.setenv("PYTHONPATH", "")
    with scratch_installation(os.environ.get("DATABASE_URL", ""), "") as scratch:
        scratch.step("population.build", 300)
        results = [result for step in STEPS for result in scratch.step(step)]
        results += scratch.step("live.measure", 1)
        importing.write_log(scratch.home / "log.swf.gz", 100)
        results += scratch.step("importing.measure", str(scratch.home / "log.swf.gz"))
    with_floors = {result.measure for result in results if result.seconds and result.floor}
    assert {
        "import",
        "classic recompute",
        "batch of 1,000: folding",
        "guarded recompute",
        "a day's jobs: the fit",
        "verdict by page: busy, 99 in 100",
        "review",
        "page: case",
    } < with_floors
    assert not scratch.home.exists()


def test_workers_are_not_compared_on_sqlite():
    with pytest.raises(CommandError, match="only on PostgreSQL"):
        call_command("benchmark", "--redis=redis://127.0.0.1/0")
