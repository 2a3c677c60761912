from datetime import timedelta

from django.utils import timezone

# Whole seconds survive the way through a float, and rounding up keeps day 0 after all that came before.
SECOND = timedelta(seconds=1)


class Calendar:
    """Stops the clock on day 0, and moves it by days."""

    def __init__(self, time_machine):
        self.start, self._time_machine = timezone.now().replace(microsecond=0) + SECOND, time_machine
        self.go_to(0)

    def day(self, number):
        return self.start + timedelta(days=number)

    def go_to(self, number):
        self._time_machine.move_to(self.day(number), tick=False)
