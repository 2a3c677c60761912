"""Each page of the dashboard, beside a nearly empty page for the same signed-in person."""

from collections.abc import Iterator
from functools import partial

from django.test import Client
from django.urls import reverse

from committees.benchmarks.population import VO_SLUGS
from committees.benchmarks.timing import Result, seconds_of
from vomes.members.models import Account
from vomes.organizations.models import VO

REPEATS = 21
LISTS = "overview", "queue", "members", "committee", "policy", "reviews", "review-runs", "inbox"


def measure() -> Iterator[Result]:
    vo, client = VO.objects.get(slug=VO_SLUGS[0]), Client(headers={"host": "localhost"})
    client.force_login(Account.objects.get(member__administrations__vo=vo))

    def seconds(address: str) -> float:
        if (status := client.get(address).status_code) != 200:
            raise RuntimeError(f"{address} answered {status}")
        return seconds_of(partial(client.get, address), REPEATS)

    addresses = {name: reverse(f"committees:{name}", args=[vo.slug]) for name in LISTS}
    for name, key in {
        "case": vo.applications.queued().earliest("created_at").pk,
        "member": vo.memberships.latest("member").member_id,
        "review": vo.reviews.latest("pk").pk,
    }.items():
        addresses[name] = reverse(f"committees:{name}", args=[vo.slug, key])
    addresses["audit"] = reverse("audit:vo", args=[vo.slug])
    for name, address in addresses.items():
        yield Result(f"page: {name}", seconds(address), seconds(reverse("account_logout")))
