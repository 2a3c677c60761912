"""Simulated service levels, so that the demo's pages have something to show."""

import random
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from django.utils import timezone

from reputation.utility.broker import order_users, rank_providers
from reputation.utility.events import MOST_REPORTS, EventReport, report_events
from reputation.utility.terms import set_rule, set_sla
from vomes.members.actors import SYSTEM
from vomes.members.models import Member
from vomes.organizations.models import VO

LEVELS = {"throughput": 200.0, "job-starts": 60.0}
PENALTIES = {"submit": 0.0, "read": 0.0, "exceed-quota": 0.4, "mine-coins": 0.95}
# What providers deliver in turn, as the least and the most of their SLA.
BANDS = [(0.98, 1.1), (0.85, 1.05), (0.3, 1.0), (0.65, 0.75)]
MOST_PROVIDERS, MOST_USERS = 8, 40


def fill(vo: VO, providers: Sequence[Member] = (), seed: int = 1) -> None:
    """Give a VO SLAs, rules and two months of events. `providers` defaults to those among its members."""
    sites = [site.name for site in providers or [each.member for each in rank_providers(vo)]][:MOST_PROVIDERS]
    users = [each.member.name for each in order_users(vo) if each.member.name not in sites][:MOST_USERS]
    for site in sites:
        for issue, level in LEVELS.items():
            set_sla(SYSTEM, vo, provider=site, issue=issue, level=level)
    for action, penalty in PENALTIES.items():
        set_rule(SYSTEM, vo, action=action, penalty=penalty)
    if sites and users:
        reports = _reports(random.Random(seed), sites, users, timezone.now())
        report_events(SYSTEM, vo, list(reports))


def _reports(rng: random.Random, sites: list[str], users: list[str], now: datetime) -> Iterator[EventReport]:
    for _ in range(MOST_REPORTS // 2):
        site, user = rng.randrange(len(sites)), rng.randrange(len(users))
        time, issue = now - timedelta(days=rng.uniform(0, 60)), rng.choice(list(LEVELS))
        measured = round(LEVELS[issue] * rng.uniform(*BANDS[site % len(BANDS)]), 1)
        yield EventReport(sites[site], users[user], time, issue=issue, measured=measured)
        misbehaves = user % 5 == 4 and rng.random() < 0.4
        actions = [action for action, penalty in PENALTIES.items() if bool(penalty) == misbehaves]
        yield EventReport(sites[site], users[user], time, action=rng.choice(actions))
