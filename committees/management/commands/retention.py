from argparse import ArgumentParser
from typing import Any

from committees.judging import retention
from reputation.models import Method, Retention
from reputation.records.expiry import expire_jobs
from reputation.stored import catch_up
from vomes.commands import VomesCommand
from vomes.errors import Refusal
from vomes.members.actors import COMMAND_LINE


class Command(VomesCommand):
    help = "Show or set how long job records are kept. Without --confirm, a shorter period is only previewed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("period", nargs="?", metavar="MONTHS", help="a number of months, or off")
        parser.add_argument(
            "--confirm", action="store_true", help="set it, and delete older records for good"
        )

    def handle(self, *, period: str | None, confirm: bool, **_: Any) -> None:
        if period is not None:
            months = _months(period)
            if months is not None and retention.needs_preview(
                Retention(months=Retention.current().months), months
            ):
                retention.propose_retention(COMMAND_LINE, months)
                retention.preview_retention()
                self.stdout.write("\n".join(retention.describe(Retention.current().preview)))
                if not confirm:
                    self.stdout.write("Nothing has changed. To set this period, add --confirm.")
                    return
            retention.set_retention(COMMAND_LINE, months)
            expire_jobs()
            for method in Method.values:
                catch_up(method)
        self.stdout.write(f"The retention period is {Retention.current()}.")


def _months(period: str) -> int | None:
    if period.lower() == "off":
        return None
    if not period.isdecimal() or len(period) > 9:
        raise Refusal(f"Give a whole number of months, or off, not {period!r}.")
    return int(period)
