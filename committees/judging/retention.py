"""Setting the retention period of job records, after showing what it would delete and change."""

from collections import Counter
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from committees.judging.evaluation import active_member_ids, evaluate, evaluate_stored
from committees.models import Policy
from committees.policy.policies import draft_policy
from reputation.models import Interaction, Retention
from reputation.records.expiry import expire_jobs, jobs_before
from reputation.stored.changes import lock_records
from reputation.stored.without import scorer_since
from vomes.audit.log import record
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.operations.background import slow_task
from vomes.organizations.models import VO

OPERATOR_ONLY = "Only the operator sets the retention period."
MOST_MONTHS = 600
PREVIEW_LASTS = timedelta(days=1)


@transaction.atomic
def propose_retention(actor: Actor, months: int) -> None:
    """Have a worker find out what this period would do. It deletes nothing."""
    require(actor.is_operator, OPERATOR_ONLY)
    _check(months)
    values = {"proposed_months": months, "preview": {}, "previewed_at": None}
    Retention.objects.update_or_create(pk=1, defaults=values)
    record(actor, "retention.proposed", "Asked what a retention period would do", after={"months": months})
    preview_retention.enqueue()


@slow_task("preview_retention")
def preview_retention() -> None:
    waiting = Retention.objects.filter(proposed_months__isnull=False, previewed_at=None)
    for months in list(waiting.values_list("proposed_months", flat=True)):
        if cutoff := Retention(months=months).cutoff:
            preview = _preview(cutoff)
            waiting.filter(proposed_months=months).update(preview=preview, previewed_at=timezone.now())


def needs_preview(retention: Retention, months: int | None) -> bool:
    """Tell whether a period would delete more than the present one, and has not just been previewed."""
    if months is None or (retention.months and months >= retention.months):
        return False
    is_fresh = retention.previewed_at and timezone.now() - retention.previewed_at < PREVIEW_LASTS
    return not (is_fresh and retention.proposed_months == months)


@transaction.atomic
def set_retention(actor: Actor, months: int | None) -> None:
    """Set the period, or with None turn it off, and have a worker delete what has expired."""
    require(actor.is_operator, OPERATOR_ONLY)
    if months is not None:
        _check(months)
    lock_records()
    before = Retention.current()
    if needs_preview(before, months):
        raise Conflict("This period may delete job records for good. See a preview of it first.")
    Retention(pk=1, months=months).save()
    if months != before.months:
        summary = "Changed the retention period of job records"
        record(
            actor, "retention.changed", summary, before={"months": before.months}, after={"months": months}
        )
    if months:
        expire_jobs.enqueue()


def describe(preview: dict[str, Any]) -> list[str]:
    """Return a preview in sentences."""
    sentences = [
        f"{preview['expiring']:,} of {preview['jobs']:,} job records ended before {preview['before']}, "
        "and would be deleted for good."
    ]
    if preview["expiring"]:
        sentences.append(
            f"{preview['changed']:,} of the {preview['verdicts']:,} verdicts on today's members and waiting "
            "applicants would change."
        )
    return sentences + [
        f"{each['count']:,} would turn from {each['before']} to {each['after']}."
        for each in preview["changes"]
    ]


def _check(months: int) -> None:
    if not 1 <= months <= MOST_MONTHS:
        raise Refusal(f"A retention period is from 1 to {MOST_MONTHS} months.", field="months")


def _preview(cutoff: datetime) -> dict[str, Any]:
    expiring = jobs_before(cutoff).count()
    turns = _turns(cutoff) if expiring else Counter()
    changes = [
        {"before": before, "after": after, "count": count}
        for (before, after), count in turns.most_common()
        if before != after
    ]
    return {
        "before": f"{cutoff:%Y-%m-%d}",
        "jobs": Interaction.objects.count(),
        "expiring": expiring,
        "verdicts": turns.total(),
        "changed": sum(count for (before, after), count in turns.items() if before != after),
        "changes": changes,
    }


def _turns(cutoff: datetime) -> Counter[tuple[str, str]]:
    """Count the pairs of outcomes, now and without the expired jobs, in every open VO.

    It judges by thresholds, since the other judges read the stored jobs themselves.
    """
    policies = [draft_policy(vo, judge=Policy.Judge.THRESHOLDS) for vo in VO.objects.open()]
    turns: Counter[tuple[str, str]] = Counter()
    for method in {policy.method for policy in policies}:
        scorer = scorer_since(method, cutoff)
        for policy in (each for each in policies if each.method == method):
            applicants = list(policy.vo.applications.undecided().values_list("member", flat=True))
            for members, are_applicants in (applicants, True), (active_member_ids(policy.vo), False):
                now = evaluate(policy, members, as_applicants=are_applicants)
                then = evaluate_stored(policy, members, as_applicants=are_applicants, scorer=scorer)
                turns.update(zip(now.outcomes, then.outcomes, strict=True))
    return turns
