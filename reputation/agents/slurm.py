#!/usr/bin/env python3
"""Keep a Slurm cluster and VOMES in step. Needs only Python 3.9 and Slurm's own commands.

    VOMES_URL=... VOMES_TOKEN=... python3 slurm.py sync --site SITE --account VO=ACCOUNT [--dry-run]

A run sends finished jobs, proves logins, and brings each named account in line with its VO. It keeps nothing
on the cluster. Exit status: 0 done, 1 something failed, 2 bad usage, 3 many would lose access.
"""

from __future__ import annotations

import argparse
import http.client
import json
import os
import re
import shlex
import subprocess
import sys
import time
import urllib.error
import urllib.parse
import urllib.request
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypedDict

HOUR, DAY = 3600, 86400
# No user can put a delimiter or a line end into any of these.
JOB_FIELDS = "JobID,Cluster,Partition,User,End,Elapsed,Timelimit,State"
JOBS_A_REQUEST = 10_000
JOB_WINDOW = 30 * DAY
# Records can reach the accounting database late. Each run looks a little back, and one run a day further.
OVERLAP, DAILY_OVERLAP = HOUR, 3 * DAY
# Linux takes 128 KB in one argument.
LIST_BYTES = 100_000
FEW_PEOPLE = 3

ACTIVE, PROBATION, BLOCKED, GONE = STANDINGS = ("active", "probation", "blocked", "gone")
# A QOS's own limit overrides the association's limit of the same kind, so a block sets both kinds.
BLOCK = dict.fromkeys(("MaxSubmitJobs", "MaxJobs", "GrpSubmitJobs", "GrpJobs"), "0")
PROBATION_LIMITS = ("MaxSubmitJobs", "MaxJobs", "MaxWall")
QOS_SETTINGS = ("QOS", "DefaultQOS")
SETTINGS = (*BLOCK, "MaxWall", *QOS_SETTINGS)

NAME = re.compile(r"\w[\w.@$-]*", re.ASCII)
SETTING_VALUE = re.compile(r"[\w.@$,+-]*", re.ASCII)
CODE = re.compile(r"vomes-[A-Z0-9]+")

Settings = dict[str, str]  # by sacctmgr's name; "" where the association has no value of its own


class Override(TypedDict):
    """A setting that the agent has replaced. VOMES keeps these between runs."""

    site: str  # the value to put back
    ours: list[str]  # any other value is one that the site has set since


Overrides = dict[str, dict[str, Override]]  # by "user|partition", then by setting


class Failure(Exception):
    """A step cannot be done. The message is for the cluster's administrator."""


class Refused(Failure):
    """VOMES found fault with this one request, such as a group that no longer exists."""


# VOMES


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *args: Any) -> None:
        """Refuse, since the token would be sent along."""


class Vomes:
    def __init__(self, url: str, token: str, site: str) -> None:
        self._base = f"{url.rstrip('/')}/api/v1/sites/{urllib.parse.quote(site, safe='')}/"
        self._headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}

    def call(self, method: str, path: str, body: object = None) -> dict[str, Any]:
        data = None if body is None else json.dumps(body).encode()
        try:
            request = urllib.request.Request(self._base + path, data, self._headers, method=method)
            with urllib.request.build_opener(_NoRedirects).open(request, timeout=300) as response:
                answer = json.loads(response.read())
        except urllib.error.HTTPError as error:
            kind = Refused if error.code == 400 else Failure
            raise kind(f"VOMES answered {error.code}: {_reason(error)}") from None
        except (OSError, http.client.HTTPException, ValueError) as error:
            raise Failure(f"No whole answer came from VOMES: {error}") from None
        if not isinstance(answer, dict):
            raise Failure("The answer from VOMES_URL is not one of VOMES's.")
        return answer


def _reason(error: urllib.error.HTTPError) -> str:
    try:
        return str(json.loads(error.read())["message"])
    except (OSError, http.client.HTTPException, ValueError, KeyError, TypeError):
        return f"{error.reason}. Is VOMES_URL right?"


