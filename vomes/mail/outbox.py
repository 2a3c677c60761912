"""Mail is stored with the change that causes it, so a rollback sends nothing and a crash loses nothing."""

import uuid
from collections.abc import Iterable, Mapping
from functools import cache

from django.conf import settings
from django.db import transaction
from django.template import Context, Engine, Template
from django.utils import timezone

from vomes.audit.log import record
from vomes.db.bulk import insert_rows
from vomes.errors import Conflict
from vomes.mail.delivery import deliver_mail
from vomes.mail.models import Mail
from vomes.members.actors import Actor, require

# Stands for the template's own first line break, which a line break in someone's name cannot pass for.
END_OF_SUBJECT = uuid.uuid4().hex


def queue_mail(to: str, template: str, context: Mapping[str, object]) -> None:
    """Queue templates/mail/TEMPLATE.txt, whose first line is the subject. No address, no mail."""
    queue_mails(template, [(to, context)])


def queue_mails(template: str, letters: Iterable[tuple[str, Mapping[str, object]]]) -> None:
    """Queue a mail for each (address, context), in the same few queries however many there are."""
    _store([_mail(to, *_render(template, context)) for to, context in letters if to])


def queue_text(to: str, subject: str, body: str) -> None:
    _store([_mail(to, subject, body)])


@transaction.atomic
def retry_mail(actor: Actor, mail: Mail) -> None:
    require(actor.is_operator)
    failed = Mail.objects.filter(pk=mail.pk, state=Mail.State.FAILED)
    if not failed.update(state=Mail.State.WAITING, attempts=0, due_at=timezone.now()):
        raise Conflict("This mail is already on its way.")
    record(actor, "mail.retried", "Sent a failed mail again", after={"mail": mail.pk})
    deliver_mail.enqueue()


def _store(mails: list[Mail]) -> None:
    insert_rows(mails)
    if mails and settings.VOMES_SMTP:
        deliver_mail.enqueue()


def _mail(to: str, subject: str, body: str) -> Mail:
    return Mail(to=to, subject=" ".join(subject.split())[:255], body=body.strip() + "\n")


def _render(template: str, context: Mapping[str, object]) -> tuple[str, str]:
    values = Context({**context, "site_url": settings.VOMES_URL}, autoescape=False)
    subject, _, body = _marked_template(template).render(values).partition(END_OF_SUBJECT)
    return subject, body


@cache
def _marked_template(name: str) -> Template:
    engine = Engine.get_default()
    return engine.from_string(engine.get_template(f"mail/{name}.txt").source.replace("\n", END_OF_SUBJECT, 1))
