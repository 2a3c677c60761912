from argparse import ArgumentParser
from typing import Any

from committees.judging.evaluation import evaluate
from committees.judging.report import COLUMNS, finding_rows
from committees.models import Policy
from committees.policy.policies import draft_policy
from reputation.models import Method
from vomes.commands import VomesCommand
from vomes.errors import Refusal
from vomes.members.lookups import find_member
from vomes.members.models import Member
from vomes.organizations.vos import find_vo
from vomes.spreadsheets import write_csv


class Command(VomesCommand):
    help = "Print what a VO's committee would find about members, as CSV. Changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "members", nargs="*", metavar="MEMBER", help="a member's name or any of their logins"
        )
        parser.add_argument("--everyone", action="store_true", help="every member of the installation")
        parser.add_argument("--vo", required=True, metavar="NAME")
        parser.add_argument("--method", choices=Method.values, help="in place of the policy's")
        parser.add_argument("--judge", choices=Policy.Judge.values, help="in place of the policy's")
        parser.add_argument(
            "--reasons", action="store_true", help="add a column that says why one is undecided"
        )

    def handle(self, *, members: list[str], everyone: bool, vo: str, reasons: bool, **options: Any) -> None:
        if bool(members) == everyone:
            raise Refusal("Name the members to evaluate, or give --everyone, but not both.")
        policy = draft_policy(
            find_vo(vo), **{name: options[name] for name in ("method", "judge") if options[name]}
        )
        if everyone:
            names = dict(Member.objects.order_by("name").values_list("pk", "name"))
        else:
            names = {find_member(name).pk: name for name in members}
        findings = evaluate(policy, list(names), as_applicants=True)
        rows = finding_rows(findings, names)
        if reasons:
            rows = ([*row, reason] for row, reason in zip(rows, findings.reasons, strict=True))
        write_csv(self.stdout, [*COLUMNS, "reason"] if reasons else COLUMNS, rows)
