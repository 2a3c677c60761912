"""The agent, as a process of its own, between a live VOMES and a real Slurm."""

import html
import re
import shutil
import sys
from pathlib import Path

import pytest
from django.utils import timezone

from reputation.agents import slurm as agent
from reputation.agents.models import Agent, SlurmAccount
from reputation.agents.proofs import offers_for
from reputation.models import Interaction, JobImport
from tests.agents import change, enrol, provider
from tests.api import make_secret
from tests.cast import acting, make_person
from tests.installation import wait_for
from tests.slurm import Slurm, needs_slurm
from vomes.audit.models import AuditEntry
from vomes.groups.joining import add_member, remove_member
from vomes.groups.structure import create_group
from vomes.members.actors import COMMAND_LINE
from vomes.members.claims import claim_logins
from vomes.members.lookups import find_member
from vomes.members.models import Login

pytestmark = [needs_slurm, pytest.mark.slow]

# Other users may not be able to reach the Python that runs the tests.
PYTHON = "/usr/bin/python3" if Path("/usr/bin/python3").exists() else sys.executable
LIMITS = "format=User,Partition,MaxSubmitJobs,MaxJobs,MaxWall,QOS,DefaultQOS"


@pytest.fixture(scope="module")
def cluster():
    with Slurm() as slurm:
        shutil.copy(agent.__file__, slurm.folder)
        slurm.manage("add qos newcomer,big")
        yield slurm


class Site:
    """The cluster with an account of this test's own, and the agent's command."""

    def __init__(self, cluster, account, url):
        self.cluster, self.account, self.url = cluster, account, url
        self.secret = make_secret("report", "export", provider=provider())
        cluster.manage(f"add account {account}")

    def sync(self, *options, status=0, members="astro", user="root", **variables):
        variables = {"VOMES_URL": self.url, "VOMES_TOKEN": self.secret, "no_proxy": "*"} | variables
        command = (
            PYTHON,
            "slurm.py",
            "sync",
            "--site=alpha",
            f"--account={members}={self.account}",
            "--days=1",
        )
        done = self.cluster.run(*command, *options, user=user, variables=variables, check=False)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def add(self, users, settings=""):
        self.cluster.manage(f"add user {users} account={self.account} {settings}")

    def limits(self):
        listing = self.cluster.manage(f"show assoc WOPLimits WithRawQOSLevel account={self.account} {LIMITS}")
        return sorted(line.rstrip("|") for line in listing.splitlines() if not line.startswith("|"))

    def queue(self, user, *options):
        return self.cluster.queue(user, f"--account={self.account}", *options)

    def accepts(self, user):
        """The controller hears of a change a moment after the database."""
        return wait_for(lambda: self.queue(user), f"Slurm to accept {user}")

    def refuses(self, user):
        test = "sbatch", "--test-only", f"--account={self.account}", "--wrap=true"
        wait_for(lambda: "policy" in self.cluster.run(*test, user=user, check=False).stderr, "the block")
        return self.queue(user) is None


@pytest.fixture
def site(cluster, live_server, vo, request):
    return Site(cluster, f"a{request.node.location[1]}", live_server.url)


def test_a_member_submits_is_suspended_and_refused_and_is_restored(site, cluster, vo):
    enrol(vo, "games", "lp")
    site.add("lp", "MaxSubmitJobs=7")
    site.add("lp", "partition=main MaxJobs=3")
    site.add("news")
    assert site.queue("games") is None
    assert "Left alone, as the VO does not know them: news." in site.sync()
    cluster.restart_controller()
    assert cluster.allocate("games", f"--account={site.account}", "--no-shell").returncode == 0
    before = site.limits()

    change(vo, "games", status="suspended")
    change(vo, "lp", expires_at=timezone.now())
    site.sync()
    assert site.refuses("games")
    assert site.refuses("lp")
    assert cluster.run("squeue", "--noheader", "--user=games", "--format=%T").stdout == "RUNNING\n"

    vo.memberships.update(status="active", expires_at=None)
    assert "Restored: games, lp." in site.sync()
    assert site.accepts("games")
    assert site.limits() == before == ["games", "lp|main||3", "lp||7", "news"]
    assert SlurmAccount.objects.get().overrides == {}


