"""What the apps above this one may react to. Each is sent inside the transaction of the change."""

from django.dispatch import Signal

# vo, members: they have just joined, or come back.
members_admitted = Signal()

# actor, membership, reason, event: one of suspended, restored, renewed, left or removed.
membership_changed = Signal()

# vo, member: they have joined by an administrator's own decision.
invitation_accepted = Signal()

# actor, vo: it has just been closed.
vo_closed = Signal()
