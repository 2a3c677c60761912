"""Nested groups inside a VO, and roles within the VO or a group."""
