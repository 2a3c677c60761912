import pytest
from django.urls import reverse

from committees.models import Representative
from tests.cast import acting, make_member, make_person
from tests.mailbox import mails_to
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.members.actors import VISITOR
from vomes.members.claims import claim_logins, confirm_claim, open_claims, reject_claim
from vomes.members.lookups import find_member
from vomes.members.models import Login, LoginClaim, Member
from vomes.members.signals import claims_changed
from vomes.organizations.models import Administrator, Membership


def claim(member, name="m.ek@kth"):
    return claim_logins(acting(member), member, [name])[0]


def test_a_claim_brings_no_history_until_an_administrator_confirms_it(vo, member, administrator):
    history = make_member("m.ek@kth")
    heard = []
    claims_changed.connect(listener := lambda member, **_: heard.append(member))
    pending = claim(member)
    assert find_member("m.ek@kth") == history
    confirm_claim(acting(administrator), pending, vo)
    claims_changed.disconnect(listener)
    assert find_member("m.ek@kth") == member
    assert not Member.objects.filter(pk=history.pk).exists()
    assert not open_claims([member.pk])
    assert heard == [member, member]
    with pytest.raises(Conflict, match="already been confirmed"):
        reject_claim(acting(administrator), pending, "No", vo)


def test_a_login_that_no_job_has_used_yet_can_be_confirmed(vo, member, administrator):
    confirm_claim(acting(administrator), claim(member), vo)
    assert find_member("m.ek@kth") == member
    assert LoginClaim.objects.get().status == "confirmed"


def test_neither_the_claimant_nor_another_vos_administrator_decides(vo, administrator, outsider):
    pending = claim(administrator)
    for actor, where in [(administrator, vo), (outsider, vo), (outsider, None)]:
        with pytest.raises(Forbidden):
            confirm_claim(acting(actor), pending, where)
        with pytest.raises(Forbidden):
            reject_claim(acting(actor), pending, "No", where)


def test_a_claim_is_flagged_when_another_person_holds_or_claims_the_login(member, outsider):
    make_member("free@kth")
    make_member("listed@kth", email="someone@example.org")
    Login.objects.create(name="held@kth", member=outsider)
    claim(outsider, "both@kth")
    claim_logins(acting(member), member, ["free@kth", "listed@kth", "held@kth", "both@kth"])
    flags = [(each.is_held, each.is_claimed) for each in open_claims([member.pk])]
    assert flags == [(False, False), (True, False), (True, False), (False, True)]


@pytest.mark.parametrize("obstacle", ["person", "provider", "membership", "administrator", "seat"])
def test_only_the_operator_hands_over_more_than_a_history(
    obstacle, vo, other_vo, member, administrator, operator
):
    fields = {"person": {"email": "x@example.org"}, "provider": {"is_provider": True}}
    holder = make_member("m.ek@kth", **fields.get(obstacle, {}))
    rights = {
        "membership": (Membership, other_vo),
        "administrator": (Administrator, vo),
        "seat": (Representative, vo),
    }
    if obstacle in rights:
        model, where = rights[obstacle]
        model.objects.create(vo=where, member=holder)
    pending = claim(member)
    with pytest.raises(Refusal, match="only the operator"):
        confirm_claim(acting(administrator), pending, vo)
    assert find_member("m.ek@kth") == holder
    confirm_claim(acting(operator), pending)
    assert find_member("m.ek@kth") == member


def test_a_visitor_claims_only_for_an_unconfirmed_account_and_nothing_is_decided_yet(member, operator):
    with pytest.raises(Forbidden):
        claim_logins(VISITOR, member, ["m.ek@kth"])
    (pending,) = claim_logins(VISITOR, make_person("ada", confirmed=False), ["ada@kth"])
    with pytest.raises(Refusal, match="not confirmed their email"):
        confirm_claim(acting(operator), pending)


def test_repeated_and_own_logins_are_passed_over_and_too_many_are_refused(member):
    claim(member)
    assert claim_logins(acting(member), member, [" m.ek@kth ", "", "mia"]) == []
    with pytest.raises(Refusal, match="At most 20"):
        claim_logins(acting(member), member, [f"u{number}" for number in range(20)])
    assert member.claims.count() == 1


def test_a_rejection_needs_a_reason_which_the_claimant_is_told(member, operator, client_of):
    url = reverse("members:reject-claim", args=[claim(member).pk])
    client_of(operator).post(url, {"reason": " "})
    assert open_claims().exists()
    client_of(operator).post(url, {"reason": "KTH says it is <b>not</b> yours"})
    assert "<b>not</b>" in mails_to(member.email)[0].body
    assert b"&lt;b&gt;not" in client_of(member).get(reverse("members:account")).content


def test_a_member_claims_and_withdraws_on_their_page_and_nobody_else_can(member, outsider, client_of):
    client_of(member).post(reverse("members:claim"), {"name": "m.ek@kth"})
    url = reverse("members:withdraw-claim", args=[member.claims.get().pk])
    assert client_of(outsider).post(url).status_code == 404
    client_of(member).post(url)
    assert not member.claims.exists()
