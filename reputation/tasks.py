from reputation.models import Method
from reputation.records.expiry import expire_jobs, has_expired_records
from reputation.records.undo import remove_import  # noqa: F401  (for workers to find)
from reputation.records.uploads import discard_forgotten_uploads
from reputation.stored.refresh import is_current, refresh_soon
from vomes.operations.background import periodic


@periodic("refresh_stale_scores", seconds=60)
def refresh_stale_scores() -> None:
    """Catches what nobody announces: changed settings, vetting, and memberships that begin or lapse."""
    if not all(is_current(method) for method in Method.values):
        refresh_soon()


@periodic("tidy_uploads", seconds=3600)
def tidy_uploads() -> None:
    discard_forgotten_uploads()


@periodic("start_expiry", seconds=3600)
def start_expiry() -> None:
    if has_expired_records():
        expire_jobs.enqueue()
