"""What a member list says of one person, whatever its format."""

from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum
from typing import NamedTuple

from reputation.formats import limits
from reputation.formats.problems import BadValue, in_column, quoted
from reputation.formats.values.names import parse_name
from reputation.formats.values.times import DateOrder, parse_time
from vomes.exports.subjects.names import BadSubject, Subject
from vomes.exports.subjects.reading import read_subject

LAST_SECOND = datetime(9999, 12, 30, tzinfo=UTC).timestamp()


class Role(StrEnum):
    MEMBER = "member"
    REPRESENTATIVE = "representative"
    ADMIN = "admin"


class ListedStatus(StrEnum):
    ACTIVE = "active"
    SUSPENDED = "suspended"
    WITHHELD = "withheld"  # the format has a place for it, and this export left it out


class ListedCertificate(NamedTuple):
    subject: Subject
    issuer: Subject | None = None
    is_suspended: bool = False


@dataclass(frozen=True)
class MemberEntry:
    """`login` is empty in the formats that know people only by their certificates."""

    place: str
    text: str
    login: str = ""
    full_name: str = ""
    email: str = ""
    institution: str = ""
    roles: frozenset[Role] = frozenset()
    weight: float | None = None
    certificates: tuple[ListedCertificate, ...] = ()
    standing: ListedStatus | None = None
    suspension_reason: str = ""
    joined_at: datetime | None = None
    expires_at: datetime | None = None
    ends_at: datetime | None = None
    # As the list spells them, until `checking` has made them full names.
    groups: tuple[str, ...] = ()
    # The login of the member who answers for this service account.
    responsible: str = ""

    @property
    def display_name(self) -> str:
        """The full name, or for someone with no name and no login, the name in their certificate."""
        if self.full_name or self.login or not self.certificates:
            return self.full_name
        return self.certificates[0].subject.common_name[: limits.NAME_CHARACTERS]


def optional_name(text: str, column: str) -> str:
    return parse_name(" ".join(text.split()), column) if text.strip() else ""


def parse_subject(text: str, column: str) -> Subject:
    try:
        return read_subject(text)
    except BadSubject as problem:
        raise BadValue(f"it {problem.cause}", field=column) from None


def parse_moment(text: str, column: str, order: DateOrder | None) -> datetime | None:
    if not text:
        return None
    seconds = in_column(column, lambda spelled: parse_time(spelled, UTC, order), text)
    if not 0 <= seconds <= LAST_SECOND:
        raise BadValue(f"{quoted(text)} is not between 1970 and 9999", field=column)
    return datetime.fromtimestamp(seconds, UTC)
