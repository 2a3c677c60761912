"""From an empty installation to decided applications, with a real server, worker and mail server."""

import re

from playwright.sync_api import expect

from tests.browser.driving import PASSWORD, PHONE, Person
from tests.installation import Installation, wait_for
from tests.job_files import NOON, row, table
from tests.mail_server import MailServer

OUTCOMES = {"rita": "completed", "ann": "completed", "bob": "failed"}
JOBS = table(
    *(
        row(f"{user}-{day}", f"{user}@north", finished=NOON + day * 86400, outcome=outcome)
        for user, outcome in OUTCOMES.items()
        for day in range(40)
    )
)
FOUNDERS = "member,name,email\nrita@north,Rita Ruiz,rita@example.org\n"


def test_the_journeys_of_operator_administrator_applicants_and_representative(browser, tmp_path):
    with MailServer() as mail, Installation(tmp_path, EMAIL_URL=mail.url) as site:
        site.serve()
        olga, alice, rita = (Person(browser, site) for _ in range(3))
        ann, bob, nia = (Person(browser, site, PHONE) for _ in range(3))

        operator_sets_up(olga, site)
        confirm_email(alice, mail, "alice@example.org", {"Name": "Alice Ahl"})
        administrator_founds_the_vo(alice)

        applies(ann, mail, "Ann", "ann@north")
        applies(bob, mail, "Bob", "bob@north")
        applies(nia, mail, "Nia", "")
        administrator_confirms_a_login(alice, "Ann", "Admitted automatically")
        administrator_confirms_a_login(alice, "Bob", "Declined automatically")
        applicant_appeals(bob)
        representative_vouches(rita, alice, mail, "Nia")
        administrator_decides_in_bulk(alice, "Bob")
        administrator_tries_a_policy(alice)

        for applicant, name in (ann, "ann"), (bob, "bob"), (nia, "nia"):
            mail_to(mail, f"{name}@example.org", "You have been admitted")
            applicant.page.reload()
            applicant.sees("Admitted")
        assert [each for person in (olga, alice, rita, ann, bob, nia) for each in person.problems] == []
        assert "Traceback" not in site.output


def mail_to(server, address, text):
    def bodies():
        sent = (each.get_content() for each in server.received if each["To"] == address)
        return [body for body in sent if text in body]

    return wait_for(bodies, f"“{text}” in a mail to {address}")[-1]


def confirm_email(person, mail, address, details=None):
    person.open(re.search(r"http\S+", mail_to(mail, address, "/accounts/confirm/"))[0])
    person.fill({**(details or {}), "Choose a password": PASSWORD})
    person.submit("Confirm and sign in")


def upload(person, name, text, button):
    person.import_file({"name": name, "mimeType": "text/csv", "buffer": text.encode()}, button)


def operator_sets_up(olga, site):
    olga.open(re.search(r"http\S+/setup/\S+", site.output)[0])
    olga.fill({"Name": "Olga Oum", "Email": "olga@example.org", "Choose a password": PASSWORD})
    olga.submit("Create and sign in")
    olga.inspect()
    olga.follow("Import a job log")
    upload(olga, "jobs.csv", JOBS, "Check the file")
    olga.follow("Overview")
    olga.follow("Create a VO")
    olga.fill({"Name": "Astro", "Administrator's email": "alice@example.org"})
    olga.submit("Create")
    olga.tick("Founder: north")
    olga.submit("Next: see the track record")
    olga.sees("this policy would have")
    olga.tick("Decline unreliable applicants automatically")
    olga.submit("Next: get the link")


def administrator_founds_the_vo(alice):
    alice.open("/vo/astro/")
    alice.inspect()
    alice.follow("Members")
    alice.follow("Member lists")
    upload(alice, "founders.csv", FOUNDERS, "Check the list")
    alice.follow("Committee")
    alice.fill({"Member": "Rita Ruiz", "Weight": "0"})
    alice.submit("Appoint")
    alice.sees("A weight must be above 0")
    alice.fill({"Weight": "1"})
    alice.submit("Appoint")
    alice.sees("Rita Ruiz is on the committee")


def applies(person, mail, name, login):
    address = f"{name.lower()}@example.org"
    person.open("/")
    person.follow("Apply to Astro")
    person.fill({"Name": name, "Email": address, "Institution": "KTH", "Purpose": "Stars"})
    person.fill({"Your login there": login})
    person.submit("Send application")
    person.sees("Check your mail")
    confirm_email(person, mail, address)
    person.follow("Astro")
    person.sees("Waiting for an administrator")


def administrator_confirms_a_login(alice, applicant, outcome):
    alice.follow("Queue")
    alice.follow(applicant)
    alice.sees("A login has not been confirmed")
    alice.open_dialog("Confirm login")
    alice.submit("Confirm login")
    alice.sees(outcome)


def applicant_appeals(bob):
    bob.page.reload()
    bob.sees("The committee found the record unreliable")
    bob.inspect()
    bob.open_dialog("Appeal")
    bob.fill({"Why should the decision change?": "Those were tests of our failure handling."})
    bob.submit("Appeal")
    bob.sees("An administrator decides on your appeal")


def representative_vouches(rita, alice, mail, applicant):
    alice.follow("Queue")
    alice.follow(applicant)
    alice.sees("Too little evidence")
    alice.submit("Ask the representatives")
    mail_to(mail, "rita@example.org", "your opinion can settle it")
    confirm_email(rita, mail, "rita@example.org")
    rita.sees(applicant)
    rita.tick("Reliable")
    rita.inspect()
    rita.submit("Give opinion")


def administrator_decides_in_bulk(alice, applicant):
    alice.follow("Queue")
    alice.tick(f"Select {applicant}")
    alice.open_dialog("Decide selected")
    alice.page.keyboard.press("Escape")
    alice.page.reload()
    alice.sees("Appealed")
    alice.tick(f"Select {applicant}")
    alice.open_dialog("Decide selected")
    alice.tick("Admit")
    alice.fill({"Reason": "The site confirms that they were tests."})
    alice.inspect()
    alice.submit("Decide selected")
    alice.sees("1 admitted")


def administrator_tries_a_policy(alice):
    alice.follow("Policy")
    alice.fill({"Unreliable below (Unr)": "0.99"})
    expect(alice.page.locator("#plot")).to_contain_text("must be below Ind", timeout=60_000)
    alice.fill({"Unreliable below (Unr)": "0.123", "Least evidence": "1000"})
    expect(alice.page.get_by_role("img", name="Unreliable up to 0.123")).to_be_visible(timeout=60_000)
    alice.submit("Preview who would change")
    alice.sees("Not saved yet")
    alice.inspect()
    alice.submit("Save this policy")
    alice.sees("Saved as version 4")
