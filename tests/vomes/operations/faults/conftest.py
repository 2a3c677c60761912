import pytest

from tests.installation import Installation
from tests.mail_server import MailServer
from tests.services import Postgres, Redis
from tests.vomes.operations.faults.grid import Grid


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with Postgres() as database, Redis() as broker, MailServer() as mail:
        services = {"DATABASE_URL": database.url, "REDIS_URL": broker.url, "EMAIL_URL": mail.url}
        with Installation(tmp_path_factory.mktemp("site"), VOMES_LEASE_SECONDS="4", **services) as site:
            yield Grid(site.serve(), database, broker, mail)


@pytest.fixture
def grid(running, db):
    """`db` is the test's own database, where the undisturbed run takes place."""
    running.wait_until_well()
    return running
