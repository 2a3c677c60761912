"""The Python client against a real server."""

import pytest

from reputation.formats.outcomes import Job
from reputation.records.imports import store_jobs
from reputation.records.undo import undo_import
from reputation.trust.client import Answer, TrustClient, TrustError
from reputation.trust.models import Feedback
from reputation.trust.reports import withdraw_feedback
from reputation.trust.services import set_credibility
from tests.api import make_secret
from tests.background import run_pending
from vomes.members.actors import COMMAND_LINE
from vomes.members.linking import link_login
from vomes.members.lookups import find_member


@pytest.fixture
def connect(live_server):
    return lambda **options: TrustClient(live_server.url, make_secret("read", "report"), **options)


def dealings(feedback, count, client="carol"):
    return [{"client": client, "service": "shop", "feedback": feedback}] * count


def test_the_client_asks_again_only_when_the_answer_could_have_changed(connect):
    trust = connect(refresh=0)
    trust.report_many(dealings(1, 5))
    assert trust.evaluate("carol") == Answer(5, True, margin=5)
    trust.report_many(dealings(-1, 5))
    assert trust.evaluate("carol") == Answer(5, True, margin=0, cached=True)
    trust.report("dave", "shop", -1)
    assert trust.evaluate("carol").cached
    trust.report("carol", "shop", -1)
    assert trust.evaluate("carol") == Answer(-1, False, margin=0)


def test_jobs_under_another_login_and_their_undoing_reach_the_cache(connect):
    trust = connect(refresh=0)
    trust.report("carol", "shop", 1)
    link_login(COMMAND_LINE, find_member("carol"), "cj")
    assert trust.evaluate("carol").granted
    jobs = [Job("north", str(at), at, "cj", "north", 60, 1, -1) for at in (1, 2)]
    job_import = store_jobs(COMMAND_LINE, jobs, name="jobs")
    assert not trust.evaluate("carol").granted
    undo_import(COMMAND_LINE, job_import)
    run_pending()
    assert trust.evaluate("carol").granted


def test_changes_that_add_no_record_empty_the_cache(connect):
    trust = connect(refresh=0, function="peertrust")
    trust.report_many(dealings(1, 3) + dealings(-1, 9, "cj"))
    assert trust.evaluate("carol").score == 3
    withdraw_feedback(COMMAND_LINE, Feedback.objects.earliest("pk"), "Sent twice.")
    assert trust.evaluate("carol").score == 2
    set_credibility(COMMAND_LINE, find_member("shop"), 0.5)
    assert trust.evaluate("carol").score == 1
    link_login(COMMAND_LINE, find_member("carol"), "cj")
    assert trust.evaluate("carol").score == -3.5


def test_between_refreshes_a_kept_answer_stands(connect):
    trust = connect(refresh=3600)
    assert trust.evaluate("carol").granted
    trust.report("carol", "shop", -1)
    assert trust.evaluate("carol") == Answer(0, True, margin=0, cached=True)


def test_no_answer_outlives_the_greatest_age(connect):
    trust = connect(refresh=0, max_age=0)
    assert [trust.evaluate("carol").cached for _ in range(2)] == [False, False]


def test_a_refusal_is_raised_with_its_status_and_cause(connect):
    with pytest.raises(TrustError, match="No scoring function is called") as error:
        connect(function="unknown").evaluate("carol")
    assert error.value.status == 400
