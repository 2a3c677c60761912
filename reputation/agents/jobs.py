"""Storing the jobs that an agent sends."""

from collections import Counter
from collections.abc import Sequence

from django.db import transaction

from reputation.agents.access import locked
from reputation.agents.models import Agent
from reputation.formats.logs.sacct import read_recipe_rows
from reputation.formats.outcomes import Job, Skip
from reputation.formats.problems import BadRow
from reputation.models import JobImport, Site
from reputation.records import rows
from reputation.records.batches import Batch
from reputation.records.imports import begin, complete
from vomes.members.actors import Actor


@transaction.atomic
def store_rows(actor: Actor, agent: Agent, lines: Sequence[str]) -> tuple[int, list[str]]:
    """Store the new jobs among sacct's rows. Return their number, and what was wrong with any rows.

    A bad row is left out, or it would hold up every later job. The site is vetted as by its log.
    """
    entries = list(read_recipe_rows(lines, agent.site))
    bad = [entry for entry in entries if isinstance(entry, BadRow)]
    failures = [f"VOMES could not read {len(bad)} job(s). The first is {bad[0]}."] if bad else []
    # Runs overlap. Without this, each would leave an import behind that had added nothing.
    if not (jobs := _not_stored(agent.site, [entry for entry in entries if isinstance(entry, Job)])):
        return 0, failures
    skipped = Counter(entry for entry in entries if isinstance(entry, Skip))
    name = f"Slurm agent at {agent.site}"
    job_import = begin(actor, name, JobImport.Origin.API, format="sacct", usable=len(jobs), skipped=skipped)
    complete(actor, job_import, [Batch.of(jobs)])
    return job_import.imported, failures


@transaction.atomic
def note_progress(agent: Agent, until: int, *, swept: bool) -> None:
    """Note that the agent has sent all jobs that finished before `until`."""
    agent = locked(agent)
    agent.jobs_until = until
    if swept:
        agent.swept_at = until
    agent.save()


def _not_stored(site_name: str, jobs: list[Job]) -> list[Job]:
    if (site := Site.objects.filter(name=site_name).first()) is None:
        return jobs
    stored = rows.find((site.pk, job.job_id, job.finished) for job in jobs)
    return [job for job in jobs if (site.pk, job.job_id, job.finished) not in stored]
