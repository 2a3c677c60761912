from django.db.models import Model


def lock(row: Model) -> None:
    """Reload a row and hold it to the end of the transaction, so that a check still stands at the save.

    On SQLite, which has no row locks, the transaction already holds the only write lock.
    """
    row.refresh_from_db(from_queryset=type(row)._default_manager.select_for_update(no_key=True))
