from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from vomes.commands import VomesCommand
from vomes.operations.backup.writing import back_up


class Command(VomesCommand):
    help = "Writes one consistent archive of the installation, which may be running. It holds the secret key."
    needs_installation = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="the archive to create, a zip file")

    def handle(self, *, file: Path, **options: Any) -> None:
        manifest = back_up(file, self.tell)
        self.tell(f"Wrote {manifest.rows:,} rows to {file}. Keep it private: it holds the secret key.")
