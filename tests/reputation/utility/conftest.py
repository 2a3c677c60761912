"""Astro has an SLA of 100 on throughput with the site North, and lets its members submit."""

from datetime import UTC, datetime, timedelta

import pytest

from reputation.utility.events import EventReport, report_events
from reputation.utility.terms import set_rule, set_sla
from tests.cast import make_member
from vomes.members.actors import SYSTEM

START = datetime(2025, 1, 1, tzinfo=UTC)


@pytest.fixture
def add_site(vo):
    def add(name, **fields):
        site = make_member(name, is_provider=True, is_user=False, **fields)
        set_sla(SYSTEM, vo, provider=name, issue="throughput", level=100)
        return site

    return add


@pytest.fixture
def north(vo, member, add_site):
    set_rule(SYSTEM, vo, action="submit", penalty=0)
    return add_site("north")


@pytest.fixture
def report(vo, north):
    """Reports a measurement if given a number, and an action if given a word."""

    def send(seen, day=0, provider="north", user="mia", issue="throughput", to=vo):
        what = {"action": seen} if isinstance(seen, str) else {"issue": issue, "measured": seen}
        return report_events(SYSTEM, to, [EventReport(provider, user, START + timedelta(days=day), **what)])

    return send
