"""Django's settings from the addresses of services. No message repeats one: it may hold a password."""

from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit

from django.core.exceptions import ImproperlyConfigured

SQLITE_PRAGMAS = {
    "journal_mode": "WAL",
    "cache_size": -128 * 1024,
    "journal_size_limit": 64 * 2**20,
    # In pages of 4 KB. By the default of 1,000, every batch of jobs would wait for a checkpoint.
    "wal_autocheckpoint": 16_000,
}
SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}


def sqlite_database(path: Path) -> dict[str, Any]:
    options = {
        # A transaction that starts by reading cannot wait for the write lock later: it fails at once.
        "transaction_mode": "IMMEDIATE",
        "timeout": 20,
        "init_command": "; ".join(f"PRAGMA {name}={value}" for name, value in SQLITE_PRAGMAS.items()),
    }
    return {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": options}


def postgres_database(url: str) -> dict[str, Any]:
    """Read by libpq itself, so that several hosts, sockets and every parameter mean what they do to psql."""
    import psycopg.conninfo

    problem = ImproperlyConfigured("DATABASE_URL must look like postgres://USER:PASSWORD@HOST:PORT/NAME.")
    try:
        options = psycopg.conninfo.conninfo_to_dict(url)
    except psycopg.Error:
        raise problem from None
    if not url.startswith(("postgres://", "postgresql://")) or not options.get("dbname"):
        raise problem
    names = {"NAME": "dbname", "USER": "user", "PASSWORD": "password", "HOST": "host", "PORT": "port"}
    address = {setting: options.pop(parameter, "") for setting, parameter in names.items()}
    # Of a primary and a standby, use whichever takes writes, and give up soon on a host that has gone.
    defaults = {"target_session_attrs": "read-write", "connect_timeout": 5, "tcp_user_timeout": 30_000}
    # The planner's defaults suit spinning disks and reports. They would scan a table to find a thousand rows.
    defaults["options"] = "-c random_page_cost=1.1 -c jit=off"
    return {"ENGINE": "django.db.backends.postgresql", **address, "OPTIONS": defaults | options}


def smtp_server(url: str) -> dict[str, Any]:
    """Return the arguments of Django's SMTP backend."""
    parts = split("EMAIL_URL", url, *SMTP_PORTS)
    return {
        "host": parts.hostname,
        "port": parts.port or SMTP_PORTS[parts.scheme],
        "username": unquote(parts.username or ""),
        "password": unquote(parts.password or ""),
        "use_tls": parts.scheme == "smtp+tls",
        "use_ssl": parts.scheme == "smtp+ssl",
        "timeout": 15,
    }


def public_address(url: str) -> SplitResult:
    parts = split("VOMES_URL", url, "https", "http")
    if parts.path or parts.query or parts.fragment or parts.username:
        raise ImproperlyConfigured(
            "VOMES_URL must end with the host or port: VOMES cannot live under a path."
        )
    return parts


def split(variable: str, url: str, *schemes: str) -> SplitResult:
    try:
        parts = urlsplit(url)
        if parts.scheme in schemes and parts.hostname and parts.port != 0:
            return parts
    except ValueError:
        pass
    starts = " or ".join(f"{scheme}://" for scheme in schemes)
    raise ImproperlyConfigured(f"{variable} must start with {starts}, followed by HOST or HOST:PORT.")
