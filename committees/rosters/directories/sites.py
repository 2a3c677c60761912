"""The sites that an applicant can name, and how a login at each is checked."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from reputation.models import Site
from vomes.members.models import DirectoryEntry, Login
from vomes.signon.logins import rules_in_force


@dataclass(frozen=True)
class Proof:
    """A way to prove a login: the sites that offer it, and what the application form says of it."""

    basis: Login.Basis
    sites: Callable[[], Iterable[str]]
    how: str


# A new way to prove a login is one more row here, and a call of `vomes.members.proofs.prove_login`.
PROOFS = [
    Proof(
        Login.Basis.DIRECTORY,
        lambda: DirectoryEntry.objects.values_list("site", flat=True).distinct(),
        "at once, if you apply with the email that the site has for you",
    ),
    Proof(
        Login.Basis.SIGN_ON,
        lambda: (rule.site for rule in rules_in_force()),
        "at once, if you sign in through your institution",
    ),
]
BY_A_PERSON = "by an administrator, which can take a while"


def proofs_by_site() -> dict[str, list[Proof]]:
    """Return every site that has jobs or a proof, in order of name."""
    proofs: dict[str, list[Proof]] = {name: [] for name in Site.objects.values_list("name", flat=True)}
    for proof in PROOFS:
        for site in proof.sites():
            proofs.setdefault(site, []).append(proof)
    return dict(sorted(proofs.items(), key=lambda pair: pair[0].casefold()))


def how_checked(proofs: list[Proof]) -> str:
    return "; or ".join(proof.how for proof in proofs) or BY_A_PERSON
