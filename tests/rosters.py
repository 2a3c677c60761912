"""Importing a member list from text."""

import json
from io import BytesIO

from committees.rosters.formats.lists import read_members
from committees.rosters.importing import import_members
from committees.rosters.models import Roster
from reputation.formats.source import open_source
from tests.cast import acting
from vomes.members.actors import COMMAND_LINE


def import_list(vo, text, by=None, **options):
    roster = Roster(vo=vo, name="list")
    with open_source(BytesIO(text.encode())) as source:
        import_members(acting(by) if by else COMMAND_LINE, roster, read_members(source), **options)
    return roster


def voms_user(name, **fields):
    """A field given as None is left out, as VOMS Admin does."""
    certificate = {"subjectString": f"/CN={name}", "issuerString": "/CN=CA", "suspended": False}
    user = {"name": name, "surname": "Lee", "emailAddress": f"{name.lower()}@example.org"}
    user |= {"institution": "KTH", "suspended": False, "certificates": [certificate], **fields}
    return {key: value for key, value in user.items() if value is not None}


def voms_export(*users):
    return json.dumps({"startIndex": 1, "pageSize": 100, "count": len(users), "result": users})
