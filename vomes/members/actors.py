"""Who is acting. Every change of state takes an actor, checks it and logs it."""

from dataclasses import dataclass

from vomes.errors import Forbidden
from vomes.members.models import Account, Member


@dataclass(frozen=True)
class Actor:
    """A signed-in person, a token, the command line or VOMES itself."""

    label: str = ""
    member: Member | None = None
    has_full_access: bool = False
    only_vo_id: int | None = None
    # VOMES itself, carrying out a policy or an invitation that a VO's administrator set up.
    is_automatic: bool = False

    @classmethod
    def of(cls, account: Account) -> "Actor":
        return cls(member=account.member, has_full_access=account.is_operator)

    @property
    def is_operator(self) -> bool:
        return self.has_full_access and self.only_vo_id is None

    def is_member(self, member: Member) -> bool:
        return self.member is not None and self.member.pk == member.pk


VISITOR = Actor("Visitor")
SYSTEM = Actor("VOMES", has_full_access=True, is_automatic=True)
COMMAND_LINE = Actor("Command line", has_full_access=True)


def require(allowed: bool, message: str = "You are not allowed to do this.") -> None:
    if not allowed:
        raise Forbidden(message)
