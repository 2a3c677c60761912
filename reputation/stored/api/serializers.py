from rest_framework import serializers

from reputation.models import Method, Pattern
from vomes.api.fields import MemberBrief, StrictSerializer


class MethodQuery(StrictSerializer):
    method = serializers.ChoiceField(Method.choices, default=Method.GUARDED.value)
    catch_up = serializers.BooleanField(
        default=False, help_text="First take in the records that the workers have not reached."
    )

    def to_internal_value(self, data: object) -> object:
        """The query string also holds the paging and the filters."""
        return serializers.Serializer.to_internal_value(self, data)


class Reputation(StrictSerializer):
    member = MemberBrief()
    method = serializers.ChoiceField(Method.choices)
    value = serializers.FloatField(help_text="From 0 to 1.")
    spread = serializers.FloatField(help_text="About one standard error. Always 0 by the classic method.")
    interactions = serializers.IntegerField()


class PartnerTally(StrictSerializer):
    partner = serializers.CharField()
    in_time = serializers.IntegerField()
    late = serializers.IntegerField()
    failed = serializers.IntegerField()


class ExplainedReputation(Reputation):
    signed_ratio = serializers.FloatField(allow_null=True, help_text="Classic V/S, which can be negative.")
    is_current = serializers.BooleanField(help_text="False while the workers have records to take in.")
    discounts = serializers.ListField(
        child=serializers.CharField(), help_text="What counted for less, and why."
    )
    partners = PartnerTally(
        many=True, help_text="Of the latest 500 jobs: the ten busiest, and all the others as one."
    )


class HistoryPoint(StrictSerializer):
    time = serializers.DateTimeField()
    value = serializers.FloatField()


class History(StrictSerializer):
    method = serializers.ChoiceField(Method.choices)
    points = HistoryPoint(many=True)


class LocalReputation(StrictSerializer):
    observer = MemberBrief()
    value = serializers.FloatField()
    interactions = serializers.IntegerField()
    is_overridden = serializers.BooleanField()


class Evidence(StrictSerializer):
    kind = serializers.ChoiceField(Pattern.Kind.choices)
    member_ids = serializers.ListField(child=serializers.IntegerField())
    jobs = serializers.IntegerField()
    troubled = serializers.IntegerField(help_text="How many of those jobs were late or failed.")
    other_jobs = serializers.IntegerField(help_text="The jobs to compare them with.")
    other_troubled = serializers.IntegerField()
