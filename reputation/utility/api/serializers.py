from datetime import UTC, datetime

from rest_framework import serializers

from reputation.utility.models import Event, RatedParty
from reputation.utility.readings import Level
from vomes.api.fields import BoundedDateTimeField, StrictCharField, StrictFloatField, StrictSerializer

MOST_JOBS = 10**9


class MonitoringSettings(StrictSerializer):
    memory_days = StrictFloatField(help_text="λ: an event's weight is exp(-age / λ).")
    default_penalty = StrictFloatField(help_text="For an action that has no rule, from 0 to 1.")


class SLAIn(StrictSerializer):
    provider = StrictCharField()
    user = StrictCharField(
        required=False, allow_null=True, help_text="Leave out for an SLA that covers every user."
    )
    issue = StrictCharField()
    level = StrictFloatField(help_text="Above 0, in the monitor's unit. More must be better.")


class SLAOut(StrictSerializer):
    id = serializers.IntegerField()
    provider = serializers.CharField(source="provider.name")
    user = serializers.CharField(source="user.name", allow_null=True)
    issue = serializers.CharField()
    level = serializers.FloatField()


class ActionRuleIn(StrictSerializer):
    action = StrictCharField()
    penalty = StrictFloatField(help_text="From 0, which permits the action, to 1.")
    provider = StrictCharField(required=False, allow_null=True)
    user = StrictCharField(required=False, allow_null=True)


class ActionRuleOut(StrictSerializer):
    id = serializers.IntegerField()
    action = serializers.CharField()
    permitted = serializers.BooleanField()
    penalty = serializers.FloatField()
    provider = serializers.CharField(source="provider.name", allow_null=True)
    user = serializers.CharField(source="user.name", allow_null=True)


class UtilityEventIn(StrictSerializer):
    """Either `issue` and `measured`, which rate the provider, or `action`, which rates the user."""

    provider = StrictCharField()
    user = StrictCharField()
    time = BoundedDateTimeField()
    issue = StrictCharField(required=False)
    measured = StrictFloatField(required=False)
    action = StrictCharField(required=False)


class UtilityEventOut(StrictSerializer):
    role = serializers.ChoiceField(RatedParty.choices, help_text="What the rated member was in this event.")
    member = serializers.CharField(source="subject.member.name")
    consumer = serializers.CharField(source="consumer.member.name")
    time = serializers.SerializerMethodField()
    issue = serializers.CharField()
    measured = serializers.SerializerMethodField()
    action = serializers.SerializerMethodField()
    utility = serializers.FloatField()

    def get_time(self, event: Event) -> datetime:
        return datetime.fromtimestamp(event.time, UTC)

    def get_measured(self, event: Event) -> float | None:
        return event.measured if event.role == RatedParty.PROVIDER else None

    def get_action(self, event: Event) -> str | None:
        return event.action or None


class UtilityEventsStored(StrictSerializer):
    stored = serializers.IntegerField()
    duplicates = serializers.IntegerField()


class ReadingQuery(
    serializers.Serializer[dict[str, str]]
):  # Not a StrictSerializer, which would refuse `page`.
    by = serializers.ChoiceField(Level.choices, default=Level.CI, help_text="The level to average up to.")
    role = serializers.ChoiceField(RatedParty.choices, required=False)
    member = StrictCharField(required=False, help_text="Needed for `by=consumer`.")
    institution = StrictCharField(required=False)
    issue = StrictCharField(required=False)


class VoReadingQuery(ReadingQuery):
    by = serializers.ChoiceField(
        [Level.CONSUMER, Level.ISSUE, Level.VO, Level.INSTITUTION_IN_VO],
        default=Level.VO,
        help_text="The level to average up to.",
    )


class UtilityReading(StrictSerializer):
    """Whatever the reading averages over is null."""

    role = serializers.ChoiceField(RatedParty.choices)
    institution = serializers.CharField(allow_null=True)
    member = serializers.CharField(allow_null=True)
    vo = serializers.CharField(allow_null=True)
    issue = serializers.CharField(allow_null=True)
    consumer = serializers.CharField(allow_null=True)
    reputation = serializers.FloatField()
    deviation = serializers.FloatField()
    events = serializers.IntegerField()


class BrokerQuery(StrictSerializer):
    jobs = serializers.IntegerField(
        min_value=0, max_value=MOST_JOBS, default=100, help_text="How many to share out."
    )


class BrokerUser(StrictSerializer):
    member = serializers.CharField(source="member.name")
    reputation = serializers.FloatField(source="standing.reputation", allow_null=True)
    deviation = serializers.FloatField(source="standing.deviation", allow_null=True)
    events = serializers.IntegerField(source="standing.events", default=0)


class BrokerProvider(BrokerUser):
    share = serializers.FloatField()
    jobs = serializers.IntegerField()


class BrokerAdvice(StrictSerializer):
    providers = BrokerProvider(many=True)
    users = BrokerUser(many=True)
