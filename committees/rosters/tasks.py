from committees.rosters.uploads import forget_old_files
from vomes.operations.jobs import periodic


@periodic(seconds=3600)
def tidy_member_lists() -> None:
    forget_old_files()
