"""Where data is kept, and the services that VOMES talks to."""

import secrets
from pathlib import Path

import environ

_env = environ.Env()

VOMES_HOME = Path(_env.str("VOMES_HOME", "~/.vomes")).expanduser().resolve()
VOMES_HOME.mkdir(parents=True, exist_ok=True)
VOMES_URL = _env.str("VOMES_URL", "http://127.0.0.1:8000").rstrip("/")
if not (VOMES_HOME / "secret-key").exists():
    (VOMES_HOME / "secret-key").write_text(secrets.token_urlsafe(50))
SECRET_KEY = (VOMES_HOME / "secret-key").read_text()
ALLOWED_HOSTS = ["127.0.0.1", "localhost"]

_SQLITE = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": VOMES_HOME / "vomes.sqlite3",
    "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 20, "init_command": "PRAGMA journal_mode=WAL"},
}
DATABASES = {"default": _env.db_url() if _env.str("DATABASE_URL", "") else _SQLITE}

VOMES_LEASE_SECONDS = _env.float("VOMES_LEASE_SECONDS", 60)
CELERY_BROKER_URL = "memory://"
