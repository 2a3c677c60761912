from collections.abc import Iterable, Sequence

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme

from vomes.spreadsheets import write_csv


def back(request: HttpRequest, success: str = "") -> HttpResponseRedirect:
    """Return to the page whose button was pressed, with its filters and page number."""
    if success:
        messages.success(request, success)
    origin = request.headers.get("Referer", "")
    return HttpResponseRedirect(
        origin if url_has_allowed_host_and_scheme(origin, request.get_host()) else "/"
    )


def csv_download(filename: str, header: Sequence[str], rows: Iterable[Iterable[object]]) -> HttpResponse:
    response = HttpResponse(content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, filename) or "attachment"
    response.write("\ufeff")  # Without the mark, Excel reads UTF-8 as a Windows code page.
    write_csv(response, header, rows)
    return response
