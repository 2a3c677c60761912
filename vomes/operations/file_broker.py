"""The broker of an installation without Redis: Kombu's filesystem transport, made safe for nudges."""

import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps, loads

MOST_WAITING_NUDGES = 64


class Channel(filesystem.Channel):
    supports_fanout = False

    def _put(self, queue: str, payload: object, **options: Any) -> None:  # type: ignore[override]
        # Nudges are all alike, so there is no point in piling them up while no worker runs.
        if len(self._messages(queue)) >= MOST_WAITING_NUDGES:
            return
        # Kombu fills the file in place, where a worker can read it empty and crash.
        draft = Path(self.data_folder_out, f"{uuid.uuid4().hex}.draft")
        draft.write_text(dumps(payload))
        draft.rename(draft.with_suffix(f".{queue}.msg"))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        # Kombu takes a message by moving it to /tmp, which is a copy when that is another file system.
        for message in self._messages(queue):
            try:
                text = message.read_text()
                message.unlink()
                return loads(text)
            except (FileNotFoundError, ValueError):
                continue  # Taken by another worker, or cut short by a power failure.
        raise Empty

    def _messages(self, queue: str) -> list[Path]:
        return list(Path(self.data_folder_in).glob(f"*.{queue}.msg"))


class Transport(filesystem.Transport):
    Channel = Channel
    polling_interval = 0.1
