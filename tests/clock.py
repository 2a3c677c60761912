from datetime import timedelta
from types import SimpleNamespace

from django.utils import timezone


class Calendar:
    """Stops Django's clock on day 0, and moves it by days."""

    def __init__(self, monkeypatch):
        self.start = self.now = timezone.now()
        # Not `timezone.now` itself, which the models hold as the default of their fields.
        monkeypatch.setattr(timezone, "datetime", SimpleNamespace(now=lambda tz: self.now))

    def day(self, number):
        return self.start + timedelta(days=number)

    def go_to(self, number):
        self.now = self.day(number)
