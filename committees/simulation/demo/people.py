"""The simulated cast."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.text import slugify

from committees.simulation.demo.jobs import (
    BROKEN,
    BROKEN_SITE,
    CAREFUL,
    CARELESS,
    FLAWLESS,
    ORDINARY,
    PATCHY,
    SHAM_SITE,
    SITES,
    WEEKS,
    Habit,
    Pattern,
)
from vomes.members import accounts
from vomes.members.actors import SYSTEM
from vomes.members.confirmation import take_possession
from vomes.members.linking import link_login
from vomes.members.lookups import ensure_logins
from vomes.members.models import Institution, Member

GIVEN_NAMES = [
    "Amara",
    "Bruno",
    "Chiyo",
    "Dmitri",
    "Elif",
    "Farid",
    "Greta",
    "Hugo",
    "Inès",
    "Jonas",
    "Kavya",
]
FAMILY_NAMES = [
    "Okafor",
    "Lindqvist",
    "Tanaka",
    "Moreau",
    "Haddad",
    "Novak",
    "Silva",
    "O'Brien",
    "Rao",
    "Weber",
]
INSTITUTIONS = ["Northfield University", "Lakeside Institute", "Harbour Polytechnic", "Summit Laboratory"]


@dataclass(frozen=True)
class Person:
    number: int
    name: str

    @property
    def email(self) -> str:
        return f"{self.handle}@example.org"

    @property
    def handle(self) -> str:
        return slugify(self.name[0] + self.name.split()[1])

    @property
    def home_site(self) -> str:
        return SITES[self.number % len(SITES)]

    @property
    def login(self) -> str:
        return f"{self.handle}@{self.home_site}"

    @property
    def institution(self) -> str:
        return INSTITUTIONS[self.number % len(INSTITUTIONS)]


class Cast:
    """Hands out people, and remembers the habits that their jobs will follow."""

    def __init__(self) -> None:
        # The lists' lengths share no factor, so counting through both at once meets every pair.
        count = len(GIVEN_NAMES) * len(FAMILY_NAMES)
        names = (
            f"{GIVEN_NAMES[n % len(GIVEN_NAMES)]} {FAMILY_NAMES[n % len(FAMILY_NAMES)]}" for n in range(count)
        )
        self._people = (Person(number, name) for number, name in enumerate(names))
        self.habits: list[Habit] = []

    def newcomer(self) -> Person:
        return next(self._people)

    def working(self, pattern: Pattern, jobs_a_week: int = 4, weeks: range = range(WEEKS)) -> Person:
        person = self.newcomer()
        self._work(person, pattern, jobs_a_week, weeks)
        return person

    def honest(self) -> Person:
        return self.working(CAREFUL if len(self.habits) % 3 else ORDINARY)

    def borderline(self) -> Person:
        return self.working(PATCHY)

    def turning_bad(self, week: int) -> Person:
        person = self.working(ORDINARY, weeks=range(week))
        self._work(person, CARELESS, 10, range(week, WEEKS))
        return person

    def unlucky(self) -> Person:
        """Add someone careful, many of whose jobs ran at a site that fails everyone's."""
        person = self.working(CAREFUL)
        self.habits.append(Habit(person.login, BROKEN_SITE, BROKEN))
        return person

    def cheat(self) -> Person:
        """Add someone who is careless at real sites, and flawless at one that only cheats use."""
        person = self.working(CARELESS, jobs_a_week=2)
        self.habits.append(Habit(person.login, SHAM_SITE, FLAWLESS, jobs_a_week=25))
        return person

    def _work(self, person: Person, pattern: Pattern, jobs_a_week: int, weeks: range) -> None:
        second_site = SITES[(person.number + 1 + person.number // 4 % 3) % len(SITES)]
        self.habits += [
            Habit(person.login, site, pattern, jobs_a_week, weeks) for site in (person.home_site, second_site)
        ]


def list_members(people: Sequence[Person]) -> list[Member]:
    """Make members of people who have no account yet, as a member list would."""
    ensure_logins(person.login for person in people)
    by_login = Member.objects.in_bulk([person.login for person in people], field_name="name")
    institutions = {name: Institution.objects.get_or_create(name=name)[0] for name in INSTITUTIONS}
    for person in people:
        member = by_login[person.login]
        member.full_name, member.email = person.name, person.email
        member.institution = institutions[person.institution]
    Member.objects.bulk_update(by_login.values(), ["full_name", "email", "institution"])
    return [by_login[person.login] for person in people]


def enrol(person: Person, *, with_login: bool = True) -> Member:
    """Give someone a confirmed account, which has no password."""
    account = accounts.register(person.email, person.name, person.institution)
    take_possession(account, None)
    if with_login:
        link_login(SYSTEM, account.member, person.login)
    return account.member
