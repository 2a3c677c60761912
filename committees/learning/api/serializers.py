from rest_framework import serializers

from committees.learning.models import Lesson
from vomes.api.fields import MemberBrief, StrictSerializer


class LearningCorrection(StrictSerializer):
    judgment = serializers.ChoiceField(Lesson.Judgment.choices)


class LearningExample(StrictSerializer):
    origin = serializers.CharField(help_text="dealings, opinion or correction")
    in_time = serializers.IntegerField()
    late = serializers.IntegerField()
    failed = serializers.IntegerField()
    reliable = serializers.FloatField()
    indeterminate = serializers.FloatField()
    unreliable = serializers.FloatField()


class LearningRow(LearningExample, LearningCorrection):
    member = MemberBrief()


class LearningNeighbour(LearningExample):
    member = MemberBrief(allow_null=True, help_text="Null for someone outside the VO.")
    distance = serializers.FloatField()
    weight = serializers.FloatField()


class LearningComparison(StrictSerializer):
    representative = MemberBrief(allow_null=True)
    neighbours = LearningNeighbour(many=True)
