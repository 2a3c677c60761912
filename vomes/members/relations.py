"""Finding the foreign keys to a row, so that merge, download and erasure cover every model."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import SET_NULL, ForeignObjectRel, Model, ProtectedError, QuerySet

from vomes.errors import Refusal


@dataclass(frozen=True)
class Reference:
    """One foreign key, and the rows in which it points at the row in question."""

    relation: ForeignObjectRel
    rows: QuerySet[Any]

    @property
    def field(self) -> str:
        return self.relation.field.name

    @property
    def label(self) -> str:
        """Such as "organizations.Membership.member"."""
        return f"{self.rows.model._meta.label}.{self.field}"

    @property
    def is_optional(self) -> bool:
        """Whether the rows would outlive what they point at."""
        return self.relation.on_delete is SET_NULL

    def fields_named_in(self, attribute: str) -> tuple[str, ...]:
        """Return the field names that the model lists under `attribute`, if it has one."""
        return getattr(self.rows.model, attribute, ())


def references_to(target: Model | QuerySet[Any]) -> Iterator[Reference]:
    model, lookup = (target.model, "in") if isinstance(target, QuerySet) else (type(target), "exact")
    for relation in model._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel) and not relation.many_to_many:
            rows = relation.field.model._base_manager.filter(**{f"{relation.field.name}__{lookup}": target})
            yield Reference(relation, rows)


def absorb(survivor: Model, absorbed: Model) -> None:
    """Move every reference from `absorbed` to `survivor`, dropping duplicates, and delete `absorbed`."""
    for reference in references_to(absorbed):
        if _repoint(reference.rows, reference.field, survivor):
            continue
        for key in list(reference.rows.values_list("pk", flat=True)):
            row = reference.rows.filter(pk=key)
            if not _repoint(row, reference.field, survivor):
                _drop(row)
    absorbed.delete()


def _repoint(rows: QuerySet[Any], field: str, target: Model) -> bool:
    """Point the rows at `target`. Return False, with nothing changed, if that breaks a constraint."""
    try:
        with transaction.atomic():
            rows.update(**{field: target})
    except IntegrityError:
        return False
    return True


def _drop(row: QuerySet[Any]) -> None:
    try:
        row.delete()
    except ProtectedError:
        kind = row.model._meta.verbose_name
        raise Refusal(f"Both have the same {kind}, and other records depend on each.") from None
