"""The stages for a series that stands still at its start or its end, and for its distant past."""

from __future__ import annotations

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.distribution import Gaussian
from lswbook.core.fit import Fit
from lswbook.core.forecast_errors import ErrorModel
from lswbook.core.history import History
from lswbook.core.scaling import scale_by_power_of_two
from lswbook.stages.stage import Stage, noted

FEWEST_LEFT = 12
# A run is no accident if its chance is below this: at the series' least value, and at any other.
UNLIKELY_AT_LEAST, UNLIKELY = 1e-3, 1e-6


def stalled_for(values: Floats) -> int:
    """Return the length of the run of equal values at the end, or 0 if it could be an accident."""
    if len(values) < 2 or values[-1] != values[-2]:
        return 0
    if not (moves := np.flatnonzero(values[1:] != values[:-1])).size:
        return 0
    runs = np.diff(moves, prepend=-1)
    length, earlier = len(values) - 1 - moves[-1], moves[-1] + 1
    repeat = (earlier - len(runs) + 1) / (earlier + 1)  # Laplace's rule of succession
    limit = UNLIKELY_AT_LEAST if values[-1] == values.min() else UNLIKELY
    unlikely = (length - 1) * np.log(repeat) < np.log(limit)
    return int(length) if unlikely and length >= max(3, 1.5 * runs.max()) else 0


class Recent(Stage):
    """Keep at most ``most`` values, and none from before the series began to move."""

    def __init__(self, most: int, history: History) -> None:
        self.most, self.history = most, history

    def apply(self, values: Floats) -> Floats:
        values = values[-self.most :]
        seen = self.history.seen_among(values)
        self.idle = stalled_for(seen[::-1])
        if self.idle and (len(seen) - self.idle < FEWEST_LEFT or np.ptp(seen[self.idle :]) == 0):
            self.idle = 0
        if not self.idle:
            return values
        return values[np.flatnonzero(self.history.seen(len(values)))[self.idle] :]

    def undo(self, fit: Fit) -> Fit:
        return noted(fit, f"Left out {self.idle} equal values at the start.") if self.idle else fit


class Stalled(Stage):
    """Forecast a series that has stopped moving by its last value, whatever the method says.

    Its errors are those of a random walk, with the old steps divided by the length of the stall.
    """

    def __init__(self, history: History) -> None:
        self.history = history

    def apply(self, values: Floats) -> Floats:
        self.values, self.seen = values, self.history.seen_among(values)
        self.length = stalled_for(self.seen)
        return values

    def undo(self, fit: Fit) -> Fit:
        if not self.length:
            return fit
        h, last = len(fit.distribution.point), self.values[-1]
        moving, unit = scale_by_power_of_two(self.seen[: 1 - self.length])
        step = unit * np.sqrt(np.mean(np.diff(moving) ** 2)) / self.length
        note = (
            f"The series has stood at {last:g} for {self.length} values, too long for an accident. "
            "It is taken to have stopped, and its earlier pattern is not used."
        )
        if fit.coefficients is not None:
            note += " Nor is any regressor or holiday."
        return fit.but(
            distribution=Gaussian(np.full(h, last), ErrorModel.from_psi(np.full(h, step))),
            residuals=np.diff(self.values),
            parts={},
            notes=(note,),
            doubts=(),
            coefficients=None,
        )
