import hashlib
import random
import struct
import subprocess
import sys
from pathlib import Path

import pytest

from reputation.trust import client
from reputation.trust.client.bloom import Histogram
from reputation.trust.client.cache import Answer, AnswerCache


def test_the_papers_four_clients_fall_into_two_bins():
    histogram = Histogram.of({"C1": 1, "C2": 2, "C3": 3, "C4": 4}, bins=2)
    assert [histogram.estimate(name) for name in ("C1", "C2", "C3", "C4", "C5")] == [2, 2, 4, 4, 0]


@pytest.mark.parametrize("bits", [8, 32, None])
def test_a_histogram_never_underestimates_however_crowded(bits):
    rng = random.Random(1)
    counts = {f"client é{number}": int(rng.paretovariate(1)) for number in range(500)}
    histogram = Histogram.from_data(Histogram.of(counts, bits=bits).to_data())
    assert len(histogram.bins) <= 5
    assert all(histogram.estimate(name) >= count for name, count in counts.items())


def test_few_idle_clients_are_mistaken_for_active_ones():
    histogram = Histogram.of({f"active{number}": 1 for number in range(1000)})
    assert sum(histogram.estimate(f"idle{number}") for number in range(2000)) < 20


def test_the_bits_are_laid_out_as_documented():
    words = struct.unpack(">4I", hashlib.sha256(b"ada").digest()[:16])
    (only,) = Histogram.of({"ada": 1}, bits=64).bins
    assert int.from_bytes(only.bits, "little") == sum({1 << word % 64 for word in words})


def test_an_answer_is_kept_until_activity_adds_up_to_more_than_its_margin():
    cache = AnswerCache()
    cache.keep("ada", Answer(5, True, margin=5))
    cache.note(Histogram.of({"ada": 3}))
    cache.note(Histogram.of({"ada": 2}))
    assert cache.get("ada") == Answer(5, True, margin=0, cached=True)
    cache.note(Histogram.of({"ada": 1}))
    assert cache.get("ada") is None


def test_a_full_cache_forgets_its_oldest_answer():
    cache = AnswerCache(capacity=2)
    for name in "abc":
        cache.keep(name, Answer(1, True, 1))
    assert [name for name in "abc" if cache.get(name)] == ["b", "c"]


@pytest.mark.parametrize(("module", "depth"), [("reputation.trust.client", 3), ("client", 1)])
def test_the_client_imports_with_only_the_standard_library(module, depth):
    command = [sys.executable, "-S", "-c", f"import {module}; print({module}.TrustClient.__name__)"]
    done = subprocess.run(command, cwd=Path(client.__file__).parents[depth], capture_output=True, text=True)
    assert done.stdout.strip() == "TrustClient", done.stderr
