"""Readers of job logs and tables, one a file. No Django."""
