import stat

import pytest

from tests.installation import Installation, free_port


def refusal_of(installation, *arguments):
    result = installation.run(*arguments, check=False)
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    return result.stderr


def test_a_command_on_an_unprepared_home_says_to_migrate_and_creates_nothing(tmp_path):
    installation = Installation(tmp_path, DATABASE_URL="")
    assert "migrate" in refusal_of(installation, "create_token", "site", "--scope", "read")
    assert not installation.home.exists()


def test_migrating_makes_a_private_home_with_a_key_that_lasts(tmp_path):
    installation = Installation(tmp_path, DATABASE_URL="")
    installation.run("migrate", "contenttypes")
    key = (installation.home / "secret-key").read_text()
    assert len(key) > 50
    for path in [installation.home, *installation.home.iterdir()]:
        assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path
    assert "not ready" in refusal_of(installation, "create_token", "site", "--scope", "read")
    installation.run("migrate", "contenttypes")
    assert (installation.home / "secret-key").read_text() == key


def test_a_database_out_of_reach_is_named_without_its_password(tmp_path):
    url = f"postgres://vomes:hunter2@127.0.0.1:{free_port()}/vomes"
    message = refusal_of(Installation(tmp_path, DATABASE_URL=url), "migrate")
    assert "DATABASE_URL" in message
    assert "hunter2" not in message


def test_a_home_that_is_a_file_is_refused(tmp_path):
    (tmp_path / "home").touch()
    assert "VOMES_HOME" in refusal_of(Installation(tmp_path), "migrate")


@pytest.mark.parametrize(("variable", "value"), [("VOMES_LEASE_SECONDS", "soon"), ("REDIS_URL", "localhost")])
def test_a_wrong_setting_is_refused_by_name(tmp_path, variable, value):
    assert variable in refusal_of(Installation(tmp_path, **{variable: value}), "migrate")


def test_the_deployment_checks_are_clean_with_an_https_address(tmp_path):
    installation = Installation(tmp_path, DATABASE_URL="", VOMES_URL="https://vomes.example.org")
    installation.run("migrate", "contenttypes")
    assert "no issues (0 silenced)" in installation.run("check", "--deploy").stdout


def test_with_a_public_address_migrating_prints_the_first_operators_link(tmp_path):
    installation = Installation(tmp_path, DATABASE_URL="", VOMES_URL="https://vomes.example.org")
    assert "works once: https://vomes.example.org/setup/" in installation.run("migrate").stdout
