"""A row of any model, with whatever it needs filled in."""

from itertools import count

from django.db import models
from django.utils import timezone

# Clear of the version that a new VO gives its first policy.
_numbers = count(100)


def make_row(model, **values):
    unique = {name for each in model._meta.constraints for name in getattr(each, "fields", ())}
    for field in model._meta.concrete_fields:
        is_optional = field.null or field.blank or (field.has_default() and field.name not in unique)
        if field.name not in values and not is_optional:
            values[field.name] = _any_value(field)
    return model._base_manager.create(**values)


def _any_value(field):
    if field.related_model:
        return make_row(field.related_model)
    if field.choices:
        return field.choices[0][0]
    if isinstance(field, models.CharField | models.TextField):
        return f"row{next(_numbers)}"
    if isinstance(field, models.IntegerField):
        return next(_numbers)
    by_type = {"DateTimeField": timezone.now(), "FloatField": 0.5, "BinaryField": b"\0", "JSONField": []}
    return by_type.get(field.get_internal_type(), True)
