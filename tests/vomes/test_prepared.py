from django.db.models import F, Q

from tests.cast import make_member
from vomes.members.models import Member
from vomes.prepared import prepared


def test_a_query_is_built_once_and_answers_for_the_ids_of_each_call(db):
    built = []

    @prepared
    def between(first, last):
        built.append(first)
        rows = Member.objects.filter(Q(pk__gt=first, pk__lte=last) | Q(pk=first), is_user=True)
        return rows.exclude(name="cy").annotate(label=F("name")).order_by("-pk")

    ann, bob, cy, dee = map(make_member, ["ann", "bob", "cy", "dee"])
    assert between(ann.pk, cy.pk) == [bob, ann]
    assert [(each.label, each.created_at) for each in between(cy.pk, dee.pk)] == [("dee", dee.created_at)]
    assert len(built) == 1
