"""Checks on typed text that pages, the API and commands all need."""

import re

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from vomes.errors import Refusal
from vomes.members.models import NAME_LENGTH

EMAIL_LENGTH = 254
PROSE_LENGTH = 4000

# Control characters, line separators, and halves of a surrogate pair, which no database stores.
_NOT_IN_A_LINE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_NOT_IN_PROSE = re.compile("[\x00\ud800-\udfff]")


def is_one_line(text: str) -> bool:
    return not _NOT_IN_A_LINE.search(text)


def clean_line(text: str, label: str, field: str, *, most: int = NAME_LENGTH, required: bool = True) -> str:
    text = clean_prose(text, label, field, most=most, required=required)
    if not is_one_line(text):
        raise Refusal(f"{label} must be one line, without control characters.", field=field)
    return text


def clean_prose(text: str, label: str, field: str, *, most: int = PROSE_LENGTH, required: bool = True) -> str:
    text = text.strip()
    if required and not text:
        raise Refusal(f"{label} is required.", field=field)
    if len(text) > most:
        raise Refusal(f"{label} is longer than {most:,} characters.", field=field)
    if _NOT_IN_PROSE.search(text):
        raise Refusal(f"{label} holds a character that cannot be stored.", field=field)
    return text


def clean_reason(reason: str, *, required: bool = True) -> str:
    return clean_prose(reason, "A reason", "reason", required=required)


def clean_email(email: str) -> str:
    email = clean_line(email, "An email address", "email", most=EMAIL_LENGTH)
    try:
        validate_email(email)
    except ValidationError:
        raise Refusal(f"“{email}” is not an email address.", field="email") from None
    return email
