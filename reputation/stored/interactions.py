"""Stored interactions as arrays, with members in place of their logins."""

import numpy as np
from django.db import connection
from numpy.typing import NDArray

from reputation.models import Interaction
from reputation.scoring.classic import Sides, sides_of
from reputation.scoring.evidence import Flags, Integers, Jobs, locate
from reputation.stored.sql import fetch, fetch_array, fetch_bytes, for_each_pair
from vomes.db.bulk import select_values
from vomes.members.models import Login

Fields = list[tuple[str, str]]

JOBS, LOGINS = Interaction._meta.db_table, Login._meta.db_table
COLUMNS = "user_id, provider_id, finished, requested, quality, provider_fault"
FIELDS = list(zip(COLUMNS.split(", "), ["i4", "i4", "i8", "f8", "i1", "?"], strict=True))
PACKED = list(zip(COLUMNS.split(", "), [">i8", ">i8", ">i8", ">i4", ">i2", "?"], strict=True))
PACKING = (
    "int8send(user_id) || int8send(provider_id) || int8send(finished) || int4send(requested) "
    "|| int2send(quality) || boolsend(provider_fault)"
)
LOGIN = [("id", "i8"), ("member", "i4")]
ROWS_A_QUERY = 50_000
# So many rows take as long to read as one login's jobs take to find.
ROWS_A_SEARCH = 5
ALWAYS = -(2**62)
# One login's latest jobs as a user, then as a provider. A job with oneself counts once, as its provider's.
LATEST_JOBS = f"""
    SELECT %(member)s, coalesce((SELECT member_id FROM {LOGINS} WHERE id = provider_id), 0),
           finished, requested, quality, provider_fault
    FROM (
        SELECT {COLUMNS} FROM {JOBS}
        WHERE user_id = %(login)s AND NOT provider_fault
          AND provider_id NOT IN (SELECT id FROM {LOGINS} WHERE member_id = %(member)s)
        ORDER BY finished DESC, quality DESC, requested DESC LIMIT %(most)s
    ) AS used
    UNION ALL
    SELECT coalesce((SELECT member_id FROM {LOGINS} WHERE id = user_id), 0), %(member)s,
           finished, requested, quality, provider_fault
    FROM (
        SELECT {COLUMNS} FROM {JOBS} WHERE provider_id = %(login)s
        ORDER BY finished DESC, quality DESC, requested DESC LIMIT %(most)s
    ) AS provided
"""


def every_job(last: int, self_reported: bool | None = None) -> Jobs:
    """Read all interactions up to an id. Picking some members' costs the database more than sending all."""
    owners = all_owners()
    starts = range(first_id() - 1, max(last, first_id()), ROWS_A_QUERY)
    parts = (between(start, min(start + ROWS_A_QUERY, last), self_reported) for start in starts)
    return Jobs.joined([as_jobs(part, owners) for part in parts])


def first_id() -> int:
    return Interaction.objects.order_by("pk").values_list("pk", flat=True).first() or 1


def last_id() -> int:
    """Return the id of the job that was stored last, or 0."""
    return int(fetch(f"SELECT max(id) FROM {JOBS}")[0][0] or 0)


def all_owners() -> Integers:
    return owners_of(fetch_array(LOGIN, f"SELECT id, member_id FROM {LOGINS}"))


def jobs_between(after: int, last: int) -> Jobs:
    return _with_members(between(after, last))


def jobs_of(members: Integers, since: Integers, last: int) -> tuple[Jobs, Flags]:
    """Read each sorted member's jobs from their own time on, and whether each was read for its user.

    A job between two of them comes twice, once for each.
    """
    logins = read_logins("member_id", members)
    starts = since[np.searchsorted(members, logins["member"])]
    recent = _all_since(int(starts.min(initial=-ALWAYS)), last, most=ROWS_A_SEARCH * len(logins))

    def jobs_as(role: str) -> NDArray[np.void]:
        if recent is not None:
            found, places = locate(logins["id"], recent[role])
            return recent[found][recent["finished"][found] >= starts[places]]
        rest = f"{JOBS} WHERE {role} = pair.first AND finished >= pair.second AND +id <= %s"
        query, parameters = for_each_pair(logins["id"], starts, COLUMNS, rest)
        return fetch_array(FIELDS, query, [*parameters, last])

    used, provided = jobs_as("user_id"), jobs_as("provider_id")
    return _with_members(np.concatenate([used, provided])), np.arange(len(used) + len(provided)) < len(used)


def latest_sides(member: int, most: int) -> Sides:
    """Read the latest jobs that count for a member, oldest first."""
    logins = read_logins("member_id", np.array([member]))["id"].tolist()
    found = [
        fetch_array(FIELDS, LATEST_JOBS, {"member": member, "login": login, "most": most}) for login in logins
    ]
    rows = np.concatenate([np.empty(0, FIELDS), *found])
    jobs = Jobs(*(rows[name] for name, _ in FIELDS))
    return sides_of(jobs, jobs.user == member, jobs.provider == member)[-most:]


def _all_since(start: int, last: int, most: int) -> NDArray[np.void] | None:
    """Read everyone's jobs from a time on if they are few, as when records arrive promptly."""
    rows = _read("finished >= %s AND +id <= %s ORDER BY finished LIMIT %s", [start, last, most + 1])
    return rows if len(rows) <= most else None


def between(
    after: int, last: int, self_reported: bool | None = None, fields: Fields = FIELDS
) -> NDArray[np.void]:
    """Read a range of ids as stored, with logins. None for `self_reported` takes both kinds."""
    kind = {None: "", True: " AND self_reported", False: " AND self_reported IS NULL"}[self_reported]
    return _read(f"id > %s AND id <= %s{kind}", [after, last], fields)


def _read(condition: str, parameters: list[int], fields: Fields = FIELDS) -> NDArray[np.void]:
    """Read the jobs that meet a condition. The result has at least `fields`."""
    rows = f"FROM {JOBS} WHERE {condition}"
    if connection.vendor != "postgresql":
        return fetch_array(fields, f"SELECT {', '.join(name for name, _ in fields)} {rows}", parameters)
    query = f"SELECT {COLUMNS} {rows}"
    # One string of bytes spares Python an object for each value.
    packed = fetch_bytes(f"SELECT string_agg({PACKING}, '') FROM ({query}) AS jobs", parameters)
    return np.frombuffer(packed, PACKED).astype(FIELDS)


def _with_members(rows: NDArray[np.void]) -> Jobs:
    return as_jobs(rows, owners_of(read_logins("id", np.union1d(rows["user_id"], rows["provider_id"]))))


def read_logins(column: str, values: Integers) -> NDArray[np.void]:
    wanted, ids = select_values(values.tolist())
    query = f"SELECT id, member_id FROM {LOGINS} WHERE {column} IN ({wanted}) ORDER BY id"
    return fetch_array(LOGIN, query, [ids])


def owners_of(logins: NDArray[np.void]) -> Integers:
    """Return the member of each login id. It ends in 0, for logins deleted by an undo that is under way."""
    owners = np.zeros(logins["id"].max(initial=0) + 2, dtype=np.int32)
    owners[logins["id"]] = logins["member"]
    return owners


def as_jobs(rows: NDArray[np.void], owners: Integers) -> Jobs:
    user, provider = (owners.take(rows[role], mode="clip") for role in ("user_id", "provider_id"))
    return Jobs(user, provider, *(rows[name].copy() for name, _ in FIELDS[2:]))
