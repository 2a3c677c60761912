"""Finding members by their logins, and making members for names not seen before."""

import re
import secrets
from collections.abc import Iterable

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Lower
from django.utils.text import slugify

from vomes.db.bulk import in_values
from vomes.errors import Refusal
from vomes.members.models import NAME_LENGTH, Login, Member
from vomes.members.texts import is_one_line

SLUG_LENGTH = 24


def find_member(name: str) -> Member:
    member = Member.objects.filter(logins__name=name).first() if is_one_line(name) else None
    if member is None:
        raise Refusal(f"No member has the login “{name[:NAME_LENGTH]}”.")
    return member


def listed_members(email: str) -> QuerySet[Member]:
    """Return the members who came with this email on a list, and have no account."""
    without_account = Member.objects.filter(account__isnull=True).exclude(email="")
    return without_account.alias(address=Lower("email")).filter(address=email.lower()).order_by("pk")


def unused_name(full_name: str) -> str:
    """Return a new member name. Its random suffix keeps it from being a login that a site reports."""
    stem = slugify(full_name)[:SLUG_LENGTH].strip("-_") or "member"
    while Login.objects.filter(name=(name := f"{stem}-{secrets.token_hex(3)}")).exists():
        continue
    return name


def is_generated_name(name: str) -> bool:
    return re.fullmatch(r"[\w-]+-([0-9a-f]{6}){1,2}", name) is not None


@transaction.atomic
def ensure_logins(names: Iterable[str], *, as_provider: bool = False, vetted: bool = False) -> dict[str, int]:
    """Return the id of each name's login. A new name becomes a member of its own."""
    # Two imports that insert in the same order cannot deadlock.
    ordered = sorted(set(names))
    ids = _login_ids(ordered)
    if new := [name for name in ordered if name not in ids]:
        _create(new, as_provider, vetted)
        ids |= _login_ids(new)
    _mark_role(list(ids.values()), as_provider=as_provider, vetted=vetted)
    return ids


def _login_ids(names: list[str]) -> dict[str, int]:
    for name in names:
        if not name or len(name) > NAME_LENGTH or "\0" in name:
            raise Refusal(f"{name[:40]!r} cannot be a login: it needs 1 to {NAME_LENGTH} characters of text.")
    return dict(Login.objects.filter(name__in=in_values(names)).values_list("name", "pk"))


def _create(names: list[str], as_provider: bool, vetted: bool) -> None:
    roles = {"is_user": not as_provider, "is_provider": as_provider, "is_vetted": vetted}
    Member.objects.bulk_create([Member(name=name, **roles) for name in names], ignore_conflicts=True)
    members = Member.objects.filter(name__in=in_values(names))
    logins = [Login(name=name, member_id=pk) for name, pk in sorted(members.values_list("name", "pk"))]
    Login.objects.bulk_create(logins, ignore_conflicts=True)
    # Someone may have linked one of these names to a person meanwhile, which leaves our member without it.
    members.exclude(logins__name=F("name")).delete()


def _mark_role(login_ids: list[int], *, as_provider: bool, vetted: bool = False) -> None:
    """Note that the holders of these logins have run jobs, or provided for them."""
    role = "is_provider" if as_provider else "is_user"
    holders = Member.objects.filter(logins__in=in_values(login_ids))
    holders.filter(**{role: False}).update(**{role: True})
    if vetted:
        # Only the operator vets a person, who may have claimed the name before any site used it.
        holders.filter(is_vetted=False, account__isnull=True).update(is_vetted=True)


def address_in(text: str) -> str:
    """Return the email in what a mail program copies, such as "Ann Lee <ann@example.org>", or the text."""
    found = re.search(r"(?:<|^mailto:)([^<>\s]+)>?$", text)
    return found[1] if found else text


def going_by(members: QuerySet[Member], text: str) -> list[Member]:
    """Return up to two of the members whom the text names, so that the caller can tell if it is ambiguous.

    A login comes first, then an email or a full name, then a login without its site.
    """
    for condition in (
        Q(pk__in=Login.objects.filter(name=text).values("member")),
        Q(email__iexact=address_in(text)) | Q(full_name__folded=text),
        Q(pk__in=Login.objects.filter(name__istartswith=f"{text}@").values("member")),
    ):
        if matches := list(members.filter(condition)[:2]):
            return matches
    return []
