"""Shortcuts for short series, on which NumPy spends more time in checks than in arithmetic."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from lswbook.core.checks import Floats

_Maker = TypeVar("_Maker", bound=Callable[..., Any])
_SMALL = 1_024


def small_tables(make: _Maker) -> _Maker:
    """Remember the arrays that a function of sizes returns, if the sizes are small.

    The arrays are then shared, so no caller may write to them.
    """
    remembered = lru_cache(maxsize=256)(make)

    @wraps(make)
    def tables(*sizes: float) -> Any:
        return (remembered if max(sizes) <= _SMALL else make)(*sizes)

    return cast("_Maker", tables)


def median(values: ArrayLike) -> Any:
    """Return the median along the first axis, which has at least one value, and no NaN."""
    ordered = np.array(values)
    ordered.sort(axis=0)
    half, odd = divmod(len(ordered), 2)
    return ordered[half] if odd else (ordered[half - 1] + ordered[half]) / 2


def mean(x: Floats) -> float:
    """Return the mean of a vector that is not empty."""
    return float(np.add.reduce(x)) / len(x)


def mean_square(x: Floats) -> float:
    """Return the mean of the squares of a vector that is not empty."""
    return float(x.dot(x)) / len(x)


def diff(x: Floats) -> Floats:
    """Return the changes along the first axis."""
    return x[1:] - x[:-1]
