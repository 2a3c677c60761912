from collections import Counter

import numpy as np
import pytest

from reputation.scoring.evidence import DAY, FAILED, IN_TIME, Jobs, sort_with_order
from reputation.scoring.guarded import daily
from reputation.scoring.guarded.daily import DailyCounts


@pytest.mark.parametrize("largest", [3, 2**40, 2**62])
@pytest.mark.parametrize("count", [0, 1, 500])
def test_sorting_gives_the_order_that_a_stable_sort_does(largest, count):
    keys = np.random.default_rng(count).integers(0, largest, count)
    given = keys.tolist()
    order = sort_with_order(keys)
    assert order.tolist() == sorted(range(count), key=given.__getitem__)
    assert keys.tolist() == sorted(given)


@pytest.mark.parametrize("seed", range(10))
def test_batches_in_any_order_merge_to_a_plain_count_of_their_jobs(monkeypatch, seed):
    monkeypatch.setattr(daily, "MERGED_AT_ONCE", 20)
    monkeypatch.setattr(daily, "SAMPLED", 5)
    rng, batches, jobs, failed = np.random.default_rng(seed), [], Counter(), Counter()
    for size in 0, *rng.integers(1, 150, 4):
        provider, user, day, fails = rng.integers([1 + 4 * seed, 4, 3, 2], size=(size, 4)).T
        keys = list(zip(provider.tolist(), user.tolist(), day.tolist(), strict=True))
        jobs.update(keys)
        failed.update(key for key, has_failed in zip(keys, fails, strict=True) if has_failed)
        quality = np.where(fails, FAILED, IN_TIME)
        counts = DailyCounts.of(Jobs(user, provider, day * DAY, np.ones(size), quality, np.zeros(size, bool)))
        batches.append(counts[rng.permutation(len(counts))] if size % 2 else counts)

    merged = DailyCounts.merged_from(batches)
    columns = merged.provider, merged.user, merged.day, merged.jobs, merged.failed
    assert np.column_stack(columns).tolist() == [[*key, jobs[key], failed[key]] for key in sorted(jobs)]
