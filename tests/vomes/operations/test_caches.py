import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from vomes.operations.caches import FileCache, SharedRedisCache


def test_of_many_who_add_the_same_key_to_the_file_cache_one_succeeds(tmp_path):
    cache = FileCache(tmp_path, {})
    with ThreadPoolExecutor(8) as pool:
        for key in "abcdefghij":
            assert sum(pool.map(cache.add, [key] * 8, range(8))) == 1


@pytest.mark.skipif(not os.environ.get("REDIS_URL"), reason="REDIS_URL is not set")
def test_clearing_the_cache_leaves_the_rest_of_redis_alone():
    prefix = os.environ["VOMES_REDIS_PREFIX"]
    ours, theirs = (SharedRedisCache(os.environ["REDIS_URL"], {"KEY_PREFIX": prefix + end}) for end in "*b")
    ours.set("key", 1)
    theirs.set("key", 2)
    ours.clear()
    assert (ours.get("key"), theirs.get("key")) == (None, 2)
