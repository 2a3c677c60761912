from argparse import ArgumentParser
from typing import Any

from committees.rosters.checking import BAD_ROWS_NAMED, complaint_about
from committees.rosters.directories import importing
from committees.rosters.formats.directory import read_directory
from reputation.formats.source import open_source
from vomes.commands import VomesCommand
from vomes.errors import Refusal
from vomes.members.actors import COMMAND_LINE


class Command(VomesCommand):
    help = (
        "Import a site's directory: a table of login and email, or LDIF. Whoever confirms one of its emails "
        "holds login@site. It makes nobody a member of anything."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("file", metavar="FILE", help="plain, gzip, bzip2 or xz; - for standard input")
        add("--site", required=True, metavar="NAME", help="as in the job records")
        add("--dry-run", action="store_true", help="say what would change, and change nothing")
        add("--skip-bad-rows", action="store_true", help="import the rest of a directory that has bad rows")
        add("--encoding", metavar="NAME", help="of text that is not Unicode, such as cp1250")

    def handle(self, *args: str, **options: Any) -> None:
        name = "standard input" if options["file"] == "-" else options["file"]
        try:
            with open_source(options["file"], encoding=options["encoding"]) as source:
                directory = importing.check_directory(options["site"], read_directory(source))
            if directory.bad_rows and not options["skip_bad_rows"]:
                raise Refusal(complaint_about(directory.bad_rows))
        except Refusal as refusal:
            raise Refusal(f"{name}: {refusal} Nothing was imported.") from None
        if options["dry_run"]:
            counts = importing.count_changes(directory)
        else:
            counts = importing.import_directory(COMMAND_LINE, directory, skip_bad_rows=True)
            importing.apply_directory(site=directory.site)
        remarks = [*source.notes, *(f"skipped {row}" for row in directory.bad_rows[:BAD_ROWS_NAMED])]
        if not counts["on_record"]:
            remarks.append(f"No job record names any of these logins. Is the site spelled {directory.site}?")
        for remark in remarks:
            self.stderr.write(f"{name}: {remark}", self.style.WARNING)
        summary = ", ".join(f"{count:,} {phrase}" for count, phrase in importing.described(counts))
        self.stdout.write(f"{'Dry run. ' if options['dry_run'] else ''}{directory.site}: {summary}.")
