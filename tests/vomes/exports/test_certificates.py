import pytest

from committees.models import Application
from tests.cast import acting, make_person
from tests.certificates import exported, give_certificate, pem_certificate
from vomes.audit.models import AuditEntry
from vomes.errors import Conflict, Forbidden
from vomes.exports.certificates import (
    add_certificate,
    confirm_certificate,
    contesting_members,
    reject_certificate,
    remove_certificate,
    waiting_in,
)
from vomes.exports.models import Certificate
from vomes.mail.models import Mail
from vomes.members.actors import SYSTEM
from vomes.organizations.models import Membership


def test_a_pasted_certificate_is_exported_only_once_confirmed(vo, member, administrator, client_of):
    client_of(member).post("/me/certificates/", {"subject": pem_certificate(r"CN=\<b\>Mia,DC=org")})
    certificate = member.certificates.get()
    assert certificate.issuer == "/DC=org/CN=Example CA"
    assert exported(vo) == []

    client = client_of(administrator)
    assert "/DC=org/CN=&lt;b&gt;Mia" in client.get("/vo/astro/certificates/").text
    client.post(f"/vo/astro/certificates/{certificate.pk}/confirm/")
    assert exported(vo) == ["/DC=org/CN=<b>Mia"]
    assert Mail.objects.get().subject == "Your certificate was confirmed"
    assert AuditEntry.objects.get(action="certificate.confirmed").actor == administrator


def test_a_bad_subject_comes_back_with_its_cause(member, client_of):
    page = client_of(member).post("/me/certificates/", {"subject": "/CN=Mia", "issuer": '/CN=C"A'})
    assert "The issuer holds a double quote" in page.text
    assert not Certificate.objects.exists()


def test_one_subject_from_two_authorities_is_kept_twice_and_exported_once(vo, member, operator):
    first, second = (add_certificate(acting(member), member, "/CN=Mia", f"/CN=CA {n}") for n in (1, 2))
    with pytest.raises(Conflict, match="already on the list"):
        add_certificate(acting(member), member, "cn=MIA", "cn=ca 1")
    for certificate in (first, second):
        confirm_certificate(acting(operator), certificate)
    assert exported(vo) == ["/CN=Mia"]
    remove_certificate(acting(member), first)
    assert exported(vo) == ["/CN=Mia"]
    assert member.certificates.get() == second


def test_a_subject_that_another_member_holds_is_flagged_until_theirs_is_rejected(
    vo, member, outsider, operator
):
    held = give_certificate(outsider, "/CN=Oscar")
    claim = add_certificate(acting(member), member, "CN=oscar")
    assert contesting_members([member.pk, outsider.pk], vo) == {member.pk}
    with pytest.raises(Conflict, match="Another member holds"):
        confirm_certificate(acting(operator), claim)
    reject_certificate(acting(operator), held, "Not his.")
    assert contesting_members([member.pk], vo) == set()
    assert "Not his." in Mail.objects.get(to=outsider.email).body


def test_nobody_confirms_their_own_claim_or_one_from_another_vo(
    vo, other_vo, administrator, outsider, client_of
):
    Membership.objects.create(vo=vo, member=administrator)
    claim = add_certificate(acting(administrator), administrator, "/CN=Alice")
    for judge, place in [(administrator, vo), (outsider, vo), (outsider, other_vo), (outsider, None)]:
        with pytest.raises(Forbidden):
            confirm_certificate(acting(judge), claim, place)
    assert client_of(outsider).post(f"/vo/bio/certificates/{claim.pk}/confirm/").status_code == 404
    assert client_of(outsider).post(f"/me/certificates/{claim.pk}/remove/").status_code == 404


def test_an_administrator_confirms_the_certificate_of_an_applicant(vo, administrator):
    applicant = Application.objects.create(vo=vo, member=make_person("ann"), status="undecided").member
    confirm_certificate(acting(administrator), add_certificate(acting(applicant), applicant, "/CN=Ann"), vo)
    assert applicant.certificates.confirmed(vo).exists()
    assert exported(vo) == []


def test_each_vo_controls_its_own_feed(vo, other_vo, administrator, outsider, member):
    Membership.objects.create(vo=other_vo, member=member)
    by_operator = give_certificate(member, "/CN=Mia 1")
    claim = add_certificate(acting(member), member, "/CN=Mia 2")
    reject_certificate(acting(administrator), by_operator, "Lost.", vo)
    confirm_certificate(acting(administrator), claim, vo)
    assert (exported(vo), exported(other_vo)) == (["/CN=Mia 2"], ["/CN=Mia 1"])
    assert list(waiting_in(other_vo)) == [claim]

    reject_certificate(acting(outsider), claim, "Not ours.", other_vo)
    assert (exported(vo), exported(other_vo)) == (["/CN=Mia 2"], ["/CN=Mia 1"])
    reject_certificate(SYSTEM, claim, "Stolen.")
    assert exported(vo) == []
