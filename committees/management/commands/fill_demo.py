import secrets
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db import transaction

from committees.simulation.demo import story
from vomes.commands import VomesCommand
from vomes.errors import Refusal
from vomes.members.models import Account, Member


class Command(VomesCommand):
    help = "Fill the demo's home with a simulated installation, once, and print new passwords for it."

    @transaction.atomic
    def handle(self, **_: Any) -> None:
        if not settings.VOMES_DEMO:
            raise Refusal("Simulated people never go into a real installation. Run `serve --demo`.")
        passwords = {role: secrets.token_urlsafe(9) for role in story.LOGINS}
        # Hashing is slow by design, and another core can do it meanwhile.
        with ThreadPoolExecutor(1) as pool:
            hashes = pool.map(make_password, passwords.values())
            if not Member.objects.exists():
                self.tell("Simulating twelve weeks of a small cyberinfrastructure...")
                story.fill()
        self.stdout.write("\nAll people and jobs in this demo are simulated. Sign in as:\n")
        for (role, email), hashed in zip(story.LOGINS.items(), hashes, strict=True):
            if Account.objects.filter(email=email).update(password=hashed):
                self.stdout.write(f"  {role:<17} {email:<27} {passwords[role]}")
        self.stdout.write("")
