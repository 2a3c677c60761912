from vomes.operations.jobs import periodic
from vomes.organizations.reminders import send_reminders


@periodic(seconds=3600)
def remind_members() -> None:
    send_reminders()
