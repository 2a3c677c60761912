"""The pages of groups: for administrators, for a group's managers, and for members."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, Exists, OuterRef, Q, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from vomes.groups import joining, structure
from vomes.groups.lookups import groups_as_seen_by, keeps_list, keeps_some_list
from vomes.groups.models import Group, GroupMembership, GroupRequest
from vomes.groups.names import NAME_LENGTH
from vomes.members.actors import require
from vomes.members.forms import OptionalReasonForm
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers, belongs_to
from vomes.organizations.vos import find_in_vo
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import TextField, bind, posted, showing_refusal
from vomes.web.listing import Filter, Listing, shown_name
from vomes.web.responses import back

WITH_REQUESTS = Filter("show", "Show", {"asked": ("With requests", Q(asked__gt=0))})
GROUPS = Listing(search=["name", "description"], filters=[WITH_REQUESTS], order="name")
OWN_GROUPS = Listing(
    search=["name", "description"],
    filters=[Filter("show", "Show", {"mine": ("Mine", Q(is_mine=True))})],
    order="name",
)
MEMBERS = Listing(search=["member__name", "member__full_name", "member__email"], order=shown_name("member"))
REQUESTS_SHOWN = 25


class DescriptionForm(forms.Form):
    description = TextField(required=False, rows=2, help_text="Members and applicants read this.")


class GroupForm(DescriptionForm):
    name = forms.CharField(
        max_length=NAME_LENGTH,
        help_text="Such as higgs, higgs/ml, or higgs/Role=production for a role. It cannot change.",
    )
    field_order = ["name"]


class MemberForm(forms.Form):
    member = forms.CharField(
        max_length=NAME_LENGTH, help_text="The full name, email or login of a member of the VO."
    )


class RequestForm(forms.Form):
    text = TextField(required=False)


@vo_page(administers)
def groups(request: PageRequest, vo: VO) -> HttpResponse:
    form = bind(request, GroupForm)
    if form.is_valid():
        with showing_refusal(form):
            return redirect(
                "groups:group", vo.slug, structure.create_group(request.actor, vo, **form.cleaned_data).pk
            )
    rows = vo.groups.annotate(
        size=_count(GroupMembership.objects), asked=_count(GroupRequest.objects.in_good_standing())
    )
    listing = GROUPS.page(request, rows.prefetch_related("managers__member"))
    return render(request, "groups/groups.html", {"vo": vo, "form": form, "listing": listing})


@vo_page(keeps_some_list)
def group(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    shown = _find(vo, pk)
    require(keeps_list(request.actor, shown), "You do not manage this group.")
    form = bind(request, MemberForm)
    if form.is_valid():
        with showing_refusal(form):
            added = joining.add_member(request.actor, shown, find_in_vo(vo, form.cleaned_data["member"]))
            return back(request, f"{added.member} is in {shown}.")
    in_good_standing = Exists(vo.memberships.in_good_standing().filter(member=OuterRef("member")))
    members = shown.memberships.select_related("member").annotate(in_good_standing=in_good_standing)
    context = {
        "vo": vo,
        "group": shown,
        "form": form,
        "is_administrator": administers(request.actor, vo),
        "listing": MEMBERS.page(request, members),
        "size": shown.memberships.count(),
        "below": Group.objects.within(shown).count() - 1,
        "requests": shown.requests.in_good_standing()
        .select_related("member")
        .order_by("pk")[:REQUESTS_SHOWN],
        "asking": shown.requests.in_good_standing().count(),
        "managers": shown.managers.select_related("member").order_by("pk"),
        "description_form": DescriptionForm(initial={"description": shown.description}),
        "manager_form": MemberForm(auto_id="manager_%s"),
    }
    return render(request, "groups/group.html", context)


@vo_page(keeps_some_list)
@require_POST
def remove_member(request: PageRequest, vo: VO, pk: int, member_id: int) -> HttpResponse:
    row = get_object_or_404(_find(vo, pk).memberships, member=member_id)
    joining.remove_member(request.actor, row.group, row.member)
    return back(request, f"{row.member} is no longer in {row.group}.")


@vo_page(keeps_some_list)
@require_POST
def answer(request: PageRequest, vo: VO, pk: int, member_id: int, grant: bool) -> HttpResponse:
    asked = get_object_or_404(_find(vo, pk).requests, member=member_id)
    joining.answer_request(request.actor, asked, grant=grant, **posted(request, OptionalReasonForm))
    return back(request, f"{asked.member} is in {asked.group}." if grant else "Refused.")


@vo_page(administers)
@require_POST
def describe(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    structure.describe_group(request.actor, _find(vo, pk), **posted(request, DescriptionForm))
    return back(request, "Saved.")


@vo_page(administers)
@require_POST
def delete(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    doomed = _find(vo, pk)
    structure.delete_group(request.actor, doomed)
    messages.success(request, f"{doomed} is deleted.")
    return redirect("groups:groups", vo.slug)


@vo_page(administers)
@require_POST
def add_manager(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    member = find_in_vo(vo, posted(request, MemberForm)["member"])
    manager = structure.add_manager(request.actor, _find(vo, pk), member)
    return back(request, f"{member} now manages {manager.group}.")


@vo_page(administers)
@require_POST
def remove_manager(request: PageRequest, vo: VO, pk: int, member_id: int) -> HttpResponse:
    row = get_object_or_404(_find(vo, pk).managers, member=member_id)
    structure.remove_manager(request.actor, row.group, row.member)
    return back(request, f"{row.member} no longer manages {row.group}.")


@vo_page(belongs_to)
def own_groups(request: PageRequest, vo: VO) -> HttpResponse:
    rows = groups_as_seen_by(vo, request.member)
    return render(request, "groups/own.html", {"vo": vo, "listing": OWN_GROUPS.page(request, rows)})


@vo_page(belongs_to)
@require_POST
def ask(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    joining.ask_to_join(request.actor, _find(vo, pk), **posted(request, RequestForm))
    return back(request, "Your request is on its way. You get the answer by mail.")


@vo_page(belongs_to)
@require_POST
def withdraw(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    joining.withdraw_request(request.actor, _find(vo, pk), request.member)
    return back(request, "Withdrawn.")


@vo_page(belongs_to)
@require_POST
def leave(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    left = _find(vo, pk)
    joining.remove_member(request.actor, left, request.member)
    return back(request, f"You have left {left}.")


def _find(vo: VO, pk: int) -> Group:
    return get_object_or_404(vo.groups, pk=pk)


def _count(rows: Any) -> Coalesce:
    in_group = rows.filter(group=OuterRef("pk")).values("group").annotate(count=Count("pk")).values("count")
    return Coalesce(Subquery(in_group), 0)
