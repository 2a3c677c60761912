"""Readers of job logs and tables. Nothing here knows of Django or of the database."""
