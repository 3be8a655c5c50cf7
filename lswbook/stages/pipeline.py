"""The one way from a user's series to a `Forecast`.

The series passes down a list of stages, a method forecasts the plain array that comes out, and its
distribution passes back up. An option that every method takes is a stage here, and nowhere else.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TypeAlias, TypedDict, Unpack

import numpy as np

from lswbook.core.checks import Floats, check_choice, check_horizon, check_integer
from lswbook.core.errors import DoubtWarning, InputError, warn
from lswbook.core.exact import continue_exactly
from lswbook.core.fit import Fit
from lswbook.core.forecast import Forecast
from lswbook.core.history import History, SeriesLike, as_history, require_length
from lswbook.core.period import seasonal_period
from lswbook.stages.doubts import about_last_value, about_period
from lswbook.stages.floor import Floor, Lower
from lswbook.stages.gaps import (
    FILLS,
    NO_PERIOD,
    Fill,
    describe_fill,
    fill_history,
    fill_values,
    refilled,
    whole_period,
)
from lswbook.stages.stage import Stage, noted

Method: TypeAlias = Callable[[Floats, int], Fit]


class SharedOptions(TypedDict, total=False):
    """The options that every method takes. `lswbook.forecast` describes them."""

    lower: Lower
    fill: Fill | None


SHARED_OPTIONS = tuple(SharedOptions.__annotations__)


class Pipeline:
    """One forecast in the making: the checked series and horizon, and the shared options.

    Parameters
    ----------
    method : str
        The method's name in `METHODS`.
    y, h
        As the user gave them.
    minimum : int
        The fewest values that the method needs.
    """

    def __init__(
        self, method: str, y: SeriesLike, h: int, minimum: int, /, **shared: Unpack[SharedOptions]
    ) -> None:
        for name in shared:
            check_choice(name, f"option of method {method!r}:", SHARED_OPTIONS)
        self.method, self.subject = method, f'Method "{method}"'
        self.fill = shared.get("fill")
        if self.fill is not None:
            # The method has yet to give its period, so a seasonal fill starts from the dates'.
            check_choice(self.fill, "fill", FILLS)
            known = y.fill_period if isinstance(y, History) else None
            y = fill_history(y, "linear")[0]
            y = refilled(y, self.fill, known or seasonal_period(y.timeline))
        self.history, self.h = as_history(y, minimum, self.subject), check_horizon(h)
        if self.history.observed is not None:
            observed = int(self.history.observed.sum())
            require_length(observed, minimum, f"{self.subject}, not counting filled values,")
        self.given_periods: list[float] = []
        self.history.timeline.require_future(self.h)
        self.floor = Floor(shared.get("lower", "auto"), by_default=method == "adaptive")
        self.doubts: list[str] = []
        self.period: float | None = None  # as far as the summary tests the residuals

    def use_period(self, period: float) -> None:
        """Take a period that the user gave, and doubt it if the dates tell another story."""
        self.period = max(period, self.period or 1)
        self.doubts += about_period(period, self.history.timeline)
        self.given_periods.append(period)
        self.fill_by(whole_period(sorted(self.given_periods)))

    def fill_by(self, period: int | None) -> None:
        """Make a seasonal fill follow this period. It replaces ``history``."""
        if self.fill == "seasonal" and period:
            self.history = refilled(self.history, self.fill, period)

    def refill(self, array: Floats) -> Floats:
        """Return a copy whose rows at the series' gaps are filled by the same rule.

        Row 0 belongs to the first value. Rows after the last value are left as they are.
        """
        past, result = self.history, np.array(array, float)
        if past.observed is not None:
            for column in np.atleast_2d(result[: len(past)].T):
                column[:] = fill_values(column, past.observed, past.fill, past.fill_period)
        return result

    def require_period(self, period: int | None, periods: int = 3, extra: int = 0) -> int:
        """Return the period, given or read from the dates, of a series that holds enough of them."""
        if period is None:
            self.period = found = seasonal_period(self.history.timeline)
        else:
            self.use_period(found := check_integer(period, "period", 2))
        if found is None:
            raise InputError(
                f"{self.subject} needs the seasonal period, and the series' index does not tell it. "
                "Pass the number of values in one cycle, such as period=12 for monthly data."
            )
        needed = periods * found + extra
        require_length(len(self.history), needed, f"{self.subject}, with a period of {found},")
        return found

    def run(self, stages: Iterable[Stage], method: Method, *, exact: bool = True) -> Forecast:
        """Forecast by ``method(x, h)``, between the stages.

        With ``exact``, a perfectly predictable series is continued, and reaches no stage or method.
        """
        values = self._checked_values()
        fit = continue_exactly(values, self.h) if exact else None
        if fit is None:
            fit = pass_through(values, self.h, stages, method)
        with np.errstate(over="ignore", invalid="ignore"):
            fit = self.floor.undo(fit)
            point, std_err = fit.distribution.point, fit.distribution.std_err
        if not (np.isfinite(point).all() and np.isfinite(std_err).all()):
            raise InputError(
                "The forecast grows beyond the largest floating-point number. "
                "Use a shorter horizon, or larger units."
            )
        if (observed := self.history.observed) is not None:
            residuals = np.where(self.history.scored(len(fit.residuals)), fit.residuals, np.nan)
            note = describe_fill(str(self.history.fill), observed)
            fit = noted(replace(fit, residuals=residuals), note)
        doubts = (*self.doubts, *fit.doubts)
        if not any(doubt.startswith("The last value") for doubt in doubts):
            doubts += about_last_value(values, fit.residuals)
        for doubt in doubts:
            warn(doubt, DoubtWarning)
        if doubts:
            fit = replace(fit, doubts=doubts)
        return Forecast._from_fit(fit, self.history, self.method, self.period)

    def _checked_values(self) -> Floats:
        """Set the floor by the observed values. Under one, no filled value is the lowest."""
        past = self.history
        evidence = self.floor.apply(past.evidence())
        if past.fill == "seasonal":
            if past.fill_period is None:
                raise InputError(NO_PERIOD)
            if self.floor.lower is not None or self.floor.by_default:
                values = np.maximum(past.values, evidence.min())
                values.flags.writeable = False
                self.history = replace(past, values=values)
        return self.history.values


def pass_through(values: Floats, h: int, stages: Iterable[Stage], method: Method) -> Fit:
    """Pass a series down the stages to a method, and its forecast back up.

    Each stage is taken only after the last has been applied, so a generator may choose as it goes.
    """
    applied = []
    for stage in stages:
        values = stage.apply(values)
        applied.append(stage)
    fit = method(values, h)
    if fit.shocks is None:
        fit = replace(fit, shocks=fit.residuals)
    with np.errstate(over="ignore", invalid="ignore"):  # the caller reports an overflow
        for stage in reversed(applied):
            fit = stage.undo(fit)
    return fit
