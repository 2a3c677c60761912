"""What the apps above this one may react to. Each is sent inside the transaction of the change."""

from django.dispatch import Signal

# member_ids: all who gained or lost a login, and with it a history.
logins_moved = Signal()

# member: their email has just been confirmed.
email_confirmed = Signal()

# member: one of their claims has been made, confirmed or rejected.
claims_changed = Signal()
