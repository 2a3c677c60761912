"""Time the agent against a real Slurm: `python -m tests.reputation.agents.benchmark [MEMBERS JOBS]`."""

import shutil
import sys
import time

from reputation.agents import slurm as agent
from tests.installation import Installation
from tests.slurm import Slurm

# A fifth of the jobs fail, and all end within the last 300 days. Their user is known by the association.
JOBS = """
USE slurm_acct_db;
INSERT INTO alpha_job_table (
    account, cpus_req, job_name, id_assoc, id_job, id_resv, id_wckey, id_user, id_group, het_job_id,
    het_job_offset, state_reason_prev, nodes_alloc, `partition`, priority, state, timelimit,
    time_submit, time_eligible, time_start, time_end
)
SELECT 'physics', 1, 'job', id_assoc, seq + 1000, 0, 0, 70000, 0, 0, 4294967294, 0, 1, 'main', 1,
    IF(seq % 5, 3, 5), 60, ended - 600, ended - 600, ended - 600, ended
FROM (SELECT seq, UNIX_TIMESTAMP() - 60 - seq * (25920000 DIV {jobs}) AS ended FROM seq_1_to_{jobs}) AS job
JOIN (SELECT id_assoc, ROW_NUMBER() OVER () - 1 AS place FROM alpha_assoc_table WHERE user LIKE 'u%') AS owner
ON owner.place = seq % {members}
"""


def main(members=5000, jobs=100_000):
    with Slurm() as cluster, Installation(cluster.folder / "vomes") as site:
        cluster.manage("add account physics")
        listing = site.folder / "members.csv"
        listing.write_text("member\n" + "".join(f"u{number}@alpha\n" for number in range(members)))
        site.serve()
        site.run("create_vo", "Astro")
        site.run("import_members", listing, "--vo", "astro")
        token = site.run("create_token", "agent", "--scope", "report", "export").stdout.strip()

        # Counts the calls, and hands each to the real sacctmgr.
        calls, counter = cluster.folder / "calls", cluster.folder / "sacctmgr"
        counter.write_text(f'#!/bin/sh\necho "$1" >>{calls}\nexec {shutil.which("sacctmgr")} "$@"\n')
        counter.chmod(0o755)
        path = f"{cluster.folder}:{cluster.environment['PATH']}"
        variables = {"VOMES_URL": site.url, "VOMES_TOKEN": token, "PATH": path, "no_proxy": "*"}

        def run(label):
            calls.write_text("")
            command = (
                sys.executable,
                agent.__file__,
                "sync",
                "--site=alpha",
                "--account=astro=physics",
                "--yes",
            )
            start = time.monotonic()
            new_jobs = cluster.run(*command, variables=variables).stdout.split()[1]
            seconds, made = time.monotonic() - start, calls.read_text().split()
            writes = made.count("--immediate")
            print(f"{label:28}{seconds:9.1f}{len(made) - writes:7}{writes:8}{new_jobs:>10}", flush=True)

        def set_a_tenth(status):
            site.python(
                f"Membership.objects.filter(member__name__endswith='0@alpha').update(status={status!r})"
            )

        print(f"{members:,} members, {jobs:,} jobs\n{'':28}  seconds  reads  writes  new jobs")
        run("Add every member")
        cluster.sql(JOBS.format(members=members, jobs=jobs))
        site.python("Agent.objects.update(jobs_until=None)")
        run("Send every job")
        run("Nothing to do")
        for label, status in (("Block", "suspended"), ("Restore", "active"), ("Remove", "left")):
            set_a_tenth(status)
            run(f"{label} a tenth")
        run("Nothing to do")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
