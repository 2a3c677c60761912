"""What holds on all the dashboard's pages: other VOs stay shut, text stays text, and lists cost the same."""

import csv
import io

import pytest
from django.core.cache import cache
from django.urls import reverse

from committees.applications import automatic, deciding, queue
from committees.judging.evaluation import evaluate
from committees.judging.storage import store
from committees.models import Appeal, Application, Flag, Policy, Representative, Review, Sitting
from committees.policy.policies import current_policy
from committees.reviews import flags, running
from reputation.models import LocalOverride
from tests.cast import acting
from tests.committee import apply, classic_committee, run_jobs, seat
from tests.mailbox import mails_to
from tests.query_counts import queries_of
from vomes.audit.models import AuditEntry
from vomes.members.actors import SYSTEM
from vomes.members.models import Member
from vomes.organizations.models import VO, Administrator, Membership

MARKUP = '<script>alert("x")</script>'


@pytest.fixture
def rita(vo):
    return classic_committee(vo)


def page(name, *arguments):
    return reverse(f"committees:{name}", args=arguments)


def add_rows(vo, rita, count):
    """This many more rows in each of the VO's lists."""
    first, policy = Member.objects.count(), current_policy(vo)
    members = Member.objects.bulk_create(
        Member(name=f"m{number}", email=f"m{number}@example.org") for number in range(first, first + count)
    )
    Membership.objects.bulk_create(Membership(vo=vo, member=each) for each in members)
    review, _ = running.run_review(SYSTEM, vo)
    verdicts = store(evaluate(policy, [each.pk for each in members])).verdicts.all()
    Application.objects.bulk_create(
        Application(vo=vo, member_id=each.member_id, verdict=each, status="undecided", claimed_by=rita)
        for each in verdicts
    )
    Flag.objects.bulk_create(
        Flag(vo=vo, member_id=each.member_id, verdict=each, review=review) for each in verdicts
    )
    Appeal.objects.bulk_create(Appeal(vo=vo, member=each) for each in members)
    Representative.objects.bulk_create(Representative(vo=vo, member=each) for each in members[:100])
    LocalOverride.objects.bulk_create(LocalOverride(observer=rita, subject=each, value=1) for each in members)
    AuditEntry.objects.bulk_create(AuditEntry(vo=vo, actor=rita, subject=each) for each in members)
    VO.objects.bulk_create(VO(name=each.name, slug=each.name) for each in members)
    Policy.objects.bulk_create(
        Policy(vo=vo, version=policy.version + 1 + number, author=rita, **policy.settings)
        for number in range(count)
    )
    sittings = Sitting.objects.bulk_create(
        Sitting(policy=policy, beta=1, start_value=1, start_weight=1) for _ in members
    )
    counts = dict.fromkeys(["reliable", "undecided", "unreliable", "flagged", "suspended"], 0)
    Review.objects.bulk_create(Review(vo=vo, sitting=each, trust_level=1, **counts) for each in sittings)
    return review


@pytest.mark.slow
def test_every_list_is_paged_and_takes_the_same_queries_for_10_rows_and_2000(vo, rita, client_of):
    Administrator.objects.create(vo=vo, member=rita)
    client = client_of(rita)
    names = ["queue", "members", "committee", "reviews", "review-runs", "appeals", "policy-versions"]
    lists = [page(name, "astro") for name in [*names, "inbox", "stance"]]
    lists += [page("directory"), reverse("audit:vo", args=["astro"])]
    others = [page(name, "astro") for name in ("overview", "policy", "members-csv")]

    def costs(review):
        addresses = [*lists, *others, page("review", "astro", review.pk) + "?show="]
        cache.clear()
        return [queries_of(client.get, address) for address in addresses]

    review = add_rows(vo, rita, 10)
    client.get(page("policy", "astro"))  # The first visit asks a worker for the track record.
    few = costs(review)
    assert costs(add_rows(vo, rita, 1990)) == few
    for address in lists:
        assert len(client.get(address).context["listing"].rows) <= 25


def test_250_members_come_each_once_with_the_total_on_every_page(vo, administrator, client_of):
    members = Member.objects.bulk_create(Member(name=f"m{number}") for number in range(250))
    Membership.objects.bulk_create(Membership(vo=vo, member=each) for each in members)
    client = client_of(administrator)
    pages = [client.get(page("members", "astro"), {"page": n, "sort": "jobs"}) for n in range(1, 11)]
    listed = [row.member for each in pages for row in each.context["listing"].rows]
    assert sorted(each.pk for each in listed) == [each.pk for each in members]
    assert all("of 250" in each.text for each in pages)


@pytest.mark.parametrize("admit", [True, False])
@pytest.mark.slow
def test_deciding_10_and_2000_takes_the_same_queries(vo, administrator, admit):
    def cost(numbers):
        members = Member.objects.bulk_create(Member(name=f"m{n}", email=f"m{n}@example.org") for n in numbers)
        cases = Application.objects.bulk_create(
            Application(vo=vo, member=each, status="undecided") for each in members
        )
        ids = [each.pk for each in cases]
        return queries_of(deciding.decide_many, actor, vo, ids, admit=admit, reason="A course")

    actor = acting(administrator)
    assert cost(range(10)) == cost(range(10, 2010))
    assert not vo.applications.open().exists()


