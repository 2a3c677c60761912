from tests.installation import Installation, wait_for
from tests.services import Postgres, needs_postgres
from tests.vomes.operations.faults.grid import Grid, jobs_at


@needs_postgres
def test_after_promotion_the_service_carries_on_with_all_that_was_acknowledged(db, tmp_path):
    rows = jobs_at("north", range(300))
    with Postgres() as primary, Postgres(standby_of=primary) as standby:
        url = f"postgres://vomes@127.0.0.1:{primary.port},127.0.0.1:{standby.port}/postgres"
        with Installation(tmp_path, DATABASE_URL=url, REDIS_URL="", VOMES_LEASE_SECONDS="4") as site:
            grid = Grid(site.serve(), primary)
            assert all(grid.report(rows[start : start + 10]) for start in range(0, 200, 10))
            primary.crash()
            assert not grid.report(rows[200:])
            standby.promote()
            wait_for(lambda: grid.report(rows[200:]), "the report to be taken")
            grid.assert_as_if_undisturbed(rows, tmp_path)
