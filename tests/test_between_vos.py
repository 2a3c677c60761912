"""Particular ways in which one VO could harm another. Alice runs Astro, and Oscar runs Bio, where Vera is."""

import pytest
from django.core.management import call_command
from django.test import Client

from committees.applications import applying, queue
from committees.applications.deciding import decide_many
from committees.policy.policies import change_policy
from committees.rosters.uploads import undo_import
from reputation.formats.outcomes import Job
from reputation.records.imports import store_jobs
from reputation.stored import catch_up, current_reputation
from tests.api import api_client
from tests.background import run_pending
from tests.cast import PASSWORD, acting, make_member, make_person
from tests.certificates import exported
from tests.committee import apply, classic_committee, run_jobs, settled
from tests.job_files import swf, swf_line
from tests.mailbox import link_mailed_to, mails_to
from tests.rosters import import_list
from vomes.exports.certificates import add_certificate, confirm_certificate
from vomes.members.actors import COMMAND_LINE, SYSTEM
from vomes.members.claims import claim_logins, confirm_claim
from vomes.members.linking import link_login
from vomes.members.lookups import find_member
from vomes.members.models import Account, LinkRequest, Login, Member
from vomes.members.proofs import prove_login
from vomes.organizations.invitations import invite
from vomes.organizations.memberships import admit, remove, suspend
from vomes.organizations.vos import add_administrator, close_vo, remove_administrator


@pytest.fixture
def vera(other_vo):
    vera = make_person("vera")
    link_login(SYSTEM, vera, "91@kth")
    run_jobs(vera, in_time=20)
    return other_vo.memberships.create(member=vera).member


def reputation_of(member):
    catch_up("classic")
    return current_reputation(member.pk, "classic").value


def shown_to(administrator, vo):
    return api_client("read", by=administrator, vo=vo).get("/api/v1/members/").text.lower()


def confirm_email(email, **form):
    Client().post("/accounts/resend/", {"email": email})
    Client().post(link_mailed_to(email), {"full_name": "Own Name", "password": PASSWORD, **form})
    return Account.objects.get(email=email).member


def undo(roster, by):
    undo_import(acting(by), roster)
    run_pending()


# Lists


def test_a_poor_login_under_her_email_joins_only_when_she_accepts_and_undo_takes_it_back(
    vo, administrator, vera, client
):
    run_jobs(make_member("39@kth"), failed=40)
    before = reputation_of(vera)
    roster = import_list(vo, "member,email\n39@kth,vera@example.org", by=administrator)
    link = link_mailed_to(vera.email)
    assert "39@kth" in client.get(link).text
    assert (reputation_of(vera), vera.memberships.count()) == (before, 1)
    client.post(link)
    assert find_member("39@kth") == vera
    assert reputation_of(vera) < before
    undo(roster, administrator)
    assert find_member("39@kth") != vera
    assert (reputation_of(vera), vera.memberships.count()) == (before, 1)


def test_a_login_that_her_vo_once_suspended_is_not_given_to_her(vo, other_vo, administrator, vera):
    suspend(SYSTEM, admit(SYSTEM, other_vo, make_member("39@kth")), "Mining")
    roster = import_list(vo, "member,email\n39@kth,vera@example.org", by=administrator)
    assert (mails_to(vera.email), vera.memberships.get().standing) == ([], "active")
    undo(roster, administrator)
    assert not vo.memberships.exists()


def test_a_row_whose_email_conflicts_grants_nothing(vo, other_vo, administrator, outsider):
    import_list(vo, "member,email\n55@kth,second@example.org", by=administrator)
    confirm_email("second@example.org")
    roster = import_list(other_vo, "member,email,role\n55@kth,true@example.org,admin", by=outsider)
    assert "grants nothing" in roster.notes[0]
    assert [each.member for each in other_vo.administrators.all()] == [outsider]
    assert not other_vo.memberships.exists()


@pytest.mark.parametrize(("answer", "is_shown"), [({}, True), ({"decline": "1"}, False)])
def test_listing_her_login_shows_only_what_was_typed_until_she_agrees(
    vo, administrator, vera, client, answer, is_shown
):
    import_list(vo, "member\n91@kth", by=administrator)
    assert "vera" not in shown_to(administrator, vo)
    client.post(link_mailed_to(vera.email), answer)
    import_list(vo, "member\n91@kth", by=administrator)
    assert ("vera" in shown_to(administrator, vo)) == is_shown
    assert len(mails_to(vera.email)) == 1


