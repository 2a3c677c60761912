"""docs/tutorial.md, step by step. With TAKE_PICTURES=1 this also takes its pictures."""

import os
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import PASSWORD, Person
from tests.installation import Installation

FOLDER = Path(__file__).parents[2] / "docs" / "tutorial"
WINDOW = {"width": 1000, "height": 640}


def test_the_tutorial_leads_to_an_admission_with_nobody_else_acting(browser, tmp_path):
    with Installation(tmp_path) as site:
        site.serve()
        olga, ada, gus = (Person(browser, site, WINDOW) for _ in range(3))
        olga.open(re.search(r"http\S+/setup/\S+", site.output)[0])
        olga.fill({"Name": "Olga Oum", "Email": "olga@example.org", "Choose a password": PASSWORD})
        olga.submit("Create and sign in")
        link = set_up_a_vo(olga)

        olga.follow("Login checks")
        olga.fill({"Site": "alpha"})
        olga.upload(FOLDER / "simulated-directory.csv", "Check the directory")
        olga.submit("Import")

        apply(ada, link, "Ada", olga)
        ada.sees("Admitted automatically")
        picture(ada, "admitted")
        apply(gus, link, "Gus", olga)
        gus.sees("Waiting for an administrator")
        olga.open("/vo/astro/")
        olga.follow("Queue")
        olga.follow("Gus")
        olga.sees("the policy leaves declining to a person")

        in_bold = set(re.findall(r"\*\*(.+?)\*\*", FOLDER.with_suffix(".md").read_text()))
        assert in_bold <= olga.used | ada.used
        assert olga.problems + ada.problems + gus.problems == []


def set_up_a_vo(olga):
    olga.follow("Import a job log")
    olga.fill({"Site": "alpha"})
    olga.import_file(FOLDER / "simulated-sacct.txt", "Check the file")
    olga.follow("Next: name the VO")
    olga.fill({"Name": "Astro"})
    olga.submit("Create")
    picture(olga, "founders")
    olga.submit("Next: see the track record")
    olga.sees("this policy would have admitted")
    expect(olga.page.get_by_label("Decline unreliable applicants automatically")).not_to_be_checked()
    picture(olga, "track-record")
    olga.submit("Next: get the link")
    return olga.page.locator("main pre").inner_text()


def apply(person, link, name, operator):
    address = f"{name.lower()}@example.org"
    person.open(link)
    person.fill({"Name": name, "Email": address, "Institution": "Northfield", "Purpose": "Galaxy shapes."})
    if name == "Ada":
        picture(person, "form")
    person.submit("Send application")
    operator.open("/operator/")
    operator.follow("Outbox")
    person.open(re.search(r"http\S+/accounts/confirm/\S+", operator.page.locator("main").text_content())[0])
    person.fill({"Choose a password": PASSWORD})
    person.submit("Confirm and sign in")
    person.follow("Astro")


def picture(person, name):
    person.inspect()
    if os.environ.get("TAKE_PICTURES"):
        person.page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
        person.page.screenshot(path=FOLDER / f"{name}.png")
