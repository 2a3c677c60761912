"""Every page that the demo links to, on a desktop in light and on a phone in dark."""

import re
from urllib.parse import urlsplit

from django.urls import resolve

from committees.models import Application
from committees.simulation.demo.story import LOGINS
from tests.browser.driving import DESKTOP, PHONE, Person
from tests.installation import Installation

LINKS = "[...document.querySelectorAll('a[href^=\"/\"]')].map(link => link.href)"
DOWNLOADS = re.compile(r"\.csv$|/download/$|^/api/schema/")


def test_the_demo_shows_every_state_and_its_pages_have_no_serious_fault(browser, tmp_path):
    with Installation(tmp_path) as site:
        site.serve("--demo")
        states = {status for (status,) in site.sql("SELECT status FROM committees_application")}
        # The worker takes only a moment over one that is with the committee.
        assert states == set(Application.Status.values) - {"evaluating"}

        seen, problems = set(), []
        for role in None, "Representative", "VO administrator", "Operator":
            person = Person(browser, site)
            if role:
                person.sign_in(LOGINS[role], re.search(rf"{LOGINS[role]} +(\S+)", site.output)[1])
            explore(person, "/me/" if role else "/", seen)
            problems += person.problems
        assert {"committees:case", "committees:inbox", "committees:member", "mail:outbox"} <= seen
        assert problems == []
        assert "Traceback" not in site.output


def explore(person, start, seen):
    """Open one page of each route that has not been seen."""
    waiting = [start]
    seen.discard(resolve(start).view_name)
    for address in waiting:
        path = urlsplit(address).path
        route = resolve(path).view_name
        if route in seen or DOWNLOADS.search(path):
            continue
        seen.add(route)
        person.open(address)
        waiting += person.page.evaluate(LINKS)
        # axe takes a second a page, so each page gets it in one of the two looks, in turn.
        for number, (viewport, scheme) in enumerate([(DESKTOP, "light"), (PHONE, "dark")]):
            person.page.set_viewport_size(viewport)
            person.page.emulate_media(color_scheme=scheme)
            if number == len(seen) % 2:
                person.inspect()
            else:
                person.check_width()
