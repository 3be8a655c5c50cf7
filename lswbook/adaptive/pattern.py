"""One seasonal pattern that may drift, each harmonic shrunk by as much as cross-validation asks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from math import cbrt, ceil, sqrt

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.core.checks import Floats, Integers
from lswbook.core.fourier import from_harmonics, to_harmonics
from lswbook.core.quick import mean, median, small_tables

DISCOUNTS = np.array([1.0, 0.85, 0.7, 0.55, 0.4])  # from one period to the next
MOST_PERIODS = 40
LEAST_GAIN = 0.02  # a pattern must predict at least this share of the left-out periods' variance
_TINY = 1e-20  # against a largest deviation of 1


@dataclass(frozen=True)
class Pattern:
    """A seasonal pattern at each past time, and over one period of the future.

    ``left_out`` is ``past`` as it would be without each value's own period. ``error`` is the
    variance of a future value's error, and ``drift`` what each further period adds to it.
    """

    period: float
    past: Floats
    left_out: Floats
    future: Floats
    error: float
    drift: float

    def ahead(self, h: int) -> tuple[Floats, Floats]:
        """Return the pattern at steps 1 to h, and the variances of its errors."""
        periods, seasons = _ahead(h, self.period)
        return self.future[seasons], self.error + self.drift * periods


def locate(times: Integers, period: float) -> tuple[Integers, Integers]:
    """Return the period and the season of each time. Period r starts at r * period, rounded."""
    periods = np.ceil((times + 0.5) / period).astype(int) - 1
    return periods, times - np.floor(periods * period + 0.5).astype(int)


@small_tables
def _ahead(h: int, period: float) -> tuple[Integers, Integers]:
    return locate(np.arange(h), period)


def enough_for(period: float, n: int) -> bool:
    """Say whether n values can show a pattern with this period."""
    return period >= 2 and n >= 2 * period + 2


def moving_average(y: Floats, period: float) -> Floats:
    """Return the centred mean over one period, continued to each end at the slope that it has there.

    That slope is the mean change over one period, of the half period of values at that end.
    """
    width = round(period)
    totals, half = np.zeros(len(y) + 1), width // 2
    np.add.accumulate(y - y[0], out=totals[1:])
    sums = totals[width:] - totals[:-width]
    # Moving the window on by one adds one change over a period to its sum.
    count, reach = min(half, len(sums) - 1), np.arange(1.0, half + 1)
    first, last = (sums[count] - sums[0]) / count, (sums[-1] - sums[-1 - count]) / count
    if width % 2 == 0:
        sums = (sums[1:] + sums[:-1]) / 2
    sums = np.concatenate([sums[0] - first * reach[::-1], sums, sums[-1] + last * reach])
    return np.asarray(y[0] + sums / width)


def by_period(deviations: Floats, period: float) -> tuple[Floats, Floats]:
    """Return a row for each period, the last ending at the newest value, and which entries exist."""
    times, seen, _ = _layout(len(deviations), period)
    return deviations[times] * seen, seen


@small_tables
def _layout(n: int, period: float) -> tuple[Integers, Floats, Integers]:
    """Lay out n values as a table with a row for each period.

    Return the time in each cell, which cells are filled, and the flat cell of each time.
    """
    periods, seasons = locate(np.arange(-n, 0), period)
    starts = np.floor(np.arange(periods[0], 0) * period + 0.5).astype(int)
    times = n + starts[:, None] + np.arange(ceil(period))
    seen = 1.0 * ((times >= 0) & (times < n))
    return times.clip(0, n - 1), seen, (periods - periods[0]) * ceil(period) + seasons


def evidence(rows: Floats, seen: Floats) -> float:
    """Return how clearly the periods share a pattern, as a normal score.

    Each harmonic's power in the mean period is set against its power in what is left. With no
    pattern that gives a standard exponential variable, whatever the colour of the noise. We add up
    those of the first 1, 2, 4, ... harmonics, so that a smooth pattern is not lost among the rest.
    """
    counts = seen.sum(axis=0)
    count, means = mean(counts), rows.sum(axis=0) / counts
    powers = np.abs(to_harmonics(np.concatenate([means[None], (rows - means) * seen]))[:, 1:]) ** 2
    signal, noise = count * powers[0], powers[1:].sum(axis=0)
    totals = ((count - 1) * np.log1p(signal / (noise + _TINY))).cumsum().tolist()
    sizes = {min(2**k, len(totals)) for k in range(len(totals).bit_length() + 1)}
    # A sum of j exponentials has a gamma law, whose cube root is close to normal.
    return max(3 * sqrt(j) * (cbrt(totals[j - 1] / j) - 1 + 1 / (9 * j)) for j in sizes)


def find_pattern(
    y: Floats, period: float, threshold: float, constants: Constants, *, fixed: bool = False
) -> Pattern | None:
    """Estimate the pattern, or return None unless its `evidence` is above the threshold.

    A ``fixed`` pattern may not drift.
    """
    c, deviations = constants, (y - moving_average(y, period))[-round(MOST_PERIODS * period) :]
    unit = np.abs(deviations).max()
    if unit <= 1e-12 * np.abs(y).max():
        return None
    raw, seen = by_period(deviations / unit, period)
    if evidence(raw, seen) <= threshold:
        return None
    rows = _winsorised(raw, seen, c.season_clip)

    # Predict each period from the others, with each discount. Axes: discount, period, season.
    discounts = DISCOUNTS[: 1 if fixed else None]
    others = _discounted_distances(len(rows))[: len(discounts)]
    totals, counts = others @ rows, others @ seen
    predictions = totals / counts
    slopes, gains = _cross_validate(rows, predictions * seen)
    scores = c.season_rate * gains + c.season_prior * discounts
    weights = np.exp(scores - scores.max())
    weights /= weights.sum()

    # Scale each harmonic by its slope, and average over the discounts: in three tables at once.
    with_own = (totals + c.own_value * rows) / (counts + c.own_value * seen)
    newest = (totals[:, -1:] + rows[-1]) / (counts[:, -1:] + seen[-1])
    harmonics = to_harmonics(np.concatenate([predictions, with_own, newest], axis=1))
    harmonics *= (weights[:, None] * slopes)[:, None]
    shrunk = from_harmonics(harmonics.sum(axis=0), rows.shape[1])
    left_out, past, future = shrunk[: len(rows)], shrunk[len(rows) : -1], shrunk[-1]

    count, misses = seen.sum(), (raw, seen * (raw - left_out), seen * (raw - past))
    overall, outside, inside = (np.vdot(miss, miss) / count for miss in misses)
    if outside > (1 - LEAST_GAIN) * overall:
        return None
    cells = _layout(len(deviations), period)[2]
    if len(y) > len(cells):  # values too old to be read get the oldest row
        periods, seasons = locate(np.arange(-len(y), 0), period)
        cells = (periods + len(rows)).clip(0) * rows.shape[1] + seasons
    return Pattern(
        period,
        unit * past.take(cells),
        unit * left_out.take(cells),
        unit * future,
        error=unit**2 * c.pattern_error * max(outside - inside, 0),
        drift=unit**2 * c.pattern_drift * outside * weights.dot((1 - discounts) ** 2),
    )


@cache
def _discounted_distances(count: int) -> Floats:
    """Return d^|r - s| for each discount d and periods r and s, but 0 where r = s."""
    distance = np.abs(np.subtract.outer(*[np.arange(count)] * 2))
    return np.asarray(DISCOUNTS[:, None, None] ** distance * (distance > 0))


def _winsorised(rows: Floats, seen: Floats, limit: float) -> Floats:
    """Pull each value to within ``limit`` mean deviations of its season's median."""
    if len(rows) < 4:
        return rows
    usual = median(rows[int(not seen[0].all()) :])
    reach = limit * np.vdot(seen, np.abs(rows - usual)) / seen.sum()
    return np.asarray((usual + (rows - usual).clip(-reach, reach)) * seen)


