"""How each site's logins are proved."""

from io import BytesIO
from typing import Any

from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from committees.rosters.directories import importing
from committees.rosters.directories.overview import site_checks
from committees.rosters.formats.directory import MOST_ROWS, DirectoryRow, read_directory
from reputation.formats.problems import BadRow
from reputation.formats.source import open_source
from vomes.api.base import READ_AND_MANAGE, ApiView
from vomes.api.fields import StrictBooleanField, StrictCharField, StrictSerializer
from vomes.api.parsing import MOST_BYTES
from vomes.errors import Refusal
from vomes.signon import logins


class SignOnClaim(StrictSerializer):
    claim = StrictCharField(help_text="Such as preferred_username. Users must not be able to edit it.")
    suffix = StrictCharField(default="", allow_blank=True, help_text="Required of the value, and cut off it.")


class SiteLoginChecks(StrictSerializer):
    site = serializers.CharField()
    proofs = serializers.ListField(child=serializers.CharField())
    directory_logins = serializers.IntegerField()
    sign_on = SignOnClaim(allow_null=True)


class DirectoryLogin(StrictSerializer):
    login = StrictCharField()
    email = StrictCharField(allow_blank=True)


class NewDirectory(StrictSerializer):
    logins = serializers.ListField(child=DirectoryLogin(), max_length=MOST_ROWS, required=False)
    text = StrictCharField(
        max_length=MOST_BYTES, required=False, help_text="A table or LDIF, in place of logins."
    )
    dry_run = StrictBooleanField(default=False)
    skip_bad_rows = StrictBooleanField(default=False)


DirectoryCounts = inline_serializer(
    "DirectoryCounts",
    {name: serializers.IntegerField(help_text=phrase) for name, phrase in importing.COUNTS.items()},
)


class LoginChecks(ApiView):
    """The sites, each with its ways of proving a login."""

    scopes = READ_AND_MANAGE
    pagination_class = None
    filter_backends = ()

    @extend_schema(responses=SiteLoginChecks(many=True))
    def get(self, request: Request) -> Response:
        return Response(SiteLoginChecks(site_checks(), many=True).data)


class SiteDirectory(ApiView):
    scopes, body_serializer = READ_AND_MANAGE, NewDirectory

    @extend_schema(responses={200: DirectoryCounts})
    def post(self, request: Request, site: str) -> Response:
        """Add to a site's directory. Whoever confirms one of its emails holds login@site."""
        body = self.validated_body()
        directory = importing.check_directory(site, _rows(body))
        if body["dry_run"]:
            return Response(importing.count_changes(directory))
        return Response(
            importing.import_directory(self.actor, directory, skip_bad_rows=body["skip_bad_rows"])
        )

    @extend_schema(responses={204: None})
    def delete(self, request: Request, site: str) -> Response:
        """Forget a site's directory. Logins that it has proved stay."""
        importing.remove_directory(self.actor, site)
        return Response(status=204)


class SiteSignOn(ApiView):
    scopes, body_serializer, serializer_class = READ_AND_MANAGE, SignOnClaim, SignOnClaim

    def put(self, request: Request, site: str) -> Response:
        """Say that a claim from today's issuer is the login at this site."""
        return Response(SignOnClaim(logins.set_rule(self.actor, site, **self.validated_body())).data)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, site: str) -> Response:
        """Stop proving this site's logins by single sign-on."""
        logins.remove_rule(self.actor, site)
        return Response(status=204)


def _rows(body: dict[str, Any]) -> list[DirectoryRow | BadRow]:
    if ("text" in body) == ("logins" in body):
        raise Refusal("Give either logins or text.")
    if "text" in body:
        with open_source(BytesIO(body["text"].encode())) as source:
            return read_directory(source)
    return [
        DirectoryRow(f"item {index}", "", each["login"], (each["email"],) if each["email"] else ())
        for index, each in enumerate(body["logins"])
    ]
