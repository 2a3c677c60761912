"""A member's recent jobs as a verdict cites them: what was held against the member, and what was not."""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

import numpy as np

from reputation.models import Interaction, Method
from reputation.scoring.evidence import DAY, FAILED, IN_TIME, LATE, Integers, locate, pair_keys
from reputation.scoring.guarded.forecast import DOUBTFUL
from reputation.scoring.guarded.outages import outage_keys
from reputation.stored.own_jobs import OwnJobs
from vomes.db.bulk import in_values
from vomes.members.models import Login

# Recent jobs are those of the days before a member's last one, or this many if that is more.
RECENT_DAYS, FEWEST_RECENT = 180, 100
JOBS_LISTED, SITES_LISTED = 10, 5
# Other users must have run this many jobs at a site before anything is usual there.
FEWEST_USUAL = 20
EXCUSES = "", "provider-fault", "unvetted-report", "doubtful-partner", "outage"

Json = dict[str, Any]


def recent_evidence(own: OwnJobs, method: str) -> dict[int, Json]:
    """Return the evidence on each of `own.members`, in the form that committees.judging.evidence gives."""
    usual = _usual_rates(own)
    found = {
        member: _evidence(own, member, rows, excuses, usual)
        for member, rows, excuses in _recent_jobs(own, method)
    }
    _name_jobs_and_sites(list(found.values()))
    return found


def _recent_jobs(own: OwnJobs, method: str) -> Iterator[tuple[int, Integers, Integers]]:
    """Yield each member with their recent rows of `own.jobs`, newest first, and each row's excuse."""
    jobs = own.jobs
    used = np.flatnonzero(np.isin(jobs.user, own.members) & (jobs.user != jobs.provider))
    rows = np.r_[used, np.flatnonzero(np.isin(jobs.provider, own.members))]
    as_user, jobs = np.arange(len(rows)) < len(used), jobs[rows]
    subject, partner = np.where(as_user, [jobs.user, jobs.provider], [jobs.provider, jobs.user])

    causes = [as_user & jobs.provider_fault]
    if method == Method.GUARDED:
        in_outage = locate(own.fit.outages, outage_keys(jobs.provider, jobs.finished // DAY))[0]
        is_doubtful = locate(_doubtful_pairs(own), pair_keys(subject, partner))[0]
        causes += [own.is_ignored[rows], is_doubtful, as_user & in_outage]
    excuses = np.select(causes, range(1, len(causes) + 1))

    order = np.lexsort((-own.ids[rows], -jobs.finished, subject))
    starts, ends = (np.searchsorted(subject[order], own.members, side) for side in ("left", "right"))
    for member, start, end in zip(own.members.tolist(), starts, ends, strict=True):
        theirs = order[start:end]
        # Excused jobs must not push the ones that count out of sight.
        if len(counted := jobs.finished[theirs[excuses[theirs] == 0]]) > FEWEST_RECENT:
            since = min(counted[0] - RECENT_DAYS * DAY, counted[FEWEST_RECENT - 1])
            theirs = theirs[jobs.finished[theirs] >= since]
        yield member, rows[theirs], excuses[theirs]


def _doubtful_pairs(own: OwnJobs) -> Integers:
    """Return the keys of the sides that count for little, unless the record rests on them all the same."""
    pairs, weight = own.assessment.pairs, own.assessment.sides.weight
    believed = weight * pairs.size
    is_main = (believed > 1) & (2 * believed > pairs.total(believed)[pairs.subject])
    return pairs.keys[(weight < DOUBTFUL) & ~is_main]


def _usual_rates(own: OwnJobs) -> dict[int, float]:
    """Return by pair key the share of everyone else's jobs with that partner that were late or failed."""
    pairs, terms = own.assessment.pairs.with_sums_of(own.fitted), own.assessment.terms
    jobs, troubled = terms.jobs[pairs.partner] - pairs.jobs, terms.troubled[pairs.partner] - pairs.troubled
    known = (jobs >= FEWEST_USUAL) & (pairs.subject != pairs.partner)
    rates = np.clip(troubled[known] / jobs[known], 0, 1).round(3)
    return dict(zip(pairs.keys[known].tolist(), rates.tolist(), strict=True))


def _evidence(own: OwnJobs, member: int, rows: Integers, excuses: Integers, usual: dict[int, float]) -> Json:
    columns = own.ids, own.jobs.provider, own.jobs.quality
    ids, providers, qualities = (column[rows] for column in columns)
    counts, is_troubled = excuses == 0, qualities != IN_TIME
    held, excused = ids[is_troubled & counts], is_troubled & ~counts
    whys = [EXCUSES[number] for number in excuses[excused].tolist()]

    def site_row(name: int | str, sites: list[int], rate: float | None) -> Json:
        failed, late = (sum(outcomes[site, quality] for site in sites) for quality in (FAILED, LATE))
        jobs = sum(totals[site] for site in sites)
        return {"name": name, "jobs": jobs, "failed": failed, "late": late, "usual": rate}

    outcomes = Counter(zip(providers[counts].tolist(), qualities[counts].tolist(), strict=True))
    totals = Counter(providers[counts].tolist())
    busiest = [site for site, _ in totals.most_common()]
    named = len(busiest) if len(busiest) <= SITES_LISTED + 1 else SITES_LISTED
    sites = [site_row(site, [site], usual.get(member << 32 | site)) for site in busiest[:named]]
    if others := busiest[named:]:
        sites.append(site_row(f"{len(others):,} other sites", others, None))
    return {
        "since": _written(own.jobs.finished[rows[-1]]) if len(rows) else None,
        "until": _written(own.jobs.finished[rows[0]]) if len(rows) else None,
        "sites": sites,
        "held_count": len(held),
        "held": [{"job": job} for job in held[:JOBS_LISTED].tolist()],
        "excused_counts": dict(Counter(whys)),
        "excused": [
            {"job": job, "why": why}
            for job, why in zip(ids[excused][:JOBS_LISTED].tolist(), whys, strict=False)
        ],
    }


def _name_jobs_and_sites(found: list[Json]) -> None:
    """Put the scheduler's ids and the sites' names in place of our own ids, in two queries for all."""
    listed = [job for each in found for job in each["held"] + each["excused"]]
    rows = Interaction.objects.filter(pk__in=in_values({job["job"] for job in listed}))
    stored: dict[int, Any] = {
        pk: row for pk, *row in rows.values_list("pk", "job_id", "provider__member", "finished", "quality")
    }
    sites = [site for each in found for site in each["sites"] if isinstance(site["name"], int)]
    providers = {site["name"] for site in sites} | {row[1] for row in stored.values()}
    # A login, not a full name: it is what job records call a site, and it outlasts an erasure.
    logins = Login.objects.filter(member__in=in_values(providers)).order_by("-pk")
    names = dict(logins.values_list("member", "name"))
    for site in sites:
        site["name"] = names.get(site["name"], "")
    for each in found:
        for kind in "held", "excused":  # an undo that is under way may have deleted some
            each[kind] = [job for job in each[kind] if job["job"] in stored]
            for job in each[kind]:
                job_id, provider, finished, quality = stored[job["job"]]
                outcome = "late" if quality == LATE else "failed"
                job.update(
                    job=job_id, site=names.get(provider, ""), finished=_written(finished), outcome=outcome
                )


def _written(seconds: int) -> str:
    return datetime.fromtimestamp(int(seconds), UTC).isoformat()
