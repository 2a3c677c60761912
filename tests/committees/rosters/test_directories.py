import base64

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from tests.api import api_client
from tests.background import run_pending
from tests.cast import PASSWORD, acting, make_member, make_person
from tests.committee import classic_committee, run_jobs
from tests.mailbox import link_mailed_to, mails_to
from vomes.mail.models import Mail
from vomes.members.accounts import confirm_email
from vomes.members.actors import SYSTEM
from vomes.members.claims import claim_logins, confirm_claim
from vomes.members.download import personal_data
from vomes.members.erasure import erase
from vomes.members.linking import unlink_login
from vomes.members.lookups import find_member
from vomes.members.models import Account, DirectoryEntry, Login
from vomes.organizations.models import Membership

pytestmark = pytest.mark.django_db

LDIF = f"""# extended LDIF
#
# base <dc=kth,dc=se> with scope subtree
#

# People, kth.se
dn: ou=People,dc=kth,dc=se

dn: uid=14,ou=People,
 dc=kth,dc=se
uid: 14
mail: Ann.Lee@exam
 ple.org
mail: ann@example.org
jpegPhoto:< file:///etc/hostname

dn:: {base64.b64encode("uid=åsa,dc=se".encode()).decode()}
UID;lang-sv:: {base64.b64encode("åsa".encode()).decode()}
mail: asa@example.org

dn: uid=root,dc=se
uid: root

# search result
search: 2
result: 0 Success
"""


@pytest.fixture
def run(tmp_path):
    def command(text, *flags):
        (tmp_path / "people").write_text(text)
        call_command("import_logins", str(tmp_path / "people"), "--site", "kth", *flags)

    return command


def stored():
    return sorted(DirectoryEntry.objects.values_list("login", "email"))


def apply_as_visitor(email, **fields):
    browser, form = Client(), {"full_name": "Ann", "institution": "KTH", "role": "user", "purpose": "Stars"}
    page = browser.post("/vo/astro/apply/", {"email": email, **form, **fields})
    if page.status_code == 302:
        browser.post(link_mailed_to(email), {"full_name": "Ann", "password": PASSWORD})
        run_pending()
    return page


@pytest.mark.parametrize("header", ["login,email", "uid,mail", "Username;E-mail", "user\tEmail address"])
def test_a_table_is_read_under_its_usual_headings(run, header):
    delimiter = next(each for each in ",;\t" if each in header)
    run(f"{header}\n" + "007,Bond@Example.org\n15@kth,bo@example.org\nroot,\n".replace(",", delimiter))
    assert stored() == [("007@kth", "bond@example.org"), ("15@kth", "bo@example.org")]
    assert [model.objects.count() for model in (Login, Membership, Mail)] == [0, 0, 0]


def test_ldif_is_read_with_folded_lines_base64_and_aliases(run, capsys):
    run(LDIF)
    emails = [
        ("14@kth", "ann.lee@example.org"),
        ("14@kth", "ann@example.org"),
        ("åsa@kth", "asa@example.org"),
    ]
    assert stored() == emails
    assert "1 skipped for having no email" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LDIF.replace("0 Success", "4 Size limit exceeded"), "stopped early, with '4 Size limit"),
        (LDIF + "what is this\n", "Line 27 is not LDIF"),
        ("login,email\n14,ann@example.org\n15,bo@\n", "line 3, column email"),
        (
            "login,email\n13,cy@example.org\n14,ann@example.org\n14,bo@example.org\n",
            "line 3 gives this login another",
        ),
        ("login,name\n14,Ann\n", "no column for email"),
        ("login,email\nroot,\n", "no login with an email"),
    ],
)
def test_a_bad_file_names_its_cause_and_stores_nothing(run, text, cause):
    with pytest.raises(CommandError, match=cause):
        run(text)
    assert stored() == []


def test_a_known_user_with_a_good_record_is_admitted_with_nobody_else_acting(run, vo):
    classic_committee(vo)
    run_jobs(make_member("14@kth"), in_time=60)
    run("login,email\n14,ann@example.org\n")
    apply_as_visitor("Ann@example.org")
    application = vo.applications.get()
    assert (application.status, application.decided_automatically) == ("admitted", True)
    assert application.member.logins.get(name="14@kth").basis == "directory"


def test_an_unconfirmed_email_proves_nothing_and_a_confirmed_one_does_at_import(run, member):
    ann = make_person("ann", confirmed=False)
    run("login,email\n14,ann@example.org\n15,mia@example.org\n")
    assert (ann.logins.count(), find_member("15@kth")) == (1, member)
    confirm_email(ann.account)
    assert find_member("14@kth") == ann


def test_a_shared_mailbox_proves_nothing(run, member, capsys):
    run("login,email\n14,mia@example.org\n15,mia@example.org\n")
    assert member.logins.count() == 1
    assert "2 with a shared mailbox" in capsys.readouterr().out


