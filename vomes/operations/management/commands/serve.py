import os
import socket
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.db import connection

from vomes.commands import VomesCommand
from vomes.members.setup import first_operator_notice
from vomes.operations import serving
from vomes.operations.home import create_tables, prepare_home, store_address
from vomes.operations.supervisor import GRACE_SECONDS, Supervisor
from vomes.operations.web_server import holding_back_web_server


class Command(VomesCommand):
    help = "Migrates, then runs the web server, the Celery workers and beat until stopped."
    needs_installation = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")
        parser.add_argument("--host", default="127.0.0.1", help="the address to listen on; default 127.0.0.1")
        parser.add_argument(
            "--demo", action="store_true", help="run a simulated installation, in a home of its own"
        )

    def handle(self, *, host: str, port: int, demo: bool, **options: Any) -> None:
        if demo and not settings.VOMES_DEMO:
            # The settings have been read already, so the demo's take a fresh start.
            os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], os.environ | {"VOMES_DEMO": "1"})
        with serving.listen(host, port) as listener, Supervisor(listener.fileno()) as supervisor:
            self._prepare_home(listener)
            # The web server imports the code meanwhile, and answers only once the database is ready.
            with holding_back_web_server():
                supervisor.start(serving.web_server(listener))
                self._prepare_database()
            self._supervise(supervisor, listener)

    def _prepare_home(self, listener: socket.socket) -> None:
        self.tell(f"Preparing {settings.VOMES_HOME}")
        if os.geteuid() == 0:
            self.tell("Running as root. Give a real installation a user of its own.")
        prepare_home()
        if not settings.VOMES_URL_IS_SET:
            store_address(f"http://{serving.local_address(listener)}")
        serving.prepare_environment()

    def _prepare_database(self) -> None:
        if settings.VOMES_DEMO and not connection.introspection.table_names():
            create_tables()
        else:
            call_command("migrate", verbosity=0, interactive=False)
        if settings.VOMES_DEMO:
            call_command("fill_demo")

    def _supervise(self, supervisor: Supervisor, listener: socket.socket) -> None:
        greeting = _greeting()
        connection.close()
        supervisor.start(serving.workers())
        for _ in supervisor.watch():
            if greeting and serving.answers(listener):
                self.stdout.write(greeting)
                self.stdout.flush()
                greeting = ""
        self.tell(f"Stopping, which takes up to {GRACE_SECONDS} seconds.")


def _greeting() -> str:
    mail = (
        ""
        if settings.VOMES_SMTP
        else "No mail is sent without EMAIL_URL. The operator reads it under Outbox.\n"
    )
    return f"{first_operator_notice()}{mail}VOMES is running at {settings.VOMES_URL}/ (Ctrl-C stops it)"
