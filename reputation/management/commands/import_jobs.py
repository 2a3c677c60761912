import json
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

from django.db import DatabaseError
from django.db.models import Max

from reputation.management.job_files import JobFileCommand
from reputation.models import JobImport, Method
from reputation.records.checking import describe_skipped
from reputation.records.imports import import_file, totals
from reputation.stored import catch_up
from vomes.members.actors import COMMAND_LINE


class Command(JobFileCommand):
    help = (
        "Import job logs or tables, and update reputation. Jobs that are already known are not added again."
    )

    reassurance = "Nothing was imported."
    # The id of the latest import when storing began.
    stored_after: int | None = None

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--json", action="store_true", help="print the counts as JSON")

    def handle(self, *args: str, **options: Any) -> None:
        self.is_quiet = options["verbosity"] == 0
        with ExitStack() as stack:
            # Every file passes before any is stored.
            files = [self.read(stack, path, options) for path in options["files"]]
            self.stored_after = JobImport.objects.aggregate(last=Max("pk"))["last"] or 0
            imports = [
                import_file(COMMAND_LINE, file, self.progress(f"Storing {file.name}")) for file in files
            ]
        self.say("Updating reputation")
        for method in Method.values:
            catch_up(method)
        if options["json"]:
            self.stdout.write(json.dumps(totals(imports)))
        for job_import in imports:
            self._report(job_import, in_words=not options["json"])

    def aftermath(self) -> str:
        if self.stored_after is None:
            return self.reassurance
        ours = JobImport.objects.filter(pk__gt=self.stored_after, origin=JobImport.Origin.COMMAND)
        try:
            stored = f"{sum(each.imported for each in ours):,}"
        except DatabaseError:
            stored = "Some"
        return f"{stored} jobs were stored, and stay. Run the same command again to add the rest."

    def _report(self, done: JobImport, *, in_words: bool) -> None:
        if in_words:
            self.stdout.write(
                f"{done.name} ({done.get_format_display()}): {done.imported:,} imported "
                f"({done.in_time:,} in time, {done.late:,} late, {done.failed:,} failed), "
                f"{done.duplicates:,} duplicates, skipped: {describe_skipped(done.skipped) or 'none'}."
            )
        if done.differing:
            self.stderr.write(
                f"{done.name}: {done.differing:,} duplicates differ from the stored job, which stands. "
                "To replace them, undo the earlier import and import this file again.",
                self.style.WARNING,
            )
