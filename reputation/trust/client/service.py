"""The calls to the trust service."""

import json
import math
import time
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import Request, urlopen

from .bloom import Histogram
from .cache import Answer, AnswerCache

BATCH = 1000


class TrustError(Exception):
    """The service refused the call, or could not be reached, in which case `status` is None."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class TrustClient:
    """One service's view of trust: its scoring function, its threshold and its cache. Use one a thread.

    Recent activity is fetched when the last fetch is `refresh` seconds old, which is how long a new
    record can go unnoticed. The whole cache is dropped every `max_age` seconds.
    """

    def __init__(
        self,
        url: str,
        token: str,
        *,
        function: str | Mapping[str, object] = "ebay",
        options: Mapping[str, object] | None = None,
        threshold: float = 0,
        refresh: float = 5,
        max_age: float = 3600,
        timeout: float = 30,
    ) -> None:
        if urlsplit(url).scheme not in ("http", "https"):
            raise ValueError("The address of the service must start with https:// or http://.")
        self._root = f"{url.rstrip('/')}/api/v1/trust/"
        self._token = token
        self._question = {"function": function, "options": options or {}, "threshold": threshold}
        self._refresh, self._max_age, self._timeout = refresh, max_age, timeout
        self._cache = AnswerCache()
        self._cursor = ""
        self._refreshed = self._cleared = -math.inf

    def report(self, client: str, service: str, feedback: float, **details: object) -> None:
        """Report one dealing. `details` are `attributes`, `path`, `time` and `reference`."""
        self.report_many([{"client": client, "service": service, "feedback": feedback, **details}])

    def report_many(self, reports: Iterable[Mapping[str, object]]) -> int:
        """Send reports in batches, each stored whole or not at all. Returns how many were new."""
        waiting, stored = iter(reports), 0
        while batch := list(islice(waiting, BATCH)):
            stored += self._call("feedback/", batch)["stored"]
        return stored

    def evaluate(self, client: str) -> Answer:
        """Grant or deny, asking the service only if the answer could have changed."""
        if time.monotonic() - self._refreshed >= self._refresh:
            self._catch_up()
        if answer := self._cache.get(client):
            return answer
        reply = self._call("evaluate/", {"client": client, **self._question})
        answer = Answer(reply["score"], reply["granted"], reply["margin"])
        self._cache.keep(client, answer)
        return answer

    def _catch_up(self) -> None:
        now = time.monotonic()
        reply = self._call("activity/" + (f"?{urlencode({'since': self._cursor})}" if self._cursor else ""))
        if reply["reset"] or now - self._cleared >= self._max_age:
            self._cache.clear()
            self._cleared = now
        self._cache.note(Histogram.from_data(reply["histogram"]))
        self._cursor, self._refreshed = reply["cursor"], now

    def _call(self, route: str, body: object = None) -> Any:
        data = None if body is None else json.dumps(body).encode()
        request = Request(self._root + route, data, {"Content-Type": "application/json"})
        # Unredirected, so that the token never follows a redirect to another host.
        request.add_unredirected_header("Authorization", f"Bearer {self._token}")
        try:
            with urlopen(request, timeout=self._timeout) as response:
                return json.load(response)
        except HTTPError as error:
            with error:
                raise TrustError(error.read().decode(errors="replace"), error.code) from None
        except (OSError, ValueError) as error:
            raise TrustError(f"No usable answer from the trust service: {error}") from error