@pytest.mark.parametrize("first_owner", ["ann", "mia"], ids=["never came", "holds it"])
def test_a_login_that_passes_to_another_email_moves_no_history(run, member, outsider, first_owner):
    make_member("14@kth")
    run(f"login,email\n14,{first_owner}@example.org\n")
    holder = find_member("14@kth")
    for _ in range(2):
        run("login,email\n14,oscar@example.org\n")
        assert find_member("14@kth") == holder != outsider


def test_a_proof_outranks_a_vos_word_but_not_the_operators_unlinking(
    run, vo, administrator, member, outsider
):
    confirm_claim(acting(administrator), claim_logins(acting(member), member, ["14@kth"])[0], vo)
    run("login,email\n14,oscar@example.org\n")
    assert find_member("14@kth") == outsider
    assert "no longer linked" in mails_to(member.email)[-1].subject
    unlink_login(SYSTEM, Login.objects.get(name="14@kth"))
    run("login,email\n14,oscar@example.org\n15,bo@example.org\n")
    assert find_member("14@kth").email == ""


def test_a_directorys_row_is_in_the_download_and_goes_with_erasure(run, member):
    run("login,email\n14,mia@example.org\n")
    assert '{"login": "14@kth", "email": "mia@example.org"}' in "".join(personal_data(member))
    erase(SYSTEM, member)
    assert stored() == []


def test_an_upload_is_previewed_and_then_imported(operator, member, client_of):
    browser, file = (
        client_of(operator),
        SimpleUploadedFile("people.csv", b"uid,mail\n<b>,mia@example.org\n15,x\n"),
    )
    preview = browser.post("/operator/login-checks/", {"site": "kth", "file": file})
    assert all(text in preview.text for text in ("&lt;b&gt;@kth", "Line 3, column email", "spelled kth?"))
    confirm = f"/operator/login-checks/directory/{preview.context['key']}/"
    browser.post(confirm)
    assert stored() == []
    browser.post(confirm, {"skip_bad_rows": "on"})
    run_pending()
    assert find_member("<b>@kth") == member
    assert "1 login in its directory" in browser.get("/operator/login-checks/").text
    browser.post("/operator/login-checks/directory/remove/", {"site": "kth"})
    assert (stored(), find_member("<b>@kth")) == ([], member)


def test_the_api_takes_rows_or_text_from_the_operator_alone(vo, administrator):
    api, address = api_client("read", "manage"), "/api/v1/login-checks/kth/directory/"
    rows = {"logins": [{"login": "15", "email": "bo@example.org"}]}
    assert api_client("manage", by=administrator, vo=vo).post(address, rows).status_code == 403
    assert api.post(address, {**rows, "dry_run": True}).json()["new"] == 1
    assert (api.post(address, {}).status_code, stored()) == (400, [])
    assert [api.post(address, body).json()["logins"] for body in (rows, {"text": LDIF})] == [1, 2]
    site = {"site": "kth", "proofs": ["directory"], "directory_logins": 3, "sign_on": None}
    assert api.get("/api/v1/login-checks/").json() == [site]
    assert "OIDC_ISSUER" in api.put("/api/v1/login-checks/kth/sign-on/", {"claim": "uid"}).json()["message"]


def test_two_thousand_logins_take_few_queries(run):
    with CaptureQueriesContext(connection) as queries:
        run("login,email\n" + "".join(f"u{number},u{number}@example.org\n" for number in range(2000)))
    assert (DirectoryEntry.objects.count(), len(queries) < 40) == (2000, True)


def test_the_form_offers_the_sites_and_says_how_each_is_checked(run, vo, client):
    run_jobs(make_member("14@site"), in_time=1)
    run("login,email\n15,bo@example.org\n")
    page = client.get("/vo/astro/apply/").text
    assert "At kth, your login is checked at once, if you apply with the email" in page
    assert "At site, your login is checked by an administrator" in page
    assert "Choose the site where you are “14”" in apply_as_visitor("ann@example.org", logins="14").text
    apply_as_visitor("ann@example.org", site="site", logins="14, 9@kth")
    claims = Account.objects.get().member.claims
    assert sorted(claims.values_list("name", flat=True)) == ["14@site", "9@kth"]


@pytest.mark.parametrize(("history", "result"), [({"in_time": 60}, "admitted"), ({"failed": 60}, "declined")])
def test_a_case_leads_with_confirming_the_login_and_says_what_would_follow(
    vo, administrator, client_of, history, result
):
    classic_committee(vo)
    run_jobs(make_member("14@site"), **history)
    apply_as_visitor("ann@example.org", logins="14")
    browser, application = client_of(administrator), vo.applications.get()
    page = browser.get(f"/vo/astro/queue/{application.pk}/").text
    assert page.split('class="primary"')[1].split(">")[1].startswith("Confirm login")
    assert f"would be {result} at once" in page
    browser.post(f"/vo/astro/claims/{application.member.claims.get().pk}/confirm/")
    assert vo.applications.get().status == result
