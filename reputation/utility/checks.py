"""What the terms and the events both demand of their input."""

from collections.abc import Iterable

from reputation.utility.models import LABEL_LENGTH
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.models import Login
from vomes.organizations.models import VO


def lock_open(vo: VO) -> None:
    lock(vo)
    if vo.is_closed:
        raise Conflict(f"{vo} is closed. It keeps its history, and takes no more events or terms.")


def label(text: str, field: str) -> str:
    """Check and trim the name of an issue or an action."""
    name = text.strip()
    if not name or len(name) > LABEL_LENGTH or not name.isprintable():
        raise Refusal(f"The {field} needs a name of 1 to {LABEL_LENGTH} printable characters.", field=field)
    return name


class PartyFinder:
    """Finds the users and providers that a VO may name, in two queries however many there are."""

    def __init__(self, vo: VO, names: Iterable[str | None]) -> None:
        logins = Login.objects.filter(name__in={name for name in names if name and name.isprintable()})
        self._vo = vo
        self._logins = {login.name: login for login in logins.select_related("member")}
        inside = vo.memberships.current().filter(member__in=logins.values("member"))
        self._inside = set(inside.values_list("member", flat=True))

    def user(self, name: str) -> Login:
        login = self._logins.get(name)
        if login is None or login.member_id not in self._inside:
            raise Refusal(f"{self._vo} has no member called {name!r}.", field="user")
        return login

    def provider(self, name: str) -> Login:
        """Return a provider's login. It need not be a member: sites often serve a VO without joining."""
        login = self._logins.get(name)
        if login is None or not (login.member.is_provider or login.member_id in self._inside):
            raise Refusal(
                f"There is no provider, and no member of {self._vo}, called {name!r}.", field="provider"
            )
        return login
