"""Each page of the dashboard, beside a nearly empty page for the same signed-in person."""

from collections.abc import Iterator
from statistics import median

from django.test import Client
from django.urls import reverse

from committees.applications.automatic import judge
from committees.policy.policies import current_policy
from committees.simulation.benchmarks.population import VO_SLUGS, settle
from committees.simulation.benchmarks.timing import Result, seconds_of
from committees.track_record.replays import fresh_track_record
from vomes.exports.certificates import add_certificate
from vomes.members.actors import SYSTEM
from vomes.members.models import Account, Member
from vomes.organizations.models import VO

REPEATS = 21
LISTS = "overview", "queue", "members", "committee", "policy", "reviews", "review-runs", "appeals", "inbox"


def measure() -> Iterator[Result]:
    settle()
    vo, client = VO.objects.get(slug=VO_SLUGS[0]), Client(headers={"host": "localhost"})
    client.force_login(Account.objects.get(member__administrations__vo=vo))

    def seconds(address: str) -> float:
        def open_page() -> None:
            if (status := client.get(address).status_code) != 200:
                raise RuntimeError(f"{address} answered {status}")

        return seconds_of(open_page)

    addresses = {name: reverse(f"committees:{name}", args=[vo.slug]) for name in LISTS}
    for name, key in {
        "case": vo.applications.queued().earliest("created_at").pk,
        "member": vo.memberships.latest("member").member_id,
        "review": vo.reviews.latest("pk").pk,
    }.items():
        addresses[name] = reverse(f"committees:{name}", args=[vo.slug, key])
    busier = vo.applications.queued()[1]
    busier.member.claims.create(name=f"m{Member.objects.count() // 2}")
    add_certificate(SYSTEM, busier.member, "/DC=org/DC=example/CN=Simulated applicant")
    judge(busier)
    addresses["case, with a claim and a certificate"] = reverse("committees:case", args=[vo.slug, busier.pk])
    site = vo.memberships.earliest("member").member_id
    addresses["member, a site"] = reverse("committees:member", args=[vo.slug, site])
    addresses["audit"] = reverse("audit:vo", args=[vo.slug])
    addresses["floor"] = reverse("account_logout")
    # In turns, so that a slow moment of the machine falls on all pages alike.
    rounds = [{name: seconds(address) for name, address in addresses.items()} for _ in range(REPEATS)]
    times = {name: median(each[name] for each in rounds) for name in addresses}
    floor = times.pop("floor")
    yield from (Result(f"page: {name}", time, floor) for name, time in times.items())

    fresh_track_record(current_policy(vo))
    pairs = [(seconds(addresses["policy"]), seconds(addresses["floor"])) for _ in range(REPEATS)]
    time, floor = map(median, zip(*pairs, strict=True))
    yield Result("page: policy, with its track record", time, floor)
