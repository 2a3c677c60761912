from datetime import timedelta

from django.conf import settings
from django.utils import timezone

from vomes.mail.delivery import deliver_mail
from vomes.mail.models import Mail
from vomes.operations.background import periodic

KEEP_MAIL = timedelta(days=30)


@periodic("sweep_outbox", seconds=60)
def sweep_outbox() -> None:
    """Forget old mail, and pick up what a dead worker had claimed or what was queued without EMAIL_URL."""
    now = timezone.now()
    Mail.objects.filter(created_at__lt=now - KEEP_MAIL).delete()
    if settings.VOMES_SMTP and Mail.objects.filter(state=Mail.State.WAITING, due_at__lte=now).exists():
        deliver_mail.enqueue()
