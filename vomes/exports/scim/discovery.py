"""What the service says about itself."""

from django.conf import settings
from django.urls import reverse

Resource = dict[str, object]

CORE = "urn:ietf:params:scim:schemas:core:2.0"
USER = f"{CORE}:User"
GROUP = f"{CORE}:Group"
INDIGO_USER = "urn:indigo-dc:scim:schemas:IndigoUser"
MOST_RESULTS = 1000


def location(path: str) -> str:
    return f"{settings.VOMES_URL}{reverse('exports:scim')}{path}"


def meta(kind: str, path: str) -> Resource:
    return {"resourceType": kind, "location": location(path)}


def service_provider_config() -> Resource:
    unsupported = {"supported": False}
    bearer = {"type": "oauthbearertoken", "name": "Bearer token", "description": "With the export scope."}
    return {
        "schemas": [f"{CORE}:ServiceProviderConfig"],
        **dict.fromkeys(("patch", "changePassword", "sort", "etag"), unsupported),
        "bulk": {**unsupported, "maxOperations": 0, "maxPayloadSize": 0},
        "filter": {"supported": True, "maxResults": MOST_RESULTS},
        "authenticationSchemes": [bearer],
        "meta": meta("ServiceProviderConfig", "ServiceProviderConfig"),
    }


def resource_types() -> list[Resource]:
    extensions = [{"schema": INDIGO_USER, "required": False}]
    return [
        _described(
            "ResourceType", "User", "User", endpoint="/Users", schema=USER, schemaExtensions=extensions
        ),
        _described("ResourceType", "Group", "Group", endpoint="/Groups", schema=GROUP),
    ]


def schemas() -> list[Resource]:
    user = [
        _attribute("userName", required=True, uniqueness="server"),
        _complex("name", *map(_attribute, ("formatted", "givenName", "familyName")), multiValued=False),
        _attribute("displayName"),
        _attribute("active", type="boolean"),
        _complex("emails", _attribute("value"), _attribute("primary", type="boolean")),
        _references("groups", "Group"),
        _complex("entitlements", _attribute("value")),
    ]
    group = [_attribute("displayName", required=True), _references("members", "User")]
    indigo_user = [_complex("certificates", _attribute("subjectDn"), _attribute("issuerDn"))]
    return [
        _described("Schema", USER, "User", attributes=user),
        _described("Schema", GROUP, "Group", attributes=group),
        _described("Schema", INDIGO_USER, "IndigoUser", attributes=indigo_user),
    ]


def _described(kind: str, key: str, name: str, **fields: object) -> Resource:
    return {
        "schemas": [f"{CORE}:{kind}"],
        "id": key,
        "name": name,
        **fields,
        "meta": meta(kind, f"{kind}s/{key}"),
    }


def _attribute(name: str, **traits: object) -> Resource:
    return {
        "name": name,
        "type": "string",
        "multiValued": False,
        "required": False,
        "caseExact": False,
        "mutability": "readOnly",
        "returned": "default",
        "uniqueness": "none",
        **traits,
    }


def _complex(name: str, *parts: Resource, **traits: object) -> Resource:
    return _attribute(name, type="complex", multiValued=True, subAttributes=parts) | traits


def _references(name: str, kind: str) -> Resource:
    link = _attribute("$ref", type="reference", referenceTypes=[kind])
    return _complex(name, _attribute("value"), _attribute("display"), link)
