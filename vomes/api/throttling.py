import logging
import time
from typing import TYPE_CHECKING

from django.conf import settings
from django.core.cache import cache
from redis import RedisError
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from vomes.api.models import Token

if TYPE_CHECKING:
    from rest_framework.views import APIView

MINUTE = 60

logger = logging.getLogger(__name__)


class TokenThrottle(BaseThrottle):
    """Stops a runaway script. Requests are counted, not rows, so reporting in bulk costs little.

    Simultaneous requests may be counted as one. The file cache has no atomic increment, and this is a brake,
    not a quota.
    """

    ends: float

    def allow_request(self, request: Request, view: "APIView") -> bool:
        if not isinstance(request.auth, Token):
            return True
        key, now = f"api-requests:{request.auth.pk}", time.time()
        try:
            self.ends, count = cache.get(key) or (now + MINUTE, 0)
            if count >= settings.VOMES_API_REQUESTS_A_MINUTE:
                return False
            cache.set(key, (self.ends, count + 1), self.ends - now)
        except (RedisError, OSError):
            logger.warning("The cache is down, so API requests are not being throttled.")
        return True

    def wait(self) -> float:
        return max(1.0, self.ends - time.time())
