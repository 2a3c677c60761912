from typing import Any

from django.core.management.commands import migrate

from vomes.commands import VomesCommand
from vomes.operations.home import prepare_home


class Command(VomesCommand, migrate.Command):
    help = "Prepares VOMES_HOME, with a generated secret key, and brings the database up to date."
    needs_installation = False

    def handle(self, *args: Any, **options: Any) -> None:
        prepare_home()
        super().handle(*args, **options)