def _cross_validate(rows: Floats, predictions: Floats) -> tuple[Floats, Floats]:
    """Regress the harmonics of the rows on their left-out predictions, for each discount.

    Return the slopes, as discounts by harmonics, and each discount's gain in log likelihood.
    """
    harmonics = to_harmonics(np.concatenate([rows[None], predictions])).mT  # periods last
    cross = np.vecdot(harmonics[1:], harmonics[0]).real
    squares = np.vecdot(harmonics, harmonics).real + _TINY
    total, power = squares[0], squares[1:]
    banded = _over_band(np.concatenate([cross, power]))
    slopes = (banded[: len(cross)] / banded[len(cross) :]).clip(0, 1)
    slopes[:, 0] = 0  # a pattern has mean zero
    unexplained = np.maximum(total - 2 * slopes * cross + slopes**2 * power, 1e-12 * total) + _TINY
    return slopes, len(rows) * np.log(total / unexplained).sum(axis=1)


def _over_band(values: Floats) -> Floats:
    """Add up, for each harmonic f, the values from f / 2 to 2 f + 1. Alone it would be too noisy."""
    low, high = _bands(values.shape[1])
    totals = values[:, ::-1].cumsum(axis=1)[:, ::-1]  # from the weak end, against rounding
    return np.asarray(totals.take(low, 1) - totals.take(high, 1) + values.take(high, 1))


@small_tables
def _bands(count: int) -> tuple[Integers, Integers]:
    f = np.arange(count)
    return np.maximum(f // 2, 1), np.minimum(2 * f + 1, count - 1)
