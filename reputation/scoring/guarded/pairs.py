"""Daily counts summed for each pair of members who have worked together."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from reputation.scoring.evidence import (
    Flags,
    Floats,
    Integers,
    locate,
    pair_keys,
    run_starts,
    sort_with_order,
    split_pairs,
)
from reputation.scoring.guarded import model
from reputation.scoring.guarded.daily import DailyCounts
from reputation.scoring.guarded.outages import find_outages, outage_keys

NEVER = np.iinfo(np.int32).min


class Days(NamedTuple):
    """Days of work as they count for one party."""

    side: Integers  # the index into the arrays of `Pairs`
    day: Integers
    size: Floats
    trouble: Floats


@dataclass(frozen=True)
class Pairs:
    """Each pair has two sides: what its jobs say about a subject, with the other member as the partner.

    Sides are in order of subject and partner, and members are numbered by their place in `members`.
    """

    members: Integers
    subject: Integers
    partner: Integers
    reverse: Integers  # the pair's other side
    jobs: Integers
    provided: Integers  # those of them with the subject as the provider
    troubled: Integers  # late or failed
    outage_troubled: Integers  # those of them that ended in the partner's outages
    # From here on, outages are left out.
    size: Floats  # in independent jobs
    trouble: Floats
    last_day: Integers
    # For the subject as a user, weighted alike: how far the rate moved over time, and one job's variance.
    drift_variance: Floats
    job_variance: Floats

    counts: DailyCounts
    outages: Integers
    in_outage: Flags  # for each row of `counts`

    def total(self, values: Floats | Integers | Flags) -> Floats:
        """Return each member's sum over the sides of which they are the subject."""
        sums: Floats = np.add.reduceat(values, self._first_sides, dtype=np.float64)
        return sums

    def total_as_partner(self, values: Floats | Integers | Flags) -> Floats:
        return np.bincount(self.partner, values, len(self.members)).astype(np.float64, copy=False)

    @cached_property
    def _first_sides(self) -> Integers:
        return run_starts(self.subject)

    @cached_property
    def log_size(self) -> Floats:
        return np.log(np.maximum(self.size, 1))

    @cached_property
    def keys(self) -> Integers:
        return pair_keys(self.members[self.subject], self.members[self.partner])

    def components(self, links: Flags | slice = slice(None)) -> Integers:
        """Return a number for each member, shared by those whom a chain of the linking sides connects."""
        from scipy.sparse import coo_array, csgraph  # slow to import

        ends = self.subject[links], self.partner[links]
        graph = coo_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(len(self.members),) * 2)
        numbers: Integers = csgraph.connected_components(graph, directed=False)[1]
        return numbers

    def with_sums_of(self, earlier: "Pairs") -> Self:
        """Return these sides with the sums that they had in `earlier`, which are 0 for a new pair."""
        found, places = locate(earlier.keys, self.keys)
        names = "jobs", "troubled", "size", "trouble", "drift_variance", "job_variance"
        sums = {name: np.zeros_like(getattr(self, name)) for name in names}
        for name, column in sums.items():
            column[found] = getattr(earlier, name)[places]
        return replace(self, **sums)

    def days(self) -> Iterator[Days]:
        """Yield the days behind the sums, in parts."""
        for rows, counts in self.counts.by_providers():
            keys = pair_keys(counts.provider, counts.user)
            starts = run_starts(keys)
            sides, lengths = np.searchsorted(self.keys, keys[starts]), np.diff(starts, append=len(keys))
            size, trouble = counts.for_user()
            counted = ~self.in_outage[rows]
            yield Days(np.repeat(self.reverse[sides], lengths), counts.day, size * counted, trouble * counted)
            yield Days(np.repeat(sides, lengths), counts.day, *counts.for_provider())


