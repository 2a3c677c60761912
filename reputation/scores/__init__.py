"""Stored reputations: keeping them current, and reading them."""

from reputation.scores.reading import count_known, explain, read_scores, with_reputation
from reputation.scores.refresh import catch_up, is_current
from reputation.scores.standing import standing_of

__all__ = [
    "catch_up",
    "count_known",
    "explain",
    "is_current",
    "read_scores",
    "standing_of",
    "with_reputation",
]
