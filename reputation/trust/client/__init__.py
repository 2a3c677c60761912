"""A client for the trust service. It needs only the standard library, and this folder works on its own."""

from .cache import Answer
from .service import TrustClient, TrustError

__all__ = ["Answer", "TrustClient", "TrustError"]
