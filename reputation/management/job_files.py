"""What the commands that read job files share: their options, the checking pass and its progress."""

import time
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

from reputation.formats.options import Options
from reputation.formats.readers import READERS, format_named
from reputation.formats.source import open_source
from reputation.formats.values.times import DateOrder
from reputation.records.checking import CheckedFile, Progress, check_file
from vomes.commands import VomesCommand
from vomes.errors import Refusal

BAD_ROWS_SHOWN = 10


class JobFileCommand(VomesCommand):
    is_quiet = False
    # Said after a refusal's cause.
    reassurance = ""

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("files", nargs="+", metavar="FILE", help="plain, gzip, bzip2 or xz; - for standard input")
        add("--site", default="", metavar="NAME", help="default: the log's cluster, else the file's name")
        add("--format", type=format_named, choices=sorted(READERS), help="default: told from the content")
        add("--per-partition", action="store_true", help="make each partition or queue a provider of its own")
        add("--timezone", default="", metavar="TZ", help="of times that name no zone; default: UTC")
        add("--date-order", choices=[each.value for each in DateOrder], help="how to read 03/04/2025")
        add("--encoding", metavar="NAME", help="of text that is not Unicode, such as cp1250")
        add("--skip-bad-rows", action="store_true", help="use the rest of a file that has bad rows")

    def read(self, stack: ExitStack, path: str, options: dict[str, Any]) -> CheckedFile:
        reading = Options.from_text(options)
        name = "standard input" if path == "-" else path
        try:
            with open_source(path, encoding=options["encoding"]) as source:
                progress = self.progress(f"Checking {name}")
                checked = stack.enter_context(
                    check_file(source, reading, skip_bad_rows=options["skip_bad_rows"], progress=progress)
                )
            checked.refuse_if_unusable()
        except Refusal as refusal:
            raise Refusal(f"{name}: {refusal} {self.reassurance}".rstrip()) from None
        for remark in (*checked.notes, *(f"skipped {row}" for row in checked.bad_rows[:BAD_ROWS_SHOWN])):
            self.stderr.write(f"{name}: {remark}", self.style.WARNING)
        return checked

    def progress(self, label: str) -> Progress:
        """Return a callback that prints a line a second, which suits a terminal and a log alike."""
        self.say(label)
        shown = time.monotonic()

        def show(share: float) -> None:
            nonlocal shown
            if time.monotonic() - shown >= 1:
                shown = time.monotonic()
                self.say(f"{label}: {share:.0%}")

        return show

    def say(self, text: str) -> None:
        if not self.is_quiet:
            self.stderr.write(text, str)
