import io

import pytest
from django.core.management import call_command

from committees.rosters.formats.lists import read_members
from reputation.formats.source import open_source
from vomes.errors import Refusal

ROWS = [
    ["Cluster", "Account", "User", "Partition", "Def QOS"],
    ["alpha", "root", "root", "", ""],
    ["alpha", "chem", "bob", "", ""],
    ["alpha", "physics", "", "", ""],
    ["alpha", "physics", "ann", "", ""],
    ["alpha", "physics", "ann", "gpu", ""],
    ["alpha", "physics", "bob", "", "slow"],
]
SHAPES = {
    "dump": """# To edit this file start with a cluster line for the new cluster
# Cluster - 'cluster_name':MaxNodesPerJob=50
Cluster - 'alpha':Fairshare=1:QOS='normal'
Parent - 'root'
User - 'root':DefaultAccount='root':AdminLevel='Administrator'
Account - 'physics':Description='stars: all of them'
Parent - 'chem'
User - 'bob':DefaultAccount='physics'
Parent - 'physics'
User - 'ann':DefaultAccount='physics'
User - 'ann':Partition='gpu':DefaultAccount='physics'
User - 'bob':DefaultAccount='physics'
""",
    "parsable": "".join("|".join(row) + "\n" for row in ROWS),
    "fixed": "".join(
        " ".join(cell.rjust(10) for cell in row).rstrip() + "\n"
        for row in [ROWS[0], ["-" * 10] * 5, *ROWS[1:]]
    ),
}


def rows(text, **options):
    with open_source(io.BytesIO(text.encode())) as source:
        return read_members(source, **options).rows


def logins(text, **options):
    return [row.login for row in rows(text, **options)]


@pytest.mark.parametrize("shape", SHAPES)
def test_the_chosen_accounts_users_become_logins_at_the_site(shape):
    assert logins(SHAPES[shape], account="Physics") == ["ann@alpha", "bob@alpha"]
    assert logins(SHAPES[shape], account="chem", site="north") == ["bob@north"]
    with pytest.raises(Refusal, match=r"Choose one \(--account\): chem \(1\), physics \(2\)"):
        rows(SHAPES[shape])


def test_a_single_account_need_not_be_named_but_the_site_must():
    assert logins("Account|User\nphysics|ann\n", site="alpha") == ["ann@alpha"]
    with pytest.raises(Refusal, match="--site"):
        rows("Account|User\nphysics|ann\n")


def test_another_clusters_users_never_become_this_sites():
    both = SHAPES["parsable"] + "beta|physics|eve||\n"
    assert logins(both, account="physics", site="beta") == ["eve@beta"]
    with pytest.raises(Refusal, match="several clusters"):
        rows(both, account="physics", site="north")


@pytest.mark.parametrize(
    "listing", ["Cluster|Account|Share\nalpha|physics|1", "Account|Descr|Org\nphysics|a|b"]
)
def test_a_listing_without_users_does_not_make_members_of_its_accounts(listing):
    with pytest.raises(Refusal, match="no column for user"):
        rows(listing)


def test_a_name_cut_to_fit_is_a_bad_row():
    assert (
        "cut to fit" in rows(SHAPES["fixed"].replace("       ann", "annabella+"), account="physics")[0].cause
    )


def test_a_table_of_people_that_has_an_account_column_is_still_a_table():
    assert logins("User,Account,Email\nann@north,physics,ann@example.org\n") == ["ann@north"]


def test_the_command_starts_a_vo_from_an_account(vo, tmp_path):
    (tmp_path / "alpha.cfg").write_text(SHAPES["dump"])
    call_command("import_members", tmp_path / "alpha.cfg", "--vo", "astro", "--account", "physics")
    assert sorted(each.member.name for each in vo.memberships.in_good_standing()) == [
        "ann@alpha",
        "bob@alpha",
    ]
