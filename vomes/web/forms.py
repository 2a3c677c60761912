"""Forms parse what was typed. The rules belong to the domain functions, whose refusals forms show."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django import forms
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest

from vomes.errors import Forbidden, Refusal

TEXT_LENGTH = 4000

FormT = TypeVar("FormT", bound=forms.BaseForm)


class Renderer(TemplatesSetting):
    form_template_name = "kit/form.html"
    field_template_name = "kit/field.html"


class TextField(forms.CharField):
    """A few sentences: a purpose, a reason or a note."""

    def __init__(self, *, rows: int = 3, **options: Any) -> None:
        options.setdefault("max_length", TEXT_LENGTH)
        super().__init__(widget=forms.Textarea({"rows": rows}), **options)


def bind(request: HttpRequest, form_class: type[FormT], **options: Any) -> FormT:
    """Return the form, filled from the request if it is a POST."""
    if request.method == "POST":
        return form_class(request.POST, request.FILES, **options)
    return form_class(**options)


def posted(request: HttpRequest, form_class: type[forms.Form], **options: Any) -> dict[str, Any]:
    """Return the values of a form that has no page of its own, such as one in a dialog."""
    form = form_class(request.POST, **options)
    if not form.is_valid():
        name, errors = next(iter(form.errors.items()))
        raise Refusal(f"{form[name].label}: {errors[0]}" if name in form.fields else str(errors[0]))
    return form.cleaned_data


def posted_ids(request: HttpRequest, name: str) -> list[int]:
    """Return the ids of the rows that were ticked."""
    return [int(pk) for pk in request.POST.getlist(name) if pk.isdecimal() and len(pk) < 19]


@contextmanager
def showing_refusal(form: forms.BaseForm) -> Iterator[None]:
    """Put a refusal on the form, so that the page comes back with all that was typed."""
    try:
        yield
    except Forbidden:
        raise
    except Refusal as refusal:
        form.add_error(refusal.field if refusal.field in form.fields else None, str(refusal))
