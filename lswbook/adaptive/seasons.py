"""The stage that removes a seasonal pattern for each period that shows one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.adaptive.pattern import Pattern, enough_for, find_pattern
from lswbook.core.checks import Floats
from lswbook.core.distribution import Gaussian
from lswbook.core.fit import Fit
from lswbook.core.forecast_errors import SeasonalErrors
from lswbook.stages.stage import Stage, gaussian_of, noted

STRONG_EVIDENCE = 3.0  # what each period after the shortest needs


def listed(periods: Sequence[float], conjunction: str = "and") -> str:
    """Write periods as a summary shows them."""
    numbers = f" {conjunction} ".join(f"{period:.5g}" for period in periods)
    return f"period{'s' * (len(periods) > 1 and conjunction == 'and')} {numbers}"


class Seasons(Stage):
    """Subtract the patterns, and add them to the forecast. ``periods`` must be increasing."""

    def __init__(self, periods: Sequence[float], constants: Constants) -> None:
        self.periods, self.constants = periods, constants
        self.patterns: list[Pattern] = []
        self._fitted_to: Floats | None = None

    def left_out(self, values: Floats) -> Floats:
        """Adjust each value by the patterns of the other periods, so that an outlier stands out."""
        self._fit(values)
        return values - sum(pattern.left_out for pattern in self.patterns)

    def apply(self, values: Floats) -> Floats:
        self._fit(values)
        return values - sum(pattern.past for pattern in self.patterns)

    def _fit(self, values: Floats) -> None:
        self.periods = [period for period in self.periods if enough_for(period, len(values))]
        if values is self._fitted_to or not self.periods:
            return
        c, (shortest, *longer), remainder = self.constants, self.periods, values
        self._fitted_to, self.patterns = values, []
        if longer:
            # A drifting daily pattern would chase the weekends. So hold it fixed, fit the longer
            # periods to what it leaves, and only then let it drift.
            held = find_pattern(values, shortest, c.season_evidence, c, fixed=True)
            steadier = replace(c, season_prior=c.long_prior)
            for period in longer:
                rest = remainder - held.past if held else remainder
                if pattern := find_pattern(rest, period, STRONG_EVIDENCE, steadier):
                    self.patterns.append(pattern)
                    remainder = remainder - pattern.past
        if pattern := find_pattern(remainder, shortest, c.season_evidence, c):
            self.patterns.insert(0, pattern)

    def undo(self, fit: Fit) -> Fit:
        found = [pattern.period for pattern in self.patterns]
        if unused := [period for period in self.periods if period not in found]:
            fit = noted(fit, f"Found no clear seasonal pattern with {listed(unused, 'or')}.")
        if not found:
            return fit
        adjusted = gaussian_of(fit)
        centre, errors, parts = adjusted.centre, adjusted.errors, dict(fit.parts)
        for pattern in self.patterns:
            future, variances = pattern.ahead(len(centre))
            centre = centre + future
            errors = errors + SeasonalErrors(variances, round(pattern.period))
            parts[listed([pattern.period])] = np.append(pattern.past, future)
        fit = fit.but(distribution=Gaussian(centre, errors), parts=parts)
        return noted(fit, f"Removed the seasonal pattern, with {listed(found)}, and added it back.")
