"""Where data is kept, and the services that VOMES talks to. Importing this writes nothing."""

from pathlib import Path
from typing import Any

from vomes.settings import environment as _env
from vomes.settings import service_urls as _urls

VOMES_DEMO = _env.text("VOMES_DEMO") == "1"


def _outside_demo(variable: str) -> str:
    """Read a variable, except in the demo, which must never fill a real database or send mail."""
    return "" if VOMES_DEMO else _env.text(variable)


# The home

VOMES_HOME = Path(_env.text("VOMES_HOME", "~/.vomes")).expanduser().resolve() / ("demo" if VOMES_DEMO else "")
VOMES_SECRET_KEY = _outside_demo("VOMES_SECRET_KEY")
SECRET_KEY = VOMES_SECRET_KEY or _env.stored(VOMES_HOME / "secret-key")

# The address. Unless one is set, it is where `serve` last listened.

VOMES_URL_IS_SET = bool(_env.text("VOMES_URL"))
VOMES_URL = _env.text("VOMES_URL", _env.stored(VOMES_HOME / "address") or "http://127.0.0.1:8000").rstrip("/")
_address = _urls.public_address(VOMES_URL)
_host = f"[{_address.hostname}]" if ":" in str(_address.hostname) else str(_address.hostname)
_is_https = _address.scheme == "https"
ALLOWED_HOSTS = [_host, "127.0.0.1", "localhost", "[::1]"]
CSRF_TRUSTED_ORIGINS = [VOMES_URL]
ACCOUNT_DEFAULT_HTTP_PROTOCOL = _address.scheme

# VOMES speaks plain HTTP, so an https address means that a proxy stands in front.
VOMES_PROXY_COUNT = _env.whole_number("VOMES_PROXY_COUNT", int(_is_https), least=0)
ALLAUTH_TRUSTED_PROXY_COUNT = VOMES_PROXY_COUNT
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if _is_https else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _is_https
SECURE_SSL_HOST = _address.netloc
SECURE_REDIRECT_EXEMPT = ["^healthz$", "^metrics$"]
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if _is_https else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _is_https

# The database

_database_url = _outside_demo("DATABASE_URL")
_database = (
    _urls.postgres_database(_database_url)
    if _database_url
    else _urls.sqlite_database(VOMES_HOME / "vomes.sqlite3")
)
DATABASES = {"default": {**_database, "CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}}

# The cache and the broker. Neither holds anything that must be kept.

REDIS_URL = _outside_demo("REDIS_URL")
_prefix = _env.text("VOMES_REDIS_PREFIX", "vomes")
_files = {
    "BACKEND": "vomes.operations.caches.FileCache",
    "LOCATION": VOMES_HOME / "cache",
    "OPTIONS": {"MAX_ENTRIES": 5000},
}
CACHES: dict[str, dict[str, Any]]
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, Any]
if REDIS_URL:
    _urls.split("REDIS_URL", REDIS_URL, "redis", "rediss")
    CACHES = {
        "default": {"BACKEND": "vomes.operations.caches.RedisOrFileCache"},
        "files": _files,
        "redis": {
            "BACKEND": "vomes.operations.caches.SharedRedisCache",
            "LOCATION": REDIS_URL,
            "KEY_PREFIX": f"{_prefix}:cache",
            "OPTIONS": {"socket_timeout": 1, "socket_connect_timeout": 1},
        },
    }
    CELERY_BROKER_URL = REDIS_URL
    CELERY_BROKER_TRANSPORT_OPTIONS = {"global_keyprefix": f"{_prefix}:", "socket_connect_timeout": 1}
    # Left to itself, Kombu checks no certificate.
    CELERY_BROKER_USE_SSL = REDIS_URL.startswith("rediss:") and {"ssl_cert_reqs": "required"}
else:
    CACHES = {"default": _files}
    CELERY_BROKER_URL = "filesystem://localhost"
    CELERY_BROKER_TRANSPORT = "vomes.operations.file_broker:Transport"
    CELERY_BROKER_TRANSPORT_OPTIONS = dict.fromkeys(
        ["data_folder_in", "data_folder_out"], VOMES_HOME / "broker"
    )

VOMES_LEASE_SECONDS = _env.whole_number("VOMES_LEASE_SECONDS", 60, least=4)
VOMES_RECOMPUTE_PARTS = _env.whole_number("VOMES_RECOMPUTE_PARTS", 1, least=1)
CELERY_BEAT_SCHEDULER = "vomes.operations.beat:Scheduler"
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "quick"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# In kilobytes. A process that has grown past this in a recompute is replaced when it is next idle.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 500_000

# Mail. All of it passes through the outbox, that of libraries too.

_email_url = _outside_demo("EMAIL_URL")
VOMES_SMTP = _urls.smtp_server(_email_url) if _email_url else None
EMAIL_BACKEND = "vomes.mail.backend.OutboxBackend"
DEFAULT_FROM_EMAIL = _env.text("VOMES_MAIL_FROM", f"VOMES <vomes@{_host}>")

# The log. With DEBUG off, Django by itself would print no error.

_to_stderr = {"handlers": ["stderr"], "level": "WARNING", "propagate": False}
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"secrets": {"()": "vomes.operations.logs.HideSecrets"}},
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line", "filters": ["secrets"]}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "gunicorn.error": _to_stderr,
    },
}
