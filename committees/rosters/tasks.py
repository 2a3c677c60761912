from committees.rosters.directories import importing  # noqa: F401  (registers its task)
from committees.rosters.uploads import forget_old_files
from vomes.operations.background import periodic


@periodic("tidy_member_lists", seconds=3600)
def tidy_member_lists() -> None:
    forget_old_files()
