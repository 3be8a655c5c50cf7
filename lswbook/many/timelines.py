"""Reading a set of dates once, however many series have it."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from lswbook.core.errors import InputError
from lswbook.core.history import History, as_history
from lswbook.core.timeline import Timeline
from lswbook.many.panel import Dated


class Timelines:
    """The timelines met so far. Finding one takes a good part of a short series' time."""

    def __init__(self) -> None:
        self._known: dict[Hashable, Timeline] = {}

    def checked(self, y: Any) -> Any:
        """Return a tidy, dated series as the `History` that it would become, and any other as it is."""
        if isinstance(y, Dated):
            return self._history(y) or y.to_series()
        if isinstance(y, pd.Series) and isinstance(y.index, pd.DatetimeIndex):
            return self._history(Dated(y.to_numpy(), y.index, y.name)) or y
        return y

    def _history(self, y: Dated) -> History | None:
        values, index = y.values, y.dates
        if values.dtype.kind not in "iuf" or not np.isfinite(values).all():
            return None
        key = (index.dtype, index.freq, index.name, index.asi8.tobytes())
        if (timeline := self._known.get(key)) is None:
            if not index.is_monotonic_increasing:
                return None
            try:
                timeline = self._known[key] = as_history(y.to_series()).timeline
            except InputError:
                return None  # for the method to refuse, in its own words
        values = values.astype(np.float64)
        values.flags.writeable = False
        return History(values, timeline, y.name)
