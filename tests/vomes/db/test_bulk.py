from django.db import transaction

from vomes.db.bulk import in_values, upsert_columns
from vomes.members.models import Login, Member


def test_a_lookup_takes_more_values_than_a_statement_takes_parameters(db):
    names = ['a "quoted", {braced} \\ name', "NULL", "Ünï", "007"]
    members = Member.objects.bulk_create(Member(name=name) for name in [*names, "7"])
    wanted = [*names, *(f"nobody {number}" for number in range(70_000))]
    assert set(Member.objects.filter(name__in=in_values(wanted))) == set(members[:4])
    assert Member.objects.get(pk__in=in_values([members[0].pk, -1])) == members[0]
    assert not Member.objects.filter(pk__in=in_values([]))


def test_an_upsert_overwrites_by_key_and_adds_the_rest(db):
    ann, bob = Member.objects.bulk_create([Member(name="ann"), Member(name="bob")])
    Login.objects.bulk_create([Login(name="kept", member=ann), Login(name="moved", member=ann)])
    with transaction.atomic():
        upsert_columns(Login, ["name"], name=["moved", "new"], member_id=[bob.pk, bob.pk])
    assert dict(Login.objects.values_list("name", "member")) == {
        "kept": ann.pk,
        "moved": bob.pk,
        "new": bob.pk,
    }
