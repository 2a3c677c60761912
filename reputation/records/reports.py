"""Jobs that a site or service reports as they finish."""

from collections import Counter
from collections.abc import Mapping, Sequence

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from reputation.formats.job_table import RowReader
from reputation.formats.options import Options
from reputation.formats.outcomes import Job, Skip
from reputation.formats.problems import BadValue
from reputation.formats.readers import TABLE
from reputation.formats.tables.table import Row
from reputation.models import Interaction, JobImport
from reputation.records.batches import Batch
from reputation.records.imports import OPERATOR_ONLY, begin, complete
from reputation.stored.changes import lock_records
from reputation.stored.interactions import last_id
from vomes.api.errors import ItemRefusal
from vomes.db.bulk import in_values
from vomes.members.actors import Actor, require
from vomes.members.models import Login, Member


def report_jobs(
    actor: Actor, items: Sequence[Mapping[str, str]], *, provider: Member | None = None
) -> JobImport:
    """Store all of the items or none. They have a table's columns. With `provider`, all must be its own."""
    require(actor.is_operator, OPERATOR_ONLY)
    if provider:
        _require_own(provider, items)
    entries = _read(items)
    if provider:
        _refuse_sites_as_users(provider, entries)
    jobs = [entry for entry in entries if isinstance(entry, Job)]
    skipped = Counter(entry for entry in entries if isinstance(entry, Skip))
    with transaction.atomic():
        name = actor.label or "Report"
        report = begin(actor, name, JobImport.Origin.API, format=TABLE, usable=len(jobs), skipped=skipped)
        lock_records()
        before = last_id()
        complete(actor, report, [Batch.of(jobs)] if jobs else [])
        if provider:
            Interaction.objects.filter(pk__gt=before).update(self_reported=True)
    return report


def _require_own(provider: Member, items: Sequence[Mapping[str, str]]) -> None:
    names = set(provider.logins.values_list("name", flat=True))
    for index, item in enumerate(items):
        require(
            item["provider"] in names, f"Item {index}, provider: This token reports only for {provider.name}."
        )


def _refuse_sites_as_users(provider: Member, entries: Sequence[Job | Skip]) -> None:
    """Refuse a job whose user is another provider, to which it could give a record of failures."""
    users = {index: entry.user for index, entry in enumerate(entries) if isinstance(entry, Job)}
    named = Login.objects.filter(name__in=in_values(set(users.values())))
    is_site = Q(member__account=None) | Exists(Interaction.objects.filter(provider=OuterRef("pk")))
    others = named.filter(is_site, member__is_provider=True).exclude(member=provider)
    sites = set(others.values_list("name", flat=True))
    for index, user in users.items():
        if user in sites:
            raise ItemRefusal(f"{user} is a provider, not a user.", item=index, field="user")


def _read(items: Sequence[Mapping[str, str]]) -> list[Job | Skip]:
    reader, entries = RowReader(Options()), []
    for index, item in enumerate(items):
        try:
            entries.append(reader.job(Row("", dict(item), {column: column for column in item}, "")))
        except BadValue as problem:
            cause = str(problem)
            raise ItemRefusal(f"{cause[0].upper()}{cause[1:]}.", item=index, field=problem.field) from None
    return entries
