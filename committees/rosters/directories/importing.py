"""Importing a site's directory. It makes nobody a member of anything, and shows nothing to any VO."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models.functions import Lower

from committees.rosters.checking import complaint_about, in_named_column
from committees.rosters.formats.directory import DirectoryRow
from reputation.formats.problems import BadRow, BadValue
from reputation.formats.values.names import parse_name
from vomes.audit.log import record
from vomes.db.bulk import in_values, insert_rows
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.members.infrastructure import locked_infrastructure
from vomes.members.models import Account, DirectoryEntry, Login
from vomes.members.proofs import apply_directories
from vomes.members.texts import clean_email, clean_line
from vomes.operations.background import slow_task

OPERATOR_ONLY = "Only the operator says how logins are proved."

# The counts that are reported, in this order.
COUNTS = {
    "logins": "logins",
    "new": "new to the directory",
    "on_record": "in the job records",
    "with_account": "with an email that is already confirmed",
    "shared": "with a shared mailbox, left to a person",
    "reassigned": "passed to another email, left to a person",
    "without_email": "skipped for having no email",
    "bad_rows": "bad rows",
}


@dataclass
class Directory:
    """A checked directory. `emails` holds lower-case addresses by `login@site`."""

    site: str
    emails: dict[str, frozenset[str]] = field(default_factory=dict)
    without_email: int = 0
    bad_rows: list[BadRow] = field(default_factory=list)


def check_directory(site: str, rows: Iterable[DirectoryRow | BadRow]) -> Directory:
    directory, places = Directory(clean_line(site, "A site", "site")), dict[str, str]()
    for row in rows:
        if isinstance(row, BadRow):
            directory.bad_rows.append(row)
        elif not row.emails:
            directory.without_email += 1
        else:
            try:
                _add(directory, row, places)
            except BadValue as problem:
                directory.bad_rows.append(BadRow.of(problem, row.place, row.text))
    if not directory.emails:
        complaint = complaint_about(directory.bad_rows) if directory.bad_rows else ""
        raise Refusal(f"The directory has no login with an email. {complaint}".rstrip())
    return directory


def count_changes(directory: Directory) -> dict[str, int]:
    """Return what importing would do, by the names in COUNTS."""
    stored, emails = _stored(directory.site), directory.emails
    uses = Counter(email for addresses in (stored | emails).values() for email in addresses)
    confirmed = set(Account.objects.filter(emailaddress__verified=True).values_list("email", flat=True))
    return {
        "logins": len(emails),
        "new": len(emails.keys() - stored.keys()),
        "on_record": Login.objects.filter(name__in=in_values(emails)).count(),
        "with_account": sum(not confirmed.isdisjoint(addresses) for addresses in emails.values()),
        "shared": sum(all(uses[email] > 1 for email in addresses) for addresses in emails.values()),
        "reassigned": len(_reassigned(directory, stored)),
        "without_email": directory.without_email,
        "bad_rows": len(directory.bad_rows),
    }


def described(counts: dict[str, int]) -> list[tuple[int, str]]:
    return [(counts[name], phrase) for name, phrase in COUNTS.items() if counts[name] or name == "on_record"]


@transaction.atomic
def import_directory(actor: Actor, directory: Directory, *, skip_bad_rows: bool = False) -> dict[str, int]:
    """Store the logins, keeping the site's others, and return the counts. A task then does the proving."""
    require(actor.is_operator, OPERATOR_ONLY)
    if directory.bad_rows and not skip_bad_rows:
        raise Refusal(complaint_about(directory.bad_rows))
    locked_infrastructure()
    site, counts, stored = directory.site, count_changes(directory), _stored(directory.site)
    changed = {login: emails for login, emails in directory.emails.items() if stored.get(login) != emails}
    if not changed:
        return counts
    outdated = DirectoryEntry.objects.filter(login__in=in_values(changed))
    reassigned = _reassigned(directory, stored) | set(
        outdated.filter(was_reassigned=True).values_list("login", flat=True)
    )
    used = set(outdated.filter(is_used=True).values_list("login", "email"))
    outdated.delete()
    insert_rows(
        [
            DirectoryEntry(
                site=site,
                login=login,
                email=email,
                was_reassigned=login in reassigned,
                is_used=(login, email) in used,
            )
            for login, emails in changed.items()
            for email in sorted(emails)
        ]
    )
    record(actor, "directory.imported", "Imported a site's directory", after={"site": site, **counts})
    apply_directory.enqueue(site=site)
    return counts


@transaction.atomic
def remove_directory(actor: Actor, site: str) -> None:
    """Forget a site's directory, and which of its logins were reassigned. Proved logins stay."""
    require(actor.is_operator, OPERATOR_ONLY)
    if not DirectoryEntry.objects.filter(site=site).delete()[0]:
        raise Conflict(f"{site} has no directory.")
    record(actor, "directory.removed", "Removed a site's directory", before={"site": site})


@slow_task("apply_directory")
def apply_directory(*, site: str) -> None:
    """Prove the logins of those who had confirmed their email before the directory came."""
    apply_directories(
        set(DirectoryEntry.objects.filter(site=site, is_used=False).values_list("email", flat=True))
    )


def _add(directory: Directory, row: DirectoryRow, places: dict[str, str]) -> None:
    at_site = f"@{directory.site}"
    login = parse_name(parse_name(row.login.removesuffix(at_site), "login") + at_site, "login")
    for email in row.emails:
        in_named_column("email", clean_email, email)
    emails = frozenset(email.strip().lower() for email in row.emails)
    if login in places and directory.emails.get(login) != emails:
        # Neither row is believed, whichever came first.
        directory.emails.pop(login, None)
        raise BadValue(f"{places[login]} gives this login another email", field="email")
    directory.emails[login], places[login] = emails, row.place


def _stored(site: str) -> dict[str, frozenset[str]]:
    emails = defaultdict[str, frozenset[str]](frozenset)
    for login, email in DirectoryEntry.objects.filter(site=site).values_list("login", "email"):
        emails[login] |= {email}
    return dict(emails)


def _reassigned(directory: Directory, stored: dict[str, frozenset[str]]) -> set[str]:
    """Return the logins that keep none of their emails, unless the new one is already their holder's."""
    emails = directory.emails
    moved = {login for login in emails.keys() & stored.keys() if emails[login].isdisjoint(stored[login])}
    held = Login.objects.filter(name__in=in_values(moved)).exclude(basis=Login.Basis.VO)
    return moved - {
        login for login, email in held.values_list("name", Lower("member__email")) if email in emails[login]
    }
