"""Quick ways to put people in the database, past the rules that the tests are about."""

from allauth.account.models import EmailAddress

from vomes.members.actors import Actor
from vomes.members.models import Account, Login, Member

PASSWORD = "correct horse battery staple"


def make_member(name, **fields):
    member = Member.objects.create(name=name, **fields)
    Login.objects.create(name=name, member=member)
    return member


def make_person(name, *, is_operator=False, confirmed=True):
    """A member who can sign in as NAME@example.org."""
    email = f"{name}@example.org"
    member = make_member(name, full_name=name.title(), email=email)
    account = Account(email=email, member=member, is_operator=is_operator)
    account.set_password(PASSWORD)
    account.save()
    EmailAddress.objects.create(user=account, email=email, verified=confirmed, primary=True)
    return member


def acting(member):
    return Actor.of(member.account)
