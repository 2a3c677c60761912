from vomes.operations.background import periodic
from vomes.organizations.outlook import send_digests
from vomes.organizations.reminders import send_reminders


@periodic("remind_members", seconds=3600)
def remind_members() -> None:
    send_reminders()
    send_digests()
