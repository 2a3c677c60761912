"""Jobs that a site or service reports as they finish."""

from collections import Counter
from collections.abc import Mapping, Sequence

from django.db import transaction

from reputation.formats.job_table import RowReader
from reputation.formats.options import Options
from reputation.formats.outcomes import Job, Skip
from reputation.formats.problems import BadValue
from reputation.formats.readers import TABLE
from reputation.formats.tables.table import Row
from reputation.models import JobImport
from reputation.records.batches import Batch
from reputation.records.imports import OPERATOR_ONLY, begin, complete
from vomes.api.errors import ItemRefusal
from vomes.members.actors import Actor, require
from vomes.members.models import Member


def report_jobs(
    actor: Actor, items: Sequence[Mapping[str, str]], *, provider: Member | None = None
) -> JobImport:
    """Store all of the items or none. They have a table's columns. With `provider`, all must be its own."""
    require(actor.is_operator, OPERATOR_ONLY)
    if provider:
        _require_own(provider, items)
    entries = _read(items)
    jobs = [entry for entry in entries if isinstance(entry, Job)]
    skipped = Counter(entry for entry in entries if isinstance(entry, Skip))
    with transaction.atomic():
        name = actor.label or "Report"
        report = begin(actor, name, JobImport.Origin.API, format=TABLE, usable=len(jobs), skipped=skipped)
        complete(actor, report, [Batch.of(jobs)] if jobs else [])
    return report


def _require_own(provider: Member, items: Sequence[Mapping[str, str]]) -> None:
    names = set(provider.logins.values_list("name", flat=True))
    for index, item in enumerate(items):
        require(
            item["provider"] in names, f"Item {index}, provider: This token reports only for {provider.name}."
        )


def _read(items: Sequence[Mapping[str, str]]) -> list[Job | Skip]:
    reader, entries = RowReader(Options()), []
    for index, item in enumerate(items):
        try:
            entries.append(reader.job(Row("", dict(item), {column: column for column in item}, "")))
        except BadValue as problem:
            cause = str(problem)
            raise ItemRefusal(f"{cause[0].upper()}{cause[1:]}.", item=index, field=problem.field) from None
    return entries
