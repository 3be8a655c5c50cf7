"""The stage that takes a square root or a logarithm, and maps the distribution back."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.distribution import Bent
from lswbook.core.fit import Fit
from lswbook.core.scaling import scale_by_power_of_two
from lswbook.stages.stage import Stage, noted


def transformed(y: Floats, power: float) -> Floats:
    """Return log y for the power 0, and otherwise y to that power, with the sign of y."""
    if power == 0:
        return np.log(y, out=np.full(np.shape(y), -np.inf), where=y > 0)
    return y if power == 1 else np.copysign(np.abs(y) ** power, y)


def untransformed(x: Floats, power: float) -> Floats:
    """Undo `transformed`."""
    if power == 0:
        return np.exp(x)
    if power == 0.5:
        return x * np.abs(x)
    return x if power == 1 else np.copysign(np.abs(x) ** (1 / power), x)


@dataclass(frozen=True)
class Untransformed(Bent):
    """The law of y, given that of the transformed y / unit. Quantiles map to quantiles."""

    power: float
    unit: float

    def at(self, scores: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self.unit * untransformed(self.base.at(scores), self.power)

    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        return self.base.scores(transformed(values / self.unit, self.power), strictly)


class Transform(Stage):
    """Raise the series to the power that ``choose`` picks for it: 1, 1/2, or 0 for the logarithm."""

    def __init__(self, choose: Callable[[Floats], float]) -> None:
        self.choose = choose

    def apply(self, values: Floats) -> Floats:
        values, self.unit = scale_by_power_of_two(values)
        self.power = self.choose(values)
        self.values = transformed(values, self.power)
        return self.values

    def back(self, x: Floats) -> Floats:
        """Return transformed values to the units of the series."""
        with np.errstate(over="ignore"):
            return self.unit * untransformed(x, self.power)

    def undo(self, fit: Fit) -> Fit:
        outcomes = self.values[len(self.values) - len(fit.residuals) :]
        outcomes, forecasts = self.back(np.array([outcomes, outcomes - fit.residuals]))
        # Each part becomes what it adds, in the series' units, to the parts before it.
        added = self.back(np.array(list(accumulate(fit.parts.values()))))
        added[1:] -= added[:-1].copy()
        parts = dict(zip(fit.parts, added, strict=True))
        fit = fit.but(
            distribution=Untransformed(fit.distribution, self.power, self.unit),
            residuals=outcomes - forecasts,
            parts=parts,
        )
        if self.power == 1:
            return fit
        name = "logarithm" if self.power == 0 else "square root"
        return noted(
            fit, f"Worked on the {name} of the series, so the point forecasts are medians."
        )
