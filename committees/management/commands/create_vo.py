from argparse import ArgumentParser
from typing import Any

from django.db import transaction

from committees.policy.policies import change_policy
from reputation.models import Method
from vomes.commands import VomesCommand
from vomes.members.actors import COMMAND_LINE
from vomes.organizations.vos import create_vo


class Command(VomesCommand):
    help = "Create a VO with the default policy."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--method", choices=Method.values, default=Method.GUARDED.value)
        parser.add_argument("--description", default="", help="what applicants read about the VO")

    @transaction.atomic
    def handle(self, *, name: str, method: str, description: str, **_: Any) -> None:
        vo = create_vo(COMMAND_LINE, name, description)
        change_policy(COMMAND_LINE, vo, method=method)
        self.stderr.write(f"Created {vo}, which judges by the {method} method.", style_func=str)
