"""Group names in VOMS's form, the FQAN: /VO/group/subgroup/Role=name."""

import re

from vomes.errors import Refusal

NAME_LENGTH = 255
ROLE = "Role="
PART = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]*")


def clean_name(text: str, root: str, *other_roots: str) -> str:
    """Return the full name of a group or role in the VO whose slug is `root`, or "" for the VO itself.

    "higgs", "VO/higgs", "/VO/higgs" and "/VO/higgs/Role=NULL/Capability=NULL" are the same. The VO may be
    given as one of `other_roots` too.
    """
    text = text.strip()
    if len(text) > NAME_LENGTH - len(root) - 2:
        raise Refusal(f"A group's full name has at most {NAME_LENGTH} characters.", field="name")
    parts = [part for part in text.split("/") if part.lower() not in ("", "role=null", "capability=null")]
    if parts and parts[0].lower() in map(str.lower, (root, *other_roots)):
        del parts[0]
    elif parts and text.startswith("/"):
        raise Refusal(f"“{text}” is not in this VO, whose groups start with /{root}.", field="name")
    role = [parts.pop()[len(ROLE) :]] if parts and parts[-1].lower().startswith(ROLE.lower()) else []
    if not all(map(PART.fullmatch, parts + role)):
        raise Refusal(
            f"“{text}” is no name for a group. Use letters, digits, dots, hyphens and underscores, "
            f"as in /{root}/higgs or /{root}/higgs/Role=production.",
            field="name",
        )
    return "/".join(["", root, *parts, *(ROLE + each for each in role)]) if parts or role else ""


def lineage(name: str) -> list[str]:
    """Return the names of a group's parents, outermost first, and then its own."""
    parts = name.split("/")
    return ["/".join(parts[:end]) for end in range(3, len(parts) + 1)]
