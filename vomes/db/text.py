"""Comparing text without regard to case or accents, alike on SQLite and PostgreSQL."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from django.contrib.admin.utils import lookup_spawns_duplicates
from django.db.backends.signals import connection_created
from django.db.models import CharField, Q, QuerySet, TextField, Transform
from django.dispatch import receiver

MOST_SEARCH_WORDS = 8
ACCENTS = "[\u0300-\u036f]"
# Letters that Unicode does not split into a base and an accent.
STROKED, UNSTROKED = "øØłŁđĐðÐħĦıς", "oollddddhhiσ"
LIGATURES = {"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th"}
# In the C locale, PostgreSQL lowers ASCII alone.
CAPITALS = "ÆŒÞ" + "".join(letter for letter in map(chr, range(0x391, 0x430)) if letter.isupper())
_LETTERS = str.maketrans(STROKED, UNSTROKED) | str.maketrans(LIGATURES)


def fold(text: str) -> str:
    """Return the text in lower case and without accents: "Černá" gives "cerna"."""
    return re.sub(ACCENTS, "", unicodedata.normalize("NFKD", text)).lower().translate(_LETTERS)


@CharField.register_lookup
@TextField.register_lookup
class Folded(Transform):
    """`fold` in the database. In `name__folded__contains="Č"`, both sides are folded."""

    lookup_name = function = "folded"
    bilateral = True

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        # Built-in functions only, since the database's user may not be allowed to add `unaccent`.
        sql = f"regexp_replace(normalize(%(expressions)s, NFKD), '{ACCENTS}', '', 'g')"
        small = "".join(map(str.lower, CAPITALS))
        sql = f"translate(lower({sql}), '{STROKED}{CAPITALS}', '{UNSTROKED}{small}')"
        for ligature, letters in LIGATURES.items():
            sql = f"replace({sql}, '{ligature}', '{letters}')"
        # Most names are ASCII, for which all that would take ten times as long as `lower`.
        is_ascii = "octet_length(%(expressions)s) = length(%(expressions)s)"
        template = f"(CASE WHEN {is_ascii} THEN lower(%(expressions)s) ELSE {sql} END)"
        text, parameters = self.as_sql(compiler, connection, template=template)
        return text, [*parameters] * template.count("%(expressions)s")


@receiver(connection_created)
def teach_sqlite_to_fold(connection: Any, **_: object) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("folded", 1, _fold_column, deterministic=True)


def _fold_column(text: str | None) -> str | None:
    return text and (text.lower() if text.isascii() else fold(text))


def search(rows: QuerySet[Any], fields: Sequence[str], text: str) -> QuerySet[Any]:
    """Keep the rows that hold each word of the text in one of the fields."""
    for word in text.replace("\0", "").split()[:MOST_SEARCH_WORDS]:
        rows = rows.filter(Q(*(_holds(rows, field, word) for field in fields), _connector=Q.OR))
    return rows


def _holds(rows: QuerySet[Any], field: str, word: str) -> Q:
    condition = Q(**{f"{field}__folded__contains": word})
    if lookup_spawns_duplicates(rows.model._meta, field):
        return Q(pk__in=rows.model._base_manager.filter(condition).values("pk"))
    return condition
