"""Taking an import back, so that the records are as if it had never been made."""

from django.db import transaction
from django.db.models import Exists, ManyToOneRel, OuterRef, QuerySet
from django.db.models.expressions import Combinable

from reputation.models import Holding, Interaction, JobImport, LocalReputations, Reputation, Vetting
from reputation.records import rows
from reputation.records.batches import BATCH_JOBS, Pacer
from reputation.records.imports import OPERATOR_ONLY
from reputation.stored.changes import lock_records, records_removed
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict
from vomes.members.actors import Actor, require
from vomes.members.models import Login, Member
from vomes.operations.background import slow_task


@transaction.atomic
def undo_import(actor: Actor, job_import: JobImport) -> None:
    """Start removing an import's jobs, except those that another import also brought."""
    require(actor.is_operator, OPERATOR_ONLY)
    lock(job_import)
    if not job_import.can_be_undone:
        raise Conflict(f"This import is {job_import.status}, so there is nothing to undo.")
    job_import.status = JobImport.Status.UNDOING
    job_import.progress = 0
    job_import.save()
    record(actor, "jobs.undone", "Undid an import of job records", after={"import": job_import.pk})
    remove_import.enqueue(import_id=job_import.pk)


@slow_task("remove_import")
def remove_import(*, import_id: int) -> None:
    job_import, pacer = JobImport.objects.get(pk=import_id), Pacer()
    while True:
        with transaction.atomic():
            lock_records()
            lock(job_import)
            if job_import.status != JobImport.Status.UNDOING:
                return
            if not (_release_some(job_import) or _forget_some_members()):
                _finish(job_import)
        pacer.yield_lock()


def _release_some(job_import: JobImport) -> bool:
    lowest = job_import.holdings.order_by("first").first()
    if lowest is None:
        return False
    released = job_import.holdings.filter(first__lt=lowest.first + BATCH_JOBS)
    ids = _ids_in(released)
    others = Holding.objects.exclude(job_import=job_import).filter(last__gte=min(ids), first__lte=max(ids))
    if removed := rows.delete(rows.spans_of(ids - _ids_in(others))):
        records_removed(min(ids), max(ids))
    released.delete()
    job_import.removed += removed
    job_import.progress = min(1, job_import.progress + len(ids) / max(job_import.position, 1))
    job_import.save()
    return True


def _ids_in(holdings: QuerySet[Holding]) -> set[int]:
    spans = holdings.values_list("first", "last").distinct()
    return {number for first, last in spans for number in range(first, last + 1)}


def _finish(job_import: JobImport) -> None:
    others = Vetting.objects.exclude(job_import=job_import).filter(provider=OuterRef("provider"))
    vetted_by_this_alone = job_import.vettings.filter(~Exists(others), by_import=True)
    Member.objects.filter(logins__in=vetted_by_this_alone.values("provider")).update(is_vetted=False)
    job_import.vettings.all().delete()
    job_import.parts.all().delete()
    job_import.rejected_rows.all().delete()
    job_import.status = JobImport.Status.UNDONE
    job_import.save()


def _forget_some_members() -> bool:
    """Delete members who came with imports now undone, and of whom nothing else is known."""
    taken_back = (JobImport.Status.UNDOING, JobImport.Status.UNDONE)
    logins = Login.objects.filter(
        ~Exists(Interaction.objects.filter(user=OuterRef("pk"))),
        ~Exists(Interaction.objects.filter(provider=OuterRef("pk"))),
        ~Exists(Login.objects.filter(member=OuterRef("member")).exclude(pk=OuterRef("pk"))),
        *_nothing_else_refers(),
        introduced_by__status__in=taken_back,
        member__full_name="",
        member__email="",
    )
    members = list(logins.values_list("member", flat=True)[:500])
    Login.objects.filter(member__in=members).delete()
    Member.objects.filter(pk__in=members).delete()
    return bool(members)


def _nothing_else_refers() -> list[Combinable]:
    """Return conditions that no row refers to the login or its member, other than derived ones."""
    follows = Login, Interaction, Vetting, JobImport.introduced.through, Reputation, LocalReputations
    return [
        ~Exists(relation.related_model._base_manager.filter(**{relation.field.name: OuterRef(key)}))
        for model, key in ((Member, "member"), (Login, "pk"))
        for relation in model._meta.get_fields(include_hidden=True)
        if isinstance(relation, ManyToOneRel) and relation.related_model not in follows
    ]