def pairs_of(counts: DailyCounts, outages: Integers | None = None) -> Pairs:
    """Sum merged counts. Unless the sorted `outage_keys` of the outages are given, find them."""
    in_outage = np.zeros(len(counts), dtype=bool)
    found, parts = [], []
    for rows, part in counts.by_providers():
        size, trouble = part.for_user()
        if outages is None:
            keys, in_outage[rows] = find_outages(part, size, trouble)
            found.append(keys)
        else:
            in_outage[rows] = locate(outages, outage_keys(part.provider, part.day))[0]
        parts.append(_sum_sides(part, size, trouble, in_outage[rows]))
    role_keys, last_days, *sums = zip(*parts, strict=True)

    # Two members may each have been the other's provider.
    keys, side = np.unique(np.concatenate(role_keys), return_inverse=True)
    jobs, provided, troubled, outage_troubled, size, trouble, drift_variance, job_variance = (
        np.bincount(side, np.concatenate(column), len(keys)).astype(np.float64, copy=False) for column in sums
    )
    last_day = np.full(len(keys), NEVER)
    np.maximum.at(last_day, side, np.concatenate(last_days, dtype=np.int64))
    subject_ids, partner_ids = split_pairs(keys)
    starts = run_starts(subject_ids)
    members, reverse = subject_ids[starts], sort_with_order(partner_ids)
    subject = np.repeat(np.arange(len(members)), np.diff(starts, append=len(keys)))
    return Pairs(
        members=members,
        subject=subject,
        partner=subject[reverse],
        reverse=reverse,
        jobs=jobs.astype(np.int64),
        provided=provided.astype(np.int64),
        troubled=troubled.astype(np.int64),
        outage_troubled=outage_troubled.astype(np.int64),
        size=size,
        trouble=trouble,
        last_day=last_day,
        drift_variance=drift_variance,
        job_variance=job_variance,
        counts=counts,
        outages=np.concatenate(found) if outages is None else outages,
        in_outage=in_outage,
    )


def _sum_sides(counts: DailyCounts, size: Floats, trouble: Floats, in_outage: Flags) -> list[np.ndarray]:
    """Return columns of keys, last days and sums: for the users' sides, and then for the providers'."""
    starts = run_starts(pair_keys(counts.provider, counts.user))
    user, provider = counts.user[starts], counts.provider[starts]

    def summed(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, starts, dtype=values.dtype)

    size, trouble = size * ~in_outage, trouble * ~in_outage
    row_troubled, nothing = counts.late + counts.failed, np.zeros(len(starts))
    jobs, troubled, faults = map(summed, (counts.jobs, row_troubled, counts.faults))
    is_other = user != provider  # a job with oneself counts once, as its provider's
    for_user = [summed(size), summed(trouble)]
    for_provider = [summed(each * ~in_outage) for each in counts.for_provider()] if faults.any() else for_user

    used = [pair_keys(user, provider), np.maximum.reduceat(np.where(size > 0, counts.day, NEVER), starts)]
    used += [jobs * is_other, nothing, troubled * is_other, summed(row_troubled * in_outage), *for_user]
    used += _variances(counts.jobs * (size > 0), trouble / (size + model.TINY), starts)
    provided = [pair_keys(provider, user), np.maximum.reduceat(counts.day, starts)]
    provided += [jobs + faults, jobs + faults, troubled + faults, nothing, *for_provider, nothing, nothing]
    return [np.concatenate(column) for column in zip(used, provided, strict=True)]


def _variances(jobs: Integers, rate: Floats, starts: Integers) -> list[Floats]:
    """Return each pair's weighted drift variance and job variance, from the two halves of its days.

    Days count alike here, so that one mistyped job array is not taken for drift.
    """
    lengths = np.diff(starts, append=len(jobs))
    is_early = np.arange(len(jobs)) < np.repeat(starts + lengths // 2, lengths)
    worked = (jobs > 0).astype(np.float64)
    columns = worked, rate, worked / np.maximum(jobs, 1)
    whole = np.array([np.add.reduceat(each, starts) for each in columns])
    early = np.array([np.add.reduceat(each * is_early, starts) for each in columns])

    def mean_and_noise(days: Floats, rates: Floats, inverse_jobs: Floats) -> tuple[Floats, Floats]:
        """Return the mean rate, and its variance as a multiple of one job's."""
        return rates / np.maximum(days, 1), inverse_jobs / np.maximum(days, 1) ** 2

    (mean, noise), (before, noise_before), (after, noise_after) = (
        mean_and_noise(*sums) for sums in (whole, early, whole - early)
    )
    variance = mean * (1 - mean) / np.maximum(1 - noise, 0.5)
    drift = ((before - after) ** 2 - variance * (noise_before + noise_after)) / 2
    precision = early[0] * (whole[0] - early[0]) / np.maximum(whole[0], 1)
    weight = (precision / (precision + 1)) ** 2
    return [weight * drift, weight * variance]
