import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.cast import make_member
from vomes.db.text import Folded, fold, search
from vomes.members.models import Login, Member

FOLDED = {
    "Černá": "cerna",
    "C\u030cerna\u0301": "cerna",
    "Łukasz Sørensen": "lukasz sorensen",
    "Straße": "strasse",
    "ÆSA": "aesa",
    "İnönü Işık": "inonu isik",
    "Nguyễn Đức": "nguyen duc",
    "ΟΔΥΣΣΈΑΣ": "οδυσσεασ",
    "Ёлкин": "елкин",
    "王 100%": "王 100%",
}


@pytest.mark.parametrize(("text", "expected"), FOLDED.items())
def test_python_and_the_database_fold_alike(db, text, expected):
    make_member("m", full_name=text)
    assert fold(text) == Member.objects.values_list(Folded("full_name"), flat=True).get() == expected


@given(st.text())
def test_folding_ignores_how_accents_were_typed(text):
    assert fold(unicodedata.normalize("NFC", text)) == fold(unicodedata.normalize("NFD", text))


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("cerna", 1),
        ("černá", 1),
        ("ČERNÁ eva", 1),
        ("@BETA", 1),
        ("cerna adam", 0),
        ("%", 0),
        ("_", 0),
        ("", 2),
    ],
)
def test_a_search_finds_a_member_once_by_name_or_by_any_login(db, text, found):
    eva, _ = make_member("e1@alpha", full_name="Eva Černá"), make_member("adam")
    Login.objects.bulk_create(Login(name=name, member=eva) for name in ("e2@beta", "e3@beta"))
    assert search(Member.objects.all(), ["full_name", "logins__name"], text).count() == found
