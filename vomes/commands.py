"""The base of every management command."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError

from vomes.errors import Refusal


class VomesCommand(BaseCommand):
    """Turns a refusal into a message and a non-zero exit."""

    # The checks import every page, which a cron line should not pay for.
    requires_system_checks = []

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
