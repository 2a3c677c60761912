"""VOMS clients can send a token only in the path, and paths end up in logs."""

import logging
import re

SECRET_IN_PATH = re.compile(r"(?<=/sites/)[^/\s]+|vomes_[0-9a-f]{16,}")
LOGGERS_OF_PATHS = (
    "django.request",
    "django.security.csrf",
    "django.server",
    "gunicorn.access",
    "gunicorn.error",
)


def redact(text: str) -> str:
    return SECRET_IN_PATH.sub("SECRET", text)


def keep_secrets_out_of_logs() -> None:
    for name in LOGGERS_OF_PATHS:
        logging.getLogger(name).addFilter(_redact_record)


def _redact_record(record: logging.LogRecord) -> bool:
    record.msg, record.args = redact(record.getMessage()), ()
    return True
