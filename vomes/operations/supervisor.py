"""Keeping a few processes running until told to stop."""

import ctypes
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Self

from vomes.errors import Refusal

logger = logging.getLogger(__name__)

GRACE_SECONDS = 8
PR_SET_PDEATHSIG = 1
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Supervisor:
    """Starts, restarts and stops child processes.

    Each child has a process group of its own, so Ctrl-C reaches only us, and we stop them in order.
    """

    def __init__(self, shared_descriptor: int) -> None:
        self._commands: dict[str, Sequence[str]] = {}
        self._shared_descriptor = shared_descriptor
        self._children: dict[str, subprocess.Popen[bytes]] = {}
        self._is_stopping = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for child in self._children.values():
            child.terminate()
        deadline = time.monotonic() + GRACE_SECONDS
        for child in self._children.values():
            with suppress(subprocess.TimeoutExpired):
                child.wait(max(deadline - time.monotonic(), 0))
            # A task that is cut short here is taken up again when its lease has lapsed.
            _kill_group(child)

    def start(self, commands: Mapping[str, Sequence[str]]) -> None:
        self._commands |= commands
        for name in commands:
            self._start(name)

    def watch(self) -> Iterator[None]:
        """Replace any child that is killed, yielding five times a second, until a signal says to stop."""
        for number in STOP_SIGNALS:
            # Under nohup, a hang-up is meant to be ignored.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._note_stop)
        while not self._is_stopping:
            yield
            self._replace_killed()

    def _replace_killed(self) -> None:
        time.sleep(0.2)
        for name, child in self._children.items():
            if self._is_stopping or child.poll() is None:
                continue
            if child.returncode > 0:
                raise Refusal(f"The {name} failed with exit status {child.returncode}; its log is above.")
            logger.warning("The %s was stopped. Starting another.", name)
            _kill_group(child)
            self._start(name)

    def _note_stop(self, *_: object) -> None:
        self._is_stopping = True

    def _start(self, name: str) -> None:
        self._children[name] = subprocess.Popen(
            self._commands[name],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            pass_fds=[self._shared_descriptor],
            start_new_session=True,
            preexec_fn=_stop_with_parent,
        )


def _stop_with_parent() -> None:
    """Have the kernel stop this child when the supervisor dies, even if that is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)


def _kill_group(child: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, signal.SIGKILL)
    child.wait()
