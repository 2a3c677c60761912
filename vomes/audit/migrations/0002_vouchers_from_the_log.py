"""Work out from the audit log on whose word each login, certificate and trusted member of 1.0 stands.

Nobody loses access. What the log does not tell, because it was erased, goes on counting everywhere.
"""

import re
from collections import defaultdict

from django.db import migrations

OPERATOR = "operator"
CURRENT = ("active", "suspended")
GENERATED_NAME = re.compile(r"[\w-]+-([0-9a-f]{6}){1,2}")
ACTIONS = [
    "operator.added",
    "operator.removed",
    "claim.confirmed",
    "claim.rejected",
    "login.linked",
    "login.unlinked",
    "member.listed",
    "member.merged",
    "roster.imported",
    "membership.admitted",
    "certificate.confirmed",
]


class History:
    """One pass over the log. A "word" is OPERATOR or the id of a VO."""

    def __init__(self, apps):
        entries = apps.get_model("audit", "AuditEntry").objects.order_by("pk")
        named = entries.filter(action="operator.added").values("subject")
        accounts = apps.get_model("members", "Account").objects.filter(is_operator=True)
        self.operators = set(accounts.exclude(member__in=named).values_list("member", flat=True))
        self.logins = {}  # (member id, login) -> word
        self.emails = defaultdict(set)  # member id -> the words on which lists gave them an email
        self.inherited = set()  # (member id, login) joined by confirming a listed email
        self.rejections = {}  # (member id, login) -> word
        self.certificates = {}  # (member id, subject) -> word
        self.placed = set()  # (member id, VO id) of the operator's admissions
        self._merged_by = defaultdict(list)
        for entry in entries.filter(action__in=ACTIONS).iterator():
            self._read(entry)

    def _word(self, entry):
        in_person = entry.actor_label == "" and entry.actor_id in self.operators
        return OPERATOR if entry.vo_id is None or in_person or entry.actor_label == "Command line" else entry.vo_id

    def _read(self, entry):
        word, member, after = self._word(entry), entry.subject_id, entry.after
        match entry.action:
            case "operator.added":
                self.operators.add(member)
            case "operator.removed":
                self.operators.discard(member)
            case "claim.confirmed" | "login.linked":
                self.logins[member, after.get("login")] = word
            case "claim.rejected":
                self.rejections[member, after.get("login")] = word
            case "login.unlinked":
                self.logins.pop((member, entry.before.get("login")), None)
            case "member.merged" if entry.actor_label == "VOMES":
                self.inherited.add((member, after.get("merged")))
            case "member.merged" if entry.actor_id not in self.operators:
                self._merged_by[entry.actor_id].append((member, after.get("merged")))
            case "roster.imported":
                # A list's merges name no VO. They come just before the entry that does.
                for key in self._merged_by.pop(entry.actor_id, []):
                    self.logins.setdefault(key, word)
            case "certificate.confirmed" if entry.actor_label != "VOMES":
                self.certificates[member, after.get("certificate")] = word
        if entry.action == "member.listed" and "member_email" in after:
            self.emails[member].add(word)
        is_admission = entry.action == "membership.admitted" or after.get("membership_status") == "active"
        if is_admission and word == OPERATOR:
            self.placed.add((member, entry.vo_id))

    def words_for(self, login):
        key = login.member_id, login.name
        if key in self.logins:
            return {self.logins[key]}
        was_listed = key in self.inherited or login.name == login.member.name
        return self.emails.get(login.member_id, set()) if was_listed else set()


def mark_logins(apps, history):
    Login, Member, Claim = (apps.get_model("members", name) for name in ("Login", "Member", "LoginClaim"))
    for login in Login.objects.exclude(member__email="").select_related("member").iterator():
        words = history.words_for(login)
        if not words or GENERATED_NAME.fullmatch(login.name):
            continue
        Login.objects.filter(pk=login.pk).update(basis=OPERATOR if words == {OPERATOR} else "vo")
        if words != {OPERATOR}:
            # Where several lists gave the email, the log does not say which gave this login.
            login.confirmed_in.set(words if len(words) == 1 else [])
            if Member.objects.filter(pk=login.member_id).exclude(account=None).exists():
                Claim.objects.update_or_create(
                    member_id=login.member_id, name=login.name, defaults={"status": "confirmed"}
                )
    for member, words in history.emails.items():
        if OPERATOR not in words:
            Member.objects.filter(pk=member, account=None).exclude(email="").update(listed_by=min(words))
    for claim in Claim.objects.filter(status="rejected"):
        if (word := history.rejections.get((claim.member_id, claim.name), OPERATOR)) != OPERATOR:
            claim.rejected_in.add(word)


def mark_certificates(apps, history):
    """One that an administrator confirmed stays in the feeds of every VO that its holder is in now."""
    memberships = apps.get_model("organizations", "Membership").objects.filter(status__in=CURRENT)
    for certificate in apps.get_model("exports", "Certificate").objects.filter(status="confirmed", only_vo=None):
        word = history.certificates.get((certificate.member_id, certificate.subject), OPERATOR)
        if word != OPERATOR:
            vos = memberships.filter(member=certificate.member_id).values_list("vo", flat=True)
            certificate.confirmed_in.set({word, *vos})
            certificate.status = "pending"
            certificate.save(update_fields=["status"])


def mark_trusted(apps, history):
    active = apps.get_model("organizations", "Membership").objects.filter(status="active")
    trusted = sorted({member for member, _ in history.placed & set(active.values_list("member", "vo"))})
    members = apps.get_model("members", "Member").objects
    for start in range(0, len(trusted), 500):
        members.filter(pk__in=trusted[start : start + 500]).update(is_trusted=True)


def hand_site_tokens_to_vos(apps):
    """A token whose maker has already lost their role stays as dead as it was."""
    for token in apps.get_model("api", "Token").objects.exclude(owner=None).select_related("owner", "vo"):
        token.made_by_id = token.owner.member_id
        if token.vo and token.scopes == ["export"] and token.owner.is_active:
            administers = token.vo.administrators.filter(member=token.made_by_id).exists()
            if administers or (token.made_by_operator and token.owner.is_operator):
                token.owner = None
        token.save()


def forwards(apps, schema_editor):
    history = History(apps)
    mark_logins(apps, history)
    mark_certificates(apps, history)
    mark_trusted(apps, history)
    hand_site_tokens_to_vos(apps)


class Migration(migrations.Migration):
    dependencies = [
        ("api", "0002_token_maker"),
        ("audit", "0001_initial"),
        ("exports", "0002_decisions_by_vo"),
        ("members", "0002_vouchers_and_proofs"),
    ]

    operations = [migrations.RunPython(forwards, migrations.RunPython.noop)]
