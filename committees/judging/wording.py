"""A verdict's stored evidence, in words that suit the member as well as an administrator."""

from collections.abc import Mapping
from typing import Any

from vomes.wording import counted

Evidence = Mapping[str, Any]

EXCUSES = {
    "provider-fault": "the scheduler blamed the machine",
    "outage": "the site's other users had unusual trouble that day",
    "doubtful-partner": "the partner's own record is poor or unproven",
    "unvetted-report": "only an unvetted provider says so",
}


def recent_jobs(evidence: Evidence) -> int:
    """Return how many recent jobs count, which is 0 for a verdict that has no evidence stored."""
    return sum(site["jobs"] for site in evidence.get("sites", ()))


def how_many_went_well(evidence: Evidence) -> str:
    jobs = recent_jobs(evidence)
    said = f"{jobs - evidence['held_count']:,} of {counted(jobs, 'recent job')} finished in time"
    for site in evidence["sites"]:
        if (site["usual"] or 0) > 0.5 and 2 * (site["failed"] + site["late"]) > evidence["held_count"]:
            return f"{said}. Most of the rest ran at {site['name']}, where {site['usual']:.0%} go wrong"
    return said


def how_jobs_went(evidence: Evidence) -> str:
    """Say how many recent jobs went wrong, beside what is usual at the site where most of them did."""
    jobs, held = recent_jobs(evidence), evidence["held_count"]
    recent = counted(jobs, "recent job")
    if not held:
        return f"none of {recent} failed or ran out of time"
    said = f"{held:,} of {recent} failed or ran out of time ({held / jobs:.0%})"
    worst = max(evidence["sites"], key=lambda site: site["failed"] + site["late"])
    if worst["usual"] is None:
        return said
    if len(evidence["sites"]) == 1:
        return f"{said}, where {worst['usual']:.0%} is usual at {worst['name']}"
    there = f"{worst['failed'] + worst['late']:,} of {worst['jobs']:,}"
    return f"{said}. At {worst['name']} it was {there}, where {worst['usual']:.0%} is usual"


def is_no_worse_than_usual(evidence: Evidence) -> bool:
    """Tell whether no more recent jobs went wrong than would have for others at the same sites."""
    expected = sum(site["jobs"] * (site["usual"] or 0) for site in evidence["sites"])
    return bool(evidence["held_count"] <= expected)


def which_jobs(evidence: Evidence) -> str:
    """Name the latest jobs that were held against the member, by the scheduler's ids."""
    held = evidence.get("held")
    if not held:
        return ""
    which = "The job" if len(held) == 1 else "The jobs"
    if evidence["held_count"] > len(held):
        which = "The latest jobs"
    sites = dict.fromkeys(job["site"] for job in held)
    ids = (f"{', '.join(job['job'] for job in held if job['site'] == site)} at {site}" for site in sites)
    return f"{which} that went wrong, by id: {'; '.join(ids)}."


def excuses(evidence: Evidence) -> list[str]:
    """Say for each cause how many late or failed jobs were not held against the member."""
    return [
        f"{counted(count, 'more late or failed job')} did not count, because {EXCUSES[why]}."
        for why, count in sorted(evidence.get("excused_counts", {}).items())
    ]
