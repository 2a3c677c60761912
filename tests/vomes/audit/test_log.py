import pytest

from tests.cast import acting
from vomes.audit.log import record
from vomes.audit.models import AuditEntry


@pytest.fixture
def entry(vo, administrator, member):
    record(
        acting(administrator),
        "policy.changed",
        "Changed the policy",
        vo=vo,
        subject=member,
        reason="<b>Too strict</b>",
        before={"alpha": 0.4, "rel": 0.75},
        after={"alpha": 0.5, "rel": 0.75},
    )
    return AuditEntry.objects.get()


def test_the_log_shows_who_changed_what_from_what(entry, administrator, client_of):
    page = client_of(administrator).get("/vo/astro/audit/").text
    assert "Alpha: <del>0.4</del> → <ins>0.5</ins>" in page
    assert "0.75" not in page
    assert "&lt;b&gt;Too strict&lt;/b&gt;" in page


def test_the_log_is_searched_by_the_person_concerned(entry, administrator, client_of):
    client = client_of(administrator)
    assert "Changed the policy" in client.get("/vo/astro/audit/?q=MIA").text
    assert "Changed the policy" not in client.get("/vo/astro/audit/?q=nobody").text


def test_another_vo_sees_nothing_of_it(entry, outsider, client_of):
    client = client_of(outsider)
    assert client.get("/vo/astro/audit/").status_code == 403
    assert "Changed the policy" not in client.get("/vo/bio/audit/").text


def test_an_entry_is_neither_changed_nor_deleted(entry):
    with pytest.raises(TypeError):
        entry.save()
    with pytest.raises(TypeError):
        entry.delete()
