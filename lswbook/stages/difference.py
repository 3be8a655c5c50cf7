"""The stage that differences a series, and adds the forecasts up again."""

from __future__ import annotations

from typing import Literal, TypeAlias

import numpy as np

from lswbook.core.checks import Floats, check_choice
from lswbook.core.differencing import continue_sums
from lswbook.core.distribution import Gaussian
from lswbook.core.errors import InputError
from lswbook.core.fit import Fit
from lswbook.core.forecast_errors import ErrorModel
from lswbook.core.scaling import scale_by_power_of_two
from lswbook.stages.drift import has_levelled_off, is_lost_in_noise, is_straightening
from lswbook.stages.stage import Stage, gaussian_of, noted
from lswbook.stages.unit_root import choose_differences

Differences: TypeAlias = Literal[0, 1, 2, "auto"]
_CHOICES: tuple[Differences, ...] = (0, 1, 2, "auto")


def check_differences(differences: object) -> Differences:
    """Return 0, 1, 2 or "auto"."""
    return check_choice(differences, "differences", _CHOICES)


class Difference(Stage):
    """Replace y by (1 - B)^d y.

    After `apply`, ``count`` is d. ``drift_ended`` says that "auto" found the mean of the differences
    to belong to the past, so that it should not be carried into the forecast.
    """

    def __init__(self, differences: Differences) -> None:
        self.wanted = check_differences(differences)

    def apply(self, values: Floats) -> Floats:
        self.past = values
        if self.wanted == "auto":
            self.count, self.drift_ended = _choose(scale_by_power_of_two(values)[0])
        else:
            self.count, self.drift_ended = self.wanted, False
        try:
            with np.errstate(over="raise"):
                return np.diff(values, self.count)
        except FloatingPointError:
            raise InputError(
                "The series' changes exceed the largest floating-point number. Use larger units."
            ) from None

    def undo(self, fit: Fit) -> Fit:
        if self.count == 0:
            return fit
        changes = gaussian_of(fit)
        if not isinstance(errors := changes.errors, ErrorModel):
            raise TypeError("Only an ErrorModel can be summed over the steps.")
        for _ in range(self.count):
            errors = errors.summed()
        levels = Gaussian(continue_sums(changes.centre, self.past, self.count), errors)
        # A one-step error in a difference is the same error in the level.
        fit = fit.but(distribution=levels, parts={})
        note = f"Differenced the series {'once' if self.count == 1 else 'twice'}."
        if self.drift_ended:
            note += " The differences have lately lost their mean, so no drift was fitted."
        return noted(fit, note)


def _choose(values: Floats) -> tuple[int, bool]:
    """Return the number of differences, and whether their drift has ended."""
    count = choose_differences(values)
    levelled = count > 0 and has_levelled_off(values)
    if count < 2:
        return count, levelled
    steps = np.diff(values)
    if is_lost_in_noise(steps) or (levelled and choose_differences(steps[len(steps) // 2 :]) == 0):
        return 1, True  # only its early steps called for a second difference
    return 2, levelled or has_levelled_off(steps) or is_straightening(steps)
