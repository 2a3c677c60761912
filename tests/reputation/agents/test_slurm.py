"""The parts of the agent that need no Slurm."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reputation.agents.slurm import LIST_BYTES, Failure, ManagedAccount, Vomes, comma_lists, override

WHOLE = {"count": 1, "logins": {"ann": "active"}, "overrides": {}}


@given(
    own=st.sampled_from(["", "0", "1", "9"]),
    runs=st.lists(
        st.tuples(st.sampled_from([{}, {"MaxJobs": "0"}, {"MaxJobs": "2"}]), st.booleans()), max_size=8
    ),
)
def test_the_sites_limit_comes_back_whichever_runs_were_killed(own, runs):
    current, saved = own, {}
    for wanted, is_killed in [*runs, ({}, False)]:
        saved = override({"MaxJobs": current}, wanted, saved)
        if saved and not is_killed:
            current = min(filter(None, [*wanted.values(), saved["MaxJobs"]["site"]]), default="")
    assert current == own


def test_a_limit_that_the_site_sets_during_a_block_stands():
    saved = override({"MaxJobs": "5"}, {"MaxJobs": "0"}, {})
    assert override({"MaxJobs": "8"}, {}, saved) == {}
    assert override({"MaxJobs": "8"}, {"MaxJobs": "0"}, saved)["MaxJobs"]["site"] == "8"


def test_long_lists_are_split_to_fit_an_argument():
    names = [f"user{number:05}" for number in range(15_000)]
    first, second = comma_lists(names)
    assert (first + second, len(",".join(first)) <= LIST_BYTES) == (names, True)


def fetched(body, status=200, **headers):
    class Answer(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body.encode())

    with HTTPServer(("127.0.0.1", 0), Answer) as server:
        threading.Thread(target=server.handle_request).start()
        account = ManagedAccount("physics", "astro")
        account.fetch(Vomes(f"http://127.0.0.1:{server.server_port}", "secret", "alpha"))
    return account.standings


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


@pytest.mark.parametrize(
    "body",
    [
        json.dumps(WHOLE)[:-20],
        "<html>Sign in</html>",
        json.dumps(WHOLE | {"count": 2}),
        json.dumps(WHOLE | {"logins": {"ann": "promoted"}}),
        json.dumps(WHOLE | {"overrides": {"ann|": {"AdminLevel": {"site": "Admin", "ours": [""]}}}}),
        json.dumps(WHOLE | {"overrides": {"ann|": {"QOS": {"site": "a AdminLevel=Admin", "ours": [""]}}}}),
    ],
)
def test_an_answer_that_is_partial_or_unsafe_is_refused(body):
    with pytest.raises(Failure):
        fetched(body)


def test_the_token_follows_no_redirect():
    with pytest.raises(Failure, match="302"):
        fetched("", 302, Location="/elsewhere")


def test_of_two_spellings_the_one_in_lower_case_decides():
    logins = {"ann": "blocked", "Ann": "active"}
    assert fetched(json.dumps(WHOLE | {"count": 2, "logins": logins})) == {"ann": "blocked"}
