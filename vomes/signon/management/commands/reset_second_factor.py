from argparse import ArgumentParser
from typing import Any

from vomes.commands import VomesCommand
from vomes.errors import Refusal
from vomes.members.accounts import find_account
from vomes.members.actors import COMMAND_LINE
from vomes.members.texts import clean_email
from vomes.signon.second_factor import reset_second_factor


class Command(VomesCommand):
    help = "Turn off the one-time codes of someone who has lost both their device and their recovery codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL")

    def handle(self, *args: str, **options: Any) -> None:
        account = find_account(clean_email(options["email"]))
        if account is None:
            raise Refusal(f"No account has the email {options['email']}.")
        reset_second_factor(COMMAND_LINE, account)
        self.stderr.write(f"{account.email} can now sign in without a code.", self.style.SUCCESS)
