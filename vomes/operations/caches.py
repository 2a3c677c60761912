"""Cache backends. The cache holds rate limits, so without one nobody could sign in."""

import fcntl
import os
import re
from collections.abc import Callable
from typing import Any

from django.core.cache import caches
from django.core.cache.backends.base import BaseCache
from django.core.cache.backends.filebased import FileBasedCache
from django.core.cache.backends.redis import RedisCache

from vomes.operations.outages import Outage

_outage = Outage("Redis cannot be reached, so each machine counts its own rate limits")


class FileCache(FileBasedCache):
    _dir: str

    def add(self, *args: Any, **options: Any) -> bool:
        """Set a key unless it exists, atomically: allauth builds its locks on this."""
        self._createdir()  # type: ignore[attr-defined]
        folder = os.open(self._dir, os.O_RDONLY)
        try:
            fcntl.flock(folder, fcntl.LOCK_EX)
            return super().add(*args, **options)
        finally:
            os.close(folder)


class SharedRedisCache(RedisCache):
    def clear(self) -> None:
        """Delete our own keys. Django's would empty the whole Redis database, which others may be using."""
        client = self._cache.get_client(write=True)
        for key in client.scan_iter(
            match=re.sub(r"[][*?\\]", r"\\\g<0>", self.key_prefix) + ":*", count=1000
        ):
            client.delete(key)


def _on_redis_or_files(method: str) -> Callable[..., Any]:
    def call(_: BaseCache, *args: Any, **options: Any) -> Any:
        from redis import RedisError

        if not _outage.is_on:
            try:
                return getattr(caches["redis"], method)(*args, **options)
            except RedisError as error:
                _outage.begin(error)
        return getattr(caches["files"], method)(*args, **options)

    return call


class RedisOrFileCache(BaseCache):
    """A cache in Redis, which falls back to files in VOMES_HOME while Redis is down."""

    def __init__(self, location: str, params: dict[str, Any]) -> None:
        super().__init__(params)

    add = _on_redis_or_files("add")
    get = _on_redis_or_files("get")
    set = _on_redis_or_files("set")
    touch = _on_redis_or_files("touch")
    incr = _on_redis_or_files("incr")
    delete = _on_redis_or_files("delete")
    clear = _on_redis_or_files("clear")
