"""What the apps above this one may react to. Each is sent inside the transaction of the change."""

from django.dispatch import Signal

# member_ids: all who gained or lost a login, and with it a history, or for whom one now counts in every VO.
logins_moved = Signal()

# member: their email has just been confirmed.
email_confirmed = Signal()

# member: one of their claims has been made, confirmed, rejected or withdrawn.
claims_changed = Signal()

# survivor, absorbed: two members are about to become one. Rows that both have can be reconciled now;
# afterwards the survivor's row stands and the other is dropped.
members_merging = Signal()

# member: their personal data is about to be erased. A receiver may raise Refusal.
member_erasing = Signal()
