"""The addresses from which sites fetch certificate subjects."""

from django.http import HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response, set_response_etag

from vomes.api.models import Token
from vomes.exports import voms
from vomes.exports.feed_access import feed, reached_vo
from vomes.exports.gridmap import grid_mapfile

TEXT = "text/plain; charset=utf-8"
XML = "text/xml; charset=utf-8"


def _text_error(error: Exception, status: int) -> HttpResponse:
    return HttpResponse(f"{error}\n", content_type=TEXT, status=status)


def _soap_fault(error: Exception, status: int) -> HttpResponse:
    return HttpResponse(voms.fault(str(error)), content_type=XML, status=status)


@feed(_text_error)
def gridmap(request: HttpRequest, token: Token, vo: str) -> HttpResponse:
    text = grid_mapfile(reached_vo(token, vo), request.GET.get("account", ""), request.GET.get("group", ""))
    response = HttpResponse(text, content_type=TEXT)
    # The tag comes from the content, since a membership can lapse with no write to the database.
    etag = response["ETag"] = set_response_etag(response).get("ETag", '"empty"')
    return get_conditional_response(request, etag=etag, response=response) or response


@feed(_soap_fault, methods=("GET", "HEAD", "POST"))
def voms_compatibility(request: HttpRequest, token: Token, vo: str) -> HttpResponse:
    found = reached_vo(token, vo)
    if request.method == "POST":
        method, container = voms.read_call(request.read(voms.MOST_REQUEST_BYTES + 1))
    else:
        method, container = request.GET.get("method", ""), request.GET.get("container", "")
    return HttpResponse(voms.answer(found, method, container), content_type=XML)