# Slurm


def run(*command: str) -> str:
    """Run one of Slurm's commands, with no shell, and return its output."""
    # Variables such as SQUEUE_USERS would hide jobs.
    variables = {name: value for name, value in os.environ.items() if not re.match("SACCT|SQUEUE", name)}
    variables.update(TZ="UTC", SLURM_TIME_FORMAT="%s")
    try:
        done = subprocess.run(
            command, env=variables, stdin=subprocess.DEVNULL, capture_output=True, timeout=HOUR
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Failure(f"{command[0]} could not be run: {getattr(error, 'strerror', 'it hung')}") from None
    if done.returncode:
        said = " ".join((done.stderr or done.stdout).decode(errors="replace").split())
        raise Failure(f"{shlex.join(command)[:200]} failed: {said[:300]}")
    return done.stdout.decode(errors="replace")


def table(*command: str) -> list[list[str]]:
    return [line.split("|") for line in run(*command).split("\n") if line]


def sacct(since: float, until: float, *options: str) -> tuple[str, ...]:
    start, end = (time.strftime("%Y-%m-%dT%H:%M:%S", time.gmtime(moment)) for moment in (since, until))
    common = "--allocations", "--duplicates", "--local", "--noheader", "--parsable2"
    return ("sacct", *common, f"--starttime={start}", f"--endtime={end}", *options)


def comma_lists(names: Iterable[str]) -> Iterator[list[str]]:
    """Yield the names in as few lists as fit into one argument each."""
    batch: list[str] = []
    size = 0
    for name in sorted(names):
        if size + len(name) >= LIST_BYTES:
            yield batch
            batch, size = [], 0
        batch.append(name)
        size += len(name) + 1
    if batch:
        yield batch


class Association(NamedTuple):
    account: str
    user: str  # empty in the account's own row
    partition: str
    settings: Settings


class Cluster:
    """What Slurm holds now. Planning updates `accounts_of` and `default_of`, for the next account's plan."""

    def __init__(self) -> None:
        config = dict(re.findall(r"^(\w+) *= (.*)$", run("scontrol", "show", "config"), re.MULTILINE))
        self.name: str = config["ClusterName"]
        self.enforces_limits = bool(re.search("limits|safe|all", config["AccountingStorageEnforce"]))
        self.associations = self.read_associations("WOPLimits", "WithRawQOSLevel")
        users = self._show("user", "WithAssoc", "format=User,DefaultAccount")
        self.default_of = {user.lower(): account for user, account in users}
        self.accounts_of: dict[str, set[str]] = defaultdict(set)
        for each in self.associations:
            self.accounts_of[each.user.lower()].add(each.account)
        jobs = table("squeue", "--all", "--local", "--noheader", "--format=%a|%u|%t")
        self.with_jobs = {(account, user.lower()) for account, user, _ in jobs}
        self.with_queued_jobs = {(account, user.lower()) for account, user, state in jobs if state == "PD"}

    def read_associations(self, *options: str) -> list[Association]:
        rows = self._show("assoc", *options, f"format=Account,User,Partition,{','.join(SETTINGS)}")
        found = [Association(row[0], row[1], row[2], dict(zip(SETTINGS, row[3:]))) for row in rows]
        for each in found:
            each.settings["MaxWall"] = _minutes(each.settings["MaxWall"])
        return found

    def _show(self, kind: str, *options: str) -> list[list[str]]:
        return table("sacctmgr", "--noheader", "--parsable2", "show", kind, *options, f"cluster={self.name}")


def _minutes(wall: str) -> str:
    if clock := re.fullmatch(r"(?:(\d+)-)?(\d+):(\d+):\d+", wall):
        days, hours, minutes = map(int, clock.groups("0"))
        return str((days * 24 + hours) * 60 + minutes)
    return wall


# Jobs and proofs


def finished_jobs(since: float, until: float) -> list[str]:
    rows = table(*sacct(since, until, "--allusers", f"--format={JOB_FIELDS}"))
    return ["|".join(row) for row in rows if row[4].isdigit() and since <= int(row[4]) <= until]


def send_jobs(vomes: Vomes, state: dict[str, Any], report: Report, options: argparse.Namespace) -> None:
    """Send jobs window by window. VOMES notes how far it has them only once they are stored."""
    now = int(time.time())
    is_daily = state["swept_at"] is None or now - state["swept_at"] > DAY
    if options.days or state["jobs_until"] is None:
        start = now - (options.days or 365) * DAY
    else:
        start = min(state["jobs_until"], now) - (DAILY_OVERLAP if is_daily else OVERLAP)
    start = min(start, (state["jobs_until"] or now) - OVERLAP)
    for since in range(max(start, DAY), now, JOB_WINDOW):
        until = min(since + JOB_WINDOW, now)
        rows = finished_jobs(since, until)
        if options.dry_run:
            report.jobs += len(rows)
            continue
        for first in range(0, len(rows), JOBS_A_REQUEST):
            answer = vomes.call("POST", "jobs/", {"rows": rows[first : first + JOBS_A_REQUEST]})
            report.jobs += answer["imported"]
            report.failures += answer["failures"]
        vomes.call("POST", "jobs/", {"rows": [], "until": until, "swept": is_daily and until == now})


def find_proofs(codes: dict[str, str]) -> Iterator[dict[str, str]]:
    """Yield a proof for each code whose own login has submitted a job with the code as its name."""
    period = time.time() - 2 * DAY, time.time() + HOUR
    found = set()
    for names in comma_lists(code for code in codes if CODE.fullmatch(code)):
        # Only jobs with exactly these names are printed, so no name can forge a row.
        options = "--allusers", f"--name={','.join(names)}", "--format=JobName,User"
        found |= {(code, user) for code, user in table(*sacct(*period, *options)) if codes.get(code) == user}
    for code, user in sorted(found):
        # A coordinator can rename someone's waiting job, but not change the line that submitted it.
        if code in run(*sacct(*period, f"--user={user}", f"--name={code}", "--format=SubmitLine")):
            yield {"login": user, "code": code}


def prove_logins(vomes: Vomes, state: dict[str, Any], report: Report, options: argparse.Namespace) -> None:
    if proofs := list(find_proofs(state["codes"])):
        if options.dry_run:
            report.proved = [proof["login"] for proof in proofs]
        else:
            report.proved = vomes.call("POST", "proofs/", {"proofs": proofs})["proved"]


# Accounts


@dataclass
class ManagedAccount:
    """One account, with what VOMES says of it and what the run does there."""

    name: str
    members: str  # a VO, or one of its groups
    standings: dict[str, str] = field(default_factory=dict)  # by login in lower case, as Slurm compares them
    spellings: dict[str, str] = field(default_factory=dict)
    overrides: Overrides = field(default_factory=dict)
    changes: dict[str, list[str]] = field(default_factory=dict)
    others: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def path(self) -> str:
        return f"accounts/{self.name}/?{urllib.parse.urlencode({'members': self.members})}"

    def fetch(self, vomes: Vomes) -> None:
        """Read the members' standings and the saved limits. Raises Failure unless all of it is sound."""
        answer = vomes.call("GET", self.path)
        logins, self.overrides = answer["logins"], answer["overrides"]
        saved = [(name, each) for row in self.overrides.values() for name, each in row.items()]
        if (
            len(logins) != answer["count"]
            or not set(logins.values()) <= set(STANDINGS)
            or not all(name in SETTINGS and SETTING_VALUE.fullmatch(each["site"]) for name, each in saved)
        ):
            raise Failure(f"The answer about {self.members} is not whole, or this agent is out of date.")
        # Where two logins differ only in case, the one in lower case is the one that Slurm means.
        for login in sorted(logins, key=lambda login: login == login.lower()):
            if NAME.fullmatch(login):
                self.standings[login.lower()], self.spellings[login.lower()] = logins[login], login
            elif logins[login] in (ACTIVE, PROBATION):
                self.failures.append(f"Refused {login!r}, which Slurm could read as an option or a list.")

    def save_overrides(self, vomes: Vomes, overrides: Overrides) -> None:
        if overrides != self.overrides:
            vomes.call("PUT", self.path, {"overrides": overrides})
            self.overrides = overrides


class Step(NamedTuple):
    """Arguments for sacctmgr, to run in order until one fails."""

    change: str  # such as "added"
    users: list[str]
    commands: list[list[str]]


def override(current: Settings, wanted: Settings, saved: dict[str, Override]) -> dict[str, Override]:
    """Return the overrides to keep for one association: those wanted, and those not yet put back."""
    kept: dict[str, Override] = {}
    for name in sorted({*wanted, *saved}):
        is_ours = name in saved and current[name] in saved[name]["ours"]
        site = saved[name]["site"] if is_ours else current[name]
        ours = {current[name]} if is_ours else set()
        if name in wanted:
            kept[name] = {"site": site, "ours": sorted(ours | {_tighter(wanted[name], site)})}
        elif current[name] != site:
            # A list such as +fast is put back by way of an empty one.
            kept[name] = {"site": site, "ours": sorted(ours | {""} if name == "QOS" else ours)}
    return kept


def _tighter(wanted: str, limit: str) -> str:
    return min(wanted, limit, key=int) if wanted.isdigit() and limit.isdigit() else wanted


class AccountPlan:
    """The steps that bring one account in line. Their number does not grow with the members."""

    def __init__(self, account: ManagedAccount, cluster: Cluster, probation: Settings) -> None:
        self.account, self.cluster = account, cluster
        self.wanted = {ACTIVE: {}, PROBATION: probation, BLOCKED: BLOCK, GONE: BLOCK}
        self.rows = [each for each in cluster.associations if each.account == account.name and each.user]
        self.present = {each.user.lower(): each.user for each in self.rows}
        self.new = [
            account.spellings[user]
            for user, standing in account.standings.items()
            if standing in (ACTIVE, PROBATION) and user not in self.present
        ]
        self.overrides: Overrides = {}
        self.postponed: set[str] = set()
        self._modifications: dict[tuple[str, str, tuple[str, ...]], list[str]] = defaultdict(list)
        empty = dict.fromkeys(SETTINGS, "")
        for row in (*self.rows, *(Association(account.name, user, "", empty) for user in self.new)):
            self._compare(row)

    def users_who(self, *standings: str) -> list[str]:
        return sorted(
            name for user, name in self.present.items() if self.account.standings.get(user) in standings
        )

    def losing_access(self) -> list[str]:
        can_submit = {row.user for row in self.rows if row.settings["MaxSubmitJobs"] != "0"}
        return [user for user in self.users_who(BLOCKED, GONE) if user in can_submit]

    def steps(self) -> list[Step]:
        return [*self._additions(), *self._changes(), *self._removals()]

    def _compare(self, row: Association) -> None:
        key, standing = f"{row.user.lower()}|{row.partition}", self.account.standings.get(row.user.lower())
        saved = self.account.overrides.get(key, {})
        if standing is None:
            if saved:
                self.overrides[key] = saved
            return
        wanted = self.wanted[standing]
        if kept := override(row.settings, wanted, saved):
            self.overrides[key] = kept
        goal = {name: each["site"] for name, each in kept.items()}
        goal.update({name: _tighter(value, goal[name]) for name, value in wanted.items()})
        differing = [name for name in goal if goal[name] != row.settings[name]]
        change = {ACTIVE: "restored", PROBATION: "limited"}.get(standing, "blocked")
        # Apart, since a coordinator may set limits but no QOS.
        if limits := tuple(f"{name}={goal[name] or -1}" for name in differing if name not in QOS_SETTINGS):
            self._modifications[change, row.partition, limits].append(row.user)
        if set(differing) & set(QOS_SETTINGS):
            if (row.account, row.user.lower()) in self.cluster.with_queued_jobs:
                self.postponed.add(row.user)  # a job that was queued under the old QOS would never start
            else:
                qos, default = (goal.get(name, row.settings[name]) for name in QOS_SETTINGS)
                settings = f"QOS={qos}", f"DefaultQOS={default or -1}"
                self._modifications[change, row.partition, settings].append(row.user)

    def _target(self, users: list[str]) -> list[str]:
        return [f"name={','.join(users)}", f"account={self.account.name}", f"cluster={self.cluster.name}"]

    def _additions(self) -> Iterator[Step]:
        for user in map(str.lower, self.new):
            self.cluster.default_of.setdefault(user, self.account.name)
            self.cluster.accounts_of[user].add(self.account.name)
        for users in comma_lists(self.new):
            yield Step("added", users, [["add", "user", *self._target(users)]])

    def _changes(self) -> Iterator[Step]:
        for (change, partition, settings), everyone in sorted(self._modifications.items()):
            for users in comma_lists(everyone):
                modify = ["modify", "user", "where", *self._target(users), f"partition={partition}", "set"]
                is_relative = settings[0].startswith(("QOS=+", "QOS=-"))
                clear = [[*modify, "QOS=", "DefaultQOS=-1"]] if is_relative else []
                yield Step(change, users, [*clear, [*modify, *settings]])

    def _removals(self) -> Iterator[Step]:
        by_new_default = defaultdict(list)
        for user in self.users_who(GONE):
            if (self.account.name, user.lower()) not in self.cluster.with_jobs:
                by_new_default[self._leave(user.lower())].append(user)
        for default, everyone in sorted(by_new_default.items()):
            for users in comma_lists(everyone):
                name, _, cluster = self._target(users)
                move = [["modify", "user", "where", name, cluster, "set", f"DefaultAccount={default}"]]
                remove = ["remove", "user", "where", *self._target(users)]
                yield Step("removed", users, [*(move if default else []), remove])

    def _leave(self, user: str) -> str:
        """Return the default account that the user needs before leaving this one, or ""."""
        others = self.cluster.accounts_of[user]
        others.discard(self.account.name)
        if self.cluster.default_of.get(user) != self.account.name:
            return ""
        if not others:
            del self.cluster.default_of[user]
            return ""
        self.cluster.default_of[user] = min(others)
        return min(others)


def probation_settings(
    account: ManagedAccount, inherited: list[Association], options: argparse.Namespace
) -> Settings:
    """Return what probation sets. It never loosens a limit that the account's users inherit."""
    own = next((row.settings for row in inherited if row.account == account.name and not row.user), {})
    limits = {name: _tighter(value, own.get(name, "")) for name, value in options.probation_limit}
    return {**limits, **dict.fromkeys(QOS_SETTINGS if options.probation_qos else (), options.probation_qos)}


def may_go_on(plan: AccountPlan, options: argparse.Namespace) -> bool:
    """Ask before taking access from more than a few people and a tenth of the account."""
    losing, size = plan.losing_access(), len(plan.present)
    if options.yes or len(losing) <= max(FEW_PEOPLE, size / 10):
        return True
    question = f"{len(losing)} of the {size} users of {plan.account.name} would lose access: {_some(losing)}."
    if options.dry_run:
        plan.account.notes.append(f"{question} A real run would stop and ask.")
        return True
    if sys.stdin.isatty() and input(f"{question} Go on? [y/N] ").strip().lower() in ("y", "yes"):
        return True
    plan.account.failures.append(f"Stopped, and changed nothing. {question} To go on, run once with --yes.")
    return False


def carry_out(plan: AccountPlan, vomes: Vomes, *, dry_run: bool) -> None:
    account = plan.account
    if not dry_run:
        # First, so that the site's limits are safe wherever this run is killed.
        account.save_overrides(vomes, plan.overrides)
    for step in plan.steps():
        try:
            for arguments in step.commands:
                if dry_run:
                    print(shlex.join(["sacctmgr", "--immediate", *arguments]))
                else:
                    run("sacctmgr", "--immediate", *arguments)
        except Failure as failure:
            account.failures.append(f"Not {step.change}: {_some(step.users)}. {failure}")
        else:
            account.changes[step.change] = sorted({*account.changes.get(step.change, []), *step.users})
    # Whoever was removed was blocked first, in case the removal failed.
    if blocked := sorted({*account.changes.pop("blocked", [])} - {*account.changes.get("removed", [])}):
        account.changes["blocked"] = blocked


def note_unchanged(plan: AccountPlan) -> None:
    """Add notes to the account about the users whom this run has not changed, and why."""
    account, cluster = plan.account, plan.cluster
    account.others = sorted(name for user, name in plan.present.items() if user not in account.standings)
    busy = [user for user in plan.users_who(GONE) if (account.name, user.lower()) in cluster.with_jobs]
    at_zero = {row.user for row in plan.rows if row.settings["MaxSubmitJobs"] == "0"}
    by_site = [
        user for user in plan.users_who(ACTIVE) if user in at_zero - {*account.changes.get("restored", [])}
    ]
    for users, note in (
        (busy, "To be removed once their jobs end"),
        (sorted(plan.postponed), "Their QOS changes once they have no queued job"),
        (by_site if not account.failures else [], "In good standing, but blocked by the site's own limit"),
    ):
        if users:
            account.notes.append(f"{note}: {_some(users)}.")
    if not cluster.enforces_limits:
        account.failures.append("Slurm blocks nobody until AccountingStorageEnforce includes `limits`.")


def sync_accounts(vomes: Vomes, state: dict[str, Any], report: Report, options: argparse.Namespace) -> None:
    if not report.accounts:
        return
    # Slurm is read first: any limit that another run has set by now, it has also saved in VOMES.
    cluster = Cluster()
    inherited = cluster.read_associations() if options.probation_limit else []
    answered = []
    for account in report.accounts:
        try:
            account.fetch(vomes)
        except Refused as refusal:
            # One VO's deleted group must not hold up another VO's suspensions.
            account.failures.append(str(refusal))
        else:
            answered.append(account)
    for account in answered:
        if not any(row.account == account.name for row in cluster.associations):
            account.failures.append(
                f"The cluster {cluster.name} has no account {account.name}. Add it first."
            )
            continue
        plan = AccountPlan(account, cluster, probation_settings(account, inherited, options))
        if may_go_on(plan, options):
            carry_out(plan, vomes, dry_run=options.dry_run)
        else:
            report.was_stopped = True
        note_unchanged(plan)
    if not options.dry_run and (changed := [account for account in report.accounts if account.changes]):
        # Forget the overrides that were put back, or a block that the site sets next would pass for ours.
        cluster.associations = cluster.read_associations("WOPLimits", "WithRawQOSLevel")
        for account in changed:
            plan = AccountPlan(account, cluster, probation_settings(account, inherited, options))
            account.save_overrides(vomes, plan.overrides)


# The run


@dataclass
class Report:
    accounts: list[ManagedAccount]
    sends_jobs: bool = False
    jobs: int = 0
    proved: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    was_stopped: bool = False

    def as_json(self) -> dict[str, object]:
        shown = "name", "members", "changes", "others", "notes", "failures"
        accounts = [{name: getattr(account, name) for name in shown} for account in self.accounts]
        return {"jobs": self.jobs, "failures": self.failures, "accounts": accounts}

    def show(self, *, dry_run: bool) -> None:
        """Print the run. After a dry one these lines are comments, so that the output is a script."""
        count = f"{self.jobs} {'to send' if dry_run else 'new'}" if self.sends_jobs else "none sent"
        lines = [f"Jobs: {count}."]
        lines += [f"Logins proved: {_some(self.proved)}."] if self.proved else []
        for account in self.accounts:
            said = [f"{change.capitalize()}: {_some(users)}." for change, users in account.changes.items()]
            if account.others:
                said.append(f"Left alone, as the VO does not know them: {_some(account.others)}.")
            lines += [f"{account.name}: {line}" for line in (*said, *account.notes)]
        for line in lines:
            print(f"# {line}" if dry_run else line)
        for error in self.all_failures():
            print(f"slurm.py: {error}", file=sys.stderr)

    def all_failures(self) -> list[str]:
        return [
            *self.failures,
            *(f"{each.name}: {error}" for each in self.accounts for error in each.failures),
        ]


def _some(names: list[str], most: int = 20) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def attempt(report: Report, step: Callable[..., object], *arguments: object) -> bool:
    """Run a step, and note its failure in the report, so that it holds up no other."""
    try:
        step(*arguments)
    except Failure as failure:
        report.failures.append(str(failure))
    except (KeyError, TypeError, ValueError, IndexError, AttributeError) as error:
        report.failures.append(f"An answer from VOMES or Slurm was not as expected: {error!r}")
    else:
        return True
    return False


def sync(vomes: Vomes, options: argparse.Namespace) -> int:
    report = Report(options.account)
    state: dict[str, Any] = {}
    if attempt(report, lambda: state.update(vomes.call("GET", "agent/"))):
        report.sends_jobs = bool(state.get("may_report"))
        # Accounts come before jobs, since a first run can take a while over those.
        for step in [prove_logins, sync_accounts, send_jobs] if report.sends_jobs else [sync_accounts]:
            attempt(report, step, vomes, state, report, options)
        if not options.dry_run:
            attempt(report, vomes.call, "POST", "runs/", report.as_json())
    report.show(dry_run=options.dry_run)
    return 3 if report.was_stopped else int(bool(report.all_failures()))


def _name(text: str) -> str:
    if not NAME.fullmatch(text):
        raise argparse.ArgumentTypeError(f"Slurm could read {text!r} as an option or a list")
    return text.lower()


def _account(text: str) -> ManagedAccount:
    members, _, name = text.rpartition("=")
    if not members:
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form VO=ACCOUNT")
    return ManagedAccount(_name(name), members)


def _days(text: str) -> int:
    if not re.fullmatch("[0-9]{1,5}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of days")
    return int(text)


def _limit(text: str) -> tuple[str, str]:
    given, _, value = text.partition("=")
    names = [name for name in PROBATION_LIMITS if name.lower() == given.lower()]
    if not (names and re.fullmatch("[1-9][0-9]{0,8}", value)):
        raise argparse.ArgumentTypeError(f"give {', '.join(PROBATION_LIMITS)} (minutes) as NAME=NUMBER")
    return names[0], value


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    add = parser.add_argument
    add("command", choices=["sync"])
    add("--site", required=True, help="the cluster's name in VOMES, as in login@SITE")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--account", type=_account, metavar="VO=ACCOUNT", help="or VO/GROUP=ACCOUNT; repeatable", **repeated)
    add("--probation-qos", type=_name, metavar="QOS", help="the only QOS of members on probation")
    add("--probation-limit", type=_limit, metavar="NAME=N", help="such as MaxJobs=2; repeatable", **repeated)
    add("--days", type=_days, default=0, help="send the jobs of this many days; a first run sends 365")
    add("--dry-run", action="store_true", help="print the commands, and change nothing")
    add("--yes", action="store_true", help="go on, even if many would lose access")
    options = parser.parse_args(arguments)
    if len({account.name for account in options.account}) < len(options.account):
        parser.error("an account can follow only one VO or group")
    url, token = (os.environ.get(name, "").strip() for name in ("VOMES_URL", "VOMES_TOKEN"))
    if not (url.startswith(("https://", "http://")) and re.fullmatch(r"[!-~]+", token)):
        parser.error("set VOMES_URL, such as https://vomes.example.org, and VOMES_TOKEN")
    return sync(Vomes(url, token, options.site), options)


if __name__ == "__main__":
    sys.exit(main())
