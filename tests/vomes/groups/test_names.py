import pytest
from hypothesis import given
from hypothesis import strategies as st

from vomes.errors import Refusal
from vomes.groups.names import clean_name, lineage


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("higgs", "/astro/higgs"),
        (" /ASTRO/higgs/ml/ ", "/astro/higgs/ml"),
        ("/Astro Physics/role=pilot", "/astro/Role=pilot"),
        ("/astro/higgs/Role=production/Capability=NULL", "/astro/higgs/Role=production"),
        ("/astro/higgs/Role=NULL/Capability=NULL", "/astro/higgs"),
        ("/astro/Role=NULL", ""),
        ("/astro", ""),
        ("astro/higgs", "/astro/higgs"),
        ("/astro/astro/higgs", "/astro/astro/higgs"),
    ],
)
def test_each_spelling_gives_the_full_name(text, name):
    assert clean_name(text, "astro", "Astro Physics") == name


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("/cms/higgs", "not in this VO"),
        ("Role=a/higgs", "no name for a group"),
        ("higgs/Role=", "no name for a group"),
        ("a:role=admin", "no name for a group"),
        ("../x", "no name for a group"),
        ("a\nb", "no name for a group"),
        ("x" * 250, "at most 255"),
    ],
)
def test_a_bad_name_is_refused_with_the_cause(text, cause):
    with pytest.raises(Refusal, match=cause):
        clean_name(text, "astro")


@given(
    st.lists(st.sampled_from(["astro", "a", "B.1", "Role=x", "Role=NULL", "", " ", "é"]), max_size=5).map(
        "/".join
    )
)
def test_a_clean_name_and_its_parents_are_clean(text):
    try:
        name = clean_name(text, "astro")
    except Refusal:
        return
    assert [clean_name(each, "astro") for each in lineage(name)] == lineage(name)
    assert lineage(name)[-1:] == ([name] if name else [])