def test_the_link_that_asks_her_reaches_no_other_mailbox(vo, administrator, vera):
    import_list(vo, "member,role\n91@kth,rep", by=administrator)
    request = LinkRequest.objects.get()
    import_list(vo, f"member,email\n{request.listed.name},eve@example.org", by=administrator)
    assert find_member(request.listed.name).email == ""
    # As when she changes her email after a list has given the old one to her stand-in.
    Member.objects.filter(pk=request.listed_id).update(email="eve@example.org")
    queue.ask_representatives(acting(administrator), apply(vo, "nia"))
    assert [request.key in mail.body for mail in mails_to("eve@example.org")] == [False]


def test_an_application_typed_in_a_strangers_name_is_no_consent_to_being_listed(vo, other_vo, administrator):
    typed = {"email": "zoe@example.org", "full_name": "Typed", "institution": "Here", "purpose": "Work"}
    applying.register_and_apply(vo, **typed)
    import_list(vo, f"member\n{vo.applications.get().member.name}", by=administrator)
    zoe = confirm_email("zoe@example.org", not_mine="1")
    other_vo.memberships.create(member=zoe)
    assert "own name" not in shown_to(administrator, vo)


def test_nor_does_closing_the_vo_keep_such_an_application(vo, administrator):
    typed = {"email": "zoe@example.org", "full_name": "Typed", "institution": "Here", "purpose": "Work"}
    applying.register_and_apply(vo, **typed)
    close_vo(acting(administrator), vo)
    confirm_email("zoe@example.org")
    assert "own name" not in shown_to(administrator, vo)


def test_a_subject_that_one_vo_listed_first_can_be_confirmed_for_its_owner_in_another(
    vo, other_vo, administrator, outsider, vera
):
    import_list(vo, '"/CN=Vera" .astro', by=administrator)
    confirm_certificate(acting(outsider), add_certificate(acting(vera), vera, "/CN=Vera"), other_vo)
    assert exported(other_vo) == ["/CN=Vera"]


# Vouching


def test_a_login_on_another_vos_word_goes_to_a_person_until_it_is_proved(
    vo, other_vo, administrator, outsider, client_of
):
    classic_committee(other_vo)
    run_jobs(make_member("7@kth"), in_time=50)
    eve = make_person("eve")
    confirm_claim(acting(administrator), claim_logins(acting(eve), eve, ["7@kth"])[0], vo)
    case = settled(applying.apply(acting(eve), other_vo, eve, "Work"))
    assert case.status == "undecided"
    assert "Astro" in client_of(outsider).get(f"/vo/bio/queue/{case.pk}/").text
    prove_login(SYSTEM, eve, "7@kth", Login.Basis.DIRECTORY)
    assert settled(case).status == "admitted"


def test_a_sponsors_word_does_not_bring_in_a_login_on_another_vos_word(vo, other_vo, administrator, outsider):
    classic_committee(other_vo)
    change_policy(SYSTEM, other_vo, sponsors="committee")
    eve = make_person("eve")
    confirm_claim(acting(administrator), claim_logins(acting(eve), eve, ["new@kth"])[0], vo)
    case = settled(applying.apply(acting(eve), other_vo, eve, "Work", sponsor=outsider.email))
    assert (case.status, case.sponsorship.status) == ("undecided", "named")


def test_a_sites_agent_gets_a_login_only_for_the_vo_on_whose_word_it_is_held(vo, other_vo, administrator):
    eve = make_person("eve")
    confirm_claim(acting(administrator), claim_logins(acting(eve), eve, ["root@kth"])[0], vo)
    for each, logins in (vo, {"root": "active"}), (other_vo, {}):
        each.memberships.create(member=eve)
        answer = api_client("export", vo=each).get(f"/api/v1/sites/kth/accounts/x/?members={each.slug}")
        assert answer.json()["logins"] == logins


def test_a_vo_cannot_make_a_trusted_witness(vo, administrator, client_of):
    import_list(vo, "member\nsham", by=administrator)
    invite(acting(administrator), vo, [(eve := make_person("eve")).email])
    client_of(eve).post(link_mailed_to(eve.email))
    assert [each.member.is_trusted for each in vo.memberships.all()] == [False, False]
    import_list(vo, "member\nsham")
    assert find_member("sham").is_trusted


