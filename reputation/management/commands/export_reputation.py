from argparse import ArgumentParser
from typing import Any

from reputation.models import Method
from reputation.stored import catch_up, read_scores
from vomes.commands import VomesCommand
from vomes.members.models import Member
from vomes.spreadsheets import write_csv


class Command(VomesCommand):
    help = "Print every member's global reputation as CSV, after catching up with the records."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--method", choices=Method.values, default=Method.GUARDED.value)

    def handle(self, *args: Any, method: str, **options: Any) -> None:
        catch_up(method)
        names = dict(sorted(Member.objects.values_list("name", "pk")))
        scores = read_scores(method, list(names.values()), [])
        values = (f"{value:.6f}" for value in scores.global_value)
        rows = zip(names, scores.interactions.tolist(), values, strict=True)
        write_csv(self.stdout, ["member", "interactions", "reputation"], rows)
