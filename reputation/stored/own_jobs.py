"""Some members' own jobs as they are now, scored with the last fit, so that no recompute is waited for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from django.db.models import Sum

from reputation.models import Method, Reputation
from reputation.scoring import classic
from reputation.scoring.evidence import Flags, Integers, Jobs, Scores, distinct
from reputation.scoring.guarded.assessment import GuardedAssessment
from reputation.scoring.guarded.daily import DailyCounts
from reputation.scoring.guarded.pairs import Pairs, pairs_of
from reputation.scoring.guarded.self_reports import ignored_reports
from reputation.stored import fits, interactions
from reputation.stored.classic import parameters
from reputation.stored.interactions import COLUMNS, FIELDS, JOBS
from reputation.stored.refresh import catch_up
from reputation.stored.sql import fetch_array, for_each_pair
from vomes.db.bulk import in_values
from vomes.members.models import Member

# Past this many jobs, reading them costs about as much as catching up does.
MOST_JOBS = 500_000


@dataclass(frozen=True)
class OwnJobs:
    """Every job in which one of the members took part, once."""

    members: Integers
    logins: Integers  # theirs
    jobs: Jobs
    ids: Integers
    is_self_reported: Flags
    vetted: Integers
    fit: fits.Fit

    @classmethod
    def read(cls, member_ids: Sequence[int]) -> Self:
        members = np.array(member_ids, dtype=np.int64)
        own = interactions.read_logins("member_id", members)["id"]
        rows = np.concatenate([_rows(own, "user_id"), _rows(own, "provider_id")])
        rows = rows[np.unique(rows["id"], return_index=True)[1]]
        logins = interactions.read_logins("id", distinct(np.r_[own, rows["user_id"], rows["provider_id"]]))
        jobs = interactions.as_jobs(rows, interactions.owners_of(logins))
        vetted = Member.objects.filter(pk__in=in_values(distinct(logins["member"]).tolist()), is_vetted=True)
        vetted_ids = np.array(list(vetted.values_list("pk", flat=True)), dtype=np.int64)
        return cls(members, own, jobs, rows["id"], rows["self_reported"], vetted_ids, fits.read(logins))

    def checked_for(self, member_id: int) -> Self:
        """Return this, unless one member's logins are no longer those that were read. Then read again."""
        logins = interactions.read_logins("member_id", np.array([member_id]))["id"]
        is_same = self.members.tolist() == [member_id] and np.array_equal(logins, self.logins)
        return self if is_same else self.read([member_id])

    @cached_property
    def is_ignored(self) -> Flags:
        """Tell which jobs the guarded method leaves out as an unvetted provider's word."""
        return ignored_reports(self.jobs.user, self.jobs.provider, self.is_self_reported, self.vetted)

    @cached_property
    def assessment(self) -> GuardedAssessment:
        return self._assess(self._pairs)

    @cached_property
    def fitted(self) -> Pairs:
        """Return the pairs as they were when the fit was made."""
        is_old = self.ids <= self.fit.last_interaction
        return self._pairs if is_old.all() else self._pairs_of(self.jobs[is_old & ~self.is_ignored])

    def scores(
        self, method: str, subjects: Integers, observers: Integers, more: Jobs | None = None
    ) -> Scores:
        """Score some of the members, if need be as if they had run `more` jobs. Overrides are not applied."""
        if method == Method.CLASSIC:
            jobs = Jobs.joined([self.jobs, more]) if more else self.jobs
            return classic.score(jobs, subjects, observers, self._parameters)
        if not more:
            return self.assessment.scores(subjects, observers)
        pairs = self._pairs_of(Jobs.joined([self.jobs[~self.is_ignored], more]))
        return self._assess(pairs).scores(subjects, observers)

    def outruns_fit(self) -> bool:
        """Tell whether the last fit cannot place a member: most of their jobs are with partners new to it.

        Nor can it tell which of its own reports count for a member who is an unvetted provider.
        """
        pairs, provider = self._pairs, self.jobs.provider[self.is_self_reported]
        is_new = ~np.isin(pairs.members, self.fit.members)[pairs.partner]
        is_mostly_new = 2 * pairs.total(pairs.jobs * is_new) > pairs.total(pairs.jobs)
        unplaced = np.r_[pairs.members[is_mostly_new], np.setdiff1d(provider, self.vetted)]
        return bool(np.isin(self.members, unplaced).any())

    @cached_property
    def _parameters(self) -> classic.Parameters:
        return parameters()

    @cached_property
    def _pairs(self) -> Pairs:
        return self._pairs_of(self.jobs[~self.is_ignored])

    def _pairs_of(self, jobs: Jobs) -> Pairs:
        return pairs_of(DailyCounts.of(jobs), self.fit.outages)

    def _assess(self, pairs: Pairs) -> GuardedAssessment:
        terms = self.fit.terms_of(pairs.members, self.vetted)
        return GuardedAssessment.of(pairs, terms, pairs.with_sums_of(self.fitted))


def read_or_catch_up(method: str, member_ids: Sequence[int]) -> OwnJobs | None:
    """Return the members' own jobs. Where those will not do, bring the stored reputations up to date instead.

    Call it outside a transaction.
    """
    known = Reputation.objects.filter(method=method, member__in=in_values(member_ids))
    if (known.aggregate(jobs=Sum("interactions"))["jobs"] or 0) <= MOST_JOBS:
        own = OwnJobs.read(member_ids)
        if method == Method.CLASSIC or not own.outruns_fit():
            return own
    catch_up(method)
    return None


def _rows(logins: Integers, role: str) -> np.ndarray:
    columns = f"{COLUMNS}, {JOBS}.id, self_reported IS NOT NULL"
    query, values = for_each_pair(logins, logins, columns, f"{JOBS} WHERE {role} = pair.first")
    return fetch_array([*FIELDS, ("id", "i8"), ("self_reported", "?")], query, values)
