import pytest

from reputation.formats.outcomes import Job, Skip
from reputation.scoring.evidence import FAILED, IN_TIME, LATE
from tests.job_files import NOON, notes, read

JOB = Job("log", "7", NOON, "ann@log", "log", 3600, 600, IN_TIME)


def finished(status=64, reason=0, start=NOON - 600, index=0, limit=3600, ran=600, command='echo ""a"" b'):
    return (
        f'"JOB_FINISH" "10.1" {NOON} 7 1001 0 2 {NOON - 9000} 0 0 {start} "ann" "short" "" "" "" "login" '
        f'"/home/ann" "" "" "" "1.7" 1 "n9" 2 "n1" "n2" {status} 1.0 "name" "{command}" {"0 " * 19}'
        f'"" "default" 0 2 "" "" {index} 0 0 "" "" "" "" 0 "" {reason} "" -1 "/ann" "" "" "" -1 "" "" 0 "" '
        f'{start} "" "" 1 "key" "value" 1 n1 9 0 5 1 0 {limit} 0 0 "" "" -1 "" -1 0 "" 0 0 "" {ran} "/w" 0\n'
    )


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (finished(), JOB),
        (finished(index=3), JOB._replace(job_id="7[3]")),
        (finished(limit=-1), JOB._replace(requested=600)),
        (finished(start=NOON - 8000), JOB),  # it was suspended for two hours
        (finished(32), JOB._replace(quality=FAILED)),
        (finished(32, reason=16), JOB._replace(quality=FAILED)),  # TERM_MEMLIMIT
        (finished(32, reason=5), JOB._replace(quality=LATE)),  # TERM_RUNLIMIT
        (finished(32, reason=19), JOB._replace(quality=FAILED, provider_fault=True)),  # TERM_ZOMBIE
        (finished(32, reason=14), Skip.CANCELLED),  # TERM_OWNER
        (finished(32, reason=15), Skip.CANCELLED),  # TERM_ADMIN
        (finished(32, reason=10), Skip.UNFINISHED),  # TERM_REQUEUE_OWNER
        (finished(32, reason=31), Skip.UNFINISHED),  # TERM_RC_RECLAIM
        (finished(32, start=0, ran=0), Skip.CANCELLED),
    ],
)
def test_a_record_follows_the_outcome_rules(record, expected):
    assert read(f'"JOB_RESIZE" "10.1" {NOON} 7\n{record}') == [expected]


def test_a_record_within_a_command_is_only_text():
    forged = finished(32).replace("ann", "bob").replace('"', '""')
    assert read(finished(command=f"true\n{forged}")) == [JOB]


def test_an_old_version_has_no_run_limit():
    assert read(finished().partition(' 1 "key"')[0] + "\n") == [JOB._replace(requested=600)]


@pytest.mark.parametrize("kept", [70, 160, 200, 310])
def test_a_record_cut_short_is_a_bad_row_and_spoils_no_other(kept):
    assert "truncated" in read(finished() + finished()[:kept])[1].cause
    assert read(f"{finished()[:kept]}\n{finished()}")[1:] == [JOB]


def test_a_site_named_after_the_usual_file_is_pointed_out():
    assert "--site" in notes(finished(), name="lsb.acct.1")[0]
