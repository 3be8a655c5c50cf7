"""The stage for seasons in which nothing ever happens: Sundays in a shop, nights in the sunshine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lswbook.core.checks import Floats
from lswbook.core.distribution import SLIVER, Bent
from lswbook.core.fit import Fit
from lswbook.core.history import History
from lswbook.stages.stage import Stage, noted

FEWEST_PERIODS, MOST_PERIODS = 3, 20
FALSE_SHARE = 0.05  # of the seasons that look closed, chance may account for at most this share


@dataclass(frozen=True)
class Pinned(Bent):
    """A distribution squeezed, at some steps, to a sliver about one value."""

    steps: NDArray[np.bool_]
    value: float

    @property
    def _width(self) -> Floats:
        return np.maximum(SLIVER * self.base.std_err, 1e-13 * abs(self.value))

    @cached_property
    def point(self) -> Floats:
        return np.where(self.steps, self.value, self.base.point)  # for counts, the base's are means

    def interval(self, half_width: float) -> Floats:
        return np.where(self.steps, super().interval(half_width), self.base.interval(half_width))

    def at(self, scores: Floats) -> Floats:
        sliver = self.value + self._width * scores
        return np.where(self.steps, sliver, self.base.at(scores))

    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        sliver = (values - self.value) / self._width
        return np.where(self.steps, sliver, self.base.scores(values, strictly))


class Closed(Stage):
    """Find the seasons that always take the series' least value, and forecast them by it.

    On the way down, each is bridged by the last open value.
    """

    def __init__(self, periods: Sequence[float], history: History) -> None:
        self.history = history
        self.periods = [int(period) for period in periods if period == int(period)]
        self.closed: list[NDArray[np.bool_]] = []  # for each period, starting at step 1's season

    def apply(self, values: Floats) -> Floats:
        n, self.least = len(values), float(values.min())
        if np.count_nonzero(values == self.least) < FEWEST_PERIODS:
            return values
        seen, self.bridged = self.history.seen(n), np.zeros(n, bool)
        proven = seen & (values == self.least)
        idle = proven | ~seen  # a filled value neither opens a season nor closes it
        for period in self.periods:
            if (count := min(n // period, MOST_PERIODS)) < FEWEST_PERIODS:
                continue
            table = idle[n - count * period :].reshape(count, period)
            still_open = ~self.bridged[-period:]
            proofs = proven[n - count * period :].reshape(count, period).sum(axis=0)
            closed = table.all(axis=0) & still_open & (proofs >= FEWEST_PERIODS)
            if not 0 < closed.sum() < still_open.sum():
                continue
            by_chance = still_open.sum() * np.prod(table[:, still_open].mean(axis=1))
            if by_chance < FALSE_SHARE * closed.sum():
                self.closed.append(closed)
                self.bridged |= closed[np.arange(-n, 0) % period] & idle
        if not self.closed:
            return values
        last_open = np.maximum.accumulate(np.where(self.bridged, -1, np.arange(n)))
        self.filled = values[last_open[last_open >= 0]]
        self.bridged = self.bridged[last_open >= 0]
        return self.filled

    def undo(self, fit: Fit) -> Fit:
        if not self.closed:
            return fit
        point = fit.distribution.point
        steps = np.any([np.resize(closed, len(point)) for closed in self.closed], axis=0)
        drops = np.append(self.bridged, steps) * (self.least - np.append(self.filled, point))
        is_open = ~self.bridged[len(self.bridged) - len(fit.residuals) :]
        fit = fit.but(
            distribution=Pinned(fit.distribution, steps, self.least),
            residuals=fit.residuals * is_open,
            parts={**fit.parts, "closed": drops},
        )
        seasons = " and ".join(f"{closed.sum()} in every {len(closed)}" for closed in self.closed)
        return noted(
            fit, f"Found seasons that are always {self.least:g}, and kept them so: {seasons}."
        )
