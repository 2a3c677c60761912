from collections.abc import Sequence

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse

from vomes.api.models import Token
from vomes.errors import Forbidden
from vomes.exports.feed_access import feed
from vomes.exports.scim import discovery
from vomes.exports.scim.discovery import Resource
from vomes.exports.scim.queries import BadFilter, is_wanted, read_filter, read_page, trimmed
from vomes.exports.scim.resources import Groups, Users

MESSAGES = "urn:ietf:params:scim:api:messages:2.0"
DESCRIPTIONS = {"ResourceTypes": discovery.resource_types, "Schemas": discovery.schemas}


def _respond(body: Resource, status: int = 200) -> HttpResponse:
    return JsonResponse(body, status=status, content_type="application/scim+json")


def _error(error: Exception, status: int) -> HttpResponse:
    body: Resource = {"schemas": [f"{MESSAGES}:Error"], "status": str(status), "detail": str(error)}
    if status == 400:
        body["scimType"] = "invalidFilter" if isinstance(error, BadFilter) else "invalidValue"
    return _respond(body, status)


@feed(_error)
def scim(request: HttpRequest, token: Token, path: str = "") -> HttpResponse:
    """One view for all under /scim/v2/, so that a wrong address also gets an error in SCIM's shape."""
    endpoint, _, key = path.removesuffix("/").partition("/")
    if endpoint == "Users":
        return _respond(_query(request, Users(token.vo_id), key))
    if endpoint == "Groups":
        groups = Groups(token.vo_id, with_members=is_wanted(request.GET, "members"))
        return _respond(_query(request, groups, key))
    if "filter" in request.GET:
        raise Forbidden("Only Users and Groups can be filtered.")
    if endpoint in DESCRIPTIONS:
        described = DESCRIPTIONS[endpoint]()
        matching = [each for each in described if each["id"] == key]
        return _respond(_only(matching) if key else _list(described, len(described), 0))
    if endpoint in ("", "ServiceProviderConfig") and not key:
        return _respond(discovery.service_provider_config())
    raise Http404("There is no such endpoint.")


def _query(request: HttpRequest, kind: Users | Groups, key: str) -> Resource:
    def written(condition: Q, page: slice) -> list[Resource]:
        return [trimmed(request.GET, resource) for resource in kind.page(condition, page)]

    if key:
        return _only(written(kind.conditions["id"](key), slice(1)) if key.isprintable() else [])
    text, page = request.GET.get("filter"), read_page(request.GET)
    condition = Q() if text is None else read_filter(text, kind.conditions)
    return _list(written(condition, page), kind.rows().filter(condition).count(), page.start)


def _only(resources: Sequence[Resource]) -> Resource:
    if not resources:
        raise Http404("There is no such resource.")
    return resources[0]


def _list(resources: Sequence[Resource], total: int, skipped: int) -> Resource:
    return {
        "schemas": [f"{MESSAGES}:ListResponse"],
        "totalResults": total,
        "startIndex": skipped + 1,
        "itemsPerPage": len(resources),
        "Resources": resources,
    }
