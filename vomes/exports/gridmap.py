"""The grid-mapfile."""

import re

from vomes.errors import Refusal
from vomes.exports.standing import exported_subjects
from vomes.groups.lookups import find_group
from vomes.organizations.models import VO

ACCOUNT = re.compile(r"[\w.][\w.-]{0,100}", re.ASCII)


def grid_mapfile(vo: VO, account: str = "", group: str = "") -> str:
    """Map the VO, or one of its groups or roles, to `account` or else to the VO's pool of accounts."""
    if account and not ACCOUNT.fullmatch(account):
        raise Refusal("An account holds only letters, digits, dots, dashes and underscores.", field="account")
    account = account or f".{vo.slug}"
    return "".join(f'"{subject}" {account}\n' for subject in exported_subjects(vo, find_group(vo, group)))
