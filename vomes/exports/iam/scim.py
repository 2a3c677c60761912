"""SCIM as INDIGO IAM serves it under /scim/, where DIRAC and Rucio's scripts look."""

from collections.abc import Sequence
from functools import cached_property

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse

from vomes.api.models import Token
from vomes.errors import Conflict
from vomes.exports.entitlements import Affiliation
from vomes.exports.feed_access import feed
from vomes.exports.iam.oauth import authorize_client
from vomes.exports.scim.discovery import GROUP, INDIGO_USER, Resource
from vomes.exports.scim.groups import GroupResources, ScimGroup
from vomes.exports.scim.queries import read_page
from vomes.exports.scim.users import UserResources
from vomes.exports.scim.views import answer_query, list_response, respond, scim_error
from vomes.exports.standing import exported_certificates, exported_memberships
from vomes.groups.models import Group
from vomes.members.models import Member
from vomes.organizations.models import VO

INDIGO_GROUP = "urn:indigo-dc:scim:schemas:IndigoGroup"
# VOMS's word for no role. No real role can have this name, so it gives nobody the rights of one.
NO_ROLE = "NULL"
ROLE_LABELS = [{"name": "voms.role"}, {"name": "wlcg.optional-group"}]


class IamGroups(GroupResources):
    """IAM shows a role as a subgroup with a label, and lists a group's members apart."""

    @cached_property
    def base(self) -> str:
        return f"{settings.VOMES_URL}/scim/"

    def _in_vo(self, slug: str, groups: Sequence[Group]) -> list[ScimGroup]:
        whole, *below = super()._in_vo(slug, groups)
        # DIRAC removes whoever has no role, so everyone has this one.
        everyone = ScimGroup(f"{slug}~{NO_ROLE}", f"{slug}/{NO_ROLE}", slug, is_role=True)
        return [
            whole,
            everyone,
            *(each._replace(display=each.display.replace("/Role=", "/")) for each in below),
        ]

    def _group(self, each: ScimGroup, members: list[Resource]) -> Resource:
        resource = super()._group(each, members)
        del resource["members"]
        labels = ROLE_LABELS if each.is_role else []
        return resource | {"schemas": [GROUP, INDIGO_GROUP], INDIGO_GROUP: {"labels": labels}}


class IamUsers(UserResources):
    def _user(self, member: Member, affiliation: Affiliation, certificates: list[Resource]) -> Resource:
        # Without an address Rucio's scripts crash and DIRAC drops the user. DIRAC can insist on a nickname.
        email = member.email or f"member-{member.pk}@no-email.invalid"
        nickname = {"name": "nickname", "value": member.name}
        return super()._user(member, affiliation, certificates) | {
            "emails": [{"value": email, "primary": True}],
            INDIGO_USER: {"certificates": certificates, "attributes": [nickname]},
        }


@feed(scim_error, authorize=authorize_client)
def users(request: HttpRequest, token: Token, key: str = "") -> HttpResponse:
    _refuse_to_remove_everyone(token)
    # Of IAM's clients only DIRAC pages without `count`, and it knows people by their certificates alone.
    if "startIndex" in request.GET and "count" not in request.GET and not _has_certificates(token):
        raise Conflict("No member has a confirmed certificate, so DIRAC would remove all its users.")
    return respond(answer_query(request, IamUsers(IamGroups(token.vo_id)), key))


@feed(scim_error, authorize=authorize_client)
def groups(request: HttpRequest, token: Token, key: str = "") -> HttpResponse:
    return respond(answer_query(request, IamGroups(token.vo_id), key))


@feed(scim_error, authorize=authorize_client)
def members(request: HttpRequest, token: Token, key: str) -> HttpResponse:
    _refuse_to_remove_everyone(token)
    all_groups, page = IamGroups(token.vo_id), read_page(request.GET)
    if not all_groups.conditions["id"](key):
        raise Http404("There is no such group.")
    rows = Member.objects.filter(all_groups.members_condition(key)).order_by("pk")
    found = [all_groups.user_reference(*row) for row in rows.values_list("pk", "name")[page]]
    return respond(list_response(found, rows.count(), page.start))


def _refuse_to_remove_everyone(token: Token) -> None:
    if not exported_memberships(token.vo_id).exists():
        raise Conflict("Nobody is in good standing. A client would take that as “remove everyone”.")


def _has_certificates(token: Token) -> bool:
    vos = [token.vo] if token.vo else VO.objects.open()
    return any(exported_certificates(vo).exists() for vo in vos)
