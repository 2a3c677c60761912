"""Jobs for which there is only an unvetted provider's own word."""

import numpy as np

from reputation.scoring.evidence import Flags, Integers


def ignored_reports(user: Integers, provider: Integers, is_self_reported: Flags, vetted: Integers) -> Flags:
    """Return which rows to leave out: an unvetted provider's word on a member who is known from elsewhere."""
    is_unvetted = is_self_reported.copy()
    is_unvetted[is_self_reported] = ~np.isin(provider[is_self_reported], vetted)
    if is_unvetted.any():
        about = user[is_unvetted]
        is_unvetted[is_unvetted] = np.isin(about, user[~is_unvetted]) | np.isin(about, provider[~is_unvetted])
    return is_unvetted
