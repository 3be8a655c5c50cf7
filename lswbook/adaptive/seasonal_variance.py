"""The stage that gives each season its own variance."""

from __future__ import annotations

import numpy as np

from lswbook.adaptive.pattern import find_pattern, moving_average
from lswbook.adaptive.seasons import STRONG_EVIDENCE, Seasons, listed
from lswbook.core.checks import Floats
from lswbook.core.distribution import Gaussian
from lswbook.core.fit import Fit
from lswbook.core.quick import mean
from lswbook.stages.stage import Stage, gaussian_of

FEWEST_PERIODS = 4
SMALLEST_FACTOR = 0.15


class SeasonalVariance(Stage):
    """Find the seasonal pattern in the size of the noise, and stretch the errors to follow it.

    It comes just before ``seasons``, whose patterns tell it what is noise.
    """

    def __init__(self, seasons: Seasons) -> None:
        self.seasons = seasons

    def apply(self, values: Floats) -> Floats:
        self.values = values
        return values

    def undo(self, fit: Fit) -> Fit:
        constants, values = self.seasons.constants, self.values
        periods = [p for p in self.seasons.periods if len(values) >= FEWEST_PERIODS * p]
        if not periods:
            return fit
        base, adjusted = gaussian_of(fit), self.seasons.left_out(values)
        noise, h = np.abs(adjusted - moving_average(adjusted, periods[0])), len(base.centre)
        if mean(noise) <= 1e-12 * np.abs(values).max():
            return fit
        factors, found = np.ones(len(values) + h), []
        for period in periods:
            sizes = noise / mean(noise) / factors[:-h]
            if pattern := find_pattern(sizes, period, STRONG_EVIDENCE, constants, fixed=True):
                swings = constants.season_scale * np.append(pattern.past, pattern.ahead(h)[0])
                factors *= np.maximum(1 + swings, SMALLEST_FACTOR)
                found.append(period)
        if not found:
            return fit
        # Only the noise has a season. The rest of an error comes from the wandering of the level.
        share = np.minimum(constants.noise_share * np.mean(noise**2) / base.std_err**2, 1)
        relative = factors**2 / np.mean(factors[:-h] ** 2)
        stretch = np.sqrt(1 - share + share * relative[-h:])
        shocks = fit.residuals if fit.shocks is None else fit.shocks
        return fit.but(
            distribution=Gaussian(base.centre, base.errors.scaled(stretch)),
            # Otherwise the noisy seasons would pass for heavy tails as well.
            shocks=shocks / np.sqrt(1 - share[0] + share[0] * relative[-h - len(shocks) : -h]),
            notes=(*fit.notes, f"Gave each season its own variance, with {listed(found)}."),
        )
