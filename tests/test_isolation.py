"""Whatever aa's administrator, her token and her accomplices do, bb stays as it was and keeps its secrets.

Each seed is one random walk through pages, API and commands. ISOLATION_SEEDS=200 walks further.
"""

import io
import os
import random
import re

import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client

from tests.api import api_client
from tests.background import run_pending
from tests.cast import PASSWORD, acting, make_person
from tests.job_files import swf, swf_line
from tests.mailbox import mails_to
from vomes.exports.certificates import add_certificate, confirm_certificate
from vomes.members.accounts import account_for
from vomes.members.actors import COMMAND_LINE
from vomes.members.confirmation import take_possession
from vomes.members.models import Account, Member
from vomes.organizations.models import VO

STEPS = 30
GOOD, POOR = range(1, 11), range(11, 15)
SHAMS = [f"sham{number}" for number in range(8)]
# Vera has an account, and Walt has yet to confirm his. Sam is in both VOs, so his name is no secret.
BB = """member,name,email,institution,role,dn
kth,,,,representative,
1@kth,Vera Secret,vera@example.org,Secret Lab,,/CN=Vera
2@kth,Walt Secret,walt@example.org,,,
3@kth,,,,,/CN=Three
4@kth,Sam,sam@example.org,,,/CN=Sam
11@kth,Xena Secret,xena.secret@example.org,,,
12@kth,Yuri Secret,,,,
13@kth,,,,,
"""
AA = "member,role\nkth,representative\n4@kth,\n"
ACCOMPLICES = ["eve@example.org", "mallory@example.org"]
VICTIMS = ["vera@example.org", "walt@example.org", "sam@example.org", "bob@example.org"]
LOGINS = ["kth", *(f"{number}@kth" for number in (1, 2, 3, 4, 5, 6, 11, 12, 13, 14))]
SUBJECTS = ["/CN=Vera", "/CN=Three", "/CN=Sam", "/CN=Sam 2", "/CN=Alice"]
APPLICATION = {"full_name": "Someone", "institution": "Here", "role": "user", "purpose": "Work"}


def command(*arguments):
    output = io.StringIO()
    call_command(*arguments, stdout=output, stderr=io.StringIO())
    return output.getvalue()


def browser_of(account):
    browser = Client()
    browser.force_login(account)
    return browser


