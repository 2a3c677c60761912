"""The Celery application. Its one task has a worker run what is due in the task table."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vomes.settings")
# The system checks import every page, which a worker never serves.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

app = Celery("vomes")
app.config_from_object("django.conf:settings", namespace="CELERY")


@app.task(name="vomes.work")
def work(queue: str) -> None:
    # Celery imports this module before Django can load models.
    from vomes.operations.worker import drain

    drain(queue)
