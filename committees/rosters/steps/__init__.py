"""The steps of an import, in order: matching, profiles, memberships, certificates, roles."""

from reputation.formats.members.entries import Entry
from vomes.members.models import Member

Listed = dict[Member, Entry]
