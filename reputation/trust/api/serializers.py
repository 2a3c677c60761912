from rest_framework import serializers

from reputation.trust.reports import LONGEST_PATH
from vomes.api.fields import Line, Moment, Number, Shape, Text


class FeedbackReport(Shape):
    client = Line(help_text="The client's login. An unknown one becomes a member.")
    service = Line(help_text="The login of the service that reports.")
    feedback = Number(min_value=-1, max_value=1)
    attributes = serializers.DictField(required=False, help_text="Text, numbers, true or false, by name.")
    path = serializers.ListField(child=Line(), required=False, max_length=LONGEST_PATH)
    time = Moment(required=False, help_text="When the dealing took place; now by default.")
    reference = Line(required=False, help_text="The service's own id for the dealing. Makes retries safe.")


class FeedbackReceipt(Shape):
    stored = serializers.IntegerField()
    duplicates = serializers.IntegerField()


class StoredFeedback(FeedbackReport):
    id = serializers.IntegerField()
    reference = Line(allow_blank=True)


class FeedbackWithdrawal(Shape):
    reason = Text()


class TrustQuestion(Shape):
    client = Line()
    function = serializers.JSONField(
        default="ebay", help_text="ebay, peertrust, ewma, the name of a saved function, or a definition."
    )
    options = serializers.DictField(required=False, help_text="Parts of the definition to replace.")
    threshold = Number(default=0)


class TrustAnswer(Shape):
    score = serializers.FloatField()
    granted = serializers.BooleanField(help_text="Whether the score is at or above the threshold.")
    records = serializers.IntegerField(help_text="How many records passed the function's filter.")
    margin = serializers.IntegerField(help_text="This many further records cannot change `granted`.")


class TrustFunction(Shape):
    name = Line()
    definition = serializers.DictField()


class TrustService(Shape):
    id = serializers.IntegerField(read_only=True)
    name = Line(read_only=True)
    credibility = Number(source="believed", min_value=0, max_value=1)


class ActivityQuery(Shape):
    since = Line(required=False, help_text="The cursor of the previous answer.")


class BloomBin(Shape):
    upper = serializers.IntegerField()
    bits = serializers.CharField(help_text="The Bloom filter, in Base64.")


class BloomHistogram(Shape):
    hashes = serializers.IntegerField()
    bins = BloomBin(many=True)


class TrustActivity(Shape):
    cursor = serializers.CharField()
    reset = serializers.BooleanField(help_text="Drop every kept answer.")
    histogram = BloomHistogram(source="histogram.to_data")
