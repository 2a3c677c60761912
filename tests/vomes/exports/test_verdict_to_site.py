from committees.policy.policies import change_policy
from committees.reviews import running
from tests.api import make_secret
from tests.certificates import give_certificate
from tests.committee import apply, classic_committee, run_jobs
from vomes.members.actors import SYSTEM


def test_an_admitted_applicant_is_in_every_feed_until_a_review_suspends_them(vo, client):
    classic_committee(vo)
    change_policy(SYSTEM, vo, review_action="suspend", suspension_cap=0.5)
    secret = make_secret("export", "read", vo=vo)
    voms = f"/sites/{secret}/voms/astro/services/VOMSCompatibility"
    headers = {"Authorization": f"Bearer {secret}"}
    soap = (
        '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">'
        "<s:Body><getGridmapUsers/></s:Body></s:Envelope>"
    )

    def found_in():
        feeds = {
            "grid-mapfile": (client.get("/vo/astro/grid-mapfile", headers=headers), "/CN=Ann"),
            "VOMS GET": (client.get(voms, {"method": "getGridmapUsers"}), "/CN=Ann"),
            "VOMS SOAP": (client.post(voms, soap, content_type="text/xml"), "/CN=Ann"),
            "SCIM users": (client.get("/scim/v2/Users", headers=headers), "ann@example.org"),
            "SCIM groups": (client.get("/scim/v2/Groups", headers=headers), f'"{ann.pk}"'),
            "entitlements": (client.get("/api/v1/members/?login=ann", headers=headers), ":group:astro:"),
        }
        assert {answer.status_code for answer, _ in feeds.values()} == {200}
        return {name for name, (answer, text) in feeds.items() if text in answer.text}

    ann = apply(vo, "ann", in_time=50).member
    give_certificate(ann, "/DC=org/CN=Ann")
    assert len(found_in()) == 6
    run_jobs(ann, failed=100)
    running.run_review(SYSTEM, vo)
    assert found_in() == set()
