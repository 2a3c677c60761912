from argparse import ArgumentParser
from dataclasses import astuple
from typing import Any

from committees.policy.policies import draft_policy
from committees.track_record.replays import fresh_track_record
from committees.track_record.suggesting import best_stance
from reputation.models import Method
from vomes.commands import VomesCommand
from vomes.organizations.vos import find_vo
from vomes.spreadsheets import write_csv

TRIED = "alpha", "unr", "ind", "rel"


class Command(VomesCommand):
    help = "Replay a VO's policy on the stored job records, and print as CSV how those it judged then did."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--vo", required=True, metavar="NAME")
        parser.add_argument("--method", choices=Method.values, help="in place of the policy's")
        for name in TRIED:
            parser.add_argument(f"--{name}", type=float, help="in place of the policy's")
        parser.add_argument("--suggest", action="store_true", help="name the thresholds that would do best")

    def handle(self, *, vo: str, suggest: bool, **options: Any) -> None:
        changes = {name: options[name] for name in ("method", *TRIED) if options[name] is not None}
        policy = draft_policy(find_vo(vo), **changes)
        record = fresh_track_record(policy)
        rows = (
            [source, outcome, *astuple(sequels)]
            for source, table in (("replayed", record.replayed), ("given", record.own_verdicts))
            for outcome, sequels in table.items()
        )
        write_csv(self.stdout, ["verdicts", "outcome", "did_fine", "went_badly", "unknown"], rows)
        self.tell(" ".join(record.sentences))
        if suggest and len(record.cases):
            stance = best_stance(policy, record)
            self.tell(f"Suggested: --unr {stance.unr:g} --ind {stance.ind:g} --rel {stance.rel:g}")