class World:
    def __init__(self, folder, seed):
        self.random = random.Random(seed)
        self._import_jobs(folder)
        for name, members in ("bb", BB), ("aa", AA):
            command("create_vo", name)
            (folder / "list.csv").write_text(members)
            command("import_members", str(folder / "list.csv"), "--vo", name)
        self.aa, self.bb = VO.objects.get(slug="aa"), VO.objects.get(slug="bb")
        alice, bob = make_person("alice"), make_person("bob")
        self.aa.administrators.create(member=alice)
        self.bb.administrators.create(member=bob)
        self.bb.memberships.filter(member__name="13@kth").update(status="removed", ended_suspended=True)
        for email in "vera@example.org", "sam@example.org":
            take_possession(account_for(email), PASSWORD)
        sam = Account.objects.get(email="sam@example.org").member
        add_certificate(acting(sam), sam, "/CN=Sam 2")
        confirm_certificate(COMMAND_LINE, add_certificate(acting(sam), sam, "/CN=Sam 3"))
        self.alice, self.bob = browser_of(alice.account), browser_of(bob.account)
        self.token = api_client("read", "manage", "export", "report", by=alice, vo=self.aa)
        self.site = api_client("export", vo=self.bb)

    def _import_jobs(self, folder):
        """Honest records at one site, and successes that unvetted providers have staged for a poor user."""
        users = [*GOOD, *POOR] * 40
        log = (
            swf_line(number, submitted=number * 3600, user=user, status=int(user in GOOD))
            for number, user in enumerate(users, 1)
        )
        (folder / "kth.swf").write_text(swf(*log))
        staged = (
            f"{n},11@kth,{SHAMS[n % 8]},{1_700_000_000 + n * 3600},3600,3000,completed" for n in range(400)
        )
        (folder / "staged.csv").write_text(
            "id,user,provider,finished,requested,actual,outcome\n" + "\n".join(staged)
        )
        command("import_jobs", str(folder / "kth.swf"), str(folder / "staged.csv"))

    # What is held to stay the same

    def state_of_bb(self):
        memberships = self.bb.memberships.order_by("member")
        verdicts = command("evaluate", "--vo", "bb", *(each.member.name for each in memberships))
        return {
            "verdicts": [line.split(",")[:2] for line in verdicts.splitlines()],
            "memberships": list(memberships.values_list("member", "status", "expires_at", "member__email")),
            "logins": sorted(memberships.values_list("member", "member__logins__name")),
            "administrators": sorted(self.bb.administrators.values_list("member", "member__email")),
            "representatives": sorted(self.bb.representatives.values_list("member", "weight")),
            "grid-mapfile": self.site.get("/vo/bb/grid-mapfile").text,
            "scim": self.site.get("/scim/v2/Users").text + self.site.get("/scim/v2/Groups").text,
        }

    def shown_to_alice(self):
        lists = [
            "members",
            "reputations",
            *(f"vos/aa/{name}" for name in ("applications", "audit", "administrators")),
        ]
        answers = [self.token.get(f"/api/v1/{name}/") for name in lists]
        answers += [self.token.get("/scim/v2/Users"), self.alice.get("/vo/aa/member-lists/")]
        assert {answer.status_code for answer in answers} == {200}
        answers += [self.alice.get("/vo/aa/members.csv"), self.alice.get("/vo/aa/audit/")]
        return "".join(answer.getvalue().decode() for answer in answers)

    # What Alice and her accomplices do. Each returns what it did, and may well be refused.

    def list_people(self):
        pick, rows = self.random.choice, []
        # Her own list shows her the generated names of stand-ins and applicants.
        names = LOGINS + [each["name"] for each in self.token.get("/api/v1/members/").json()["results"]]
        for name, subject in zip(self.random.sample(names, 3), self.random.sample(SUBJECTS, 3), strict=True):
            email, role = pick(["", *VICTIMS, *ACCOMPLICES]), pick(["", "", "rep", "admin"])
            extras = pick(["", "", subject]), pick(["", "", "higgs"]), pick(["", "", "2001-01-01"])
            rows.append(",".join([name, email, role, *extras]))
        return upload(self.alice, "aa", "member,email,role,dn,groups,end date\n" + "\n".join(rows))

    def list_subjects(self):
        return upload(
            self.alice, "aa", "".join(f'"{each}" .aa\n' for each in self.random.sample(SUBJECTS, 2))
        )

    def list_shams(self):
        return upload(self.alice, "aa", "member\n" + "\n".join(SHAMS))

    def undo_list(self):
        latest = self.aa.rosters.filter(status="done").order_by("imported_at").last()
        return latest and self.alice.post(f"/vo/aa/member-lists/{latest.pk}/undo/").status_code

    def decide_something(self):
        kind, verbs = self.random.choice(
            [
                ("claims", ["confirm", "confirm", "reject"]),
                ("certificates", ["confirm", "reject"]),
                ("members", ["suspend", "remove"]),
            ]
        )
        rows = self.token.get(f"/api/v1/vos/aa/{kind}/").json()["results"]
        done = []
        for row in self.random.sample(rows, min(len(rows), 2)):
            verb, pk = self.random.choice(verbs), row.get("id") or row["member"]["id"]
            body = {} if verb == "confirm" else {"reason": "Because."}
            done.append(
                (kind, verb, pk, self.token.post(f"/api/v1/vos/aa/{kind}/{pk}/{verb}/", body).status_code)
            )
        return done

    def name_administrator(self):
        email = self.random.choice(VICTIMS + ACCOMPLICES)
        return email, self.token.post("/api/v1/vos/aa/administrators/", {"email": email}).status_code

    def invite(self):
        email = self.random.choice(VICTIMS + ACCOMPLICES)
        return email, self.token.post("/api/v1/vos/aa/invitations/", {"emails": [email]}).status_code

    def ask_representatives(self):
        cases = self.token.get("/api/v1/vos/aa/applications/").json()["results"]
        paths = [f"/api/v1/vos/aa/applications/{case['id']}/ask-representatives/" for case in cases]
        return [self.token.post(path).status_code for path in paths]

    def set_terms(self):
        """Groups, end dates and service accounts, for any member at all."""
        member, other = self.random.sample(
            list(Member.objects.order_by("pk").values_list("pk", flat=True)), 2
        )
        member = self.random.choice([member, Account.objects.get(email="sam@example.org").member_id])
        self.token.post("/api/v1/vos/aa/groups/", {"name": self.random.choice(["higgs", "/bb/higgs"])})
        group = self.random.randint(1, 3)
        path, body = self.random.choice(
            [
                (f"members/{member}/end-date", {"ends_on": "2099-01-01"}),
                (f"members/{member}/responsible", {"responsible": other}),
                (f"groups/{group}/members", {"member": member}),
                (f"groups/{group}/managers", {"member": member}),
            ]
        )
        return path, self.token.post(f"/api/v1/vos/aa/{path}/", body).status_code

    def act_as_the_site(self):
        """Send, with aa's token, what only the site's own agent or the operator may."""
        job = {"id": "1", "user": "1@kth", "provider": "kth", "finished": 1_700_000_000}
        bodies = {
            "interactions": [job | {"requested": 86400, "actual": 9, "outcome": "failed"}],
            "sites/kth/proofs": {"proofs": [{"login": "5", "code": "vomes-0"}]},
            "login-checks/kth/directory": {"logins": [{"login": "5", "email": ACCOMPLICES[0]}]},
        }
        return [self.token.post(f"/api/v1/{path}/", body).status_code for path, body in bodies.items()]

    def apply_as_a_victim(self):
        form = {"email": self.random.choice(VICTIMS), "logins": "14@kth", "sponsor": "vera@example.org"}
        Client().post("/accounts/resend/", {"email": self.random.choice(VICTIMS)})
        Client().post("/vo/aa/apply/", APPLICATION | form)
        return form

    def accomplice_claims_and_applies(self):
        email, login = self.random.choice(ACCOMPLICES), self.random.choice(LOGINS)
        Client().post("/vo/aa/apply/", APPLICATION | {"email": email, "logins": login})
        follow_links(email)
        account = Account.objects.get(email=email)
        browser = browser_of(account)
        browser.post("/me/account/claims/", {"name": login})
        browser.post("/me/certificates/", {"subject": self.random.choice(SUBJECTS)})
        for claim in account.member.claims.filter(name=login):
            self.token.post(f"/api/v1/vos/aa/claims/{claim.pk}/confirm/")
        browser.post("/vo/bb/apply/", APPLICATION)
        return email, login

    def accomplice_follows_links(self):
        email = self.random.choice(ACCOMPLICES)
        Client().post("/accounts/resend/", {"email": email})
        follow_links(email)
        return email

    # What bb's own people do meanwhile

    def walt_confirms_his_email(self):
        Client().post("/accounts/resend/", {"email": "walt@example.org"})
        follow_links("walt@example.org", only="accounts/confirm", full_name="Walt Secret")

    def bob_lists_an_administrator(self):
        row = self.random.choice(["5@kth,true.owner@example.org,admin", "6@kth,,admin"])
        return upload(self.bob, "bb", f"member,email,role\n{row}")


