"""A member's copy of their own data, gathered from every table that refers to them.

A model keeps fields out of it by naming them in `private_fields`. Naming the foreign key keeps the rows out.
"""

import json
from collections.abc import Iterator
from typing import Any

from allauth.socialaccount.models import SocialAccount
from django.core.serializers.json import DjangoJSONEncoder
from django.db.models import BinaryField, Field, QuerySet

from vomes.audit.models import AuditEntry
from vomes.members.models import Account, DirectoryEntry, Member
from vomes.members.relations import Reference, references_to

Rows = QuerySet[Any, Any]


def personal_data(member: Member) -> Iterator[str]:
    """Yield one JSON object in pieces, since a provider can have millions of jobs."""
    yield "{"
    for position, (name, rows) in enumerate(_sections(member)):
        yield f'{"," if position else ""}\n"{name}": ['
        for number, row in enumerate(rows.iterator()):
            yield f"{',' if number else ''}\n  {json.dumps(row, cls=DjangoJSONEncoder, ensure_ascii=False)}"
        yield "\n]"
    yield "\n}\n"


def _sections(member: Member) -> Iterator[tuple[str, Rows]]:
    profile = ("name", "full_name", "email", "institution__name", "is_user", "is_provider", "created_at")
    yield "member", Member.objects.filter(pk=member.pk).values(*profile)
    yield "account", Account.objects.filter(member=member).values("email", "is_operator", "last_login")
    yield (
        "single_sign_on",
        SocialAccount.objects.filter(user__member=member).values("provider", "uid", "extra_data"),
    )
    yield (
        "site_directories",
        DirectoryEntry.objects.filter(email=member.email.lower()).values("login", "email"),
    )
    # Who acted, and what they noted, is theirs.
    entries = AuditEntry.objects.filter(subject=member).order_by("pk")
    yield "audit_log", entries.values("at", "action", "summary", "vo__name")
    for reference in [*references_to(member), *references_to(member.logins.all())]:
        if _is_theirs(reference) and reference.rows.exists():
            yield reference.label, reference.rows.order_by("pk").values(*_columns(reference))


def _is_theirs(reference: Reference) -> bool:
    """Return False for rows that only say that the member handled something: those are about others."""
    if reference.rows.model is Account or reference.field in reference.fields_named_in("private_fields"):
        return False
    return not reference.is_optional or reference.field == "author"


def _columns(reference: Reference) -> list[str]:
    private = reference.fields_named_in("private_fields")
    return [
        _column(field)
        for field in reference.rows.model._meta.concrete_fields
        if field.name not in private
        and field.related_model is not Member
        and not isinstance(field, BinaryField)
    ]


def _column(field: Field[Any, Any]) -> str:
    """Give a VO, a login or a group by its name, since its id means nothing to the reader."""
    return f"{field.name}__name" if hasattr(field.related_model, "name") else field.name
