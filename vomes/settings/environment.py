"""Reading environment variables. An empty one counts as not set."""

import os
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured


def text(variable: str, default: str = "") -> str:
    return os.environ.get(variable, "").strip() or default


def whole_number(variable: str, default: int, *, least: int) -> int:
    value = text(variable, str(default))
    if not value.isdecimal() or int(value) < least:
        raise ImproperlyConfigured(f"{variable} must be a whole number, {least} or more, not {value!r}.")
    return int(value)


def stored(path: Path) -> str:
    """Return a value that a command left in VOMES_HOME, or "" if none has yet."""
    try:
        return path.read_text().strip()
    except (FileNotFoundError, NotADirectoryError):
        return ""
    except OSError as error:
        raise ImproperlyConfigured(f"Cannot read {path}: {error.strerror}.") from error
