import pytest

from reputation.formats.outcomes import Job, Skip
from reputation.scoring.evidence import IN_TIME
from tests.job_files import NOON, read, swf, swf_line
from vomes.errors import Refusal


def test_a_job_finishes_after_its_submission_wait_and_run():
    assert read(swf(swf_line(3, submitted=10, waited=20, ran=30.0, user="7.0")), name="kth-2.1.swf.gz") == [
        Job("kth-2.1", "3", NOON + 60, "7@kth-2.1", "kth-2.1", 3600, 30, IN_TIME)
    ]


def test_headers_may_be_missing_indented_or_repeated():
    content = f"{swf_line(waited=-1)}\n  ;   UnixStartTime: 1000\n; MaxJobs: 99\n{swf_line(2)}\n"
    assert [job.finished for job in read(content)] == [600, 1600]


def test_partitions_become_providers_on_request():
    jobs = read(swf(swf_line(partition=4), swf_line(2)), site="curie", per_partition="yes")
    assert [(job.site, job.provider) for job in jobs] == [("curie", "curie/4"), ("curie", "curie")]


def test_pieces_of_a_checkpointed_job_are_steps():
    assert read(swf(swf_line(status=2), swf_line(status=3))) == [Skip.STEP, Skip.STEP]


def test_a_cut_line_and_a_word_for_a_number_are_bad_rows():
    word, cut = read(swf(swf_line(ran="nan"), swf_line()[:20]))
    assert str(word) == "line 2, column 4: 'nan' is not a usable number"
    assert "truncated" in cut.cause


def test_a_log_with_no_name_at_all_needs_a_site():
    with pytest.raises(Refusal, match="--site"):
        read(swf(swf_line()), name="")
