"""What download, erasure, merge and backup do with each model. A new model has to be entered here."""

import json

import pytest
from django.apps import apps
from django.db import models

from tests.cast import acting, make_person
from tests.rows import make_row
from vomes.members.actors import SYSTEM
from vomes.members.download import personal_data
from vomes.members.erasure import erase
from vomes.members.linking import merge_members
from vomes.members.models import Account, Login, Member
from vomes.operations.backup.rows import dump_rows, parse_rows
from vomes.operations.backup.schema import applied_migrations, in_order, tables_after

IN_DOWNLOAD, PRIVATE = True, False
# Each foreign key to a member: whether its rows are in their download, and what erasure does to the rows.
KEYS = {
    (IN_DOWNLOAD, "deleted"): """
        members.LoginClaim.member members.LinkRequest.listed members.LinkRequest.person
        members.SignOnLogin.member organizations.Administrator.member organizations.Signature.member
        groups.GroupMembership.member groups.GroupManager.member groups.GroupRequest.member
        exports.Certificate.member api.Token.provider reputation.Reputation.member
        reputation.LocalReputations.member reputation.LocalOverride.observer
        utility.SLA.provider utility.SLA.user utility.ActionRule.provider utility.ActionRule.user
        utility.Assessment.subject utility.Assessment.consumer
        committees.Representative.member committees.Verdict.member committees.Application.member
        committees.Opinion.author committees.Flag.member committees.Appeal.member committees.Ruling.member
        committees.Sponsorship.member rosters.MemberChanges.member
    """,
    (IN_DOWNLOAD, "kept"): "members.Login.member organizations.Membership.member trust.Credibility.service",
    (IN_DOWNLOAD, "unlinked"): "committees.Policy.author committees.Note.author",
    # How someone else has judged them.
    (PRIVATE, "deleted"): "reputation.LocalOverride.subject learning.Lesson.member",
    # They only handled a row that is about someone else.
    (PRIVATE, "unlinked"): """
        organizations.Membership.responsible organizations.Invitation.invited_by api.Token.made_by
        audit.AuditEntry.actor reputation.JobImport.started_by rosters.Roster.started_by
        committees.Seat.member committees.Application.claimed_by committees.Application.decided_by
        committees.Flag.settled_by committees.Sponsorship.sponsor
    """,
}
FATES = {key: fate for fate, keys in KEYS.items() for key in keys.split()}
# `download.py` and `erasure.py` name these themselves, or a receiver of `member_erasing` does.
BY_HAND = """
    members.Member members.Account members.Institution members.DirectoryEntry organizations.Invitation
    audit.AuditEntry mail.Mail
"""
# These hold site logins, which outlast an erasure, and nothing else of a person.
ONLY_LOGINS = """
    reputation.Interaction reputation.Vetting reputation.JobImport reputation.RejectedRow
    reputation.UploadPart trust.Feedback utility.Event agents.Agent agents.SlurmAccount
    reputation.JobSums reputation.FittedTerms
"""
IMPERSONAL = """
    operations.Task operations.Pulse members.Infrastructure members.SignOnRule organizations.VO
    organizations.UsagePolicy groups.Group reputation.Site reputation.Holding reputation.ChangeCounter
    reputation.MovedMember reputation.ScoreShard reputation.Pattern reputation.Retention
    trust.SavedFunction trust.Revision
    utility.Monitoring committees.Sitting committees.Review committees.Replay
"""
ADVICE = "See “Add a model that holds personal data” in docs/contributing.md."
OURS = [
    each for each in apps.get_models() if each.__module__.startswith(("vomes", "reputation", "committees"))
]


def keys_to_members():
    fields = (field for model in OURS for field in model._meta.concrete_fields)
    return {str(field): field for field in fields if field.related_model is Member}


def rows_about(member):
    """Make a row for each foreign key, and return a query for each."""
    fields = {key: field for key, field in keys_to_members().items() if key in FATES}
    rows = {key: make_row(field.model, **{field.name: member}) for key, field in fields.items()}
    return {key: type(row)._base_manager.filter(pk=row.pk) for key, row in rows.items()}


@pytest.fixture
def ada(db):
    return make_person("ada")


def test_every_model_and_every_key_to_a_member_is_accounted_for():
    assert keys_to_members().keys() - FATES.keys() == {
        "members.Account.member",
        "audit.AuditEntry.subject",
    }, ADVICE
    stated = {key.rpartition(".")[0] for key in FATES} | set(f"{BY_HAND} {ONLY_LOGINS} {IMPERSONAL}".split())
    assert {model._meta.label for model in OURS} == stated, ADVICE
    for model in map(apps.get_model, IMPERSONAL.split()):
        fields = model._meta.concrete_fields
        assert not [each for each in fields if each.related_model in (Login, Account)], ADVICE
    with_email = {
        each for each in OURS for field in each._meta.fields if isinstance(field, models.EmailField)
    }
    assert {model._meta.label for model in with_email} <= set(BY_HAND.split()), ADVICE


def test_the_download_and_erasure_do_as_stated(ada):
    rows = rows_about(ada)
    # Otherwise the erasure would be refused.
    make_row(type(ada.administrations.get()), vo=ada.administrations.get().vo, member=make_person("bo"))
    downloaded = json.loads("".join(personal_data(ada)))
    erase(acting(ada), ada)

    def fate(key):
        holders = list(rows[key].values_list(key.rpartition(".")[2], flat=True))
        return key in downloaded, {(): "deleted", (None,): "unlinked", (ada.pk,): "kept"}[tuple(holders)]

    assert {key: fate(key) for key in rows} == FATES


def test_a_merge_loses_no_row(ada):
    rows = rows_about(absorbed := make_row(Member))
    merge_members(SYSTEM, ada, absorbed)
    lost = [key for key, row in rows.items() if not row.filter(**{key.rpartition(".")[2]: ada}).exists()]
    # A request that named the absorbed member as a stand-in must not come to name a whole person.
    assert lost == ["members.LinkRequest.listed"]


def test_a_backup_has_every_table_and_can_read_its_rows(ada):
    rows_about(ada)
    tables = tables_after(in_order(applied_migrations()))
    for model in OURS:
        if not model._base_manager.exists():
            make_row(model)
        stored = tables[model._meta.db_table]
        assert len(list(parse_rows(stored, dump_rows(stored)))) == model._base_manager.count()
