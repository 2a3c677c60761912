"""The guarded method: a forecast of how often a member's own part of their next jobs will go wrong.

`model` states the model. `daily` sums jobs by day, `outages` finds bad days, and `pairs` sums the rest
by pair of members. `fit` estimates each member's `terms` from all the records, and `forecast` applies those
to a member's own jobs. `assessment` runs them in turn.
"""
