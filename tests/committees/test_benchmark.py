import csv
import os

from tests.installation import Installation


def test_a_small_benchmark_gives_a_ratio_for_each_measure_and_leaves_the_home_alone(tmp_path):
    site, server = Installation(tmp_path), os.environ.get("DATABASE_URL")
    printed = site.run("benchmark", "--members=2000", *(["--postgres", server] if server else [])).stdout
    ratios = {row["measure"]: row["ratio"] for row in csv.DictReader(printed.splitlines())}
    wanted = "import", "classic recompute", "batch of 1,000", "guarded recompute", "review", "page: case"
    assert all(float(ratios[measure]) > 0 for measure in wanted)
    assert not site.home.exists()
