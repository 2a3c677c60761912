"""The standing cast: Olga operates the CI, Alice administers Astro, Mia is in it, Oscar runs Bio."""

import pytest
from django.core.cache import cache
from django.test import Client
from hypothesis import settings

from tests.cast import make_person
from vomes.organizations.models import VO, Administrator, Membership

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


# A file that imports one of these starts real processes.
STARTERS = {"Installation", "Slurm", "Visitor"}


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    """Mark what needs a server or public data as slow, and start servers first so that none ends alone."""
    for item in items:
        if {*STARTERS, "shared_file"} & vars(item.module).keys() or "live_server" in item.fixturenames:
            item.add_marker("slow")
    yield
    items.sort(key=lambda item: not STARTERS & vars(item.module).keys())


@pytest.fixture(autouse=True)
def forget_rate_limits():
    cache.clear()


@pytest.fixture
def operator(db):
    return make_person("olga", is_operator=True)


@pytest.fixture
def vo(db):
    return VO.objects.create(name="Astro", slug="astro")


@pytest.fixture
def other_vo(db):
    return VO.objects.create(name="Bio", slug="bio")


@pytest.fixture
def administrator(vo):
    return Administrator.objects.create(vo=vo, member=make_person("alice")).member


@pytest.fixture
def member(vo):
    return Membership.objects.create(vo=vo, member=make_person("mia")).member


@pytest.fixture
def outsider(other_vo):
    return Administrator.objects.create(vo=other_vo, member=make_person("oscar")).member


@pytest.fixture
def client_of(db):
    def signed_in(member):
        client = Client()
        client.force_login(member.account)
        return client

    return signed_in
