"""The base of every management command."""

from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError

from vomes.errors import Refusal
from vomes.operations.home import database_trouble, disk_trouble, require_prepared


class VomesCommand(BaseCommand):
    """Turns a refusal, a full disk or a database that is out of reach into a message and a non-zero exit."""

    # The checks import every page, which a cron line should not pay for.
    requires_system_checks = []
    # False for a command that works before `migrate` has been run.
    needs_installation = True

    def execute(self, *args: Any, **options: Any) -> str | None:
        try:
            if self.needs_installation:
                require_prepared()
            return super().execute(*args, **options)
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        except OperationalError as error:
            raise CommandError(f"{database_trouble(error)} {self.aftermath()}".rstrip()) from error
        except OSError as error:
            if not (trouble := disk_trouble(error)):
                raise
            raise CommandError(f"{trouble} {self.aftermath()}".rstrip()) from error

    def aftermath(self) -> str:
        """Return what had been stored when the disk or the database failed, and what to do about it."""
        return ""

    def tell(self, progress: str) -> None:
        """Write progress to standard error, but not in the colour of an error."""
        self.stderr.write(progress, style_func=str)
