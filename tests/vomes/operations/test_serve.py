import os
import signal
import socket

import pytest

from tests.installation import Installation, wait_for
from tests.processes import descendants, is_alive, needs_proc


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("site"), VOMES_LEASE_SECONDS="8") as installation:
        yield installation.serve()


def test_an_empty_installation_prints_the_first_operators_link_and_becomes_well(site):
    assert f"{site.url}/setup/" in site.output
    wait_for(lambda: site.get("/healthz").ok, "the workers and beat")
    assert "Traceback" not in site.output


def test_a_command_writes_the_port_that_is_being_served_in_its_mail(site):
    assert site.python("from django.conf import settings; print(settings.VOMES_URL)") == site.url


def test_a_busy_port_is_refused_before_anything_is_created(tmp_path):
    installation = Installation(tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        result = installation.run("serve", "--port", port, check=False)
    assert result.returncode == 1
    assert f"port {port}: Address already in use" in result.stderr
    assert not installation.home.exists()


@needs_proc
def test_a_killed_process_is_replaced_and_ctrl_c_leaves_none_behind(site):
    (beat,) = descendants(site.server.pid, "beat")
    os.kill(beat, signal.SIGKILL)
    wait_for(lambda: set(descendants(site.server.pid, "beat")) - {beat}, "another beat")
    processes = descendants(site.server.pid)
    assert len(processes) >= 4
    assert site.stop() == 0
    wait_for(lambda: not any(map(is_alive, processes)), "all to stop")
