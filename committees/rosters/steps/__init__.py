"""The steps of an import. `importing` takes them in order."""

from committees.rosters.formats.entries import MemberEntry
from vomes.members.models import Member

Listed = dict[Member, MemberEntry]
