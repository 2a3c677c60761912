"""Saving custom scoring functions, and finding the function that a caller means."""

import re

from django.db import transaction

from reputation.scoring.feedback.definitions import BUILT_IN, Definition, parse
from reputation.scoring.feedback.functions import ScoringFunction
from reputation.trust.models import Revision, SavedFunction
from vomes.audit.log import record
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require

NAME = re.compile(r"[a-z0-9][a-z0-9-]{0,49}")
MOST_SAVED = 200


def find_function(function: object, options: Definition | None = None) -> ScoringFunction:
    """Return the function with this name or definition. `options` replace parts of the definition."""
    definition = _definition_of(function) if isinstance(function, str) else function
    plain = parse(definition)
    return parse({**definition, **options}, "options") if options and isinstance(definition, dict) else plain


@transaction.atomic
def save_function(actor: Actor, name: str, definition: object) -> SavedFunction:
    """Store a function under a name. Saving the same definition again changes nothing."""
    require(actor.is_operator)
    if not NAME.fullmatch(name):
        raise Refusal("A name has up to 50 lower-case letters, digits and hyphens.", field="name")
    if name in BUILT_IN:
        raise Conflict(f"“{name}” is a built-in function.", field="name")
    function = parse(definition, "definition")
    saved, is_new = SavedFunction.objects.get_or_create(name=name, defaults={"definition": definition})
    if parse(saved.definition) != function:
        raise Conflict(f"Another function is already saved as “{name}”.", field="name")
    if is_new:
        if SavedFunction.objects.count() > MOST_SAVED:
            raise Refusal(f"At most {MOST_SAVED} functions can be saved. Delete one first.", field="name")
        record(actor, "trust.function_saved", "Saved a scoring function", after={name: definition})
    return saved


@transaction.atomic
def delete_function(actor: Actor, saved: SavedFunction) -> None:
    require(actor.is_operator)
    deleted, _ = SavedFunction.objects.filter(pk=saved.pk).delete()
    if not deleted:
        raise Conflict("This function has already been deleted.")
    Revision.advance()
    record(
        actor, "trust.function_deleted", "Deleted a scoring function", before={saved.name: saved.definition}
    )


def all_definitions() -> dict[str, Definition]:
    return BUILT_IN | dict(SavedFunction.objects.order_by("name").values_list("name", "definition"))


def _definition_of(name: str) -> object:
    if name in BUILT_IN:
        return BUILT_IN[name]
    if NAME.fullmatch(name) and (saved := SavedFunction.objects.filter(name=name).first()):
        return saved.definition
    raise Refusal(f"No scoring function is called “{name[:50]}”.", field="function")
