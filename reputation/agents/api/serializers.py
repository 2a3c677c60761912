from typing import Any

from rest_framework import serializers

from reputation.agents.slurm import JOB_FIELDS, STANDINGS
from reputation.formats import limits
from vomes.api.fields import (
    ProseField,
    StrictBooleanField,
    StrictCharField,
    StrictIntegerField,
    StrictSerializer,
)


def _names(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=StrictCharField(), **options)


def _sentences() -> serializers.ListField:
    return serializers.ListField(child=ProseField(), max_length=1000)


class AgentState(StrictSerializer):
    may_report = serializers.BooleanField(help_text="Whether this token may send jobs and proofs.")
    jobs_until = serializers.IntegerField(
        allow_null=True, help_text="How far jobs were sent, in epoch seconds."
    )
    swept_at = serializers.IntegerField(allow_null=True, help_text="When the agent last looked days back.")
    codes = serializers.DictField(
        child=serializers.CharField(), help_text="The login that each code would prove."
    )


class AccountQuery(serializers.Serializer[Any]):
    members = serializers.CharField(max_length=1000, help_text="A VO, or a group such as astro/higgs.")


class SavedOverrides(StrictSerializer):
    overrides = serializers.DictField(help_text="The site's own limits, in the agent's own form.")


class AccountStandings(SavedOverrides):
    count = serializers.IntegerField()
    logins = serializers.DictField(child=serializers.ChoiceField(STANDINGS))


class AgentJobs(StrictSerializer):
    rows = serializers.ListField(
        child=StrictCharField(max_length=2000),
        max_length=limits.API_BATCH_ITEMS,
        help_text=f"Lines of `sacct --parsable2 --format={JOB_FIELDS}`.",
    )
    until = StrictIntegerField(required=False, min_value=0, help_text="All jobs until then have been sent.")
    swept = StrictBooleanField(default=False)


class AgentJobCounts(StrictSerializer):
    imported = serializers.IntegerField()
    failures = _sentences()


class JobProof(StrictSerializer):
    login = StrictCharField()
    code = StrictCharField()


class JobProofs(StrictSerializer):
    proofs = serializers.ListField(child=JobProof(), max_length=limits.API_BATCH_ITEMS)


class ProvedLogins(StrictSerializer):
    proved = _names()


class AccountChanges(StrictSerializer):
    added = _names(required=False)
    blocked = _names(required=False)
    limited = _names(required=False)
    restored = _names(required=False)
    removed = _names(required=False)


class AccountRun(StrictSerializer):
    name = StrictCharField()
    members = StrictCharField(max_length=1000)
    changes = AccountChanges()
    others = _names()
    notes = _sentences()
    failures = _sentences()


class AgentRun(StrictSerializer):
    jobs = StrictIntegerField(min_value=0)
    failures = _sentences()
    accounts = serializers.ListField(child=AccountRun(), max_length=2000)
