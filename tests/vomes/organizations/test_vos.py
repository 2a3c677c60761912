import pytest
from django.contrib.auth import get_user
from django.urls import reverse

from tests.cast import PASSWORD, acting
from tests.mailbox import link_mailed_to
from tests.query_counts import queries_of
from vomes.errors import Forbidden, Refusal
from vomes.mail.models import Mail
from vomes.members.actors import SYSTEM
from vomes.members.models import Member
from vomes.organizations.invitations import invite
from vomes.organizations.memberships import admit
from vomes.organizations.models import VO, Administrator, Membership
from vomes.organizations.usage import publish_usage_policy
from vomes.organizations.vos import (
    add_administrator,
    close_vo,
    create_vo,
    find_vo,
    name_administrator,
    remove_administrator,
)

pytestmark = pytest.mark.django_db


def test_every_name_gets_a_slug_of_its_own_and_is_found_by_either():
    slugs = {
        "Études Côtières": "etudes-cotieres",
        "vo.example.org": "vo.example.org",
        "C++": "c",
        "C#": "c-2",
        "天文": "vo",
        "..": "vo-2",
    }
    for name, slug in slugs.items():
        assert create_vo(SYSTEM, name) == find_vo(name) == find_vo(slug)
    with pytest.raises(Refusal, match="no VO named “Geo”"):
        find_vo("Geo")


@pytest.mark.parametrize(
    ("name", "cause"),
    [("ÉTUDES", "already a VO"), (" ", "required"), ("x" * 101, "longer than 100"), ("a\nb", "one line")],
)
def test_a_bad_name_is_refused(name, cause):
    create_vo(SYSTEM, "études")
    with pytest.raises(Refusal, match=cause):
        create_vo(SYSTEM, name)


def test_only_the_operator_creates_a_vo_and_only_its_administrators_run_it(vo, outsider):
    with pytest.raises(Forbidden):
        create_vo(acting(outsider), "Geo")
    with pytest.raises(Forbidden):
        add_administrator(acting(outsider), vo, outsider)
    with pytest.raises(Forbidden):
        close_vo(acting(outsider), vo)


def test_an_administrator_named_by_email_chooses_a_password_and_is_in(operator, client_of, client):
    client_of(operator).post(reverse("committees:create-vo"), {"name": "Geo", "email": "Gus@example.org"})
    client.post(link_mailed_to("gus@example.org"), {"full_name": "Gus", "password": PASSWORD})
    assert Administrator.objects.get().member == get_user(client).member
    assert client.get(reverse("organizations:settings", args=["geo"])).status_code == 200


def test_the_last_administrator_who_can_sign_in_cannot_leave(vo, administrator, member):
    name_administrator(acting(administrator), vo, "mistyped@example.org")
    with pytest.raises(Refusal, match="last administrator"):
        remove_administrator(acting(administrator), vo, administrator)
    name_administrator(acting(administrator), vo, "MIA@example.org")
    remove_administrator(acting(administrator), vo, administrator)
    assert (administrator.administrations.count(), member.administrations.count()) == (0, 1)


def test_a_period_gives_open_ended_memberships_an_end_and_clearing_it_takes_it_away(
    vo, administrator, member, client_of
):
    browser, url = client_of(administrator), reverse("organizations:settings", args=[vo.slug])
    for days, has_end in ((0, False), (30, True), ("", False)):
        browser.post(url, {"membership_days": days, "signature_days": 365})
        assert bool(member.memberships.get().expires_at) is has_end


def test_a_closed_vo_has_no_one_in_good_standing_and_takes_no_one_in(
    vo, administrator, member, outsider, client_of
):
    invite(SYSTEM, vo, ["ada@example.org"])
    client_of(administrator).post(reverse("organizations:close", args=[vo.slug]))
    assert not Membership.objects.in_good_standing().exists()
    assert vo.invitations.get().status == "revoked"
    with pytest.raises(Refusal, match="Astro is closed"):
        admit(SYSTEM, vo, outsider)


def test_the_list_of_vos_costs_the_same_queries_for_10_and_2000(operator, client_of):
    browser, counts = client_of(operator), []
    for numbers in (range(10), range(10, 2000)):
        vos = VO.objects.bulk_create(VO(name=f"v{number}", slug=f"v{number}") for number in numbers)
        Administrator.objects.bulk_create(Administrator(vo=vo, member=operator) for vo in vos)
        counts.append(queries_of(browser.get, reverse("organizations:all")))
    assert counts[0] == counts[1]


@pytest.mark.slow
def test_telling_every_member_costs_the_same_queries_for_10_and_2000():
    counts = []
    for size in (10, 2000):
        vo = create_vo(SYSTEM, f"v{size}")
        members = Member.objects.bulk_create(
            Member(name=f"{size}-{n}", email=f"u{n}@example.org") for n in range(size)
        )
        Membership.objects.bulk_create(Membership(vo=vo, member=each) for each in members)
        counts.append(
            queries_of(publish_usage_policy, SYSTEM, vo, "Rules", 30) + queries_of(close_vo, SYSTEM, vo)
        )
    assert counts[0] == counts[1]
    assert Mail.objects.count() == 2 * 2010
