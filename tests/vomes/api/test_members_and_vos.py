import pytest
from django.utils import timezone

from tests.api import api_client, fault
from tests.cast import make_member
from vomes.members.models import Account, Member


@pytest.fixture
def api(db):
    return api_client("read", "manage")


def names(response):
    return sorted(row["name"] for row in response.json()["results"])


def test_a_token_sees_only_the_members_that_its_holder_may(api, vo, member, administrator, outsider):
    site = make_member("north", is_provider=True)
    assert names(api.get("/api/v1/members/")) == ["alice", "mia", "north", "oscar"]
    assert names(api_client("read", by=administrator, vo=vo).get("/api/v1/members/")) == ["mia"]
    assert names(api_client("read", provider=site).get("/api/v1/members/")) == ["north"]
    own = api_client("read", by=outsider)
    assert own.get("/api/v1/me/").json()["name"] == "oscar"
    assert own.get(f"/api/v1/members/{member.pk}/").status_code == 404


def test_entitlements_follow_good_standing_and_keep_to_the_tokens_vo(api, vo, other_vo, member):
    other_vo.memberships.create(member=member)

    def groups(client):
        shown = client.get(f"/api/v1/members/{member.pk}/").json()
        return [each.split(":group:")[1].split(":")[0] for each in shown["entitlements"]]

    assert groups(api) == ["astro", "bio"]
    assert groups(api_client("read", vo=vo)) == ["astro"]
    api.post(f"/api/v1/vos/astro/members/{member.pk}/suspend/", {"reason": "Mining"})
    assert groups(api) == ["bio"]


def test_250_members_come_as_100_100_and_50(api):
    Member.objects.bulk_create(Member(name=f"m{number}") for number in range(250))
    pages = [api.get("/api/v1/members/", {"page": number}).json() for number in (1, 2, 3)]
    assert [(page["count"], len(page["results"])) for page in pages] == [(250, 100), (250, 100), (250, 50)]
    assert len({row["id"] for page in pages for row in page["results"]}) == 250


def test_logins_are_linked_found_and_unlinked_by_the_operator_alone(api, member):
    address, login = f"/api/v1/members/{member.pk}", {"name": "m.ek@kth"}
    assert api_client("manage", by=member).post(f"{address}/link/", login).status_code == 403
    assert api.post(f"{address}/link/", login).json()["logins"] == ["m.ek@kth", "mia"]
    assert names(api.get("/api/v1/members/", {"login": "m.ek@kth"})) == ["mia"]
    assert api.post(f"{address}/unlink/", login).json()["logins"] == ["mia"]
    other = Member.objects.get(name="m.ek@kth")
    assert api.post(f"/api/v1/members/{other.pk}/merge/", {"other": member.pk}).json()["id"] == member.pk


def test_a_vo_is_founded_set_up_and_closed(api, member):
    assert api_client("manage", by=member).post("/api/v1/vos/", {"name": "Mine"}).status_code == 403
    address = f"/api/v1/vos/{api.post('/api/v1/vos/', {'name': 'Deep Sea'}).json()['slug']}"
    assert fault(api.post("/api/v1/vos/", {"name": "deep sea"})) == (409, None, "name")
    assert api.patch(f"{address}/", {"membership_days": 30}).json()["signature_days"] == 365
    assert api_client("manage", by=member).patch(f"{address}/", {"membership_days": 1}).status_code == 403
    assert api.post(f"{address}/administrators/", {"email": member.email}).json()["id"] == member.pk
    assert api.delete(f"{address}/administrators/{member.pk}/").status_code == 400
    assert api.post(f"{address}/invitations/", {"emails": ["bo@example.org"]}).json()["sent"] == 1
    assert api.post(f"{address}/close/", {}).json()["closed_at"]
    entries = api.get(f"{address}/audit/", {"action": "vo."}).json()["results"]
    assert [entry["action"] for entry in entries] == ["vo.closed", "vo.changed", "vo.created"]


def test_a_member_leaves_but_cannot_end_anothers_membership(vo, member, outsider):
    address = f"/api/v1/vos/astro/members/{member.pk}/leave/"
    assert api_client("manage", by=outsider).post(address).status_code == 403
    assert api_client("manage", by=member).post(address).json()["standing"] == "left"


def test_a_subject_is_claimed_and_confirmed(vo, member, administrator):
    subject = {"subject": "CN=Mia,DC=org"}
    claimed = (
        api_client("manage", by=member).post(f"/api/v1/members/{member.pk}/certificates/", subject).json()
    )
    assert (claimed["subject"], claimed["status"]) == ("/DC=org/CN=Mia", "pending")
    hers = api_client("manage", by=administrator, vo=vo)
    assert (
        hers.post(f"/api/v1/vos/astro/certificates/{claimed['id']}/confirm/").json()["status"] == "confirmed"
    )


def test_the_cis_settings_are_checked(api):
    assert fault(api.patch("/api/v1/settings/", {"beta": 1.5})) == (400, None, "beta")
    assert api.patch("/api/v1/settings/", {"beta": 0.9}).json()["start_weight"] == 10


def test_a_personal_token_gains_nothing_when_its_maker_becomes_operator(member):
    own = api_client("read", by=member)
    Account.objects.filter(member=member).update(is_operator=True)
    assert own.get("/api/v1/audit/").status_code == 403


def test_a_token_bound_to_a_vo_does_not_act_for_its_maker_elsewhere(vo, administrator):
    vo.memberships.create(member=administrator)
    address, claim = f"/api/v1/members/{administrator.pk}/claims/", {"names": ["a@kth"]}
    assert api_client("manage", by=administrator, vo=vo).post(address, claim).status_code == 403
    own = api_client("manage", by=administrator)
    assert own.post(address, claim).status_code == 204
    assert own.delete(f"{address}{administrator.claims.get().pk}/").status_code == 204


def test_a_route_that_takes_no_body_ignores_one_as_the_docs_say(vo, member):
    vo.membership_days = 30
    vo.save()
    vo.memberships.update(expires_at=timezone.now())
    answer = api_client("manage").post(f"/api/v1/vos/astro/members/{member.pk}/renew/", {"days": 9})
    assert (answer.status_code, vo.memberships.get().standing) == (200, "active")
