import pytest

from tests.cast import make_member
from vomes.errors import Refusal
from vomes.members.lookups import ensure_logins, find_member
from vomes.members.models import Login, Member

pytestmark = pytest.mark.django_db


def test_a_member_is_found_by_any_of_their_logins():
    ada = make_member("ada")
    Login.objects.create(name="a.lovelace@kth", member=ada)
    assert find_member("ada") == find_member("a.lovelace@kth") == ada


@pytest.mark.parametrize("name", ["ADA", "nobody", "a\0b"])
def test_an_unknown_login_is_refused_by_name(name):
    make_member("ada")
    with pytest.raises(Refusal, match=name):
        find_member(name)


def test_new_names_become_members_and_known_ones_keep_their_login():
    known = make_member("ada").logins.get()
    names = ["ada", *(f"u{number}" for number in range(1000)), "u1"]
    ids = ensure_logins(names)
    assert ids["ada"] == known.pk
    assert ids == dict(Login.objects.values_list("name", "pk")) == ensure_logins(names)
    assert Member.objects.count() == len(ids) == 1001


def test_a_name_seen_on_both_sides_is_user_and_provider_and_stays_vetted():
    ensure_logins(["kth"], as_provider=True, vetted=True)
    assert not find_member("kth").is_user
    ensure_logins(["kth"])
    ensure_logins(["kth"], as_provider=True)
    kth = find_member("kth")
    assert (kth.is_user, kth.is_provider, kth.is_vetted) == (True, True, True)


def test_an_import_does_not_vet_a_person_who_took_the_name_of_a_site(member):
    Login.objects.create(name="kth", member=member)
    ensure_logins(["kth"], as_provider=True, vetted=True)
    assert not find_member("kth").is_vetted


@pytest.mark.parametrize("name", ["", "x" * 256, "a\0b"])
def test_a_name_that_cannot_be_stored_is_refused_and_nothing_is_added(name):
    with pytest.raises(Refusal, match="cannot be a login"):
        ensure_logins(["fine", name])
    assert not Member.objects.exists()
