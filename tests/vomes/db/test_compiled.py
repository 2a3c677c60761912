from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import Exists, OuterRef
from django.utils import timezone

from tests.cast import make_member
from tests.clock import Calendar
from vomes.db import compiled
from vomes.db.compiled import Clock
from vomes.members.models import Member
from vomes.organizations.models import VO, Membership


def with_access(vo):
    administers = Exists(vo.administrators.filter(member=OuterRef("member")))
    memberships = vo.memberships.in_good_standing().annotate(administers=administers)
    return memberships.select_related("member").order_by("member__name")


def expiring(vo):
    return vo.memberships.filter(expires_at__lte=Clock(timedelta(days=3)))


def name_of(vo, member_id):
    return vo.memberships.filter(member=member_id).values_list("member__name", flat=True)


def test_each_call_gets_the_rows_of_its_own_arguments(vo, other_vo, member, django_assert_num_queries):
    for each, name in (vo, "ben"), (other_vo, "cem"):
        each.memberships.create(member=make_member(name))
    vo.administrators.create(member=member)
    with django_assert_num_queries(2):
        found = [compiled.rows(with_access, each) for each in (vo, other_vo)]
        shown = [[(row.vo.slug, row.member.name, row.administers) for row in rows] for rows in found]
    assert shown == [[("astro", "ben", False), ("astro", member.name, True)], [("bio", "cem", False)]]
    assert found[0][1].administers is True
    assert found[0][1].joined_at == Membership.objects.get(member=member).joined_at
    assert [compiled.count(with_access, each) for each in (vo, other_vo)] == [2, 1]


def test_an_id_is_an_argument_too_however_large(vo, other_vo, member):
    assert compiled.first(name_of, vo, member.pk) == member.name
    assert compiled.first(name_of, other_vo, member.pk) is None
    assert compiled.first(name_of, vo, 10**30) is None


def test_the_clock_is_read_each_time(vo, member, time_machine):
    calendar = Calendar(time_machine)
    vo.memberships.update(expires_at=calendar.day(10))
    counts = []
    for day in 0, 8, 11:
        calendar.go_to(day)
        counts.append((len(compiled.rows(with_access, vo)), compiled.count(expiring, vo)))
    assert counts == [(1, 0), (1, 1), (0, 1)]


def test_a_query_that_would_freeze_the_time_is_refused(vo):
    with pytest.raises(ValueError, match="use Clock"):
        compiled.rows(lambda vo: vo.memberships.filter(expires_at__gt=timezone.now()), vo)


def test_a_query_that_would_keep_one_instances_field_is_refused(vo):
    with pytest.raises(VO.DoesNotExist):
        compiled.rows(lambda vo: Member.objects.filter(name=vo.slug), vo)


def test_each_thread_uses_its_own_connection(transactional_db, vo, member):
    def count_and_close():
        try:
            return len(compiled.rows(with_access, vo))
        finally:
            connection.close()

    assert len(compiled.rows(with_access, vo)) == 1
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(count_and_close).result() == 1