def test_the_rows_of_another_vo_do_not_open_under_ones_own_address(
    vo, rita, administrator, member, outsider, client_of
):
    case = apply(vo, "ann", logins=["ann@cluster"])
    run_jobs(member, failed=20)
    review, _ = running.run_review(SYSTEM, vo)
    flag = vo.flags.get()
    flags.confirm_flag(acting(administrator), flag, "Failing")
    appeal = flags.appeal_suspension(acting(member), vo.memberships.get(member=member), "Mended")
    client, decision = client_of(outsider), {"reason": "Mine now", "text": "Mine now", "weight": 0.1}
    opened = {"case": case, "member": member, "models": member, "review": review, "verdict": flag.verdict}
    changed = dict.fromkeys(["admit", "decline", "note", "claim", "judge-again", "ask-applicant"], case)
    changed |= dict.fromkeys(["set-weight", "remove-representative"], rita.representations.get())
    changed |= {"confirm-claim": case.member.claims.get(), "grant-appeal": appeal}

    answers = [client.get(page(name, "bio", row.pk)) for name, row in opened.items()]
    answers += [client.post(page(name, "bio", row.pk), decision) for name, row in changed.items()]
    answers += [client.post(page("settle-flag", "bio", flag.pk, "reinstate"), decision)]
    answers += [client.get(page("status", case.pk)), client.post(page("withdraw", case.pk))]
    assert {each.status_code for each in answers} == {404}


def test_markup_stays_text_on_pages_and_in_mail(vo, rita, administrator, client_of):
    case = apply(vo, "ann")
    Member.objects.filter(pk=case.member_id).update(full_name=MARKUP)
    Application.objects.update(purpose=MARKUP)
    queue.add_note(acting(administrator), case, MARKUP)
    queue.ask_applicant(acting(administrator), case, MARKUP)
    staff, applicant = client_of(administrator), client_of(case.member)
    shown = [staff.get(page("queue", "astro")), client_of(rita).get(page("inbox", "astro"))]
    shown.append(staff.post(page("admit", "astro", case.pk), {"reason": MARKUP}, follow=True))
    shown += [staff.get(page("case", "astro", case.pk)), staff.get(page("member", "astro", case.member_id))]
    shown += [staff.get(page("members", "astro")), staff.get(reverse("audit:vo", args=["astro"]))]
    shown += [applicant.get(page("home")), applicant.get(page("status", case.pk))]
    for response in shown:
        assert "&lt;script&gt;alert" in response.text
        assert MARKUP not in response.text
    assert mails_to(case.member.email)[-1].body.count(MARKUP) == 2


def test_a_formula_stays_text_in_the_export_of_members(vo, administrator, member, client_of):
    Member.objects.filter(pk=member.pk).update(full_name="=1+1")
    export = client_of(administrator).get(page("members-csv", "astro"))
    (row,) = csv.DictReader(io.StringIO(export.content.decode("utf-8-sig")))
    assert (row["member"], row["name"], row["standing"]) == ("mia", "'=1+1", "active")


def test_nobody_sees_who_judged_them_how(vo, rita, administrator, client_of):
    seat(vo, "rolf")
    case = apply(vo, "ann")
    queue.give_opinion(acting(rita), case, "indeterminate", "Never met her")
    queue.add_note(acting(administrator), case, "Ask around")
    Administrator.objects.create(vo=vo, member=case.member)
    automatic.judge(case)
    addresses = page("case", "astro", case.pk), page("verdict", "astro", case.verdict_id)
    for address in addresses:
        assert "Rita" in client_of(administrator).get(address).text
        own_view = client_of(case.member).get(address, follow=True).text
        assert not any(secret in own_view for secret in ("Rita", "Never met her", "Ask around"))


def test_deciding_lands_on_the_next_case_that_nobody_else_has_claimed(vo, administrator, operator, client_of):
    first, claimed, third = (apply(vo, name) for name in ("ann", "bob", "cyd"))
    queue.claim_case(acting(operator), claimed)
    response = client_of(administrator).post(page("admit", "astro", first.pk), {"reason": "Known to us"})
    assert response["Location"] == page("case", "astro", third.pk)


def test_a_pending_applicant_is_told_which_step_is_outstanding(vo, administrator, client_of):
    case = apply(vo, "ann")
    client = client_of(case.member)
    assert "Waiting for an administrator to decide" in client.get(page("start"), follow=True).text
    queue.ask_applicant(acting(administrator), case, "Who is your supervisor?")
    assert "Waiting for your answer" in client.get(page("start"), follow=True).text
    Application.objects.update(status="unconfirmed")
    assert "Waiting for you to confirm your email" in client.get(page("start"), follow=True).text


def test_the_applicant_and_an_administrator_can_have_a_lost_mail_sent_again(
    vo, administrator, client, client_of
):
    form = {"full_name": "Ann", "email": "ann@example.org", "institution": "KTH", "purpose": "Stars"}
    client.post(page("apply", "astro"), form | {"role": "user"})
    client.post(reverse("members:resend"), {"email": "ANN@example.org"})
    client_of(administrator).post(page("resend-to-applicant", "astro", vo.applications.get().pk))
    assert ["/accounts/confirm/" in mail.body for mail in mails_to("ann@example.org")] == [True] * 3


@pytest.mark.slow
def test_registration_is_rate_limited(vo, client):
    form = {"full_name": "Ann", "institution": "KTH", "purpose": "Stars", "role": "user"}
    for number in range(100):
        response = client.post(page("apply", "astro"), form | {"email": f"ann{number}@example.org"})
        if response.status_code != 302:
            break
    assert "too many attempts" in response.text
    assert vo.applications.count() == number
