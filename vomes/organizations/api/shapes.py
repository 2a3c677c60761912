from rest_framework import serializers

from vomes.api.fields import Line, Shape, Text, Whole
from vomes.members.api.shapes import Profile
from vomes.organizations.invitations import MOST_INVITATIONS
from vomes.organizations.models import STANDINGS
from vomes.organizations.usage import POLICY_LENGTH


class NewVo(Shape):
    name = Line()
    description = Text(default="", allow_blank=True)


class VoSettings(Shape):
    description = Text(allow_blank=True)
    membership_days = Whole(allow_null=True, help_text="Null for memberships that never expire.")
    signature_days = Whole(help_text="How long a signature of the usage policy lasts.")


class Vo(VoSettings):
    slug = serializers.CharField(help_text="Names the VO in addresses, and never changes.")
    name = serializers.CharField()
    created_at = serializers.DateTimeField()
    closed_at = serializers.DateTimeField(allow_null=True)


class Address(Shape):
    email = Line()


class Membership(Shape):
    vo = serializers.CharField(source="vo.slug")
    member = Profile()
    standing = serializers.ChoiceField(list(STANDINGS))
    status_reason = serializers.CharField()
    joined_at = serializers.DateTimeField()
    expires_at = serializers.DateTimeField(allow_null=True)
    signature_due_at = serializers.DateTimeField(allow_null=True)


class Addresses(Shape):
    emails = serializers.ListField(child=Line(), min_length=1, max_length=MOST_INVITATIONS)


class Invited(Shape):
    sent = serializers.IntegerField()
    already_members = serializers.IntegerField()
    already_invited = serializers.IntegerField()


class Invitation(Shape):
    id = serializers.IntegerField()
    email = serializers.CharField()
    standing = serializers.ChoiceField(["pending", "accepted", "revoked", "expired"])
    sent_at = serializers.DateTimeField()


class NewUsagePolicy(Shape):
    text = Text(max_length=POLICY_LENGTH)
    grace_days = Whole(default=30, help_text="How long present members have to sign.")


class UsagePolicy(Shape):
    version = serializers.IntegerField()
    text = serializers.CharField()
    published_at = serializers.DateTimeField()
    sign_by = serializers.DateTimeField()


class Signing(Shape):
    version = Whole(help_text="The version that was read.")
