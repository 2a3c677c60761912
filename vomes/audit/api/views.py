import django_filters as filters
from django.db.models import QuerySet
from rest_framework import serializers

from vomes.api.base import ListView
from vomes.api.fields import MemberBrief, StrictSerializer
from vomes.api.filters import ByKey, Search
from vomes.audit.models import AuditEntry
from vomes.audit.views import ENTRIES


class Entry(StrictSerializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    actor = MemberBrief(allow_null=True)
    actor_label = serializers.CharField(help_text="A token, the command line or VOMES itself.")
    action = serializers.CharField()
    summary = serializers.CharField()
    vo = serializers.CharField(source="vo.slug", allow_null=True)
    subject = MemberBrief(allow_null=True)
    reason = serializers.CharField()
    before = serializers.DictField()
    after = serializers.DictField()


class EntryFilter(filters.FilterSet):  # type: ignore[misc]
    search = Search(ENTRIES.search)
    action = filters.CharFilter(lookup_expr="startswith", help_text="Such as `membership.`")
    subject = ByKey()
    after = ByKey("pk", lookup_expr="gt", help_text="Only entries with a higher id.")


class AuditLog(ListView):
    """Who did what, newest first."""

    queryset = AuditEntry.objects.none()
    serializer_class = Entry
    filterset_class = EntryFilter

    def get_queryset(self) -> QuerySet[AuditEntry]:
        entries = self.vo.audit_entries if "vo" in self.kwargs else AuditEntry.objects
        return entries.select_related("actor", "subject", "vo").order_by("-pk")
