import pytest

from committees.applications import applying, deciding, queue
from committees.judging.explanation import summarize, voices
from committees.models import Application
from tests.cast import acting, make_person
from tests.committee import apply, seat, settled, subjects_mailed_to
from vomes.audit.models import AuditEntry
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.mail.models import Mail
from vomes.members.actors import SYSTEM
from vomes.organizations.vos import add_administrator

pytestmark = pytest.mark.usefixtures("representative")


@pytest.fixture
def case(vo):
    return apply(vo, "new")


def test_a_decision_needs_a_reason(case, administrator):
    with pytest.raises(Refusal, match="reason"):
        deciding.decide(acting(administrator), case, admit=True, reason="  ")
    assert settled(case).status == "undecided"


def test_a_decision_made_on_a_stale_page_is_refused(case, administrator, operator):
    stale = Application.objects.get(pk=case.pk)
    deciding.decide(acting(administrator), case, admit=True, reason="Known to us")
    with pytest.raises(Conflict, match="already been admitted"):
        deciding.decide(acting(operator), stale, admit=False, reason="Unknown to us")
    assert subjects_mailed_to(case.member) == ["Astro has your application", "Welcome to Astro"]


def test_nobody_decides_their_own_case(vo, administrator):
    own = settled(applying.apply(acting(administrator), vo, administrator, "Me too"))
    with pytest.raises(Forbidden, match="own case"):
        deciding.decide(acting(administrator), own, admit=True, reason="I know myself")


def test_the_administrator_of_another_vo_decides_nothing(case, outsider):
    with pytest.raises(Forbidden):
        deciding.decide(acting(outsider), case, admit=True, reason="Why not")


def test_admitting_three_of_which_one_is_decided(vo, administrator, client_of):
    cases = [apply(vo, "one"), apply(vo, "two"), apply(vo, "three", failed=50)]
    form = {"applications": [case.pk for case in cases], "decision": "admit", "reason": "The new cohort"}
    page = client_of(administrator).post("/vo/astro/queue/decide/", form, follow=True)
    assert "2 admitted, 1 skipped" in page.text
    assert [settled(case).status for case in cases] == ["admitted", "admitted", "declined"]


def test_a_bulk_decision_cannot_reach_into_another_vo(case, other_vo, outsider):
    tally = deciding.decide_many(acting(outsider), other_vo, [case.pk], admit=True, reason="Mine now")
    assert (tally.decided, settled(case).status) == (0, "undecided")


def test_declining_by_button_and_in_bulk_sends_the_same_mail(vo, administrator, client_of):
    one, two, client = apply(vo, "one"), apply(vo, "two"), client_of(administrator)
    Mail.objects.all().delete()
    client.post(f"/vo/astro/queue/{one.pk}/decline/", {"reason": "Not our field"})
    client.post(
        "/vo/astro/queue/decide/",
        {"applications": [two.pk], "decision": "decline", "reason": "Not our field"},
    )
    first, second = Mail.objects.order_by("pk")
    assert (first.to, second.to) == (one.member.email, two.member.email)
    assert first.body.replace("One", "Two").replace(f"/{one.pk}/", f"/{two.pk}/") == second.body


def test_junk_is_declined_silently_with_the_reason_in_the_audit_log(case, administrator, client_of):
    Mail.objects.all().delete()
    deciding.decide(acting(administrator), case, admit=False, reason="Plain spam", silently=True)
    assert not Mail.objects.exists()
    assert AuditEntry.objects.get(action="application.declined").reason == "Plain spam"
    assert "Plain spam" not in client_of(case.member).get(f"/me/applications/{case.pk}/").text


def test_a_claim_and_a_note_are_seen_by_the_others_and_outlast_the_decision(
    vo, case, administrator, client_of
):
    colleague = add_administrator(SYSTEM, vo, make_person("carl")).member
    queue.claim_case(acting(administrator), case)
    queue.add_note(acting(administrator), case, "Asked her supervisor")
    address = f"/vo/astro/queue/{case.pk}/"
    page = client_of(colleague).get(address).text
    assert "claimed by Alice" in page
    assert "Asked her supervisor" in page
    with pytest.raises(Conflict, match="Alice has claimed"):
        queue.claim_case(acting(colleague), case)

    deciding.decide(acting(colleague), case, admit=True, reason="Vouched for")
    page = client_of(colleague).get(address).text
    assert all(text in page for text in ("Asked her supervisor", "Galaxy shapes", "Vouched for"))
    assert "Asked her supervisor" not in client_of(case.member).get(f"/me/applications/{case.pk}/").text


def test_a_question_and_its_answer_go_by_mail(case, administrator):
    queue.ask_applicant(acting(administrator), case, "Who supervises you?")
    assert settled(case).awaits_answer
    assert "Who supervises you?" in Mail.objects.filter(to=case.member.email).latest("pk").body
    applying.answer(acting(case.member), case, "Prof. O'Hara <b>")
    assert not settled(case).awaits_answer
    assert Mail.objects.filter(to=administrator.email).latest("pk").body.startswith("Prof. O'Hara <b>")


@pytest.mark.parametrize(
    ("judgment", "status"),
    [("reliable", "admitted"), ("unreliable", "declined"), ("indeterminate", "undecided")],
)
def test_an_opinion_in_person_lets_the_committee_decide_on_a_newcomer(
    vo, case, representative, judgment, status
):
    seat(vo, "silent")
    queue.give_opinion(acting(representative), case, judgment)
    assert settled(case).status == status
    assert [voice.source for voice in voices(case.verdict)] == ["opinion", "abstained"]
    assert "Rita" not in summarize(case.verdict)


def test_opposed_opinions_leave_the_committee_divided(vo, case, representative):
    queue.give_opinion(acting(representative), case, "reliable")
    queue.give_opinion(acting(seat(vo, "sam")), case, "unreliable")
    assert (settled(case).status, case.verdict.reason) == ("undecided", "divided")


def test_only_representatives_give_opinions(case, administrator):
    with pytest.raises(Forbidden):
        queue.give_opinion(acting(administrator), case, "reliable")


def test_asking_the_representatives_mails_those_who_have_not_answered(
    vo, case, administrator, representative
):
    sam = seat(vo, "sam")
    queue.give_opinion(acting(sam), case, "indeterminate")
    assert queue.ask_representatives(acting(administrator), case) == 1
    assert subjects_mailed_to(representative)[-1] == "Astro would like your opinion on New"
