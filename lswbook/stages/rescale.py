"""The stage that gives a method a series of mean zero and mean square one."""

from __future__ import annotations

import numpy as np

from lswbook.core.checks import Floats, check_flag
from lswbook.core.distribution import Gaussian
from lswbook.core.fit import Fit
from lswbook.core.quick import mean
from lswbook.core.scaling import scale_by_power_of_two
from lswbook.stages.difference import Difference
from lswbook.stages.stage import Stage, gaussian_of


class Rescale(Stage):
    """Replace y by (y - mean) / scale.

    The mean is taken to be zero without ``center``, and ``after`` a difference whose drift has ended.
    """

    def __init__(self, center: bool, after: Difference | None = None) -> None:
        self.center, self.after = check_flag(center, "center"), after

    def apply(self, values: Floats) -> Floats:
        values, unit = scale_by_power_of_two(values)
        center = self.center and not (self.after and self.after.drift_ended)
        level = mean(values) if center else 0.0
        values = values - level
        scale = float(np.sqrt(values @ values / len(values))) or 1.0
        self.mean, self.scale = level * unit, scale * unit
        return values / scale

    def undo(self, fit: Fit) -> Fit:
        return in_units(fit, self.scale, self.mean)


def in_units(fit: Fit, scale: float, mean: float = 0.0) -> Fit:
    """Turn a forecast of x into one of ``mean + scale * x``."""
    standard = gaussian_of(fit)
    parts = {name: scale * part for name, part in fit.parts.items()}
    if "level" in parts:
        parts["level"] += mean
    return fit.but(
        distribution=Gaussian(mean + scale * standard.centre, standard.errors.scaled(scale)),
        residuals=scale * fit.residuals,
        parts=parts,
    )
