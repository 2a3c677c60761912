"""Trying a policy on real members before it is saved."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from committees.fuzzy.thresholds import Stance
from committees.judging.evaluation import active_member_ids, evaluate
from committees.models import Outcome, Policy
from committees.policy.policies import current_policy
from committees.policy.representatives import sitting_representatives
from reputation.models import Reputation
from reputation.scoring.evidence import Floats
from reputation.stored import read_scores
from vomes.errors import Refusal
from vomes.organizations.models import Membership

# Enough to draw a distribution, and few enough that a page costs the same for any VO.
SAMPLE = 200
# The shares of the CI's active members that a suggestion leaves under Unr, Ind and Rel.
SUGGESTED_SHARES = (0.05, 0.15, 0.30)
LEAST_GAP = 0.02
LEAST_TO_SUGGEST = 20


@dataclass(frozen=True)
class ChangedVerdict:
    member_id: int
    is_applicant: bool
    before: str
    after: str


@dataclass(frozen=True)
class Preview:
    before: Counter[str]
    after: Counter[str]
    changes: list[ChangedVerdict]

    @property
    def totals(self) -> list[tuple[str, int, int]]:
        return [(outcome, self.before[outcome], self.after[outcome]) for outcome in Outcome.values]


def preview_policy(draft: Policy) -> Preview:
    """Return whose verdict would change, among the VO's active members and the applicants in its queue."""
    vo, current = draft.vo, current_policy(draft.vo)
    applicants = list(vo.applications.undecided().values_list("member", flat=True))
    found: list[ChangedVerdict] = []
    for members, are_applicants in (applicants, True), (active_member_ids(vo), False):
        before, after = (
            evaluate(each, members, as_applicants=are_applicants).outcomes for each in (current, draft)
        )
        found += [
            ChangedVerdict(member, are_applicants, *pair)
            for member, *pair in zip(members, before, after, strict=True)
        ]
    return Preview(
        before=Counter(each.before for each in found),
        after=Counter(each.after for each in found),
        changes=[each for each in found if each.before != each.after],
    )


def sample_of_members(policy: Policy) -> list[int]:
    active = policy.vo.memberships.filter(status=Membership.Status.ACTIVE)
    return list(active.order_by("-member").values_list("member", flat=True)[:SAMPLE])


def combined_reputations(policy: Policy, members: list[int]) -> Floats:
    """Return Cr, averaged over the committee, of those members who have enough jobs."""
    observers = [each.member_id for each in sitting_representatives(policy.vo)]
    scores = read_scores(policy.method, members, observers)
    local = scores.local_value.mean(axis=1) if observers else scores.global_value
    combined: Floats = policy.alpha * local + (1 - policy.alpha) * scores.global_value
    return combined[scores.interactions >= policy.least_interactions]


def thresholds_by_rank(policy: Policy) -> Stance:
    """Return the thresholds that leave `SUGGESTED_SHARES` of the members with enough jobs below them."""
    active = Reputation.objects.filter(method=policy.method, interactions__gte=policy.least_interactions)
    members = list(active.order_by("member").values_list("member", flat=True))
    if len(members) < LEAST_TO_SUGGEST:
        raise Refusal(
            f"A suggestion needs {LEAST_TO_SUGGEST} members with enough jobs, and there are {len(members)}."
        )
    values = combined_reputations(policy, members[:: 1 + len(members) // (10 * SAMPLE)])
    unr, ind, rel = np.quantile(values, SUGGESTED_SHARES).tolist()
    rel = round(max(rel, 2 * LEAST_GAP), 2)
    ind = round(min(max(ind, LEAST_GAP), rel - LEAST_GAP), 2)
    return Stance(policy.alpha, round(min(unr, ind - LEAST_GAP), 2), ind, rel)
