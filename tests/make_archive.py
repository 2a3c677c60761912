"""Write this release's sample archive, on which every later migration is tried.

Run `python -m tests.make_archive` once, just before a release. The archive holds the simulated demo,
with a secret key made for the occasion.
"""

import shutil
import tempfile
import tomllib
from pathlib import Path

from tests.installation import MANAGE, Installation

ARCHIVES = Path(__file__).parent / "vomes/operations/backup/releases"
RELEASE = tomllib.loads(MANAGE.with_name("pyproject.toml").read_text())["project"]["version"]


def main():
    with tempfile.TemporaryDirectory() as folder, Installation(folder, VOMES_DEMO="1") as installation:
        installation.run("migrate")
        installation.run("fill_demo")
        installation.run("backup", "archive.zip")
        ARCHIVES.mkdir(exist_ok=True)
        print(shutil.copyfile(installation.folder / "archive.zip", ARCHIVES / f"{RELEASE}.zip"))


if __name__ == "__main__":
    main()
