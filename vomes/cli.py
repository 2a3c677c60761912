"""The `vomes` command, which is also `manage.py`."""

import io
import os
import signal
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vomes.settings")
    if sys.argv[1:2] == ["serve"] and "--demo" in sys.argv:
        os.environ["VOMES_DEMO"] = "1"  # Spares `serve` from starting again with the demo's settings.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # Names must survive whatever locale cron has.
    try:
        # Django would set a wrong setting aside, and then complain of an unknown command.
        settings.INSTALLED_APPS  # noqa: B018
        execute_from_command_line()
        sys.stdout.flush()
    except ImproperlyConfigured as error:
        sys.exit(f"CommandError: {error}")
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would try to flush once more on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(128 + signal.SIGPIPE)
