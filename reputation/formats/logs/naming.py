"""In a scheduler's log a user is `login@site`, and the provider is the site or `site/partition`."""

import re
from collections.abc import Callable
from functools import lru_cache

from reputation.formats.options import Options
from reputation.formats.outcomes import Parties
from reputation.formats.problems import quoted
from reputation.formats.source import Source
from reputation.formats.values.names import parse_name
from vomes.errors import Refusal

USUAL_FILE_NAME = re.compile(r"(lsb\.acct|accounting|history)\b")

Naming = Callable[[str, str, str], Parties | None]


def naming(source: Source | None, options: Options) -> Naming:
    """Return a function from login, cluster and partition to a job's parties, or None with no login."""

    @lru_cache(maxsize=65536)
    def parties(login: str, cluster: str, partition: str) -> Parties | None:
        if not login:
            return None
        site = options.site or cluster or _named_after(source)
        site = parse_name(site, "site")
        provider = f"{site}/{partition}" if options.per_partition and partition else site
        return site, parse_name(f"{login}@{site}", "user"), parse_name(provider, "partition"), ""

    return parties


def _named_after(source: Source | None) -> str:
    if source is None or not source.stem:
        raise Refusal("The log does not name its cluster. Name the site (--site).", field="site")
    if USUAL_FILE_NAME.match(source.stem):
        source.note(
            f"The site is called {quoted(source.stem)} after the file. Give it its own name (--site)."
        )
    return source.stem
