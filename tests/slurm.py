"""A private Slurm cluster with accounting, on loopback and in a scratch folder.

It has a controller and a database but no slurmd, which would need the machine's cgroups. So batch jobs only
queue, and `salloc` stands in for one that runs.
"""

import os
import pwd
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import pytest

from tests.installation import PATIENCE, free_port, wait_for

PATH = f"{os.environ['PATH']}:/usr/sbin"
PROGRAMS = ("slurmctld", "slurmdbd", "sacctmgr", "munged", "mariadbd", "mariadb-install-db")
PLUGINS = next(Path("/usr/lib").glob("*/slurm-wlm"), None)
needs_slurm = pytest.mark.skipif(
    os.geteuid() != 0 or not PLUGINS or not all(shutil.which(name, path=PATH) for name in PROGRAMS),
    reason="Needs root, and Debian's slurmctld, slurmdbd, slurm-client, munge and mariadb-server",
)


class Slurm:
    """Use it in a `with` block. The cluster is called alpha, and its users are the machine's own."""

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="vomes-slurm-"))
        self.folder.chmod(0o755)
        self.environment = {"PATH": PATH, "SLURM_CONF": str(self.folder / "slurm.conf")}
        self._daemons = []
        try:
            self._start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        for daemon in reversed(self._daemons):
            daemon.kill()
            daemon.wait(PATIENCE)
        shutil.rmtree(self.folder)

    def run(self, *command, user="root", check=True, variables=None, input=""):
        done = subprocess.run(
            list(map(str, command)),
            env=self.environment | (variables or {}),
            user=user,
            group=pwd.getpwnam(user).pw_gid,
            cwd=self.folder,
            input=input,
            capture_output=True,
            text=True,
            timeout=PATIENCE * 4,
        )
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def manage(self, line):
        return self.run("sacctmgr", "--immediate", "--noheader", "--parsable2", *line.split()).stdout

    def sql(self, statement, check=True):
        socket_path = f"--socket={self.folder}/db.sock"
        return self.run("mariadb", "--no-defaults", socket_path, "--batch", input=statement, check=check)

    def queue(self, user, *options):
        """Submit a job that is held in the queue. Return its id, or None if Slurm refuses it."""
        done = self.run("sbatch", "--parsable", "--hold", *options, "--wrap=true", user=user, check=False)
        return done.stdout.strip() or None

    def allocate(self, user, *arguments):
        """Run `salloc`, soon after `restart_controller`."""
        return self.run("salloc", "--immediate=20", "--time=5", *arguments, user=user, check=False)

    def restart_controller(self):
        """Start afresh with no jobs, and with nodes that take jobs for the next 15 seconds or so."""
        if self._daemons[-1].args[0] == "slurmctld":
            self._daemons[-1].terminate()
            self._daemons.pop().wait(PATIENCE)
        self._spawn("slurmctld", "-D", "-c")
        self._wait_for("scontrol", "update", "NodeName=ALL", "State=DOWN", "Reason=start")
        self.run("scontrol", "update", "NodeName=ALL", "State=IDLE")

    def _start(self):
        here, database_port = self.folder, free_port()
        self._configure(database_port)
        self.run("mungekey", "--create", f"--keyfile={here}/munge.key")
        files = {"key-file": "key", "socket": "sock", "pid-file": "pid", "seed-file": "seed"}
        self._spawn(
            "munged", "--foreground", "--force", *(f"--{k}={here}/munge.{v}" for k, v in files.items())
        )
        storage = "--no-defaults", "--user=root", f"--datadir={here}/db", "--innodb-flush-log-at-trx-commit=0"
        self.run("mariadb-install-db", *storage, "--skip-test-db")
        address = f"--socket={here}/db.sock", "--bind-address=127.0.0.1", f"--port={database_port}"
        self._spawn("mariadbd", *storage, *address)
        grant = "GRANT ALL ON slurm_acct_db.* TO slurm@'127.0.0.1' IDENTIFIED BY 'for-tests'"
        wait_for(lambda: self.sql(grant, check=False).returncode == 0, "MariaDB")
        self._spawn("slurmdbd", "-D")
        self._wait_for("sacctmgr", "--immediate", "add", "cluster", "alpha")
        self.restart_controller()

    def _configure(self, database_port):
        here, host, accounting_port = self.folder, socket.gethostname().partition(".")[0], free_port()
        for name in ("plugins", "state"):
            (here / name).mkdir()
        # The cgroup plugins are left out, so that nothing can touch the machine's.
        for plugin in PLUGINS.glob("*.so"):
            if "cgroup" not in plugin.name:
                (here / "plugins" / plugin.name).symlink_to(plugin)
        shared = {"SlurmUser": "root", "PluginDir": here / "plugins", "AuthInfo": f"socket={here}/munge.sock"}
        controller = {
            "ClusterName": "alpha",
            "SlurmctldHost": f"{host}(127.0.0.1)",
            "SlurmctldPort": free_port(),
            "SlurmctldPidFile": here / "slurmctld.pid",
            "StateSaveLocation": here / "state",
            "CommunicationParameters": "NoCtldInAddrAny,NoInAddrAny",
            "SlurmdPort": free_port(),
            "SlurmdTimeout": 0,
            "ReturnToService": 2,
            "ProctrackType": "proctrack/pgid",
            "MailProg": "/bin/true",
            "AccountingStorageType": "accounting_storage/slurmdbd",
            "AccountingStorageHost": "127.0.0.1",
            "AccountingStoragePort": accounting_port,
            "AccountingStoragePass": here / "munge.sock",
            "AccountingStorageEnforce": "associations,limits,qos",
            "NodeName": "n[1-20] NodeAddr=127.0.0.[1-20]",
            "PartitionName": "main Nodes=ALL Default=YES MaxTime=60",
        }
        accounting = {
            "DbdHost": host,
            "DbdAddr": "127.0.0.1",
            "DbdPort": accounting_port,
            "CommunicationParameters": "NoInAddrAny",
            "PidFile": here / "slurmdbd.pid",
            "StorageType": "accounting_storage/mysql",
            "StorageHost": "127.0.0.1",
            "StoragePort": database_port,
            "StorageUser": "slurm",
            "StoragePass": "for-tests",
        }
        for name, mode, settings in (("slurm.conf", 0o644, controller), ("slurmdbd.conf", 0o600, accounting)):
            (here / name).write_text(
                "".join(f"{key}={value}\n" for key, value in (shared | settings).items())
            )
            (here / name).chmod(mode)

    def _spawn(self, *command):
        with (self.folder / f"{command[0]}.log").open("a") as log:
            self._daemons.append(subprocess.Popen(command, env=self.environment, stdout=log, stderr=log))

    def _wait_for(self, *command):
        def succeeds():
            daemon = self._daemons[-1]
            assert daemon.poll() is None, (self.folder / f"{daemon.args[0]}.log").read_text()
            return self.run(*command, check=False).returncode == 0

        wait_for(succeeds, command[0])
