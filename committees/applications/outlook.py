"""What an administrator should know before confirming a claimed login, and what would follow."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from committees.applications.automatic import earlier_refusal
from committees.judging.evaluation import evaluate_stored
from committees.models import Application, Outcome
from committees.policy.policies import current_policy
from vomes.db import compiled
from vomes.members.claims import open_claims
from vomes.members.models import DirectoryEntry, Login, Member
from vomes.organizations.models import VO
from vomes.wording import counted


def claims_of(member: Member, vo: VO, application: Application | None = None) -> list[Any]:
    """Return the claims that wait for this VO, with what an administrator should know of each.

    `held` is the login if another VO has confirmed it, and `similar` one that may have been meant.
    With an application in the queue, `outlook` says what confirming would lead to.
    """
    claims = compiled.rows(_open_claims, vo, member)  # compiled for the case and member pages
    in_directory = (
        list(DirectoryEntry.objects.filter(login__in=[claim.name for claim in claims])) if claims else []
    )
    for claim in claims:
        is_theirs = claim.holder_id == member.pk
        claim.held = member.logins.filter(name=claim.name).first() if is_theirs else None
        claim.similar = "" if claim.is_on_record else _without_site(claim.name)
        claim.directory_note = _directory_note(
            [each for each in in_directory if each.login == claim.name], member
        )
        if application and application.is_queued and not claim.is_held:
            claim.outlook = _after_confirming(application, claim, claims)
    return claims


def _open_claims(vo: VO, member: Member) -> QuerySet[Any]:
    return open_claims(vo=vo).filter(member=member)


def _without_site(name: str) -> str:
    """Return the login without its site if that is on record, as a table of jobs can name its users."""
    bare = name.rpartition("@")[0]
    return bare if bare and Login.objects.filter(name=bare).exists() else ""


def _directory_note(entries: list[DirectoryEntry], member: Member) -> str:
    own = next((entry for entry in entries if entry.email == member.email.lower()), None)
    if own is None:
        return "The site's directory has another email for it." if entries else ""
    doubt = "it once had another" if own.was_reassigned else "that mailbox is shared, or the login contested"
    return f"The site's directory has their email for it, but {doubt}."


def _after_confirming(application: Application, claim: Any, waiting: Sequence[Any]) -> str:
    """Return a sentence or two for the administrator. The claims are rows of `open_claims`."""
    member, policy = application.member, current_policy(application.vo)
    holder = claim.holder_id or member.pk
    findings = evaluate_stored(policy, list(dict.fromkeys([holder, member.pk])), withhold=False)
    outcome, (jobs, *own) = findings.outcomes[0], findings.hearing.scores.interactions.tolist()
    found = "cannot decide" if outcome == Outcome.UNDECIDED else f"finds the record {outcome}"
    finding = f"On {counted(jobs, 'job')}, the committee {found}."
    if len(waiting) > 1:
        return f"{finding} The case then waits until their other logins are settled."
    if application.status == Application.Status.APPEALED:
        return f"{finding} The appeal stays yours to decide."
    if any(own) or application.opinions.exists():
        return (
            f"{finding} Their other jobs and any opinions count too, so the verdict may differ. "
            "It can admit or decline them at once."
        )
    if outcome == Outcome.RELIABLE and policy.admits_automatically and not earlier_refusal(application):
        return f"{finding} They would be admitted at once."
    if outcome == Outcome.UNRELIABLE and policy.declines_automatically:
        return f"{finding} They would be declined at once, and told by mail."
    return f"{finding} The case would stay open."
