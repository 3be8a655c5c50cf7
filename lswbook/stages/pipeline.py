"""The one way from a user's series to a `Forecast`.

The series passes down a list of stages, a method forecasts the plain array that comes out, and its
distribution passes back up. An option that every method takes is a stage here, and nowhere else.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import TypeAlias, TypedDict, Unpack

import numpy as np

from lswbook.core.checks import Floats, check_choice, check_horizon, check_integer
from lswbook.core.errors import DoubtWarning, InputError, warn
from lswbook.core.exact import ExactPattern, continue_exactly
from lswbook.core.fit import Fit
from lswbook.core.forecast import Forecast
from lswbook.core.history import History, Mask, SeriesLike, as_history, require_length
from lswbook.core.limits import repeated
from lswbook.core.period import seasonal_period
from lswbook.regression.holiday_dates import Holidays
from lswbook.regression.user_columns import Regressors
from lswbook.stages.doubts import about_last_value, about_period
from lswbook.stages.floor import Floor, Lower
from lswbook.stages.gaps import (
    FILLS,
    NO_PERIOD,
    Fill,
    fill_history,
    fill_values,
    refilled,
    whole_period,
)
from lswbook.stages.imputation import completions
from lswbook.stages.missing import DRAWS, runs_for, with_spread_of, without_filled
from lswbook.stages.regress import Regress, design_of
from lswbook.stages.stage import Stage, noted
from lswbook.stages.transform import Transform

Method: TypeAlias = Callable[[Floats, int], Fit]
Stages: TypeAlias = Iterable[Stage] | Callable[[], Iterable[Stage]]

NOTHING_TO_EXPLAIN = "No regressor or holiday was used, for the series has nothing left to explain."


class SharedOptions(TypedDict, total=False):
    """The options that every method takes. `lswbook.forecast` describes them."""

    lower: Lower
    fill: Fill | None
    X: Regressors | None
    holidays: Holidays | None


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
        self.reruns = DRAWS  # on drawn gaps; a method that allows for gaps by itself sets 0
        self.history.timeline.require_future(self.h)
        self.floor = Floor(shared.get("lower", "auto"), by_default=method == "adaptive")
        self.doubts: list[str] = []
        self.design = design_of(shared.get("X"), shared.get("holidays"), self.history, self.h)
        self.regresses_first = True  # unless the method places `regression` among its own stages
        self._regress: Regress | None = None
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

    def regression(
        self, periods: Sequence[float] = (), transform: Transform | None = None
    ) -> Iterator[Regress]:
        """Yield the stage for ``X`` and ``holidays``, if either was given."""
        if self.design is not None:
            # A filled value holds the effects of the values that it was made from.
            design = replace(self.design, columns=self.refill(self.design.columns))
            self._regress = Regress(
                design, self.history, (*periods, *self.given_periods), transform
            )
            yield self._regress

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

    def run(self, stages: Stages, method: Method, *, exact: bool = True) -> Forecast:
        """Forecast by ``method(x, h)``, between the stages.

        With ``exact``, a perfectly predictable series is continued, and reaches no stage or method.
        A series with gaps goes through more than once, so ``stages`` is a list, or a function that
        returns them.
        """
        values = self._checked_values()
        with repeated(runs_for(self.history)):
            fit = self._predict(values, stages, method, exact)
        with np.errstate(over="ignore", invalid="ignore"):
            fit = self.floor.undo(fit)
            point, std_err = fit.distribution.point, fit.distribution.std_err
        if not (np.isfinite(point).all() and np.isfinite(std_err).all()):
            raise InputError(
                "The forecast grows beyond the largest floating-point number. "
                "Use a shorter horizon, or larger units."
            )
        doubts = (*self.doubts, *fit.doubts)
        if not any(doubt.startswith("The last value") for doubt in doubts):
            doubts += about_last_value(values, fit.residuals)
        for doubt in doubts:
            warn(doubt, DoubtWarning)
        if doubts:
            fit = fit.but(doubts=doubts)
        return Forecast._from_fit(fit, self.history, self.method, self.period)

    def _predict(self, values: Floats, stages: Stages, method: Method, exact: bool) -> Fit:
        """Forecast values that have the history's gaps, and allow for those."""

        def once(series: Floats) -> Fit:
            fit = continue_exactly(series, self.h) if exact else None
            if fit is not None:
                return fit if self.design is None else noted(fit, NOTHING_TO_EXPLAIN)
            first = self.regression() if self.regresses_first else ()
            own = stages() if callable(stages) else stages
            return pass_through(series, self.h, chain(first, own), method)

        fit, past = once(values), self.history
        if past.observed is None:
            return fit
        # If the filled series is exact, then so are the observed values, which are enough to tell.
        if self.reruns and not isinstance(fit.details, ExactPattern):
            period = self.period
            cycles = (period or 1, past.fill_period or 1, seasonal_period(past.timeline) or 1)
            cycle = next((round(cycle) for cycle in cycles if 1 < cycle <= len(past) / 2), 1)
            reruns = [once(x) for x in self._drawn(values, past.observed, cycle)]
            with np.errstate(over="ignore", invalid="ignore"):  # `run` reports an overflow
                fit, self.period = with_spread_of(fit, reruns), period
        return without_filled(fit, past)

    def _drawn(self, values: Floats, observed: Mask, cycle: int) -> list[Floats]:
        """Draw the gaps at random. What a regression explains is known, and is not drawn."""
        if self._regress is None:
            return list(completions(values, observed, cycle, self.reruns))
        effects = self._regress.in_series_units()
        effects = np.pad(effects, (len(values) - len(effects), 0))
        least = -np.inf if self.regresses_first else values[observed].min()
        return [
            np.where(observed, values, np.maximum(errors + effects, least))
            for errors in completions(values - effects, observed, cycle, self.reruns)
        ]

    def _checked_values(self) -> Floats:
        """Set the floor by the observed values. Keep the filled ones above it."""
        past = self.history
        evidence = self.floor.apply(past.evidence())
        if past.fill == "seasonal":
            if past.fill_period is None:
                raise InputError(NO_PERIOD)
            # The default method reads much into the least value: a logarithm, zeros, closed seasons.
            least = evidence.min() if self.floor.by_default else self.floor.lower
            if least is not None:
                values = np.maximum(past.values, least)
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
        if stage.leaves_no_noise and (fit := continue_exactly(values, h)):
            fit = fit.but(notes=())
            break
    else:
        fit = method(values, h)
    if fit.shocks is None:
        fit = fit.but(shocks=fit.residuals)
    with np.errstate(over="ignore", invalid="ignore"):  # the caller reports an overflow
        for stage in reversed(applied):
            fit = stage.undo(fit)
    return fit
