"""The stage behind ``lower``: no forecast, quantile or path goes below a floor."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from lswbook.core.checks import Floats, check_choice, check_number
from lswbook.core.distribution import Bent, Gaussian
from lswbook.core.errors import InputError
from lswbook.core.fit import Fit
from lswbook.core.history import Mask
from lswbook.stages.stage import Stage

Lower: TypeAlias = float | Literal["auto"] | None


@dataclass(frozen=True)
class Floored(Bent):
    """The law of max(Y, lower). All that Y would put below the floor lies on it."""

    lower: float

    @cached_property
    def point(self) -> Floats:
        return np.maximum(self.base.point, self.lower)

    @cached_property
    def out_of_reach(self) -> Mask:
        """Mark the steps at which the floor is over four normal scores away."""
        return self.base.at(np.array([-4.0])) >= self.lower

    @cached_property
    def std_err(self) -> Floats:
        out_of_reach = self.out_of_reach
        if out_of_reach.all():
            return self.base.std_err
        # A forecast that lies wholly on the floor is still not a perfect prediction.
        censored = np.maximum(super().std_err, 1e-6 * self.base.std_err)
        return np.where(out_of_reach, self.base.std_err, censored)

    def at(self, scores: Floats) -> Floats:
        return np.maximum(self.base.at(scores), self.lower)

    def interval(self, half_width: float) -> Floats:
        return np.maximum(self.base.interval(half_width), self.lower)

    def scores(self, values: Floats, strictly: bool = False) -> Floats:
        possible = values > self.lower if strictly else values >= self.lower
        return np.where(possible, self.base.scores(values, strictly), -np.inf)


class Floor(Stage):
    """Check that the series keeps to its floor, and hold the forecast to it.

    "auto" means zero for a series that is never negative if ``by_default``, and otherwise none.
    """

    def __init__(self, lower: Lower, by_default: bool) -> None:
        self.by_default = by_default
        self.automatic = isinstance(lower, str) and bool(check_choice(lower, "lower", ("auto",)))
        self.lower = None if self.automatic or lower is None else check_number(lower, "lower")

    def apply(self, values: Floats) -> Floats:
        if self.automatic:
            self.lower = 0.0 if self.by_default and values.min() >= 0 else None
        elif self.lower is not None and values.min() < self.lower:
            raise InputError(
                f"lower={self.lower:g} says that the series never goes below that, but it reaches "
                f"{values.min():g}. Correct that value, or pass a lower floor."
            )
        return values

    def undo(self, fit: Fit) -> Fit:
        if self.lower is None:
            return fit
        base = fit.distribution
        if isinstance(base, Gaussian) and (base.centre - 9 * base.std_err).min() > self.lower:
            return fit  # no path will ever come near the floor
        floored = Floored(base, self.lower)
        if floored.out_of_reach.all() or base.at(np.array([-3.0])).min() >= self.lower:
            return fit.but(distribution=floored)
        note = f"Held the forecast at or above {self.lower:g}" + (
            ", since the series is never negative. lower=None lifts that."
            if self.automatic
            else "."
        )
        return fit.but(distribution=floored, notes=(*fit.notes, note))
