"""Reviewing members, and what people do about the findings."""
