from argparse import ArgumentParser
from typing import Any

from committees.judging.report import COLUMNS, finding_rows
from committees.reviews.running import Plan, plan_review, run_review
from vomes.commands import VomesCommand
from vomes.members.actors import COMMAND_LINE
from vomes.organizations.vos import find_vo
from vomes.spreadsheets import write_csv


class Command(VomesCommand):
    help = "Review a VO's members now, and print each one's verdict and what was done, as CSV."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--vo", required=True, metavar="NAME")
        parser.add_argument(
            "--dry-run", action="store_true", help="say what would be done, and change nothing"
        )

    def handle(self, *, dry_run: bool, **options: Any) -> None:
        vo = find_vo(options["vo"])
        plan = plan_review(COMMAND_LINE, vo) if dry_run else run_review(COMMAND_LINE, vo)[1]
        rows = finding_rows(plan.findings, dict(vo.memberships.values_list("member", "member__name")))
        actions = map(plan.action_on, plan.findings.hearing.subjects)
        write_csv(
            self.stdout,
            [*COLUMNS, "action"],
            ([*row, action] for row, action in zip(rows, actions, strict=True)),
        )
        self.stderr.write(_summary(plan, dry_run), style_func=str)


def _summary(plan: Plan, dry_run: bool) -> str:
    summary = (
        f"Reviewed {len(plan.findings.outcomes):,} members: {len(plan.flagged):,} flagged "
        f"({len(plan.newly_flagged):,} new), {len(plan.suspended):,} suspended."
    )
    if plan.was_stopped:
        cap = plan.findings.hearing.policy.suspension_cap
        summary += f" Suspending them would pass the cap of {cap:.0%}, so an administrator has to decide."
    return f"{summary} This was a dry run: nothing changed." if dry_run else summary
