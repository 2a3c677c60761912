from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from vomes.api.fields import (
    IdField,
    MemberBrief,
    StrictBooleanField,
    StrictCharField,
    StrictFloatField,
    StrictSerializer,
)
from vomes.members.models import Login, LoginClaim, Member


class Profile(MemberBrief):
    email = serializers.CharField()
    institution = serializers.CharField(source="institution.name", allow_null=True)
    is_user = serializers.BooleanField()
    is_provider = serializers.BooleanField()
    is_vetted = serializers.BooleanField()


class LoginBasis(StrictSerializer):
    name = serializers.CharField()
    basis = serializers.ChoiceField(Login.Basis.choices)
    confirmed_in = serializers.SerializerMethodField(
        help_text="With the basis `vo`: the VOs where it counts."
    )

    def get_confirmed_in(self, login: Login) -> list[str]:
        return sorted(vo.slug for vo in login.confirmed_in.all()) if login.basis == Login.Basis.VO else []


class MemberDetail(Profile):
    is_trusted = serializers.BooleanField(help_text="The guarded method starts from their word.")
    logins = serializers.SerializerMethodField()
    login_bases = serializers.SerializerMethodField(help_text="On whose word each login is held.")
    entitlements = serializers.SerializerMethodField(help_text="One AARC entitlement a VO in good standing.")
    created_at = serializers.DateTimeField()

    def get_logins(self, member: Member) -> list[str]:
        return sorted(login.name for login in member.logins.all())

    @extend_schema_field(LoginBasis(many=True))
    def get_login_bases(self, member: Member) -> Any:
        return LoginBasis([login for login in member.logins.all() if login.basis], many=True).data

    def get_entitlements(self, member: Member) -> list[str]:
        return list(self.context["entitlements"][member.pk])


class Trusting(StrictSerializer):
    is_trusted = StrictBooleanField()


class Vetting(StrictSerializer):
    is_vetted = StrictBooleanField()


class LoginName(StrictSerializer):
    name = StrictCharField()


class LoginNames(StrictSerializer):
    names = serializers.ListField(child=StrictCharField(), min_length=1, max_length=100)


class Merging(StrictSerializer):
    other = IdField(help_text="The member to merge with. Whichever of the two has an account survives.")


class Claim(StrictSerializer):
    id = serializers.IntegerField()
    member = MemberBrief()
    name = serializers.CharField()
    status = serializers.ChoiceField(LoginClaim.Status.choices)
    status_reason = serializers.CharField()
    created_at = serializers.DateTimeField()


class Settings(StrictSerializer):
    name = StrictCharField()
    beta = StrictFloatField()
    start_value = StrictFloatField()
    start_weight = StrictFloatField()
    requires_second_factor = StrictBooleanField()
