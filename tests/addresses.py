"""Every route of ours, and real rows to put in its address."""

import re

from django.contrib.admindocs.views import extract_views_from_urlpatterns
from django.core import signing
from django.urls import get_resolver

from committees.learning.models import Lesson
from committees.models import Appeal, Flag, Sponsorship
from committees.reviews.running import run_review
from committees.rosters.models import Roster
from committees.sponsors.requests import link_key
from reputation.models import JobImport
from reputation.stored.overrides import set_override
from reputation.trust.models import Feedback, SavedFunction
from reputation.utility.models import SLA, ActionRule
from tests.api import make_secret
from tests.cast import make_member, make_person
from tests.certificates import give_certificate
from tests.committee import apply, classic_committee, run_jobs
from tests.rows import make_row
from vomes.api.models import Token
from vomes.groups.structure import add_manager, create_group
from vomes.mail.models import Mail
from vomes.members.accounts import confirmation_key
from vomes.members.actors import SYSTEM
from vomes.members.confirmation import NEW_EMAIL_SALT
from vomes.members.lookups import find_member
from vomes.members.models import LinkRequest, Login
from vomes.operations.models import Task
from vomes.organizations.invitations import invite
from vomes.organizations.usage import publish_usage_policy

PLACEHOLDER = re.compile(r"<(?:\w+:)?(\w+)>")


def routes():
    for view, pattern, *_ in extract_views_from_urlpatterns(get_resolver().url_patterns):
        is_catch_all = pattern == "^api/"
        if not view.__module__.startswith(("allauth.", "django.views.generic")) and not is_catch_all:
            yield pattern


def address_of(route, rows):
    """Fill each placeholder from `rows`, by the first key that matches the end of what comes before it."""
    while found := PLACEHOLDER.search(route):
        before = route[: found.start()]
        values = [value for key, value in rows.items() if re.search(f"(^|/)({key})/$", before)]
        assert values, f"tests/addresses.py has no row for {route}"
        route = f"{before}{getattr(values[0], 'pk', values[0])}{route[found.end() :]}"
    return route


def rows_in(vo):
    """Give a VO one of everything, and return the rows by the part of an address that comes before them."""
    rita, zed = classic_committee(vo), make_person("zed")
    run_jobs(zed, failed=30)
    run_jobs(rita, in_time=1, at=zed.name)
    membership = vo.memberships.create(member=zed)
    review, _ = run_review(SYSTEM, vo)
    case = apply(vo, "nia", ["nia@cluster"])
    group = create_group(SYSTEM, vo, "higgs")
    group.memberships.create(member=zed)
    group.requests.create(member=rita)
    add_manager(SYSTEM, group, zed)
    vo.administrators.create(member=zed)
    publish_usage_policy(SYSTEM, vo, "Be kind.", grace_days=30)
    invite(SYSTEM, vo, ["guest@example.org"])
    sponsorship = make_row(
        Sponsorship, application=case, vo=vo, member=case.member, sponsor=rita, status="on-probation"
    )
    suspended = vo.memberships.create(member=make_person("sue"), status="suspended")
    seat = vo.representatives.get()
    make_row(Lesson, representative=seat, member=zed)
    return {
        "vos?|grid-mapfile|voms": vo.slug,
        "members|administrators|managers|learning|learning-table|api/.*/overrides": zed,
        "requests|representatives": rita,
        "overrides": set_override(SYSTEM, rita, zed, 0.5),
        "memberships": membership,
        "committee": seat,
        "groups": group,
        "queue|applications": case,
        "claims": case.member.claims.get(),
        "certificates": give_certificate(zed, "/CN=Zed", status="pending"),
        "^invitations": vo.invitations.get().key,
        "invitations": vo.invitations.get(),
        "^sponsor": link_key(sponsorship),
        "sponsors|sponsorships": sponsorship,
        "runs|reviews": review,
        "verdicts": review.sitting.verdicts.get(member=zed),
        "flags": Flag.objects.get(member=zed),
        r"flags/\d+": "confirm",
        "appeals": make_row(Appeal, vo=vo, member=suspended.member),
        "usage-policy|versions": 1,
        "member-lists": make_row(Roster, vo=vo, status="ready"),
        "slas": make_row(SLA, vo=vo, provider=find_member("cluster")),
        "actions|rules": make_row(ActionRule, vo=vo),
    }


def rows_of_the_installation(vo):
    return {
        "accounts/confirm": confirmation_key(make_person("una", confirmed=False).account),
        "listings": make_row(LinkRequest, vo=vo).key,
        "operator/logins": Login.objects.get(name="zed"),
        "outbox": Mail.objects.first(),
        "jobs": make_row(Task),
        "imports": JobImport.objects.first(),
        "feedback": make_row(Feedback),
        "functions": make_row(SavedFunction).name,
        "(trust|api/v1/trust)/services": make_row(
            Feedback, service=Login.objects.get(name="cluster")
        ).service.member,
        # These open only to a token, or before there is an operator.
        "setup|sites|accounts|login-checks|directory|scim/.*": "x",
    }


def rows_of(person, vo):
    """The rows that someone's own pages act on."""
    make_secret("read", by=person)
    account = person.account
    return {
        "accounts/email": signing.dumps([account.pk, account.email, "new@example.org"], salt=NEW_EMAIL_SALT),
        "me/account/claims": person.claims.create(name="mine@cluster"),
        "me/account/logins": Login.objects.create(name="given@cluster", member=person, basis="vo"),
        "me/certificates": give_certificate(person, "/CN=Mine", status="pending"),
        "me/applications": person.applications.first() or make_row(vo.applications.model, member=person),
        "me/memberships": person.memberships.first() or make_row(vo.memberships.model, member=person),
        "me/vo/.*/services": vo.memberships.create(
            member=make_member("robot"), is_service=True, responsible=person
        ),
        "tokens": Token.objects.filter(owner=account).get(),
    }
