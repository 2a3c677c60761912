"""Newcomers who join on a sponsor's word, and their probation."""
