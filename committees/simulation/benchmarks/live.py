"""Verdicts by page and by API: in a quiet CI, and while a site reports jobs and members are admitted."""

import json
import sys
import time
from collections.abc import Callable, Iterator
from itertools import count, cycle
from statistics import median

import numpy as np
from django.conf import settings
from django.test import Client
from django.urls import reverse

from committees.judging.evaluation import evaluate, evaluate_now
from committees.policy.policies import current_policy
from committees.simulation.benchmarks.population import VO_SLUGS, qualities, settle
from committees.simulation.benchmarks.scoring import forget
from committees.simulation.benchmarks.timing import Result, seconds_of
from committees.simulation.benchmarks.workers import running, slow_workers
from reputation.records.reports import report_jobs
from reputation.scoring.evidence import FAILED, LATE
from reputation.stored import catch_up
from reputation.stored.interactions import last_id
from vomes.api.tokens import issue_token
from vomes.members.actors import COMMAND_LINE
from vomes.members.models import Account, Member
from vomes.operations.models import Task
from vomes.operations.serving import CELERY
from vomes.organizations import memberships
from vomes.organizations.models import VO

JOBS_A_SECOND = 100
QUIET_VERDICTS, PAUSE_SECONDS = 40, 0.1


def measure(seconds: float = 90) -> Iterator[Result]:
    """Ask for verdicts for so many seconds. The default covers a few of the worker's refreshes."""
    vo = VO.objects.get(slug=VO_SLUGS[0])
    vo.policies.update(admits_automatically=False, declines_automatically=False)
    catch_up("guarded")
    Task.objects.all().delete()
    settle()
    routes = _routes(vo)
    quiet = {name: seconds_of(ask, QUIET_VERDICTS) for name, ask in routes.items()}

    times: dict[str, list[float]] = {name: [] for name in routes}
    traffic = [sys.executable, "-P", "-m", f"{__package__}.steps", "live.make_traffic", json.dumps([])]
    before = last_id()
    with slow_workers(1) as workers, running([*CELERY, "beat"], traffic) as others:
        while last_id() == before and others[-1].poll() is None:
            time.sleep(PAUSE_SECONDS)
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            for name, ask in routes.items():
                times[name].append(seconds_of(ask))
                time.sleep(PAUSE_SECONDS)
        if any(process.poll() is not None for process in workers + others):
            raise RuntimeError("The worker, beat or the reporting site has stopped.")
        # Now, as the worker finishes its refresh before it stops.
        others[-1].terminate()
        others[-1].wait()
        policy, applicants = current_policy(vo), _applicants(vo)
        at_once = evaluate_now(policy, applicants, as_applicants=True).outcomes

    for name in routes:
        yield Result(f"verdict by {name}: quiet", quiet[name])
        yield Result(f"verdict by {name}: busy, median", median(times[name]), quiet[name])
        yield Result(
            f"verdict by {name}: busy, 99 in 100", float(np.quantile(times[name], 0.99)), quiet[name]
        )
    forget("guarded")
    exact = evaluate(policy, applicants, as_applicants=True).outcomes
    yield Result(
        "verdicts against a full recompute", None, differing=float(np.not_equal(at_once, exact).mean())
    )


def make_traffic() -> None:
    """Each second until stopped, report the applicants' jobs at one site and admit a trusted member."""
    vo, site, rng = VO.objects.get(slug=VO_SLUGS[0]), Member.objects.get(name="m1"), np.random.default_rng()
    applicants = _applicants(vo)
    outsiders = cycle(Member.objects.filter(memberships=None, applications=None, is_provider=False)[:1000])
    began = time.time()
    for second in count():
        users = rng.choice(applicants, JOBS_A_SECOND).tolist()
        items = [
            {
                "id": f"live-{second}-{number}",
                "user": f"m{user}",
                "provider": site.name,
                "finished": str(int(time.time())),
                "requested": "3600",
                "actual": "4000" if quality == LATE else "60",
                "outcome": "failed" if quality == FAILED else "completed",
            }
            for number, (user, quality) in enumerate(zip(users, qualities(rng, users), strict=True))
        ]
        report_jobs(COMMAND_LINE, items, provider=site)
        memberships.admit(COMMAND_LINE, vo, next(outsiders))
        time.sleep(max(0, began + second + 1 - time.time()))


def _applicants(vo: VO) -> list[int]:
    return list(vo.applications.queued().order_by("member").values_list("member", flat=True))


def _routes(vo: VO) -> dict[str, Callable[[], None]]:
    """Return for each route a function that asks for the next applicant's verdict."""
    settings.VOMES_API_REQUESTS_A_MINUTE = sys.maxsize
    client, cases = Client(headers={"host": "localhost"}), cycle(vo.applications.queued())
    client.force_login(Account.objects.get(member__administrations__vo=vo))
    token = {"Authorization": f"Bearer {issue_token(COMMAND_LINE, 'benchmark', ['read'])[1]}"}

    def by_page() -> None:
        _expect(
            302, client.post(reverse("committees:judge-again", args=[vo.slug, next(cases).pk])).status_code
        )
        client.cookies.pop("messages", None)  # as a browser would, by showing them

    def by_api() -> None:
        address, body = f"/api/v1/vos/{vo.slug}/evaluate/", {"members": [next(cases).member_id]}
        _expect(200, client.post(address, body, "application/json", headers=token).status_code)

    return {"page": by_page, "API": by_api}


def _expect(wanted: int, status: int) -> None:
    if status != wanted:
        raise RuntimeError(f"A request for a verdict answered {status}")
