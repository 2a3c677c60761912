from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone

from vomes.operations.background import periodic
from vomes.operations.models import Task

KEEP_FINISHED_TASKS = timedelta(days=7)


@periodic("tidy_up", seconds=3600)
def tidy_up() -> None:
    Task.objects.filter(state=Task.State.DONE, finished_at__lt=timezone.now() - KEEP_FINISHED_TASKS).delete()
    call_command("clearsessions")
