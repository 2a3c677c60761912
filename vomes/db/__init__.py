"""Database helpers that every app may use."""

from vomes.db import text  # noqa: F401  (registers a lookup before the first connection opens)
