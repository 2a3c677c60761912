from argparse import ArgumentParser
from typing import Any

from vomes.commands import VomesCommand
from vomes.exports.gridmap import grid_mapfile
from vomes.organizations.vos import find_vo


class Command(VomesCommand):
    help = "Print the grid-mapfile of a VO's members in good standing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--vo", required=True, metavar="NAME")
        parser.add_argument("--account", default="", help="the local account; by default the pool .VO")
        parser.add_argument("--group", default="", help="only this group or role, such as /VO/higgs")

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(
            grid_mapfile(find_vo(options["vo"]), options["account"], options["group"]), ending=""
        )
