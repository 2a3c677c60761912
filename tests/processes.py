"""Finding the processes that a test has started, and no others."""

from contextlib import suppress
from pathlib import Path

import pytest

PROC = Path("/proc")
needs_proc = pytest.mark.skipif(
    not (PROC / "self/stat").exists(), reason="Finding processes needs Linux's /proc"
)


def descendants(ancestor, argument=None):
    """The living descendants of a process, parents first; or only those started with this argument."""
    parents = {int(path.name): _state_and_parent(path.name)[1] for path in PROC.glob("[0-9]*")}
    family = [ancestor]
    for parent in family:
        family.extend(pid for pid in parents if parents[pid] == parent and is_alive(pid))
    return [pid for pid in family[1:] if argument is None or argument in _arguments(pid)]


def is_alive(pid):
    return _state_and_parent(pid)[0] not in "ZX"


def _state_and_parent(pid):
    with suppress(OSError, ValueError):
        state, parent, *_ = (PROC / f"{pid}/stat").read_text().rpartition(")")[2].split()
        return state, int(parent)
    return "X", None


def _arguments(pid):
    with suppress(OSError):
        return (PROC / f"{pid}/cmdline").read_text().split("\0")
    return []
