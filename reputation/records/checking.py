"""Reading a whole file before anything of it is stored."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from itertools import islice

from reputation.formats.options import Options
from reputation.formats.outcomes import Job, Skip
from reputation.formats.problems import BadRow
from reputation.formats.readers import detect, read_jobs
from reputation.formats.source import Source
from reputation.records.batches import BATCH_JOBS, Batch, Spool
from vomes.errors import Refusal

KEPT_BAD_ROWS = 10_000

Progress = Callable[[float], None]


@dataclass
class CheckedFile:
    name: str
    format: str
    notes: list[str]
    batches: Spool
    usable: int = 0
    skipped: Counter[str] = field(default_factory=Counter)
    bad_rows: list[BadRow] = field(default_factory=list)

    def refuse_if_unusable(self) -> None:
        """Refuse a file whose records could never yield a job. The log of a quiet day is no error."""
        if (
            self.usable
            or Skip.CANCELLED in self.skipped
            or self.skipped.keys() <= {Skip.STEP, Skip.UNFINISHED}
        ):
            return
        if set(self.skipped) == {Skip.NO_OUTCOME}:
            raise Refusal(f"No job has an outcome, so none of the {self.skipped.total():,} rows can be used.")
        first = f" The first bad row is {self.bad_rows[0]}." if self.bad_rows else ""
        raise Refusal(f"No row can be used: {describe_skipped(self.skipped)}.{first}")


def describe_skipped(skipped: dict[str, int]) -> str:
    return ", ".join(f"{skipped[reason]:,} {reason.phrase}" for reason in Skip if reason in skipped)


@contextmanager
def check_file(
    source: Source, options: Options, *, skip_bad_rows: bool, progress: Progress
) -> Iterator[CheckedFile]:
    """Read the whole file and spool its jobs to disk, with one batch in memory at a time."""
    format = options.format or detect(source)
    entries = read_jobs(source, replace(options, format=format))
    with closing(Spool()) as spool:
        checked = CheckedFile(source.name or "standard input", format, source.notes, spool)
        while chunk := list(islice(entries, BATCH_JOBS)):
            jobs = [entry for entry in chunk if isinstance(entry, Job)]
            _count_skipped(checked, [entry for entry in chunk if not isinstance(entry, Job)])
            if checked.bad_rows and not skip_bad_rows:
                raise Refusal(f"{checked.bad_rows[0]}. Mend it, or skip bad rows (--skip-bad-rows).")
            if jobs:
                spool.add(Batch.of(jobs))
                checked.usable += len(jobs)
            progress(source.position / max(source.size, 1))
        yield checked


def _count_skipped(checked: CheckedFile, entries: list[Skip | BadRow]) -> None:
    checked.skipped.update(Skip.BAD_ROW if isinstance(entry, BadRow) else entry for entry in entries)
    bad_rows = [entry for entry in entries if isinstance(entry, BadRow)]
    checked.bad_rows += bad_rows[: KEPT_BAD_ROWS - len(checked.bad_rows)]