def test_one_who_left_goes_once_their_jobs_end_and_keeps_a_default_account(site, cluster, vo):
    enrol(vo, "mail", status="left")
    site.add("mail")
    cluster.manage("add account elsewhere")
    cluster.manage("add user mail account=elsewhere")
    job = site.accepts("mail")
    assert "To be removed once their jobs end: mail." in site.sync()
    assert site.limits() == ["mail||0|0"]
    cluster.run("scancel", job)
    ended = "sacct", "--noheader", f"--jobs={job}", "--format=State"
    wait_for(lambda: "CANCELLED" in cluster.run(*ended).stdout)
    site.sync()
    assert site.limits() == []
    assert wait_for(lambda: cluster.queue("mail"))


def test_probation_tightens_and_then_puts_back_what_the_site_had(site, cluster, vo):
    enrol(vo, "p1", "p2", probation_until=timezone.now())
    site.add("p2", "MaxJobs=1 MaxWall=1500")
    cluster.manage(f"modify user where name=p2 account={site.account} set QOS+=big")
    options = "--probation-qos=newcomer", "--probation-limit=MaxJobs=2", "--probation-limit=MaxWall=30"
    site.sync(*options)
    assert site.limits() == ["p1|||2|00:30:00|newcomer|newcomer", "p2|||1|00:30:00|newcomer|newcomer"]
    assert "sacctmgr" not in site.sync(*options, "--dry-run")
    vo.memberships.update(probation_until=None)
    site.sync(*options)
    assert site.limits() == ["p1", "p2|||1|1-01:00:00|+big"]


def test_a_dry_run_prints_the_commands_that_a_real_one_runs(site, cluster, vo):
    enrol(vo, "d1", "Mixed")
    enrol(vo, "d2", status="suspended")
    enrol(vo, "d3", status="removed")
    site.add("d2,d3")
    script = site.sync("--dry-run")
    assert (site.limits(), Agent.objects.count()) == (["d2", "d3"], 0)
    cluster.run("sh", "-e", input=script)
    assert site.limits() == ["d1", "d2||0|0", "mixed"]
    assert "sacctmgr" not in site.sync("--dry-run")


def test_it_stops_before_taking_access_from_many_and_refuses_odd_names(site, vo):
    enrol(vo, "m1", "m2", "m3", "m4", status="suspended")
    site.add("m1,m2,m3,m4,m5")
    assert "4 of the 5 users" in site.sync(status=3)
    assert site.limits() == ["m1", "m2", "m3", "m4", "m5"]
    enrol(vo, "x,root", "-i", "y account=root")
    assert site.sync("--yes", status=1).count("Refused") == 3
    assert site.limits() == ["m1||0|0", "m2||0|0", "m3||0|0", "m4||0|0", "m5"]


def test_a_failed_answer_changes_nothing(site, vo):
    enrol(vo, "f1")
    assert "401" in site.sync(status=1, VOMES_TOKEN="vomes_wrong")
    assert "no VO called" in site.sync("--account=nowhere=other", status=1)
    assert site.limits() == []


def test_a_deleted_group_holds_up_no_other_account(site, vo):
    enrol(vo, "g1")
    assert "root: VOMES answered 400" in site.sync("--account=astro/deleted=root", status=1)
    assert site.limits() == ["g1"]


