"""Erasing a person.

The member stays, without a name, and keeps the site logins. The jobs behind them are the sites' records,
others' reputations are computed from them, and whoever is later given such a login is given its past too.

Each foreign key to the member is treated as its `on_delete` says, except that a model can name it in
`kept_after_erasure`: those rows stay, and lose their free text.
"""

from django.db import transaction
from django.db.models import CASCADE, Q, TextField, Value
from django.db.models.functions import Replace

from vomes.audit.log import record
from vomes.audit.models import AuditEntry
from vomes.db.locking import lock
from vomes.mail.models import Mail
from vomes.members.actors import SYSTEM, Actor, require
from vomes.members.infrastructure import require_other_operator
from vomes.members.linking import rename
from vomes.members.listings import forget_listing
from vomes.members.lookups import is_generated_name, listed_members
from vomes.members.models import Account, DirectoryEntry, Institution, Member
from vomes.members.relations import Reference, references_to
from vomes.members.signals import member_erasing
from vomes.organizations.models import VO

ERASED = "[erased]"


@transaction.atomic
def erase(actor: Actor, member: Member) -> None:
    require(actor.is_member(member) or actor.is_operator)
    require_other_operator(member)
    # They are about to leave these, and a VO is locked before its members.
    theirs = VO.objects.filter(Q(memberships__member=member) | Q(administrators__member=member))
    for vo in theirs.distinct().order_by("pk"):
        lock(vo)
    lock(member)
    member_erasing.send(Member, member=member)
    emails = _emails_ever_used(member)
    _redact_mail(member, emails)
    AuditEntry.objects.filter(subject=member).update(reason="", before={}, after={})
    Account.objects.filter(member=member).delete()
    DirectoryEntry.objects.filter(email__in=[email.lower() for email in emails]).delete()
    for listed in listed_members(member.email).filter(link_request__person=member):
        forget_listing(listed)
    for reference in references_to(member):
        _release(reference)
    _forget_profile(member)
    by = SYSTEM if actor.is_member(member) else actor
    record(by, "member.erased", "Erased a member's personal data", subject=member)


def _release(reference: Reference) -> None:
    if reference.field in reference.fields_named_in("kept_after_erasure"):
        fields = reference.rows.model._meta.concrete_fields
        if texts := {field.name: "" for field in fields if isinstance(field, TextField)}:
            reference.rows.update(**texts)
    elif reference.is_optional:
        reference.rows.update(**{reference.field: None})
    elif reference.relation.on_delete is CASCADE:
        reference.rows.delete()


def _emails_ever_used(member: Member) -> set[str]:
    changes = AuditEntry.objects.filter(subject=member, action="account.email_changed")
    return {member.email, *(entry.before["email"] for entry in changes)} - {""}


def _redact_mail(member: Member, emails: set[str]) -> None:
    for email in emails:
        Mail.objects.filter(to__iexact=email).delete()
    # A name of one word could be any word.
    for text in emails | ({member.full_name} if " " in member.full_name else set()):
        Mail.objects.filter(Q(subject__contains=text) | Q(body__contains=text)).update(
            subject=Replace("subject", Value(text), Value(ERASED[: len(text)])),
            body=Replace("body", Value(text), Value(ERASED), output_field=TextField()),
        )


def _forget_profile(member: Member) -> None:
    institution_id = member.institution_id
    member.full_name, member.email, member.institution, member.listed_by = "", "", None, None
    member.save()
    Institution.objects.filter(pk__in=[institution_id], members__isnull=True).delete()
    spelled_from_their_name = [login for login in member.logins.all() if is_generated_name(login.name)]
    rename(member, "erased")
    for login in spelled_from_their_name:
        if not any(reference.rows.exists() for reference in references_to(login)):
            login.delete()
