import secrets
from typing import Any

from django.conf import settings
from django.db import transaction

from committees.simulation.demo import story
from vomes.commands import VomesCommand
from vomes.errors import Refusal
from vomes.members.models import Account, Member


class Command(VomesCommand):
    help = "Fill the demo's home with a simulated CI, once, and print new passwords for it."

    @transaction.atomic
    def handle(self, **_: Any) -> None:
        if not settings.VOMES_DEMO:
            raise Refusal("Simulated people never go into a real installation. Run `serve --demo`.")
        if not Member.objects.exists():
            self.stderr.write("Simulating twelve weeks of a small CI...", style_func=str)
            story.fill()
        self.stdout.write("\nAll people and jobs in this demo are simulated. Sign in as:\n")
        for role, email in story.LOGINS.items():
            for account in Account.objects.filter(email=email):
                account.set_password(password := secrets.token_urlsafe(9))
                account.save(update_fields=["password"])
                self.stdout.write(f"  {role:<17} {email:<27} {password}")
        self.stdout.write("")
