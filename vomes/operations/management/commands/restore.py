from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from vomes.commands import VomesCommand
from vomes.operations.backup.restoring import restore


class Command(VomesCommand):
    help = "Loads an archive of this or an earlier release into an empty installation, on either database."
    needs_installation = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="an archive that `backup` wrote")

    def handle(self, *, file: Path, **options: Any) -> None:
        manifest = restore(file, self.tell)
        self.tell(f"Restored {manifest.rows:,} rows, as they were at {manifest.created_at}.")
