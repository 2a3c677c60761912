"""Utility-based reputation: service levels, permitted actions and the broker."""