def test_giving_many_logins_to_one_person_moves_nobody_else_until_they_are_proved(vo, administrator):
    def reputations():
        catch_up("guarded")
        return [current_reputation(find_member(f"u{n}").pk, "guarded").value for n in range(10)]

    # User n fails n in every 12 jobs, one a day.
    jobs = [
        Job(
            "kth", f"{n}.{day}", 1_700_000_000 + day * 86400, f"u{n}", "kth", 60, 9, -1 if day % 12 < n else 1
        )
        for n in range(10)
        for day in range(60)
    ]
    store_jobs(SYSTEM, jobs, name="log", format="sacct")
    before, logins = reputations(), [f"u{n}" for n in range(4, 10)]
    import_list(
        vo, "member,email\n" + "".join(f"{each},eve@example.org\n" for each in logins), by=administrator
    )
    eve = confirm_email("eve@example.org")
    joined = reputations()
    assert joined[:4] == pytest.approx(before[:4])
    assert current_reputation(eve.pk, "guarded").interactions == 6 * 60
    for login in logins:
        prove_login(SYSTEM, eve, login, Login.Basis.DIRECTORY)
    assert reputations()[:4] != pytest.approx(before[:4])


def test_a_site_whose_name_a_vo_gave_away_gets_it_back_with_its_first_log(vo, administrator, tmp_path):
    eve = make_person("eve")
    confirm_claim(acting(administrator), claim_logins(acting(eve), eve, ["kth"])[0], vo)
    (tmp_path / "kth.swf").write_text(swf(swf_line(1)))
    call_command("import_jobs", tmp_path / "kth.swf", "--site", "kth")
    site = find_member("kth")
    assert (site == eve, site.is_vetted, site.is_user) == (False, True, False)


def test_a_provider_cannot_report_another_site_as_its_user(vera):
    reporter = api_client("report", provider=make_member("sham", is_provider=True))
    job = {"id": "1", "user": "cluster", "provider": "sham", "finished": "2024-01-01T00:00:00Z"}
    answer = reporter.post(
        "/api/v1/interactions/", [job | {"requested": 9e6, "actual": 1, "outcome": "failed"}]
    )
    assert (answer.status_code, "is a provider" in answer.text) == (400, True)


# Rights


@pytest.mark.parametrize("end", [suspend, remove])
def test_a_suspended_or_removed_administrator_loses_the_role_and_its_tokens(
    vo, administrator, operator, client_of, end
):
    membership, token = admit(SYSTEM, vo, administrator), api_client("read", by=administrator, vo=vo)
    invite(acting(administrator), vo, ["alice.again@example.org"])
    assert "keep_administrator" in client_of(operator).get(f"/vo/astro/members/{administrator.pk}/").text
    end(acting(operator), membership, "Account compromised")
    assert client_of(administrator).get("/vo/astro/members.csv").status_code == 403
    assert token.get("/api/v1/vos/astro/members/").status_code == 401
    assert vo.invitations.get().status == "revoked"


def test_a_sites_token_outlasts_its_maker_and_is_shown_to_whoever_removes_them(
    vo, administrator, member, client_of
):
    add_administrator(COMMAND_LINE, vo, member)
    site = api_client("export", by=administrator, vo=vo)
    vo.tokens.update(name="North cluster")
    assert "North cluster" in client_of(member).get("/vo/astro/settings/").text
    remove_administrator(acting(member), vo, administrator)
    assert site.get("/vo/astro/grid-mapfile").status_code == 200


def test_declining_an_applicant_revokes_their_earlier_invitation(vo, administrator, client_of):
    invite(acting(administrator), vo, ["nia@example.org"])
    link, case = link_mailed_to("nia@example.org"), apply(vo, "nia")
    decide_many(acting(administrator), vo, [case.pk], admit=False, reason="No")
    client_of(case.member).post(link)
    assert not vo.memberships.exists()


def test_a_removed_members_certificate_goes_to_its_next_holder_by_way_of_the_operator(
    vo, administrator, member, operator, client_of
):
    former = admit(SYSTEM, vo, make_person("fred")).member
    confirm_certificate(acting(administrator), old := add_certificate(acting(former), former, "/CN=Host"), vo)
    remove(acting(administrator), former.memberships.get(), "Moved on")
    confirm = f"/vo/astro/certificates/{add_certificate(acting(member), member, '/CN=Host').pk}/confirm/"
    assert "ask the operator" in client_of(administrator).post(confirm, follow=True).text
    reject = f"/operator/certificates/{old.pk}/reject/"
    assert (
        reject
        in client_of(operator).get("/operator/certificates/", {"q": "Host", "status": "confirmed"}).text
    )
    client_of(operator).post(reject, {"reason": "Reissued"})
    client_of(administrator).post(confirm)
    assert exported(vo) == ["/CN=Host"]
