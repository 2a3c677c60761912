"""Applications in every state, taken through the functions that the pages call."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Self

from django.db.models import F

from committees.applications import applying, automatic, deciding, queue, sponsoring
from committees.models import Application, Opinion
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
    """People who will apply. They are chosen before the jobs are played, so that they have histories."""

    honest: list[Member]
    borderline: list[Member]
    careless: list[Member]
    cheats: list[Member]
    unlucky: Member
    honest_logins: list[str]
    cheat_logins: list[str]
    claimant: Person
    newcomers: list[Person]

    @classmethod
    def of(cls, cast: Cast) -> Self:
        honest, cheats = [cast.honest() for _ in range(8)], [cast.cheat() for _ in range(6)]
        proved = _import_directory(honest)
        return cls(
            honest=[enrol(person, with_login=person not in proved) for person in honest[:3]],
            borderline=[enrol(cast.borderline()) for _ in range(2)],
            careless=[enrol(cast.working(CARELESS)) for _ in range(2)],
            cheats=[enrol(person) for person in cheats[:1]],
            unlucky=enrol(cast.unlucky()),
            honest_logins=[person.login for person in honest],
            cheat_logins=[person.login for person in cheats],
            claimant=next(
                person for person in iter(cast.honest, None) if person.home_site != honest[0].home_site
            ),
            newcomers=[cast.newcomer() for _ in range(7)],
        )


def play_applications(vo: VO, others: list[VO], administrator: Actor, applicants: Applicants) -> None:
    for member in [applicants.unlucky, *applicants.honest, *applicants.cheats, *applicants.borderline]:
        _apply(vo, member)
    for other, member in zip(others, [applicants.honest[0], applicants.careless[0]], strict=True):
        _apply(other, member)
    _apply(vo, enrol(applicants.claimant, with_login=False), claims=[applicants.claimant.login])

    declined = _apply(vo, applicants.careless[1])
    if declined.can_be_appealed:
        applying.appeal_decline(_applicant(declined), declined, "Those jobs were a course for beginners.")

    unconfirmed, *newcomers = applicants.newcomers
    admitted, junk, withdrawn, asked, impostor, stranger = (
        enrol(person, with_login=False) for person in newcomers
    )
    deciding.decide(
        administrator, _apply(vo, admitted), admit=True, reason="They are on the survey's staff list."
    )
    deciding.decide(administrator, _apply(vo, junk), admit=False, reason="Not related to the survey.")
    application = _apply(vo, withdrawn)
    applying.withdraw(_applicant(application), application)
    application = _apply(vo, asked)
    queue.claim_case(administrator, application)
    queue.add_note(administrator, application, "New at the institute, so no jobs yet.")
    queue.ask_applicant(administrator, application, "Who is your supervisor?")
    queue.ask_representatives(administrator, _apply(vo, stranger))
    _apply(vo, impostor, claims=[applicants.honest_logins[1]])
    applying.register_and_apply(
        vo,
        email=unconfirmed.email,
        full_name=unconfirmed.name,
        institution=unconfirmed.institution,
        purpose=PURPOSES[0],
        accepts_usage_policy=True,
    )
    _spread_over_past_days(vo)


def play_newcomers(vo: VO, cast: Cast, sponsor: Member, doubter: Member) -> None:
    """Have one newcomer sponsored, one wait for the same sponsor, and one divide two representatives."""
    sponsored, waiting, disputed = (enrol(cast.newcomer(), with_login=False) for _ in range(3))
    application = _apply(vo, sponsored, sponsor=sponsor.email)
    sponsorship = vo.sponsorships.get(application=application)
    sponsoring.answer_request(Actor.of(sponsor.account), sponsorship, vouch=True, comment="My new student.")
    automatic.judge(application)
    _apply(vo, waiting, sponsor=sponsor.email)

    application = _apply(vo, disputed)
    opinions = {
        sponsor: (Opinion.Judgment.RELIABLE, "We shared a pipeline last year, and it ran well."),
        doubter: (Opinion.Judgment.UNRELIABLE, "They filled our scratch disk twice."),
    }
    for representative, opinion in opinions.items():
        queue.give_opinion(Actor.of(representative.account), application, *opinion)
    automatic.judge(application)


def _import_directory(people: Sequence[Person]) -> list[Person]:
    """Give the first person's home site a directory, and return those whose logins it will prove."""
    site = people[0].home_site
    listed = [person for person in people if person.home_site == site]
    rows = [DirectoryRow("", "", person.handle, (person.email,)) for person in listed]
    import_directory(SYSTEM, check_directory(site, rows))
    return listed


def _apply(vo: VO, member: Member, claims: Sequence[str] = (), sponsor: str = "") -> Application:
    purpose = PURPOSES[member.pk % len(PURPOSES)]
    application = applying.apply(
        Actor.of(member.account), vo, member, purpose, claims, accepts_usage_policy=True, sponsor=sponsor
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
