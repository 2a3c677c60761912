"""Stored interactions as arrays, with members in place of their logins."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from reputation.models import Interaction
from reputation.scores.shards import SHARDS
from reputation.scores.sql import among, fetch, fetch_array, table_of
from reputation.scoring.evidence import Flags, Integers, Jobs
from vomes.members.models import Login

JOBS, LOGINS = Interaction._meta.db_table, Login._meta.db_table
COLUMNS = "user_id, provider_id, finished, requested, quality, provider_fault"
FIELDS = list(zip(COLUMNS.split(", "), ["i4", "i4", "i8", "f8", "i1", "?"], strict=True))
LOGIN = [("id", "i8"), ("member", "i4")]
ROWS_A_QUERY = 50_000
ALWAYS = -(2**62)


def every_job(last: int, shards: Collection[int] = range(SHARDS)) -> Jobs:
    """All interactions up to an id in which a member of these shards took part."""
    narrowed = ""
    if len(shards) < SHARDS:
        numbers = ",".join(str(number) for number in shards)
        logins = f"(SELECT id FROM {LOGINS} WHERE member_id %% {SHARDS} IN ({numbers}))"
        # The plus signs keep the planner on the id range, away from the two indexes on logins.
        narrowed = f"AND (+user_id IN {logins} OR +provider_id IN {logins})"
    owners = _owners(fetch_array(LOGIN, f"SELECT id, member_id FROM {LOGINS}"))
    query = f"SELECT {COLUMNS} FROM {JOBS} WHERE id > %s AND id <= %s {narrowed}"
    first = Interaction.objects.order_by("pk").values_list("pk", flat=True).first() or 1
    step = ROWS_A_QUERY * (10 if narrowed else 1)
    starts = range(first - 1, max(last, first), step)
    pieces = (fetch_array(FIELDS, query, [start, min(start + step, last)]) for start in starts)
    return Jobs.joined([_jobs(piece, owners) for piece in pieces])


def jobs_between(after: int, last: int) -> Jobs:
    query = f"SELECT {COLUMNS} FROM {JOBS} WHERE id > %s AND id <= %s"
    return _with_members(fetch_array(FIELDS, query, [after, last]))


def jobs_of(members: Integers, since: Integers, last: int) -> tuple[Jobs, Flags]:
    """Each of the sorted members' jobs from their own time on, and whether it was read for its user.

    A job between two of them comes twice, once for each.
    """
    condition, ids = among("member_id", members)
    logins = fetch_array(LOGIN, f"SELECT id, member_id FROM {LOGINS} WHERE {condition}", [ids])
    wanted, parameters = table_of(logins["id"], since[np.searchsorted(members, logins["member"])])
    used, provided = (
        fetch_array(
            FIELDS,
            f"SELECT {COLUMNS} FROM {wanted} AS wanted CROSS JOIN {JOBS} "
            f"WHERE {role} = wanted.first AND finished >= wanted.second AND +id <= %s",
            [*parameters, last],
        )
        for role in ("user_id", "provider_id")
    )
    return _with_members(np.concatenate([used, provided])), np.arange(len(used) + len(provided)) < len(used)


def latest_jobs(member: int, most: int) -> Jobs:
    """At least a member's latest `most` jobs, in which 0 stands for them and 1 for anyone else."""
    logins = [login for (login,) in fetch(f"SELECT id FROM {LOGINS} WHERE member_id = %s", [member])]
    query = f"SELECT {COLUMNS} FROM {JOBS} WHERE {{}} = %s ORDER BY finished DESC LIMIT %s"
    parts = [np.empty(0, FIELDS)]
    for login in logins:
        used = fetch_array(FIELDS, query.format("user_id"), [login, most])
        parts.append(used[~np.isin(used["provider_id"], logins)])
        parts.append(fetch_array(FIELDS, query.format("provider_id"), [login, most]))
    rows = np.concatenate(parts)
    user, provider = (np.isin(rows[role], logins, invert=True) * 1 for role in ("user_id", "provider_id"))
    return Jobs(user, provider, rows["finished"], rows["requested"], rows["quality"], rows["provider_fault"])


def _with_members(rows: NDArray[np.void]) -> Jobs:
    condition, ids = among("id", np.union1d(rows["user_id"], rows["provider_id"]))
    logins = fetch_array(LOGIN, f"SELECT id, member_id FROM {LOGINS} WHERE {condition}", [ids])
    return _jobs(rows, _owners(logins))


def _owners(logins: NDArray[np.void]) -> Integers:
    """The member of each login id. It ends in 0, for logins deleted by an undo that is under way."""
    owners = np.zeros(logins["id"].max(initial=0) + 2, dtype=np.int32)
    owners[logins["id"]] = logins["member"]
    return owners


def _jobs(rows: NDArray[np.void], owners: Integers) -> Jobs:
    user, provider = (owners.take(rows[role], mode="clip") for role in ("user_id", "provider_id"))
    return Jobs(user, provider, *(rows[name].copy() for name, _ in FIELDS[2:]))
