from typing import Any

from django.conf import settings
from django.core.management.commands import migrate

from vomes.commands import VomesCommand
from vomes.members.setup import first_operator_notice
from vomes.operations.home import prepare_home


class Command(VomesCommand, migrate.Command):
    help = "Prepares VOMES_HOME, with a generated secret key, and brings the database up to date."
    needs_installation = False

    def handle(self, *args: Any, **options: Any) -> None:
        prepare_home()
        super().handle(*args, **options)
        is_whole = not (options["app_label"] or options["plan"] or options["check_unapplied"])
        # Without a public address the link would lead nowhere. `serve` prints it once it listens.
        if is_whole and options["verbosity"] and settings.VOMES_URL_IS_SET:
            self.stdout.write(first_operator_notice(), ending="")
