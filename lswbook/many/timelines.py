"""Reading a set of dates once, however many series have it."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from lswbook.core.errors import InputError
from lswbook.core.history import History, as_history
from lswbook.core.timeline import Timeline


class Timelines:
    """The timelines met so far. Finding one takes a sixth of the time of a short series' forecast."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Timeline] = {}

    def checked(self, y: Any) -> Any:
        """Return a tidy, dated series as the `History` that it would become, and any other as it is."""
        if not (isinstance(y, pd.Series) and isinstance(index := y.index, pd.DatetimeIndex)):
            return y
        values, ticks = y.to_numpy(), index.asi8
        if values.dtype.kind not in "iuf" or not np.isfinite(values).all():
            return y
        key = (index.dtype, index.freq, index.name, ticks.tobytes())
        if key not in self._known:
            if not index.is_monotonic_increasing:
                return y
            try:
                self._known[key] = as_history(y).timeline
            except InputError:
                return y  # for the method to refuse, in its own words
        values = values.astype(np.float64)
        values.flags.writeable = False
        return History(values, self._known[key], y.name)
