"""Check that an installed `vomes` command runs the demo: `python -m tests.try_installed PATH/bin/vomes`."""

import re
import sys
import tempfile

from tests.installation import Installation, wait_for


def main(command):
    with (
        tempfile.TemporaryDirectory() as folder,
        Installation(folder, program=[command], PYTHONPATH="") as installation,
    ):
        installation.serve("--demo")
        page = installation.get("/")
        assert page.status_code == 200, installation.output
        assets = re.findall(r'"(/static/[^"]+)"', page.text)
        assert {installation.get(asset).status_code for asset in assets} == {200}
        assert installation.sql("SELECT count(*) FROM organizations_vo") == [(3,)]
        wait_for(lambda: installation.get("/healthz").ok, "the workers and beat")
        assert installation.stop() == 0
        assert "Traceback" not in installation.output, installation.output
    print(f"{command} runs the demo.")


if __name__ == "__main__":
    main(sys.argv[1])
