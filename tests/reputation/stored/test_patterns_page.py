from reputation.formats.outcomes import Job
from reputation.records.imports import store_jobs
from reputation.stored import catch_up
from vomes.members.actors import SYSTEM


def test_the_operator_is_shown_a_failing_provider_with_the_figures(operator, client_of):
    jobs = [
        Job(
            site,
            f"{user}.{day}",
            day * 86400,
            f"u{user}",
            site,
            60,
            9,
            -1 if site == "ember" and day % 5 else 1,
        )
        for site in ("aurora", "ember")
        for user in range(5)
        for day in range(20)
    ]
    store_jobs(SYSTEM, jobs, name="jobs", format="swf")
    catch_up("guarded")
    page = client_of(operator).get("/operator/patterns/").text
    assert "80 of 100 jobs here (80%) were late or failed" in page
    assert "aurora" not in page
