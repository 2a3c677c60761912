"""Applications in every state, taken through the functions that the pages call."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Self

from django.db.models import F

from committees.applications import applying, automatic, deciding, queue
from committees.models import Application
from committees.rosters.directories.importing import check_directory, import_directory
from committees.rosters.formats.directory import DirectoryRow
from committees.simulation.demo.jobs import CARELESS
from committees.simulation.demo.people import Cast, Person, enrol
from vomes.members.actors import SYSTEM, Actor
from vomes.members.models import Member
from vomes.organizations.models import VO

PURPOSES = [
    "Calibrating the next data release, about 2,000 core hours a month.",
    "My thesis needs the full simulation suite, and my supervisor is a member.",
    "Porting our analysis pipeline so that others in the group can run it.",
    "Cross-matching the catalogue with our own observations.",
]


@dataclass(frozen=True)
class Applicants:
    """Chosen before the jobs are played, so that they have histories."""

    honest: list[Person]
    borderline: list[Person]
    careless: list[Person]
    cheats: list[Person]
    newcomers: list[Person]
    unlucky: Person

    @classmethod
    def of(cls, cast: Cast) -> Self:
        return cls(
            honest=[cast.honest() for _ in range(12)],
            borderline=[cast.borderline() for _ in range(4)],
            careless=[cast.working(CARELESS) for _ in range(2)],
            cheats=[cast.cheat() for _ in range(6)],
            newcomers=[cast.newcomer() for _ in range(7)],
            unlucky=cast.unlucky(),
        )


def play_applications(vo: VO, others: list[VO], administrator: Actor, applicants: Applicants) -> None:
    claimant, *others_honest = applicants.honest
    proved = _import_directory(others_honest)
    honest, borderline, careless, cheats = (
        [enrol(person, with_login=person not in proved) for person in group]
        for group in (others_honest, applicants.borderline, applicants.careless, applicants.cheats[:4])
    )
    for member in [enrol(applicants.unlucky), *honest, *cheats[:3], *borderline]:
        _apply(vo, member)
    for other in others:
        for member in [*honest[:3], cheats[3], borderline[0], careless[0]]:
            _apply(other, member)
    _apply(vo, enrol(claimant, with_login=False), claims=[claimant.login])

    declined = _apply(vo, careless[1])
    if declined.can_be_appealed:
        applying.appeal_decline(_applicant(declined), declined, "Those jobs were a course for beginners.")

    unconfirmed, *newcomers = applicants.newcomers
    admitted, junk, withdrawn, asked, impostor, stranger = (
        enrol(person, with_login=False) for person in newcomers
    )
    deciding.decide(
        administrator, _apply(vo, admitted), admit=True, reason="Their supervisor vouches for them."
    )
    deciding.decide(administrator, _apply(vo, junk), admit=False, reason="Not related to the survey.")
    application = _apply(vo, withdrawn)
    applying.withdraw(_applicant(application), application)
    application = _apply(vo, asked)
    queue.claim_case(administrator, application)
    queue.add_note(administrator, application, "New at the institute, so no jobs yet.")
    queue.ask_applicant(administrator, application, "Who is your supervisor?")
    queue.ask_representatives(administrator, _apply(vo, stranger))
    _apply(vo, impostor, claims=[others_honest[0].login])
    applying.register_and_apply(
        vo,
        email=unconfirmed.email,
        full_name=unconfirmed.name,
        institution=unconfirmed.institution,
        purpose=PURPOSES[0],
        accepts_usage_policy=True,
    )
    _spread_over_past_days(vo)


def _import_directory(people: Sequence[Person]) -> list[Person]:
    """Give the first person's home site a directory, and return those whose logins it will prove."""
    site = people[0].home_site
    listed = [person for person in people if person.home_site == site]
    rows = [DirectoryRow("", "", person.handle, (person.email,)) for person in listed]
    import_directory(SYSTEM, check_directory(site, rows))
    return listed


def _apply(vo: VO, member: Member, claims: Sequence[str] = ()) -> Application:
    purpose = PURPOSES[member.pk % len(PURPOSES)]
    application = applying.apply(
        Actor.of(member.account), vo, member, purpose, claims, accepts_usage_policy=True
    )
    automatic.judge(application)
    return application


def _applicant(application: Application) -> Actor:
    return Actor.of(application.member.account)


def _spread_over_past_days(vo: VO) -> None:
    for age, application in enumerate(vo.applications.queued().reverse(), 1):
        earlier = timedelta(hours=7 * age)
        vo.applications.filter(pk=application.pk).update(
            created_at=F("created_at") - earlier, submitted_at=F("submitted_at") - earlier
        )
