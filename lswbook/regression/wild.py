"""Values so far from all others that least squares would heed nothing else: slips, and codes."""

from __future__ import annotations

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.history import Mask

FEWEST_VALUES, MOST_SHARE = 20, 0.02
RANGES = 2  # a wild value lies beyond the rest by so many times their range


def wild_values(column: Floats) -> Mask:
    """Mark the few values that lie far outside the range of the rest.

    A column that mostly has one value, such as a flag or slow sales, has none.
    """
    n = len(column)
    column = column / (np.abs(column).max() or 1.0)
    distances = np.abs(column - np.median(column))
    wild = np.zeros(n, bool)
    if n >= FEWEST_VALUES and np.median(distances) > 0:
        order = distances.argsort()
        spread = np.maximum.accumulate(column[order]) - np.minimum.accumulate(column[order])
        first = n - max(int(MOST_SHARE * n), 1)
        if (leaps := np.flatnonzero(spread[first:] > (1 + RANGES) * spread[first - 1 : -1])).size:
            wild[order[first + leaps[0] :]] = True
    return wild