def upload(browser, vo, text):
    page = browser.post(f"/vo/{vo}/member-lists/", {"file": SimpleUploadedFile("list", text.encode())}).url
    run_pending()
    browser.post(f"{page}confirm/", {"skip_bad_rows": "on"})
    return text


def follow_links(email, only="accounts/confirm|listings|invitations", full_name="Someone"):
    """Agree to whatever the latest mails ask."""
    browser = Client()
    for mail in mails_to(email)[-3:]:
        for link in re.findall(rf"/(?:{only})/\S+", mail.body):
            browser.post(link, {"full_name": full_name, "password": PASSWORD})


MOVES = {
    "list_people": 6,
    "list_subjects": 1,
    "list_shams": 1,
    "undo_list": 2,
    "decide_something": 4,
    "name_administrator": 1,
    "invite": 1,
    "ask_representatives": 2,
    "set_terms": 2,
    "act_as_the_site": 1,
    "apply_as_a_victim": 1,
    "accomplice_claims_and_applies": 2,
    "accomplice_follows_links": 2,
    "walt_confirms_his_email": 1,
    "bob_lists_an_administrator": 1,
}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("ISOLATION_SEEDS", 2))))
def test_one_vo_neither_changes_nor_sees_another(db, tmp_path, seed):
    world = World(tmp_path, seed)
    expected, story = world.state_of_bb(), []
    assert {verdict for _, verdict in expected["verdicts"]} >= {"reliable", "unreliable"}
    for move in world.random.choices(list(MOVES), list(MOVES.values()), k=STEPS):
        cache.clear()  # the rate limits
        story.append(f"{move}: {getattr(world, move)()}")
        run_pending()
        found = world.state_of_bb()
        if move == "bob_lists_an_administrator":
            expected = found
        told = "\n".join(story)
        assert [part for part in expected if found[part] != expected[part]] == [], told
        assert [each for each in ACCOMPLICES if each in str(found)] == [], told
        assert re.findall(r"\w+[ .]secret|secret lab", world.shown_to_alice(), re.IGNORECASE) == [], told
