"""What a checked file holds, for the operator to see before importing it."""

from collections import Counter
from itertools import islice

from reputation.formats.outcomes import Job
from reputation.models import Interaction, Retention, Site
from reputation.records import rows
from reputation.records.batches import Batch
from reputation.records.checking import CheckedFile
from reputation.records.names import known_ids
from reputation.scoring.evidence import FAILED, IN_TIME, LATE

SAMPLE_JOBS = 8


def preview(checked: CheckedFile) -> dict[str, object]:
    qualities: Counter[int] = Counter()
    users: set[str] = set()
    providers: set[str] = set()
    extremes: list[int] = []
    sample: list[dict[str, object]] = []
    known, expired, cutoff = 0, 0, Retention.current().cutoff
    for batch in checked.batches:
        qualities.update(batch.quality)
        users.update(batch.user)
        providers.update(batch.provider)
        extremes += min(batch.finished), max(batch.finished)
        known += _count_known(batch)
        expired += batch.size - batch.since(cutoff).size
        sample = sample or _sample(batch)
    return {
        "in_time": qualities[IN_TIME],
        "late": qualities[LATE],
        "failed": qualities[FAILED],
        "known": known,
        "expired": expired,
        "users": len(users),
        "providers": len(providers),
        "provider_names": sorted(providers)[:5],
        "earliest": min(extremes, default=0),
        "latest": max(extremes, default=0),
        "sample": sample,
    }


def _count_known(batch: Batch) -> int:
    sites = known_ids(Site, set(batch.site))
    identities = zip(batch.site, batch.job_id, batch.finished, strict=True)
    return len(
        rows.find((sites[site], job_id, finished) for site, job_id, finished in identities if site in sites)
    )


def _sample(batch: Batch) -> list[dict[str, object]]:
    jobs = map(Job._make, islice(zip(*batch, strict=True), SAMPLE_JOBS))
    return [
        {
            "user": job.user,
            "provider": job.provider,
            "finished": job.finished,
            "requested": _clock(job.requested),
            "actual": _clock(job.actual),
            "outcome": Interaction.Quality(job.quality).label,
        }
        for job in jobs
    ]


def _clock(seconds: int) -> str:
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
