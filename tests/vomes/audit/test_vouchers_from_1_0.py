"""An archive that 1.0.0 wrote, by vouchers_in_1_0.py, gets its vouchers from its audit log."""

import json
from pathlib import Path

import pytest

from tests.installation import Installation

READ_BACK = """
    import json
    from django.test import Client
    from vomes.api.tokens import issue_token
    from vomes.members.actors import COMMAND_LINE
    def slugs(vos):
        return sorted(vo.slug for vo in vos.all())
    def subjects(vo):
        secret = issue_token(COMMAND_LINE, "new", ["export"], vo=vo)[1]
        site = Client(headers={"host": "localhost", "authorization": f"Bearer {secret}"})
        return site.get(f"/vo/{vo.slug}/grid-mapfile").text.split('"')[1::2]
    logins = Login.objects.filter(name__endswith="@kth")
    print(json.dumps({
        "logins": {each.name: [each.basis, *slugs(each.confirmed_in)] for each in logins},
        "listed_by": {each.name: each.listed_by.slug for each in Member.objects.exclude(listed_by=None)},
        "rejected_in": slugs(LoginClaim.objects.get(name="refused@kth").rejected_in),
        "trusted": sorted(each.name for each in Member.objects.filter(is_trusted=True)),
        "tokens": {each.name: [each.made_by.name, each.owner is None] for each in Token.objects.all()},
        "subjects": {vo.slug: subjects(vo) for vo in VO.objects.all()},
        "sponsors": sorted({each.sponsors for each in Policy.objects.all()}),
    }))
"""


@pytest.mark.slow
def test_each_voucher_is_worked_out_and_nobody_loses_access(tmp_path):
    with Installation(tmp_path) as site:
        site.run("restore", Path(__file__).with_name("vouchers_in_1_0.zip"))
        found = json.loads(site.python(READ_BACK))
    assert found == {
        "logins": {
            "linked@kth": ["operator"],
            "founder@kth": ["operator"],
            "checked@kth": ["operator"],
            "forced@kth": ["vo", "aa"],
            "waiting@kth": ["vo", "aa"],
            "inherited@kth": ["vo", "aa"],
            "claimed@kth": ["vo", "aa"],
        },
        "listed_by": {"waiting@kth": "aa"},
        "rejected_in": ["aa"],
        "trusted": ["founder@kth", "vera"],
        "tokens": {"site": ["alice", True], "script": ["alice", False]},
        "subjects": {"aa": ["/CN=Sam", "/CN=Vera"], "bb": ["/CN=Sam", "/CN=Vera"]},
        "sponsors": ["nobody"],
    }
