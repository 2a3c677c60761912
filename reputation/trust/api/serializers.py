from rest_framework import serializers

from reputation.trust.reports import LONGEST_PATH
from vomes.api.fields import (
    BoundedDateTimeField,
    ProseField,
    StrictCharField,
    StrictFloatField,
    StrictSerializer,
)


class FeedbackReport(StrictSerializer):
    client = StrictCharField(help_text="The client's login. An unknown one becomes a member.")
    service = StrictCharField(help_text="The login of the service that reports.")
    feedback = StrictFloatField(min_value=-1, max_value=1)
    attributes = serializers.DictField(required=False, help_text="Text, numbers, true or false, by name.")
    path = serializers.ListField(child=StrictCharField(), required=False, max_length=LONGEST_PATH)
    time = BoundedDateTimeField(required=False, help_text="When the dealing took place; now by default.")
    reference = StrictCharField(
        required=False, help_text="The service's own id for the dealing. Makes retries safe."
    )


class FeedbackReceipt(StrictSerializer):
    stored = serializers.IntegerField()
    duplicates = serializers.IntegerField()


class StoredFeedback(FeedbackReport):
    id = serializers.IntegerField()
    reference = StrictCharField(allow_blank=True)


class FeedbackWithdrawal(StrictSerializer):
    reason = ProseField()


class TrustQuestion(StrictSerializer):
    client = StrictCharField()
    function = serializers.JSONField(
        default="ebay", help_text="ebay, peertrust, ewma, the name of a saved function, or a definition."
    )
    options = serializers.DictField(required=False, help_text="Parts of the definition to replace.")
    threshold = StrictFloatField(default=0)


class TrustAnswer(StrictSerializer):
    score = serializers.FloatField()
    granted = serializers.BooleanField(help_text="Whether the score is at or above the threshold.")
    records = serializers.IntegerField(help_text="How many records passed the function's filter.")
    margin = serializers.IntegerField(help_text="This many further records cannot change `granted`.")


class TrustFunction(StrictSerializer):
    name = StrictCharField()
    definition = serializers.DictField()


class TrustService(StrictSerializer):
    id = serializers.IntegerField(read_only=True)
    name = StrictCharField(read_only=True)
    credibility = StrictFloatField(source="believed", min_value=0, max_value=1)


class ActivityQuery(StrictSerializer):
    since = StrictCharField(required=False, help_text="The cursor of the previous answer.")


class BloomBin(StrictSerializer):
    upper = serializers.IntegerField()
    bits = serializers.CharField(help_text="The Bloom filter, in Base64.")


class BloomHistogram(StrictSerializer):
    hashes = serializers.IntegerField()
    bins = BloomBin(many=True)


class TrustActivity(StrictSerializer):
    cursor = serializers.CharField()
    reset = serializers.BooleanField(help_text="Drop every kept answer.")
    histogram = BloomHistogram(source="histogram.to_data")
