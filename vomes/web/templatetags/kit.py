"""The page kit's tags and filters. They are built in: no template has to load them."""

from datetime import UTC, datetime, timedelta
from html import escape
from typing import Any

from django import template
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from vomes.members.models import Infrastructure
from vomes.web.listing import ListPage

register = template.Library()

# One colour for each meaning, whichever page shows it.
TONES = {
    "good": "active admitted completed confirmed done granted reinstated reliable sent vetted",
    "warn": "appealed expired flagged indeterminate late pending undecided unsigned",
    "bad": "declined denied failed rejected removed suspended unreliable",
}
TONE_OF = {word: tone for tone, words in TONES.items() for word in words.split()} | {"in time": "good"}


@register.simple_tag(takes_context=True)
def infrastructure_name(context: template.Context) -> str:
    request = context.get("request")
    return (Infrastructure.during(request) if request else Infrastructure.current()).name


@register.simple_tag
def badge(label: object, tone: str = "") -> SafeString:
    """Draw a label in a `tone`: good, warn, bad, accent, or that of a status word such as the label."""
    word = tone or str(label).lower()
    return format_html(
        '<span class="badge {}">{}</span>',
        TONE_OF.get(word, tone if tone in (*TONES, "accent") else "quiet"),
        label,
    )


@register.simple_tag(takes_context=True)
def nav_link(
    context: template.RequestContext, route: str, label: str, *arguments: str, exact: bool = False
) -> str:
    url, path = reverse(route, args=arguments), context.request.path
    if path == url or (not exact and path.startswith(url)):
        return format_html('<a href="{}" aria-current="page">{}</a>', url, label)
    return format_html('<a href="{}">{}</a>', url, label)


@register.simple_block_tag(takes_context=True)
def nav_section(
    context: template.RequestContext, content: str, route: str, label: str, *arguments: str
) -> str:
    """Draw a link, and below it the links in the block if the page is one of them."""
    if "aria-current" in content:
        return format_html('<a href="{}">{}</a><div>{}</div>', reverse(route, args=arguments), label, content)
    link = nav_link(context, route, label, *arguments)
    return format_html("{}<div>{}</div>", link, content) if "aria-current" in link else link


@register.simple_block_tag(takes_context=True)
def list_table(context: template.RequestContext, content: str, listing: ListPage, empty: str) -> str:
    """Wrap a table's head and body in the search box, the filters and the pager."""
    values = {"content": content, "listing": listing, "empty": empty}
    return render_to_string("kit/list_table.html", values, context.request)


@register.inclusion_tag("kit/sort_header.html", takes_context=True)
def sort_header(context: template.RequestContext, name: str, label: str, css: str = "") -> dict[str, Any]:
    current = context.request.GET.get("sort")
    direction = {name: "ascending", f"-{name}": "descending"}.get(current or "")
    query = context.request.GET.copy()
    query["sort"] = f"-{name}" if current == name else name
    query.pop("page", None)
    return {"label": label, "css": css, "direction": direction, "query": query.urlencode()}


@register.simple_block_tag(takes_context=True)
def dialog(
    context: template.Context,
    content: str,
    label: str,
    action: str,
    title: str = "",
    css: str = "",
    form_id: str = "",
) -> str:
    """Draw a button that opens a form to confirm. Checkboxes elsewhere on the page join it by `form_id`."""
    # Dialogs are numbered for each request, since popovers are opened by id.
    request = context["request"]
    request.dialogs = getattr(request, "dialogs", 0) + 1
    values = {"content": content, "label": label, "action": action, "title": title or label, "css": css}
    values |= {
        "form_id": form_id,
        "id": f"dialog-{request.dialogs}",
        "csrf_token": str(context["csrf_token"]),
    }
    return render_to_string("kit/dialog.html", values)


@register.inclusion_tag("kit/post_button.html")
def post_button(label: str, action: str, css: str = "", **fields: object) -> dict[str, Any]:
    return {"label": label, "action": action, "css": css, "fields": fields}


@register.inclusion_tag("kit/reason.html")
def reason_field(label: str = "Reason", name: str = "reason", help: str = "") -> dict[str, str]:
    return {"label": label, "name": name, "help": help}


@register.simple_tag
def split_bar(good: float, warn: float, bad: float, label: str) -> SafeString:
    """Draw three shares side by side: in time, late and failed, or the three degrees."""
    total, start, parts = (good + warn + bad) or 1, 0.0, ""
    for tone, share in ("good", good / total), ("warn", warn / total), ("bad", bad / total):
        parts += f'<rect class="{tone}" x="{start:.2%}" width="{share:.2%}" height="100%"/>'
        start += share
    label = escape(label)
    return SafeString(
        f'<svg class="split-bar" role="img" aria-label="{label}"><title>{label}</title>{parts}</svg>'
    )


@register.filter
def score(value: float | None) -> str:
    return "–" if value is None or isinstance(value, str) else f"{value:.2f}"


@register.filter
def commas(count: int | None) -> str:
    return "" if count is None or isinstance(count, str) else f"{count:,}"


@register.filter
def percent(share: float | None) -> str:
    return "–" if share is None or isinstance(share, str) else f"{share:.0%}"


@register.filter
def duration(length: timedelta | float | None) -> str:
    """Format a length of time, or a number of seconds, in the one unit that suits it."""
    if length is None or isinstance(length, str):
        return "–"
    seconds = length.total_seconds() if isinstance(length, timedelta) else length
    for unit, size in ("days", 86400), ("h", 3600), ("min", 60):
        if seconds >= 2 * size:
            return f"{seconds / size:,.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


@register.filter
def from_epoch(seconds: float) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)


@register.filter
def moment(seconds: float) -> str:
    at = from_epoch(seconds)
    return f"{at.day} {at:%b %Y, %H:%M %Z}"


@register.simple_block_tag
def capture(content: SafeString) -> SafeString:
    """Keep rendered text in a variable, so that a page states its title once."""
    return content
