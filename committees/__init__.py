"""Policies, committees, applications, verdicts and reviews."""