def test_a_coordinator_with_the_vos_token_keeps_a_groups_account(site, cluster, vo):
    enrol(vo, "c1", "c2", "c3")
    group = create_group(COMMAND_LINE, vo, "/astro/higgs")
    for login in ("c1", "c2"):
        add_member(COMMAND_LINE, group, find_member(f"{login}@alpha"))
    site.add("man")
    cluster.manage(f"add coordinator account={site.account} names=man")
    site.secret = make_secret("export", vo=vo)
    site.sync(user="man", members="astro/higgs")
    assert site.limits() == ["c1", "c2", "man"]
    remove_member(COMMAND_LINE, group, find_member("c1@alpha"))
    change(vo, "c2", status="suspended")
    assert "Blocked: c2." in site.sync(user="man", members="astro/higgs")
    assert site.limits() == ["c2||0|0", "man"]

    change(vo, "c2", status="active", probation_until=timezone.now())
    assert "Not limited: c2" in site.sync("--probation-qos=big", user="man", members="astro/higgs", status=1)
    assert site.limits() == ["c2", "man"]


def test_jobs_arrive_once_and_no_name_forges_one(site, cluster):
    site.add("uucp")
    site.sync("--days=0")
    cluster.restart_controller()
    forged = f"x\n900|alpha|main|victim|{int(timezone.now().timestamp())}|00:01:00|00:05:00|FAILED"
    cluster.allocate("uucp", f"--job-name={forged}", "true")
    cluster.allocate("uucp", "false")
    wait_for(lambda: "FAILED" in cluster.run("sacct", "--user=uucp", "--format=State").stdout)
    site.sync("--days=0")
    outcomes = Interaction.objects.filter(user__name__in=["uucp@alpha", "victim@alpha"])
    assert sorted(outcomes.values_list("user__name", "quality")) == [("uucp@alpha", -1), ("uucp@alpha", 1)]
    assert find_member("alpha").is_vetted
    counts = JobImport.objects.count(), AuditEntry.objects.count()
    assert site.sync().startswith("Jobs: 0 new.")
    assert (JobImport.objects.count(), AuditEntry.objects.count()) == counts


def test_only_a_job_that_the_login_submitted_under_its_code_proves_it(site, cluster, client_of):
    ann = make_person("ann")
    claim_logins(acting(ann), ann, ["proxy@alpha"])
    site.add("proxy,backup")
    site.sync()
    [offer] = offers_for(ann)
    cluster.run("scontrol", "update", f"JobId={site.accepts('proxy')}", f"JobName={offer.code}")
    site.queue("backup", f"--job-name={offer.code}")
    # Accounting hears of a job when it becomes eligible.
    cluster.run("sh", "-c", f"scontrol release $(squeue --noheader --name={offer.code} --format=%i)")

    def seen():
        return len(cluster.run("sacct", "--allusers", "-nX", f"--name={offer.code}").stdout.splitlines())

    wait_for(lambda: seen() == 2, "both jobs")
    site.sync()
    assert not ann.logins.filter(name="proxy@alpha").exists()

    [line] = re.findall(r"<pre>(sbatch .*)</pre>", client_of(ann).get("/me/account/").text)
    cluster.run("sh", "-c", html.unescape(line), user="proxy")
    wait_for(lambda: seen() == 3, "the proof")
    assert "Logins proved: proxy." in site.sync()
    assert ann.logins.get(name="proxy@alpha").basis == Login.Basis.JOB


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("flock")), reason="Needs curl and flock")
def test_the_lines_on_the_page_work_as_pasted(site, cluster, vo, operator, client_of, settings, tmp_path):
    settings.VOMES_URL = site.url
    enrol(vo, "w1")
    page = client_of(operator).post("/vo/astro/connect/slurm/", {"site": "alpha", "account": site.account})
    fetch, dry_run, cron = map(html.unescape, re.findall(r"<pre>(.*?)</pre>", page.text, re.DOTALL))
    variables = {"HOME": str(tmp_path), "no_proxy": "*"}
    assert "add user name=w1" in cluster.run("sh", "-ec", f"{fetch}\n{dry_run}", variables=variables).stdout
    cluster.run("sh", "-c", cron.split(maxsplit=5)[5], variables=variables)
    assert site.limits() == ["w1"]
    assert re.search(r"Added [^:]*: w1", client_of(operator).get("/vo/astro/connect/").text)
