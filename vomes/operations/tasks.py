from datetime import timedelta

from django.core.management import call_command
from django.utils import timezone

from vomes.operations.jobs import periodic
from vomes.operations.models import Job

KEEP_FINISHED_JOBS = timedelta(days=7)


@periodic(seconds=3600)
def tidy_up() -> None:
    Job.objects.filter(state=Job.State.DONE, finished_at__lt=timezone.now() - KEEP_FINISHED_JOBS).delete()
    call_command("clearsessions")
