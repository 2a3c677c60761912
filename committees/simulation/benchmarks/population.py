"""A simulated CI: one member in a hundred is a site, and each user works at five of them."""

from collections.abc import Iterator

import numpy as np
from allauth.account.models import EmailAddress
from django.db import connection, transaction
from django.utils import timezone

from committees.models import Application, Representative
from reputation.formats.outcomes import Job
from reputation.models import Site
from reputation.records import rows
from reputation.scoring.evidence import DAY, FAILED, HOUR, IN_TIME, LATE
from vomes.db.bulk import insert_rows
from vomes.members.actors import SYSTEM
from vomes.members.models import Account, Login, Member
from vomes.organizations import vos
from vomes.organizations.models import Membership

JOBS_A_MEMBER, MEMBERS_A_SITE, SITES_A_USER = 100, 100, 5
REPRESENTATIVES = 20
VO_SLUGS = "first", "second"
DAYS = 365
JOBS_AT_ONCE = 500_000


def build(size: int) -> None:
    """Members are numbered from 1, sites first, and each has the one login of the same number."""
    sites = size // MEMBERS_A_SITE
    with transaction.atomic():
        insert_rows(
            [Member(name=f"m{n}", is_provider=n <= sites, is_vetted=n <= sites) for n in range(1, size + 1)]
        )
        insert_rows([Login(name=f"m{n}", member_id=n) for n in range(1, size + 1)])
        site = Site.objects.create(name="grid")
        for position, slug in enumerate(VO_SLUGS):
            _found(
                slug, range(sites + position * size // 10 + 1, sites + (position + 1) * size // 10 + 1), size
            )
    for batch in _history(size, site.pk):
        with transaction.atomic():
            rows.insert(batch)
    settle()


def settle() -> None:
    """Do now what the database would otherwise do by itself in the middle of a measurement."""
    with connection.cursor() as cursor:
        cursor.execute(
            "VACUUM ANALYZE" if connection.vendor == "postgresql" else "PRAGMA wal_checkpoint(TRUNCATE)"
        )


def new_jobs(size: int, count: int, seed: int) -> list[Job]:
    rng, now = np.random.default_rng(seed), int(timezone.now().timestamp())
    user, provider = _pairs(rng, size, count)
    return [
        Job("grid", f"new-{seed}-{number}", now, f"m{one}", f"m{other}", HOUR, 60, quality)
        for number, (one, other, quality) in enumerate(zip(user, provider, qualities(rng, user), strict=True))
    ]


def qualities(rng: np.random.Generator, users: list[int]) -> list[int]:
    """Draw how a job of each user goes. One user in twenty has three times the trouble."""
    luck = rng.random(len(users)) / np.where(np.array(users) % 20, 1, 3)
    drawn: list[int] = np.select([luck < 0.033, luck < 0.1], [FAILED, LATE], IN_TIME).tolist()
    return drawn


def _found(slug: str, members: range, size: int) -> None:
    """Its first member administers it, and a tenth as many as it has wait in its queue."""
    vo = vos.create_vo(SYSTEM, slug)
    seated = [*range(1, min(REPRESENTATIVES // 2, size // MEMBERS_A_SITE) + 1), *members][:REPRESENTATIVES]
    insert_rows([Membership(vo=vo, member_id=member) for member in sorted({*seated, *members})])
    Member.objects.filter(memberships__vo=vo).update(is_trusted=True)
    insert_rows([Representative(vo=vo, member_id=member) for member in seated])
    applicants = range(size - len(members) // 10, size + 1)
    insert_rows([Application(vo=vo, member_id=member, status="undecided") for member in applicants])
    vo.administrators.create(member_id=members[0])
    account = Account.objects.create(email=f"{slug}@example.org", member_id=members[0], is_operator=True)
    EmailAddress.objects.create(user=account, email=account.email, verified=True, primary=True)


def _pairs(rng: np.random.Generator, size: int, count: int) -> tuple[list[int], list[int]]:
    sites = size // MEMBERS_A_SITE
    usual = np.random.default_rng(0).integers(1, sites + 1, (size + 1, SITES_A_USER))
    user = rng.integers(sites + 1, size + 1, count)
    return user.tolist(), usual[user, rng.integers(SITES_A_USER, size=count)].tolist()


def _history(size: int, site: int) -> Iterator[Iterator[rows.JobRow]]:
    """Yield a year of jobs, in order of finishing."""
    rng, total = np.random.default_rng(1), size * JOBS_A_MEMBER
    start = int(timezone.now().timestamp()) - (DAYS + 1) * DAY
    for first in range(0, total, JOBS_AT_ONCE):
        numbers = np.arange(first, min(first + JOBS_AT_ONCE, total))
        user, provider = _pairs(rng, size, len(numbers))
        quality = qualities(rng, user)
        finished = (start + numbers * DAYS * DAY // total).tolist()
        requested = (rng.integers(1, 25, len(numbers)) * HOUR).tolist()
        columns = zip(numbers.tolist(), finished, user, provider, requested, quality, strict=True)
        yield (
            (site, str(n), at, one, other, asked, 60, q, False, "") for n, at, one, other, asked, q in columns
        )
