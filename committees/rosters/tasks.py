"""Imported by the workers, so that beat learns of the periodic job."""

from committees.rosters.uploads import forget_old_files

__all__ = ["forget_old_files"]
