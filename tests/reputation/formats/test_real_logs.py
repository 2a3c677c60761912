"""The counts come from a separate reader of the same public logs."""

from collections import Counter

import pytest

from reputation.formats.options import Options
from reputation.formats.outcomes import Job, Skip
from reputation.formats.readers import read_jobs
from reputation.formats.source import open_source
from reputation.scoring.evidence import FAILED, IN_TIME, LATE
from tests.real_data import shared_file
from vomes.errors import Refusal


def count(name):
    with open_source(shared_file(f"data/{name}")) as source:
        entries = read_jobs(source, Options())
        return Counter(entry.quality if isinstance(entry, Job) else entry for entry in entries)


@pytest.mark.parametrize(
    ("name", "rows", "in_time", "late", "failed"),
    [
        ("swf/KTH-SP2-1996-2.1-cln.swf.gz", 28_476, 20_490, 475, 7_511),
        ("swf/LPC-EGEE-2004-1.2-cln.swf.gz", 234_889, 207_817, 755, 9_743),
        ("swf/CEA-Curie-2011-2.1-cln.swf.gz", 312_826, 281_316, 5_416, 8_621),
        ("swf/LLNL-Atlas-2006-2.1-cln.swf.gz", 43_778, 21_891, 3_351, 7_091),
        ("sacct/xdmod-phillips.log", 4_285, 2_324, 1, 1_717),
        ("sacct/ubsim-micro-cluster.out", 500, 488, 12, 0),
        ("sacct/ubsim-simple.log", 4, 4, 0, 0),
        ("condor/history-long.txt", 30, 20, 0, 0),
        ("lsf/xdmod-lsb.acct", 2, 2, 0, 0),
        ("gridengine/xdmod-accounting", 2, 2, 0, 0),
    ],
)
def test_a_real_log_gives_the_known_counts(name, rows, in_time, late, failed):
    counts = count(name)
    assert (counts.total(), counts[IN_TIME], counts[LATE], counts[FAILED]) == (rows, in_time, late, failed)
    assert all(isinstance(kind, int | Skip) for kind in counts)


def test_a_real_pbs_log_gives_the_known_counts():
    counts = count("pbs/steele-20100929.bz2")
    assert (counts.total(), counts[LATE]) == (6_500, 64)


def test_no_job_of_the_lcg_log_has_an_outcome():
    assert count("swf/LCG-2005.swf.gz") == {Skip.NO_OUTCOME: 188_041}


def test_sacct_output_without_users_is_refused_with_the_command_to_run():
    with pytest.raises(Refusal, match=r"no column for User, End, Elapsed\. Run sacct with --format="):
        count("sacct/kabre-no-user.csv")
