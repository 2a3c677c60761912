from vomes.operations.background import periodic
from vomes.organizations.reminders import send_reminders


@periodic("remind_members", seconds=3600)
def remind_members() -> None:
    send_reminders()
