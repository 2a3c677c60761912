"""Stored reputations: keeping them current, and reading them."""

from reputation.stored.current import current_reputation
from reputation.stored.reading import count_known, explain, read_scores, with_reputation
from reputation.stored.refresh import catch_up, is_current

__all__ = [
    "catch_up",
    "count_known",
    "current_reputation",
    "explain",
    "is_current",
    "read_scores",
    "with_reputation",
]
