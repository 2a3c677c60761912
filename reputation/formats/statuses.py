"""The words for how a job ended: Slurm's states, and what people write in tables."""

import re
from functools import lru_cache

from reputation.formats.outcomes import EndState
from reputation.formats.problems import BadValue, quoted
from reputation.formats.values.numbers import plain_signs

SPELLINGS = {
    EndState.COMPLETED: "completed complete success successful succeeded ok done finished passed intime "
    "ontime cd",
    EndState.FAILED: "failed fail failure error errored crashed unsuccessful outofmemory oom "
    "specialexit launchfailed f",
    EndState.DEADLINE: "deadline dl",
    EndState.TIMEOUT: "timeout timedout timelimit timelimitexceeded walltimeexceeded late overrun to",
    EndState.CANCELLED: "cancelled canceled cancel aborted killed removed deleted preempted revoked ca pr rv",
    EndState.MACHINE_FAILED: "nodefail nodefailed nodefailure bootfail nf bf",
    EndState.UNFINISHED: "pending queued waiting idle held running started inprogress suspended stopped "
    "configuring completing resizing requeued requeuehold requeuefed resvdelhold signaling stageout "
    "pd r s rq rs cg",
}
STATUSES = {word: status for status, words in SPELLINGS.items() for word in words.split()}
NOT_GIVEN = frozenset({"", "-", "-1", "-1.0", "n/a", "na", "none", "null", "unknown"})


@lru_cache(maxsize=1024)
def parse_status(text: str) -> EndState | None:
    """Return the state that a word names. An unknown word raises BadValue, and is never a failure."""
    spelled = plain_signs(text).lower()
    if spelled in NOT_GIVEN:
        return None
    word = re.sub(r"[-_ .+]", "", re.sub(r" by?\b.*", "", spelled))
    if word in STATUSES:
        return STATUSES[word]
    if spelled.endswith("+"):  # cut to fit one of sacct's columns
        fitting = {status for whole, status in STATUSES.items() if whole.startswith(word)}
        if len(fitting) == 1:
            return fitting.pop()
    raise BadValue(f"{quoted(text)} is not a known outcome, such as completed, failed, timeout or cancelled")
