"""The stage that takes outliers and level shifts out of the past, and weighs a jump at its end."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.core.checks import Floats, Integers
from lswbook.core.correlation import lag_one_correlation
from lswbook.core.distribution import Bent, Gaussian
from lswbook.core.fit import Fit
from lswbook.core.forecast_errors import ErrorModel, SeasonalErrors
from lswbook.core.history import History, Mask
from lswbook.core.quick import diff, median
from lswbook.core.timeline import describe_label
from lswbook.stages.stage import Stage, noted

FEWEST = 8  # a shorter series does not show what a usual step is
REACH = 3  # of the running median on each side, and so the longest patch of outliers
NEAR, TRIMMED = 24, 6  # a usual step is the mean of so many nearby, less the largest one in so many
PASSES = 3
RECENT = 200  # values that tell what becomes of a shock


@dataclass(frozen=True)
class Jumps:
    """What is to be taken from each value: as an outlier, for a later shift, or as a last jump."""

    outliers: Floats
    shifts: Floats
    ending: Floats

    def total(self) -> Floats:
        """Return all that is taken from each value."""
        return self.outliers + self.shifts + self.ending

    def storm(self) -> float:
        """Return the size of the last few values' jumps if there are several alike, and else 0.

        That is no slip and no single shift: the variance has risen.
        """
        sizes = np.abs(np.append(self.outliers[-REACH - 1 :], np.diff(self.ending)))
        alike = sizes[sizes > sizes.max() / 10]
        return float(alike.mean()) if len(alike) > 1 else 0.0

    def __add__(self, other: Jumps) -> Jumps:
        return Jumps(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )


def usual_step(sizes: Floats, times: Integers, period: int) -> Floats:
    """Return the usual size of a step at these times, from ``sizes[t]`` = |x[t + 1] - x[t]|.

    It is the largest of four measures: before, just before, after, and in the same season. So a
    stretch or a season that is merely noisier is not mistaken for outliers.
    """
    near = min(NEAR, len(sizes) - 1)
    mirrored = np.concatenate([sizes, sizes[-2:0:-1]])  # repeated, this reflects at both ends
    starts = np.array([times - near - 1, times + 1])
    windows = mirrored.take(starts[..., None] + np.arange(near), mode="wrap")
    latest, kept = median(windows[0, :, -3:].T), near - max(near // TRIMMED, 2)
    windows.sort()
    # A swing that builds up is no outlier, however quiet the series was before it.
    usual = np.maximum(windows[..., :kept].sum(axis=2).max(axis=0) / kept, latest)
    if period > 1 and len(sizes) >= 4 * period:
        rows = sizes[len(sizes) % period :].reshape(-1, period)
        by_season = median(rows)
        usual = np.maximum(usual, by_season[(times - 1 - len(sizes)) % period])
    return np.asarray(usual)


def find_jumps(
    x: Floats, period: int, constants: Constants, seen: Mask | None = None
) -> Jumps | None:
    """Find the values and the steps that are over ``constants.jump`` usual steps out of line.

    Values that were not ``seen`` set neither the line nor the usual step, and start no shift.
    """
    n, drift = len(x), median(diff(x))
    x = x - drift * np.arange(n)
    sizes = np.abs(diff(x))
    largest, seen = sizes.max(), np.ones(n, bool) if seen is None else seen
    if not (real := seen[1:] & seen[:-1]).all():
        if real.sum() < FEWEST:
            return None
        sizes = np.interp(np.arange(n - 1), np.flatnonzero(real), sizes[real])
    typical, rounding = float(median(sizes)), 1e-12 * np.abs(x).max()
    if still := typical <= rounding:  # most steps are nil, so judge by the others, less two
        moves = np.sort(sizes[sizes > rounding])[:-2]
        typical = float(median(moves)) if moves.size else rounding
    if largest <= constants.jump * typical:
        return None
    # Patterns fitted to a huge outlier leave echoes of it. A later pass sees to the small fry.
    least = max(constants.jump * typical, largest / 10)

    def excess(departures: Floats) -> Floats:
        """Keep the departures that are jumps, less the part of them that the series retains."""
        times, found = np.flatnonzero(np.abs(departures) > least), np.zeros(n)
        if not times.size:
            return found
        usual, size = (
            np.maximum(usual_step(sizes, times, period), typical),
            np.abs(departures[times]),
        )
        beyond = (size > constants.jump * usual) * (size - constants.jump_kept * usual)
        found[times] = np.copysign(beyond, departures[times])
        return found

    # Repeating the last value lets a jump at the end through the median, as if it were a shift.
    known = x[seen]
    padded = np.concatenate([known[REACH:0:-1], known, np.full(REACH, x[-1])])
    level = median([padded[k : k + len(known)] for k in range(2 * REACH + 1)])
    if len(known) < n:
        level = np.interp(np.arange(n), np.flatnonzero(seen), level)
    outliers = excess(x - level)
    x = np.where(outliers != 0, level, x)
    steps = excess(np.concatenate([[0], diff(x) * real]))
    shifts, ending = np.zeros((2, n))
    for t in np.flatnonzero(steps):
        change = median(x[t : t + NEAR]) - median(x[max(t - NEAR, 0) : t])
        stayed = abs(change / (x[t] - x[t - 1]) - 1) < 1 / 3
        if t > n - REACH and (level[-1] - level[t - 1]) / steps[t] > 0.5:
            ending[t:] += steps[t]
        elif t <= n - REACH and stayed and not still:
            shifts[:t] -= change
    jumps = Jumps(outliers, shifts, ending)
    return jumps if jumps.total().any() else None


def _swings_back(x: Floats) -> bool:
    """Say whether a rise is clearly followed by a fall. The experts then know best what a jump means."""
    recent = x[-RECENT:] - x[-RECENT:].mean()
    return bool(lag_one_correlation(recent) < -4 / np.sqrt(len(recent)))


@dataclass(frozen=True)
class MayLast(Bent):
    """A forecast to which a jump is added if it lasts.

    The share that lasts rises from 0 to 1 as the normal score, taken towards the jump, goes from
    half below ``threshold`` to half above. Whether it lasts is one question for all the steps, so
    ``dependence`` ties them together more closely than the base does.
    """

    jump: float
    threshold: float
    dependence: Gaussian

    @property
    def gaussian(self) -> Gaussian:
        return self.dependence

    def at(self, scores: Floats) -> Floats:
        share = np.clip(np.sign(self.jump) * scores - self.threshold + 0.5, 0, 1)
        return np.asarray(self.base.at(scores) + self.jump * share)

    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        # `at` is linear in three pieces, so its inverse is the middle one of three lines.
        none, whole = self.base.scores(values), self.base.scores(values - self.jump)
        ramp = self.base.scores(values - self.jump * (0.5 - self.threshold))
        ramp = ramp / (1 + abs(self.jump) / self.base.std_err)
        return np.asarray(np.median([none, ramp, whole], axis=0))


class Outliers(Stage):
    """Clean the series, and put what was removed back into the residuals and the distribution.

    Jumps are sought in ``adjust(values)``, which takes the seasons out. Without ``shifts``, the
    level of the past is left where it is.
    """

    def __init__(
        self,
        history: History,
        adjust: Callable[[Floats], Floats],
        period: int,
        shifts: bool,
        constants: Constants,
    ) -> None:
        self.history, self.adjust, self.period = history, adjust, period
        self.shifts, self.constants = shifts, constants
        self.jumps: Jumps | None = None
        self.storm = 0.0

    def apply(self, values: Floats) -> Floats:
        cleaned, self.seen = values, self.history.seen(len(values))
        for _ in range(PASSES if len(values) >= FEWEST else 0):
            self.adjusted = self.adjust(cleaned)
            if (found := find_jumps(self.adjusted, self.period, self.constants, self.seen)) is None:
                break
            found = replace(found, shifts=found.shifts * self.shifts)
            self.jumps = found if self.jumps is None else self.jumps + found
            cleaned = values - self.jumps.total()
        if (jumps := self.jumps) is None:
            return cleaned
        # The experts are shown the end of a storm. If the series swings back, they are shown a last
        # jump too, and know better than we what follows either.
        storm = replace(jumps, outliers=jumps.outliers * self.seen).storm()
        swings = _swings_back(self.adjusted[: -REACH - 1])
        if not (swings or (storm and jumps.ending[-1])):
            return cleaned
        earlier = np.arange(len(values)) < len(values) - REACH - 1
        outliers = jumps.outliers * earlier if storm else jumps.outliers
        self.jumps, self.storm = Jumps(outliers, jumps.shifts, 0 * values), storm * (not swings)
        return values - self.jumps.total()

    def undo(self, fit: Fit) -> Fit:
        if (jumps := self.jumps) is None or fit.shocks is None:
            return fit
        base, moves = fit.distribution.gaussian, np.diff(jumps.shifts, prepend=jumps.shifts[0])
        outliers = jumps.outliers * self.seen  # a filled value may be pulled in, but is no outlier
        noise = (self.storm / 2) ** 2
        if median(np.abs(np.diff(self.adjusted, 2))) < 1e-12:
            noise += np.mean(outliers**2)  # its outliers were all the noise that it had
        if noise:
            extra = SeasonalErrors.independent(len(base.centre)).scaled(np.sqrt(noise))
            base = Gaussian(base.centre, base.errors + extra)
        surprises = (jumps.outliers + moves + jumps.ending)[-len(fit.residuals) :]
        level = fit.parts["level"] + np.append(jumps.shifts, 0 * base.centre)
        fit = fit.but(
            distribution=base,
            residuals=fit.residuals + surprises,
            shocks=fit.shocks + surprises / base.std_err[0],
            parts={**fit.parts, "level": level},
        )
        if moves.any():
            fit = noted(
                fit, f"Moved the past to today's level, for {self._listed(moves, 'shift')}."
            )
        if outliers.any():
            fit = noted(fit, f"Pulled in {self._listed(outliers, 'outlier')}.")
        if self.storm:
            doubt = "The last values jump wildly. The intervals are wider for it; check the data."
            return fit.but(doubts=(*fit.doubts, doubt))
        return self._weigh_ending(fit, jumps.ending) if jumps.ending[-1] else fit

    def _weigh_ending(self, fit: Fit, ending: Floats) -> Fit:
        """A jump is likelier to last if the series' shocks do, and if a second value bears it out."""
        steps = np.diff(self.adjusted[-RECENT : 1 - REACH])
        steps = steps - steps.mean()
        # Steps have a lag-one correlation of -1/2 if shocks vanish at once, and of 0 if they stay.
        persistence = np.clip(1 + 2 * lag_one_correlation(steps), 0, 1)
        threshold = 1.3 - 2 * persistence - 1.5 * (ending[-2] != 0)
        base, jump = fit.distribution.gaussian, float(ending[-1])
        shared = ErrorModel.from_factors(np.full((len(base.centre), 1), abs(jump) / 3))
        tied = Gaussian(base.centre, (base.errors + shared).with_std_err(base.std_err))
        verdict = "a lasting change" if threshold < 0 else "a one-off"
        doubt = (
            f"The last value, {self.history.values[-1]:.6g}, is extreme. The forecast leans to its "
            f"being {verdict}, and the intervals allow for either. If it is a slip, correct it."
        )
        weighed = MayLast(base, jump, float(threshold), tied)
        return fit.but(distribution=weighed, doubts=(*fit.doubts, doubt))

    def _listed(self, effects: Floats, noun: str) -> str:
        times = np.flatnonzero(effects) - len(effects)
        latest = describe_label(self.history.timeline.index[times[-1]])
        count = f"1 {noun}," if len(times) == 1 else f"{len(times)} {noun}s, the latest"
        return f"{count} at {latest}"
