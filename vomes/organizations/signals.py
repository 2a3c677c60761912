"""What the apps above this one may react to. Each is sent inside the transaction of the change."""

from django.dispatch import Signal

# actor, membership, reason, event: one of admitted, suspended, restored, renewed, left or removed.
membership_changed = Signal()

# actor, vo: it has just been closed.
vo_closed = Signal()
