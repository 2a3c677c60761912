from rest_framework import serializers

from vomes.api.fields import (
    IdField,
    ProseField,
    StrictBooleanField,
    StrictCharField,
    StrictIntegerField,
    StrictSerializer,
    WithReason,
)
from vomes.members.api.serializers import Profile
from vomes.organizations.invitations import MOST_INVITATIONS
from vomes.organizations.models import STANDINGS
from vomes.organizations.usage import POLICY_LENGTH


class NewVo(StrictSerializer):
    name = StrictCharField()
    description = ProseField(default="", allow_blank=True)


class VoSettings(StrictSerializer):
    description = ProseField(allow_blank=True)
    welcome = ProseField(allow_blank=True, help_text="What new members do next. Empty for the default.")
    membership_days = StrictIntegerField(allow_null=True, help_text="Null for memberships that never expire.")
    late_renewal_days = StrictIntegerField(
        allow_null=True, help_text="A renewal this long after a lapse needs approval."
    )
    signature_days = StrictIntegerField(help_text="How long a signature of the usage policy lasts.")


class Vo(VoSettings):
    slug = serializers.CharField(help_text="Names the VO in addresses, and never changes.")
    name = serializers.CharField()
    created_at = serializers.DateTimeField()
    closed_at = serializers.DateTimeField(allow_null=True)


class Address(StrictSerializer):
    email = StrictCharField()


class Membership(StrictSerializer):
    vo = serializers.CharField(source="vo.slug")
    member = Profile()
    standing = serializers.ChoiceField(list(STANDINGS))
    status_reason = serializers.CharField()
    joined_at = serializers.DateTimeField()
    expires_at = serializers.DateTimeField(allow_null=True)
    signature_due_at = serializers.DateTimeField(allow_null=True)
    ends_at = serializers.DateTimeField(allow_null=True, help_text="A fixed end, which no renewal passes.")
    renewal_requested_at = serializers.DateTimeField(allow_null=True)
    is_service = serializers.BooleanField()
    responsible = serializers.IntegerField(
        source="responsible_id", allow_null=True, help_text="A member's id."
    )
    probation_until = serializers.DateTimeField(allow_null=True)


class Sanction(WithReason):
    keep_administrator = StrictBooleanField(
        default=False, help_text="Otherwise an administrator loses that role, and the tokens that rest on it."
    )


class EndDate(StrictSerializer):
    ends_on = serializers.DateField(allow_null=True, help_text="The last day. Null lifts the end date.")


class Responsible(StrictSerializer):
    responsible = IdField(allow_null=True, help_text="A member's id. Null makes this a person again.")


class Addresses(StrictSerializer):
    emails = serializers.ListField(child=StrictCharField(), min_length=1, max_length=MOST_INVITATIONS)


class Invited(StrictSerializer):
    sent = serializers.IntegerField()
    already_members = serializers.IntegerField()
    already_invited = serializers.IntegerField()


class Invitation(StrictSerializer):
    id = serializers.IntegerField()
    email = serializers.CharField()
    standing = serializers.ChoiceField(["pending", "accepted", "revoked", "expired"])
    sent_at = serializers.DateTimeField()


class NewUsagePolicy(StrictSerializer):
    text = ProseField(max_length=POLICY_LENGTH)
    grace_days = StrictIntegerField(default=30, help_text="How long present members have to sign.")


class UsagePolicy(StrictSerializer):
    version = serializers.IntegerField()
    text = serializers.CharField()
    published_at = serializers.DateTimeField()
    sign_by = serializers.DateTimeField()


class PublishedUsagePolicy(UsagePolicy):
    cannot_sign = serializers.IntegerField(help_text="Members with no email, who lose access at `sign_by`.")


class Signing(StrictSerializer):
    version = StrictIntegerField(help_text="The version that was read.")
