"""Rita, a provider, represents Astro. She has run 100 jobs for each of three users."""

from itertools import count

import pytest

from committees.policy.policies import change_policy
from committees.policy.representatives import appoint
from reputation.formats.outcomes import Job
from reputation.records.imports import store_jobs
from reputation.stored import catch_up
from tests.cast import make_person
from vomes.members.actors import COMMAND_LINE
from vomes.members.lookups import find_member
from vomes.organizations.models import Membership


@pytest.fixture
def run_jobs(db):
    numbers = count(1)

    def run(user, in_time, late, failed, *, at="elsewhere", provider_fault=False):
        qualities = [-1] * failed + [0] * late + [1] * in_time
        jobs = [
            Job(at, str(number), number, user, at, 3600, 60, quality, provider_fault)
            for quality, number in zip(qualities, numbers, strict=False)
        ]
        store_jobs(COMMAND_LINE, jobs, name="jobs")
        catch_up("classic")
        return find_member(user)

    return run


@pytest.fixture
def rita(vo, run_jobs):
    member = Membership.objects.create(vo=vo, member=make_person("rita")).member
    change_policy(COMMAND_LINE, vo, method="classic", judge="fknn", alpha=0.4, unr=0.6, ind=0.67, rel=0.75)
    run_jobs("good", 100, 0, 0, at="rita")
    run_jobs("fair", 90, 0, 10, at="rita")
    run_jobs("poor", 40, 0, 60, at="rita")
    return appoint(COMMAND_LINE, vo, member)
