"""Stored reputations: keeping them current, and reading them."""

from reputation.scores.history import history
from reputation.scores.reading import count_known, explain, read_scores, signed_ratio
from reputation.scores.refresh import catch_up, is_current

__all__ = ["catch_up", "count_known", "explain", "history", "is_current", "read_scores", "signed_ratio"]
