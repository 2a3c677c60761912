"""How one representative's judgment is stored. Released verdicts hold this layout: never change it."""

from enum import IntEnum

import numpy as np


class Source(IntEnum):
    COMPUTED = 0
    OVERRIDDEN = 1  # computed from a local reputation that they set by hand
    OPINION = 2
    OWN_CASE = 3
    ABSTAINED = 4


ROW = np.dtype(
    [("source", "u1"), ("shared", "<u4"), ("local", "<f4"), ("combined", "<f4"), ("degrees", "<f4", (3,))]
)
