import gzip
import json
from contextlib import suppress
from datetime import UTC, datetime
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st

from committees.rosters.formats import lists, table
from committees.rosters.formats.entries import ListedStatus, MemberEntry, Role
from committees.rosters.formats.lists import ListFormat, read_members
from reputation.formats.problems import BadRow
from reputation.formats.source import open_source
from vomes.errors import Refusal

USER = {"name": "Ann", "surname": "Lee", "emailAddress": "ann@example.org", "suspended": False}


def read(content):
    with open_source(BytesIO(content if isinstance(content, bytes) else content.encode())) as source:
        return read_members(source)


def page(*users, count=None):
    return json.dumps({"startIndex": 1, "pageSize": 100, "count": count or len(users), "result": users})


@pytest.mark.parametrize(
    "content",
    [
        "member,name,role,weight\n007,Renée O'Neil,representative,0.5\n",
        "Our committee\n\n Login ;Full name;ROLE;Weight\r\n007;Renée O'Neil; Rep ;0,5\r\n".encode("cp1252"),
        "user\tfirst name\tsurname\trole\tweight\n007\tRenée\tO'Neil\trepresentative\t.5".encode("utf-16"),
        gzip.compress(
            b'[{"member": "007", "name": "Ren\\u00e9e O\'Neil", "role": "rep", "weight": 0.5}]', mtime=0
        ),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(content):
    (entry,) = read(content).rows
    assert (entry.login, entry.full_name, entry.weight) == ("007", "Renée O'Neil", 0.5)
    assert entry.roles == {Role.REPRESENTATIVE}


def test_a_grid_mapfile_gives_one_entry_a_line():
    listed = read(
        '# old\n"/O=Acme, Inc./CN=Ann Lee" .astro\n\n/CN=host/ce ce1,ce2 # robot\n"/CN=Bo"\n"/CN=Cy'
    )
    assert listed.format is ListFormat.GRIDMAP
    assert [entry.display_name for entry in listed.rows[:3]] == ["Ann Lee", "host/ce", "Bo"]
    assert str(listed.rows[3]).startswith('line 6: it is not "DN" and an account')


@pytest.mark.parametrize("joined", ["{}\n{}", "[{}, {}]"])
def test_pages_of_voms_admin_may_be_joined_or_listed(joined):
    listed = read(joined.format(page(USER, count=3), page(USER | {"name": "Bo"}, count=3)))
    assert listed.format is ListFormat.VOMS
    assert [entry.full_name for entry in listed.rows] == ["Ann Lee", "Bo Lee"]
    assert listed.notes == ["VOMS Admin counts 3 users and this file has 2. Is a page missing?"]


@pytest.mark.parametrize("end", ["2031-03-14T09:30:00", "Mar 14, 2031 9:30:00 AM", 1931247000000])
def test_the_dates_of_voms_admin_are_read_in_any_usual_spelling(end):
    (entry,) = read(page(USER | {"endTime": end})).rows
    assert entry.expires_at == datetime(2031, 3, 14, 9, 30, tzinfo=UTC)


def test_a_missing_suspension_flag_does_not_mean_active():
    (entry,) = read(page({"name": "Ann", "emailAddress": "ann@example.org", "fqans": []})).rows
    assert entry.standing is ListedStatus.WITHHELD


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("member,name\n", "names no members"),
        ("name,email\nAnn,ann@example.org\n", "no column for member"),
        (page(USER, USER)[:-30], "truncated"),
        ("member\na\nb\nc\n", "past the limit of 2 rows"),
    ],
)
def test_an_unusable_file_is_refused_with_its_cause(content, cause, monkeypatch):
    monkeypatch.setattr(lists, "MOST_ROWS", 2)
    with pytest.raises(Refusal, match=cause):
        read(content)


KEYS = st.sampled_from([*USER, "endTime", "certificates", "subjectString", "member", "result", "role", "dn"])
SCALARS = st.none() | st.booleans() | st.integers() | st.text(max_size=8) | st.just("/CN=A")
JSON = st.recursive(
    SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=4)
)


@given(
    st.lists(st.dictionaries(KEYS, JSON, max_size=4), max_size=2).map(lambda users: page(USER, *users))
    | st.tuples(st.sampled_from(["", '"/CN=', "member,dn,weight\n"]), st.text()).map("".join)
    | st.binary()
)
@pytest.mark.slow
def test_no_input_fails_with_anything_but_a_refusal(content):
    with suppress(Refusal):
        assert all(isinstance(row, MemberEntry | BadRow) for row in read(content).rows)


def test_a_row_of_totals_is_nobody():
    with open_source(BytesIO(b"member,name,weight\nann,Ann,\ntotal,Tom Otal,\nTotal,,0.6\n")) as source:
        assert [type(row) for row in table.read(source)] == [MemberEntry, MemberEntry, BadRow]
