"""The schema against a real server, with requests that Schemathesis makes up from it."""

import io
import re
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import call_command
from django.test import Client
from drf_spectacular.generators import EndpointEnumerator

from tests.api import api_client
from tests.installation import Installation

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
# Ids that the demo has, so that most requests get past the lookup. Closing the VO would end that.
CONFIGURATION = """
[parameters]
"path.vo" = "dark-sky-survey"

[[operations]]
include-path = "/api/v1/vos/{vo}/close/"
parameters = { "path.vo" = "ocean-models" }
"""


def operations():
    for address, _, method, _ in EndpointEnumerator().get_api_endpoints():
        if address.startswith("/api/v1/") and address != "/api/v1/":
            yield method, re.sub(r"{\w+}", "1", address.replace("{vo}", "astro"))


def test_the_schema_is_valid_and_has_no_warning():
    schema = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=schema)
    assert "/api/v1/vos/{vo}/applications/{id}/decision/" in schema.getvalue()


def test_the_docs_load_nothing_from_elsewhere(db):
    page = Client().get("/api/docs/")
    sources = re.findall(r'(?:src|href)="([^"]+)"', page.text)
    assert any("swagger-ui" in source for source in sources)
    assert [source for source in sources if "//" in source] == []


@pytest.mark.parametrize("holder", ["nobody", "wrong scope", "another VO"])
def test_no_route_of_a_vo_opens_for(holder, vo, other_vo, outsider):
    client, status = {
        "nobody": (Client(), 401),
        "wrong scope": (api_client("metrics"), 403),
        "another VO": (api_client("read", "report", "manage", "export", by=outsider, vo=other_vo), 403),
    }[holder]
    tried = [each for each in operations() if holder != "another VO" or "/astro/" in each[1]]
    assert len(tried) > 60
    assert [each for each in tried if client.generic(*each).status_code != status] == []


def test_made_up_requests_find_no_server_error_and_no_answer_outside_the_schema(tmp_path):
    with Installation(tmp_path, VOMES_DEMO="1") as site:
        site.serve("--demo")
        token = site.run("create_token", "fuzz", "--scope", "read", "report", "manage").stdout.strip()
        (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
        options = f"--checks={CHECKS} --seed=1 --max-examples=3 --phases=fuzzing --suppress-health-check=all"
        command = [Path(sys.executable).with_name("schemathesis"), "run", f"{site.url}/api/schema/"]
        result = subprocess.run(
            [*command, *options.split(), f"--header=Authorization: Bearer {token}"],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stdout
        assert "Traceback" not in site.output
