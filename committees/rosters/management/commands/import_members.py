from argparse import ArgumentParser
from typing import Any

from committees.rosters.checking import BAD_ROWS_NAMED
from committees.rosters.formats.lists import read_members
from committees.rosters.importing import described, import_members, preview
from committees.rosters.models import Roster
from reputation.formats.source import open_source
from reputation.formats.values.times import DateOrder
from vomes.commands import VomesCommand
from vomes.errors import Refusal
from vomes.members.actors import COMMAND_LINE
from vomes.organizations.vos import find_vo


class Command(VomesCommand):
    help = (
        "Import a VO's members from a table, a VOMS Admin export, a grid-mapfile or sacctmgr's output. "
        "A table has the column member, and optionally name, email, institution, role, weight, dn, issuer, "
        "groups (or fqans), expires (a term that can be renewed), end date (a fixed end) and responsible "
        "(for a service account). Importing again changes nothing."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", metavar="FILE", help="plain, gzip, bzip2 or xz; - for standard input")
        add("--vo", required=True, metavar="NAME")
        add("--account", default="", metavar="NAME", help="in sacctmgr's output, the Slurm account to take")
        add("--site", default="", metavar="NAME", help="for sacctmgr's output; default: its cluster")
        add("--dry-run", action="store_true", help="say what would change, and change nothing")
        add("--skip-bad-rows", action="store_true", help="import the rest of a list that has bad rows")
        add("--date-order", type=DateOrder, choices=list(DateOrder), help="how to read 03/04/2025")
        add("--encoding", metavar="NAME", help="of text that is not Unicode, such as cp1250")

    def handle(self, *args: str, **options: Any) -> None:
        roster = Roster(vo=find_vo(options["vo"]))
        name = "standard input" if options["file"] == "-" else options["file"]
        try:
            with open_source(options["file"], encoding=options["encoding"]) as source:
                listed = read_members(
                    source, options["date_order"], site=options["site"], account=options["account"]
                )
            roster.name = listed.name[:255] or "standard input"
            run = preview if options["dry_run"] else import_members
            run(COMMAND_LINE, roster, listed, skip_bad_rows=options["skip_bad_rows"])
        except Refusal as refusal:
            raise Refusal(f"{name}: {refusal} Nothing was imported.") from None
        for remark in (*roster.notes, *(f"skipped {row}" for row in roster.bad_rows[:BAD_ROWS_NAMED])):
            self.stderr.write(f"{name}: {remark}", self.style.WARNING)
        counts = ", ".join(f"{count:,} {phrase}" for count, phrase in described(roster.counts))
        self.stdout.write(f"{'Dry run. ' if options['dry_run'] else ''}{roster.format}: {counts}.")
