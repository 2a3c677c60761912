"""What an administrator should know before confirming a claimed login, and what would follow."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet, prefetch_related_objects

from committees.applications.automatic import earlier_refusal
from committees.judging.evaluation import evaluate_stored
from committees.models import Application, Outcome, Policy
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
    if not claims:
        return []
    held = _logins_named([claim.name for claim in claims if claim.holder_id == member.pk])
    similar = _logins_named([_without_site(claim.name) for claim in claims if not claim.is_on_record])
    prefetch_related_objects(list(held.values()), "confirmed_in")
    in_directory = list(DirectoryEntry.objects.filter(login__in=[claim.name for claim in claims]))
    for claim in claims:
        claim.held, claim.similar = held.get(claim.name), similar.get(_without_site(claim.name), "")
        claim.directory_note = _directory_note(
            [each for each in in_directory if each.login == claim.name], member
        )
    if application and application.is_queued and not all(claim.is_held for claim in claims):
        _add_outlooks(application, claims)
    return claims


def _open_claims(vo: VO, member: Member) -> QuerySet[Any]:
    return open_claims(vo=vo).filter(member=member)


def _logins_named(names: list[str]) -> dict[str, Login]:
    return Login.objects.in_bulk(names, field_name="name")


def _without_site(name: str) -> str:
    """Return a login as a table of jobs can name it."""
    return name.rpartition("@")[0]


def _directory_note(entries: list[DirectoryEntry], member: Member) -> str:
    own = next((entry for entry in entries if entry.email == member.email.lower()), None)
    if own is None:
        return "The site's directory has another email for it." if entries else ""
    doubt = "it once had another" if own.was_reassigned else "that mailbox is shared, or the login contested"
    return f"The site's directory has their email for it, but {doubt}."


def _add_outlooks(application: Application, claims: Sequence[Any]) -> None:
    """Give each claim that can be confirmed a sentence or two on what would follow."""
    member, policy = application.member_id, current_policy(application.vo)
    holders = {claim: claim.holder_id or member for claim in claims if not claim.is_held}
    subjects = sorted({member, *holders.values()})
    findings = evaluate_stored(policy, subjects, withhold=False)
    outcomes = dict(zip(subjects, findings.outcomes, strict=True))
    jobs = dict(zip(subjects, findings.hearing.scores.interactions.tolist(), strict=True))
    for claim, holder in holders.items():
        outcome = outcomes[holder]
        found = "cannot decide" if outcome == Outcome.UNDECIDED else f"finds the record {outcome}"
        if len(claims) > 1:
            sequel = "The case then waits until their other logins are settled."
        else:
            sequel = _sequel(application, policy, outcome, holder != member and jobs[member] > 0)
        claim.outlook = f"On {counted(jobs[holder], 'job')}, the committee {found}. {sequel}"


def _sequel(application: Application, policy: Policy, outcome: str, has_other_jobs: bool) -> str:
    if application.status == Application.Status.APPEALED:
        return "The appeal stays yours to decide."
    if has_other_jobs or application.opinions.exists():
        return (
            "Their other jobs and any opinions count too, so the verdict may differ. "
            "It can admit or decline them at once."
        )
    if outcome == Outcome.RELIABLE and policy.admits_automatically and not earlier_refusal(application):
        return "They would be admitted at once."
    if outcome == Outcome.UNRELIABLE and policy.declines_automatically:
        return "They would be declined at once, and told by mail."
    return "The case would stay open."
