"""What the commands that study a job file, and import nothing, share."""

from collections import defaultdict
from contextlib import ExitStack
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from reputation.formats.readers import TABLE
from reputation.management.job_files import JobFileCommand
from reputation.records.checking import CheckedFile
from reputation.scoring.evidence import Integers, Jobs
from vomes.errors import Refusal


class JobLog(NamedTuple):
    name: str
    jobs: Jobs
    vetted: Integers  # the providers that importing the file would vet


class JobLogCommand(JobFileCommand):
    needs_installation = False

    def read_log(self, path: str, options: dict[str, Any]) -> JobLog:
        with ExitStack() as stack:
            file = self.read(stack, path, options)
            if not file.usable:
                raise Refusal(f"{file.name}: no job in it counts.")
            jobs = _as_arrays(file)
        providers = np.unique(jobs.provider)
        return JobLog(file.name, jobs, providers[:0] if file.format == TABLE else providers)


def _as_arrays(file: CheckedFile) -> Jobs:
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    return Jobs.joined(
        [
            Jobs(
                user=np.array([numbers[name] for name in batch.user]),
                provider=np.array([numbers[name] for name in batch.provider]),
                finished=np.array(batch.finished),
                requested=np.array(batch.requested, dtype=np.float64),
                quality=np.array(batch.quality, dtype=np.int8),
                provider_fault=np.array(batch.provider_fault, dtype=bool),
            )
            for batch in file.batches
        ]
    )
