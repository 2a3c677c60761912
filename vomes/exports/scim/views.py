from collections.abc import Sequence

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse

from vomes.api.models import Token
from vomes.errors import Forbidden
from vomes.exports.feed_access import feed
from vomes.exports.scim import discovery
from vomes.exports.scim.discovery import Resource
from vomes.exports.scim.groups import GroupResources
from vomes.exports.scim.queries import BadFilter, is_wanted, read_filter, read_page, trimmed
from vomes.exports.scim.users import UserResources

MESSAGES = "urn:ietf:params:scim:api:messages:2.0"
DESCRIPTIONS = {"ResourceTypes": discovery.resource_types, "Schemas": discovery.schemas}


def respond(body: Resource, status: int = 200) -> HttpResponse:
    return JsonResponse(body, status=status, content_type="application/scim+json")


def scim_error(error: Exception, status: int) -> HttpResponse:
    body: Resource = {"schemas": [f"{MESSAGES}:Error"], "status": str(status), "detail": str(error)}
    if status == 400:
        body["scimType"] = "invalidFilter" if isinstance(error, BadFilter) else "invalidValue"
    return respond(body, status)


@feed(scim_error)
def scim(request: HttpRequest, token: Token, path: str = "") -> HttpResponse:
    """Answer any address under /scim/v2/, so that a wrong one also gets an error in SCIM's format."""
    endpoint, _, key = path.removesuffix("/").partition("/")
    if endpoint == "Users":
        return respond(answer_query(request, UserResources(GroupResources(token.vo_id)), key))
    if endpoint == "Groups":
        groups = GroupResources(token.vo_id, with_members=is_wanted(request.GET, "members"))
        return respond(answer_query(request, groups, key))
    if "filter" in request.GET:
        raise Forbidden("Only Users and Groups can be filtered.")
    if endpoint in DESCRIPTIONS:
        described = DESCRIPTIONS[endpoint]()
        matching = [each for each in described if each["id"] == key]
        return respond(_only(matching) if key else list_response(described, len(described), 0))
    if endpoint in ("", "ServiceProviderConfig") and not key:
        return respond(discovery.service_provider_config())
    raise Http404("There is no such endpoint.")


def answer_query(request: HttpRequest, kind: UserResources | GroupResources, key: str) -> Resource:
    """Return the resource with this id, or without one a page of those that match the request's filter."""
    if key:
        return trimmed(request.GET, _only(kind.find([("id", key)], slice(1))[0] if key.isprintable() else []))
    text, page = request.GET.get("filter"), read_page(request.GET)
    resources, total = kind.find([] if text is None else read_filter(text, kind.conditions), page)
    return list_response([trimmed(request.GET, each) for each in resources], total, page.start)


def _only(resources: Sequence[Resource]) -> Resource:
    if not resources:
        raise Http404("There is no such resource.")
    return resources[0]


def list_response(resources: Sequence[Resource], total: int, skipped: int) -> Resource:
    return {
        "schemas": [f"{MESSAGES}:ListResponse"],
        "totalResults": total,
        "startIndex": skipped + 1,
        "itemsPerPage": len(resources),
        "Resources": resources,
    }
