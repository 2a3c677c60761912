from argparse import ArgumentParser
from typing import Any

from django.db.models import Q

from vomes.api.models import Scope
from vomes.api.tokens import issue_token
from vomes.commands import VomesCommand
from vomes.errors import Refusal
from vomes.members.actors import COMMAND_LINE
from vomes.members.models import Member
from vomes.organizations.models import VO


class Command(VomesCommand):
    help = "Print a new bearer token. It is stored hashed, and cannot be shown again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", help="what the token is for")
        parser.add_argument("--scope", nargs="+", action="extend", required=True, choices=Scope.values)
        parser.add_argument("--vo", help="reach only this VO")
        parser.add_argument("--provider", help="report and read only this provider's jobs")
        parser.add_argument("--days", type=int, help="expire after this many days (default: never)")

    def handle(self, *args: Any, **options: Any) -> None:
        vo = None if options["vo"] is None else _find_vo(options["vo"])
        provider = None if options["provider"] is None else _find_provider(options["provider"])
        _, secret = issue_token(
            COMMAND_LINE, options["name"], options["scope"], vo=vo, provider=provider, days=options["days"]
        )
        self.stdout.write(secret)


def _find_vo(name: str) -> VO:
    vo = VO.objects.filter(Q(slug=name) | Q(name__iexact=name)).first()
    if vo is None:
        raise Refusal(f"There is no VO named {name}.")
    return vo


def _find_provider(name: str) -> Member:
    provider = Member.objects.filter(logins__name=name).first()
    if provider is None:
        raise Refusal(f"There is no provider named {name}.")
    return provider
