import re
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured

from vomes.settings.service_urls import postgres_database, public_address, smtp_server


def test_a_primary_and_a_standby_are_both_tried_for_writing():
    database = postgres_database(
        "postgres://vomes:p%40ss@one:5432,two:5433/ci?sslmode=require&connect_timeout=2"
    )
    assert (database["HOST"], database["PORT"]) == ("one,two", "5432,5433")
    assert (database["NAME"], database["USER"], database["PASSWORD"]) == ("ci", "vomes", "p@ss")
    options = database["OPTIONS"]
    assert options["target_session_attrs"] == "read-write"
    assert (options["sslmode"], options["connect_timeout"]) == ("require", "2")


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("smtp://mail", (25, False, False)),
        ("smtp+tls://mail", (587, True, False)),
        ("smtp+ssl://mail:2465", (2465, False, True)),
    ],
)
def test_the_scheme_chooses_the_port_and_the_encryption(url, expected):
    server = smtp_server(url)
    assert (server["port"], server["use_tls"], server["use_ssl"]) == expected


@pytest.mark.parametrize(
    ("read", "url", "variable"),
    [
        (postgres_database, "mysql://vomes:hunter2@db/ci", "DATABASE_URL"),
        (postgres_database, "postgres://vomes:hunter2@db", "DATABASE_URL"),
        (postgres_database, "postgres://vomes:hunter2%zz@db/ci", "DATABASE_URL"),
        (smtp_server, "smtp://vomes:hunter2@mail:port", "EMAIL_URL"),
        (smtp_server, "imap://vomes:hunter2@mail", "EMAIL_URL"),
        (public_address, "vomes.example.org", "VOMES_URL"),
        (public_address, "https://example.org/vomes", "VOMES_URL"),
    ],
)
def test_a_wrong_address_is_refused_by_name_without_its_password(read, url, variable):
    with pytest.raises(ImproperlyConfigured, match=variable) as refusal:
        read(url)
    assert "hunter2" not in str(refusal.value)


def test_the_version_of_redis_is_left_to_celery():
    """A bound of our own once allowed a version with which the workers would not start."""
    requirements = (Path(__file__).parents[3] / "requirements.txt").read_text()
    assert re.findall(r"^[\w\[]*redis\]?", requirements, re.MULTILINE) == ["celery[redis]"]
