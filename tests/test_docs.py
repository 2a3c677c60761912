"""The manual is complete, its links lead somewhere, and its examples run."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from django.core.management import call_command, get_commands

from tests.api import make_secret
from tests.committee import apply, run_jobs
from vomes.members.lookups import find_member

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
OUR_PACKAGES = "vomes", "reputation", "committees"


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def test_every_command_is_listed():
    ours = [name for name, app in get_commands().items() if app.startswith(OUR_PACKAGES)]
    listed = (DOCS / "commands.md").read_text()
    assert "import_jobs" in ours
    assert [name for name in ours if f"`{name}" not in listed] == []


def test_every_setting_is_listed():
    source = "".join(path.read_text() for path in (ROOT / "vomes").rglob("*.py"))
    read = set(re.findall(r'(?:text|whole_number|_outside_demo)\("([A-Z_]+)"', source))
    assert read == set(re.findall(r"`([A-Z]+_[A-Z_]+)`", (DOCS / "settings.md").read_text()))


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\(([\w./-]+)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / name
        assert target.exists()
        if anchor:
            assert anchor in re.findall(
                r"^#+-(.*)", target.read_text().lower().replace(" ", "-"), re.MULTILINE
            )


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
@pytest.mark.parametrize("page", ["api.md", "trust-service.md", "utility.md", "incremental-trust.md"])
def test_the_curl_examples_succeed(page, live_server, vo, member):
    if "--json" not in subprocess.run(["curl", "--help", "all"], capture_output=True, text=True).stdout:
        pytest.skip("This curl is older than 7.82")
    run_jobs(member, in_time=5, at="north")
    vo.memberships.create(member=find_member("north"))
    variables = {
        "VOMES_URL": live_server.url,
        "TOKEN": make_secret("read", "report", "manage"),
        "MEMBER": str(member.pk),
        "CASE": str(apply(vo, "nia").pk),
        "no_proxy": "*",
    }
    script = "".join(examples(page, "sh"))
    done = subprocess.run(["sh", "-ec", script], env=os.environ | variables, capture_output=True, text=True)
    assert (done.returncode, done.stdout[:1]) == (0, "{"), done.stdout


def test_the_example_member_list_imports(vo, tmp_path):
    (tmp_path / "list.csv").write_text(*examples("member-lists.md", "csv"))
    call_command("import_members", tmp_path / "list.csv", "--vo", "Astro")
    assert (vo.representatives.get().weight, vo.administrators.get().member.name) == (0.8, "ann@alpha")
