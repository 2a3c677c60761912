from datetime import UTC, datetime

from rest_framework import serializers

from reputation.utility.models import Event, Role
from reputation.utility.readings import Level
from vomes.api.fields import Line, Moment, Number, Shape

MOST_JOBS = 10**9


class MonitoringSettings(Shape):
    memory_days = Number(help_text="λ: an event's weight is exp(-age / λ).")
    default_penalty = Number(help_text="For an action that has no rule, from 0 to 1.")


class SLAIn(Shape):
    provider = Line()
    user = Line(required=False, allow_null=True, help_text="Leave out for an SLA that covers every user.")
    issue = Line()
    level = Number(help_text="Above 0, in the monitor's unit. More must be better.")


class SLAOut(Shape):
    id = serializers.IntegerField()
    provider = serializers.CharField(source="provider.name")
    user = serializers.CharField(source="user.name", allow_null=True)
    issue = serializers.CharField()
    level = serializers.FloatField()


class ActionRuleIn(Shape):
    action = Line()
    penalty = Number(help_text="From 0, which permits the action, to 1.")
    provider = Line(required=False, allow_null=True)
    user = Line(required=False, allow_null=True)


class ActionRuleOut(Shape):
    id = serializers.IntegerField()
    action = serializers.CharField()
    permitted = serializers.BooleanField()
    penalty = serializers.FloatField()
    provider = serializers.CharField(source="provider.name", allow_null=True)
    user = serializers.CharField(source="user.name", allow_null=True)


class UtilityEventIn(Shape):
    """Either `issue` and `measured`, which rate the provider, or `action`, which rates the user."""

    provider = Line()
    user = Line()
    time = Moment()
    issue = Line(required=False)
    measured = Number(required=False)
    action = Line(required=False)


class UtilityEventOut(Shape):
    role = serializers.ChoiceField(Role.choices, help_text="What the rated member was in this event.")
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
        return event.measured if event.role == Role.PROVIDER else None

    def get_action(self, event: Event) -> str | None:
        return event.action or None


class UtilityEventsStored(Shape):
    stored = serializers.IntegerField()
    duplicates = serializers.IntegerField()


class ReadingQuery(serializers.Serializer[dict[str, str]]):  # Not a Shape, which would refuse `page`.
    by = serializers.ChoiceField(Level.choices, default=Level.CI, help_text="The level to average up to.")
    role = serializers.ChoiceField(Role.choices, required=False)
    member = Line(required=False, help_text="Needed for `by=consumer`.")
    institution = Line(required=False)
    issue = Line(required=False)


class VoReadingQuery(ReadingQuery):
    by = serializers.ChoiceField(
        [Level.CONSUMER, Level.ISSUE, Level.VO, Level.INSTITUTION_IN_VO],
        default=Level.VO,
        help_text="The level to average up to.",
    )


class UtilityReading(Shape):
    """Whatever the reading averages over is null."""

    role = serializers.ChoiceField(Role.choices)
    institution = serializers.CharField(allow_null=True)
    member = serializers.CharField(allow_null=True)
    vo = serializers.CharField(allow_null=True)
    issue = serializers.CharField(allow_null=True)
    consumer = serializers.CharField(allow_null=True)
    reputation = serializers.FloatField()
    deviation = serializers.FloatField()
    events = serializers.IntegerField()


class BrokerQuery(Shape):
    jobs = serializers.IntegerField(
        min_value=0, max_value=MOST_JOBS, default=100, help_text="How many to share out."
    )


class BrokerUser(Shape):
    member = serializers.CharField(source="member.name")
    reputation = serializers.FloatField(source="standing.reputation", allow_null=True)
    deviation = serializers.FloatField(source="standing.deviation", allow_null=True)
    events = serializers.IntegerField(source="standing.events", default=0)


class BrokerProvider(BrokerUser):
    share = serializers.FloatField()
    jobs = serializers.IntegerField()


class BrokerAdvice(Shape):
    providers = BrokerProvider(many=True)
    users = BrokerUser(many=True)
