"""Hand-written job records, and the classic recurrence spelled out as the paper gives it."""

import math

import numpy as np

from reputation.scoring.evidence import Jobs


def jobs_of(rows):
    """Rows of (user, provider, finished, requested hours, quality) and optionally the provider's fault."""
    table = np.array([(*row, False)[:6] for row in rows], dtype=float).reshape(-1, 6)
    user, provider, finished, _, quality, fault = table.T.astype(np.int64)
    return Jobs(user, provider, finished, table[:, 3] * 3600, quality, fault.astype(bool))


def by_the_paper(rows, subject, partner=None, beta=0.99, v=3.0, s=10.0):
    for user, provider, _, hours, quality, *fault in sorted(rows, key=lambda row: (row[2], row[4], row[3])):
        counts = provider == subject or (user == subject and not any(fault))
        if counts and (partner is None or {user, provider} == {subject, partner}):
            v, s = hours * quality + beta * v, hours + beta * s
    return math.sqrt(max(0, v / s))
