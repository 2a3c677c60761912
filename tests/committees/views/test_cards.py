"""What the cards and notices of the case, member and overview pages show."""

from datetime import timedelta

import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from committees.applications import queue
from committees.statistics import Waiting, count_waiting
from reputation.stored import catch_up
from tests.cast import acting, make_member
from tests.committee import apply, run_jobs
from vomes.exports.certificates import add_certificate
from vomes.members.claims import claim_logins


def test_a_case_shows_its_claims_certificates_notes_and_ones_own_opinion(
    vo, representative, administrator, client_of
):
    case = apply(vo, "ann", logins=["ann@cluster"])
    add_certificate(acting(case.member), case.member, "/DC=org/CN=Ann Example")
    queue.add_note(acting(administrator), case, "Ask her supervisor")
    queue.give_opinion(acting(representative), case, "indeterminate", "Met her once")
    address = reverse("committees:case", args=["astro", case.pk])

    for_administrator = client_of(administrator).get(address).text
    for text in "ann@cluster", "CN=Ann Example", "Ask her supervisor", "Met her once":
        assert text in for_administrator
    for_representative = client_of(representative).get(address).text
    assert 'value="indeterminate" required checked' in for_representative
    assert "Met her once</textarea>" in for_representative
    assert "Ask her supervisor" not in for_representative
    assert "CN=Ann Example" not in for_representative


def test_a_claim_with_a_site_points_to_the_same_login_without_one(vo, administrator, client_of):
    run_jobs(make_member("sam"), in_time=1)
    case = apply(vo, "ann")
    claim_logins(acting(case.member), case.member, ["sam@north", "kim@north"])
    page = client_of(administrator).get(reverse("committees:case", args=["astro", case.pk])).text
    assert page.count("There is a login") == 1
    assert "There is a login <code>sam</code>" in page


def test_a_case_takes_the_same_queries_for_two_claims_and_for_ten(vo, administrator, client_of):
    case, client, counts = apply(vo, "ann"), client_of(administrator), []
    for numbers in range(2), range(2, 10):
        claim_logins(acting(case.member), case.member, [f"ann{number}@north" for number in numbers])
        with CaptureQueriesContext(connection) as queries:
            assert "ann1@north" in client.get(reverse("committees:case", args=["astro", case.pk])).text
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_what_waits_is_counted_afresh_and_for_each_vo(vo, other_vo, member, administrator, client_of):
    assert count_waiting(vo) == Waiting(0, 0, 0, 0, 0, 0)
    apply(vo, "ann", logins=["ann@cluster"])
    claim_logins(acting(member), member, ["mia@north", "mia@south"])
    for number in range(3):
        add_certificate(acting(member), member, f"/DC=org/CN=Mia {number}")

    assert count_waiting(vo) == Waiting(
        applications=1, probations=0, flags=0, appeals=0, claims=2, certificates=3
    )
    assert count_waiting(other_vo) == Waiting(0, 0, 0, 0, 0, 0)
    client = client_of(administrator)
    assert "2 logins that members claim" in client.get(reverse("committees:overview", args=["astro"])).text
    page = client.get(reverse("committees:member", args=["astro", member.pk])).text
    assert "mia@south" in page
    assert "CN=Mia 2" in page


def test_a_kept_query_goes_by_the_time_at_which_it_runs(vo, representative):
    vo.memberships.update(expires_at=timezone.now() + timedelta(days=1))
    sitting = vo.representatives.sitting()
    assert sitting.count() == 1
    with time_machine.travel(timezone.now() + timedelta(days=2)):
        assert sitting.count() == 0


def test_a_page_says_that_reputations_are_being_computed_until_they_are(vo, administrator, client_of):
    def says_so():
        return "are being computed" in client_of(administrator).get(address).text

    address = reverse("committees:members", args=["astro"])
    assert not says_so()
    run_jobs(make_member("sam"), in_time=3)
    for method in "guarded", "classic":
        assert says_so()
        catch_up(method)
    assert not says_so()


def test_a_members_page_links_to_their_latest_application(vo, member, administrator, client_of):
    declined, admitted = (
        vo.applications.create(member=member, status=each) for each in ("declined", "admitted")
    )
    page = client_of(administrator).get(reverse("committees:member", args=["astro", member.pk])).text
    assert f'href="{reverse("committees:case", args=["astro", admitted.pk])}">by application' in page
    assert reverse("committees:case", args=["astro", declined.pk]) not in page
