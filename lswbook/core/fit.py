"""What a method hands back, and what the stages then carry up to the user's units."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from lswbook.core.checks import Floats
from lswbook.core.distribution import Distribution


@dataclass(frozen=True)
class Fit:
    """A forecast of a plain array, with the record of how it was made.

    Attributes
    ----------
    distribution : Distribution
    details : object
        The method's own record, which users see as it is.
    residuals : ndarray
        One-step errors, ending at the last value. NaN marks a time that has none.
    shocks : ndarray, optional
        What a bootstrap should resample, in any units. By default, the method's residuals.
    parts : mapping
        Components that add up to the series, less a remainder. Each ends at step h, and may begin
        anywhere. If there is no ``"level"``, it is what the one-step forecasts leave.
    notes : tuple of str
        What was done, a sentence each, in the order in which it was done.
    doubts : tuple of str
        What looks wrong. Each is also raised as a warning.
    review : callable, optional
        Returns further doubts that cost too much to look for until the summary is asked for. It
        must be one that pickle can store, such as a partial of a module's function.
    coefficients : DataFrame, optional
        The effects of regressors and holidays, and their standard errors.
    """

    distribution: Distribution
    details: Any = None
    residuals: Floats = field(default_factory=lambda: np.zeros(0))
    shocks: Floats | None = None
    parts: Mapping[str, Floats] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    review: Callable[[], Iterable[str]] | None = None
    coefficients: pd.DataFrame | None = None

    def but(self, **changes: Any) -> Fit:
        """Return a copy with some fields changed, in a fraction of `dataclasses.replace`'s time."""
        if unknown := changes.keys() - self.__dataclass_fields__.keys():
            raise TypeError(f"A Fit has no field {unknown.pop()!r}.")
        fit = object.__new__(Fit)
        vars(fit).update(vars(self), **changes)
        return fit
