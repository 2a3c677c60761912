"""Bloom histograms: a few bytes that say, never too low, how many new records each client has."""

import base64
import hashlib
import math
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Self, TypedDict

BINS = 5
HASHES = 4
# With four hashes, about one stranger in 400 is mistaken for a member of a bin.
BITS_PER_CLIENT = 16


class BinData(TypedDict):
    upper: int
    bits: str


class HistogramData(TypedDict):
    hashes: int
    bins: list[BinData]


@dataclass(frozen=True)
class Bin:
    """A Bloom filter of the clients that have at most `upper` new records."""

    upper: int
    bits: bytes

    @classmethod
    def of(cls, clients: Collection[str], upper: int, size: int | None) -> Self:
        bits = bytearray(math.ceil((size or len(clients) * BITS_PER_CLIENT) / 8))
        for client in clients:
            for word in _words(client, HASHES):
                byte, bit = divmod(word % (8 * len(bits)), 8)
                bits[byte] |= 1 << bit
        return cls(upper, bytes(bits))

    def holds(self, words: list[int]) -> bool:
        places = (divmod(word % (8 * len(self.bits)), 8) for word in words)
        return all(self.bits[byte] >> bit & 1 for byte, bit in places)


@dataclass(frozen=True)
class Histogram:
    bins: tuple[Bin, ...] = ()
    hashes: int = HASHES

    @classmethod
    def of(cls, counts: Mapping[str, int], bins: int = BINS, bits: int | None = None) -> Self:
        """Bin clients by their counts. Each filter is sized to its clients, unless `bits` fixes the size."""
        distinct = sorted(set(counts.values()))
        step = max(1, math.ceil(len(distinct) / bins))
        groups = [distinct[start : start + step] for start in range(0, len(distinct), step)]
        uppers = {count: group[-1] for group in groups for count in group}
        clients = defaultdict(list)
        for client, count in counts.items():
            clients[uppers[count]].append(client)
        return cls(tuple(Bin.of(clients[upper], upper, bits) for upper in sorted(clients)))

    def estimate(self, client: str) -> int:
        """Return the bound of the highest bin that has the client. It can only overestimate."""
        words = _words(client, self.hashes)
        return max((each.upper for each in self.bins if each.holds(words)), default=0)

    def to_data(self) -> HistogramData:
        bins = [BinData(upper=each.upper, bits=base64.b64encode(each.bits).decode()) for each in self.bins]
        return {"hashes": self.hashes, "bins": bins}

    @classmethod
    def from_data(cls, data: HistogramData) -> Self:
        bins = tuple(Bin(each["upper"], base64.b64decode(each["bits"])) for each in data["bins"])
        return cls(bins, data["hashes"])


def _words(client: str, hashes: int) -> list[int]:
    """Cut SHA-256 into big-endian 32-bit words, which a client in any language can reproduce."""
    digest = hashlib.sha256(client.encode()).digest()
    return [int.from_bytes(digest[4 * i : 4 * i + 4], "big") for i in range(hashes)]
