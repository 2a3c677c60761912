import csv
import io

import pytest
from django.core.management import CommandError, call_command

from tests.job_files import NOON, row, table
from tests.real_data import shared_file

# The classic method's mean correlation on each log, from an independent implementation.
CLASSIC = {
    "CEA-Curie-2011-2.1": 0.35,
    "KTH-SP2-1996-2.1": 0.63,
    "LLNL-Atlas-2006-2.1": 0.64,
    "LPC-EGEE-2004-1.2": 0.09,
}


def correlations(path):
    out = io.StringIO()
    call_command("backtest", path, verbosity=0, stdout=out)
    return {
        each["method"]: float(each["correlation"]) for each in csv.DictReader(io.StringIO(out.getvalue()))
    }


def test_guarded_beats_classic_on_the_four_real_logs():
    found = [correlations(shared_file(f"data/swf/{name}-cln.swf.gz")) for name in CLASSIC]
    assert [each["classic"] for each in found] == pytest.approx(list(CLASSIC.values()), abs=0.006)
    gains = [each["guarded"] - each["classic"] for each in found]
    assert min(gains) >= 0
    assert sum(gains) / 4 >= 0.05


@pytest.mark.slow
def test_users_who_never_change_are_ranked_perfectly(tmp_path):
    rows = [
        row(
            f"{user}.{day}",
            f"u{user}",
            finished=NOON - day * 86400,
            outcome="failed" if day % 10 < user else "ok",
        )
        for user in range(4)
        for day in range(200)
    ]
    (tmp_path / "jobs.csv").write_text(table(*rows))
    assert correlations(tmp_path / "jobs.csv") == {"ebay": 1, "classic": 1, "guarded": 1}


def test_a_log_with_too_few_jobs_is_refused(tmp_path):
    (tmp_path / "jobs.csv").write_text(table(row()))
    with pytest.raises(CommandError, match="too little to go by"):
        correlations(tmp_path / "jobs.csv")
