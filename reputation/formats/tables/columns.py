"""Which heading means which column."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from reputation.formats.problems import quoted
from reputation.formats.values.numbers import plain_signs
from vomes.errors import Refusal

BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@lru_cache(maxsize=1024)
def heading_key(heading: str) -> str:
    """Normalize a heading, so that `Job ID`, `job_id` and ` JOB-ID (text)` are equal."""
    return re.sub(r"[\W_]", "", BRACKETED.sub("", plain_signs(heading[:200]))).casefold()


class Columns:
    """The columns that a kind of table has, each with its synonyms from the best to the worst.

    In JSON, the columns named in `lists` may hold a list of texts, which is read as one on each line.
    """

    def __init__(
        self, synonyms: Mapping[str, Sequence[str]], *, required: Sequence[str], lists: Sequence[str] = ()
    ) -> None:
        self.required, self.lists = tuple(required), tuple(lists)
        self._meanings = {
            heading_key(heading): (rank, column)
            for column, others in synonyms.items()
            for rank, heading in enumerate((column, *others))
        }

    def locate(self, headings: Sequence[str]) -> dict[str, int]:
        """Return the position of each column that is present, preferring its best synonym."""
        found = sorted(
            (*meaning, position)
            for position, heading in enumerate(headings)
            if (meaning := self._meanings.get(heading_key(heading)))
        )
        return {column: position for _, column, position in reversed(found)}

    def missing(self, headings: Sequence[str]) -> list[str]:
        found = self.locate(headings)
        return [column for column in self.required if column not in found]

    def check(self, headings: Sequence[str]) -> None:
        if missing := self.missing(headings):
            seen = ", ".join(quoted(heading) for heading in headings[:12] if heading)
            raise Refusal(
                f"The table has no column for {', '.join(missing)}. "
                + (f"Its headings are {seen}." if self.locate(headings) else "No header row was found.")
            )
        keys = [heading_key(heading) for heading in headings]
        for position in self.locate(headings).values():
            if keys.count(keys[position]) > 1:
                raise Refusal(f"Two columns are headed {quoted(headings[position])}. Remove or rename one.")
