"""The steps of an import, in order: matching, screening, profiles, memberships, certificates, roles."""

from committees.rosters.formats.entries import Entry
from vomes.members.models import Member

Listed = dict[Member, Entry]
