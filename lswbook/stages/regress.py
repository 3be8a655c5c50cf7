"""The stage that takes out the effects of regressors and holidays, and puts them back."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from lswbook.core.checks import Floats
from lswbook.core.distribution import SLIVER, Distribution, Gaussian, Moved
from lswbook.core.fit import Fit
from lswbook.core.forecast_errors import ErrorModel, Errors, SeasonalErrors, square_root
from lswbook.core.history import History, Mask, require_length
from lswbook.core.period import calendar_cycles
from lswbook.regression.background import FEWEST_CYCLES
from lswbook.regression.calendar import calendar_design
from lswbook.regression.closures import bridged_like, closures
from lswbook.regression.design import Design
from lswbook.regression.estimate import SPARE_VALUES, estimate
from lswbook.regression.holiday_dates import Holidays
from lswbook.regression.report import Scale, coefficient_table, describe, with_error
from lswbook.regression.spans import steps_in_a_day
from lswbook.regression.uncertainty import (
    beyond_the_past,
    event_variance,
    surprises,
    wild_in_the_past,
)
from lswbook.regression.user_columns import Regressors, user_design, without_redundant
from lswbook.stages.stage import Stage
from lswbook.stages.transform import Transform

OWN_PANELS = 4  # more regressors than this share one panel among the components
DAY_STEPS, FEWEST_DAYS = 12, 14  # with so many of each, a value is set against the day before's
EXACT = 1e-9  # if the regression leaves less than this share of the series, it is all rounding


@dataclass(frozen=True)
class WithEffects(Moved):
    """A distribution moved by effects, whose errors add to the ``dependence`` between steps."""

    dependence: Gaussian

    @property
    def gaussian(self) -> Gaussian:
        return self.dependence


def with_effects(base: Distribution, effects: Floats, errors: Errors, shut: Mask) -> Distribution:
    """Add effects that have errors of their own, and squeeze the steps that are shut to a sliver.

    A Gaussian stays one, unless a step is shut.
    """
    below = base.gaussian
    both = Gaussian(below.centre + effects, below.errors + errors)
    if isinstance(base, Gaussian) and not shut.any():
        return both
    stretch = np.where(shut, SLIVER, both.std_err / below.std_err)
    return WithEffects(base, base.point, base.point + effects, stretch, both)


class Regress(Stage):
    """Subtract the effects of the design's columns, so that the method forecasts the errors.

    Parameters
    ----------
    design : Design
    history : History
        Tells which values were observed, and the cycles of the calendar.
    periods : sequence of float
        Seasonal periods beyond those of the calendar.
    transform : Transform, optional
        The stage above this one, if the series reaches it transformed.
    """

    def __init__(
        self,
        design: Design,
        history: History,
        periods: Sequence[float] = (),
        transform: Transform | None = None,
    ) -> None:
        self.design, self.history, self.transform = design, history, transform
        self.periods = sorted({*calendar_cycles(history.timeline), *(p for p in periods if p >= 2)})

    def apply(self, values: Floats) -> Floats:
        n, observed = len(values), self.history.seen(len(values))
        design = self.design.last(n)
        if self.transform is not None:  # only then does any stage lie above this one
            design = bridged_like(design, self.history.values[-n:], values, self._cycle(n))
        free = len(design.names)
        subject = f"A regression on {free} column{'s' * (free > 1)}" if free else "Fitting holidays"
        require_length(int(observed.sum()), free + SPARE_VALUES + 2, subject)
        self.design = design = without_redundant(design)
        self.past, self.future, self.left = np.zeros(n), np.zeros(design.h), values
        if not design.columns.size:
            return values

        # The user's columns are centred, so the errors keep the level of the series.
        free = len(design.names)
        self.columns, self.spreads = design.columns.copy(), np.ones(design.columns.shape[1])
        for i in range(free):
            self.columns[:, i], self.spreads[i] = _standardised(design.columns[:, i], n)
        y, self.unit = _standardised(values, n)
        self.fitted = estimate(
            y, self.columns[:n], design.terms, self.periods, observed, self._day(n)
        )
        effects = self.unit * (self.columns @ self.fitted.beta)
        self.past, self.future = effects[:n], effects[n:]
        self.left = values - self.past
        self.leaves_no_noise = bool(np.ptp(self.left / self.unit) <= EXACT * np.ptp(y))
        return np.full(n, self.left.mean()) if self.leaves_no_noise else self.left

    def in_series_units(self) -> Floats:
        """Return what the columns add to each past value, before any transformation."""
        if self.transform is None:
            return self.past
        return self.transform.back(self.left + self.past) - self.transform.back(self.left)

    def _cycle(self, n: int) -> int:
        """Return the longest whole period of which n values hold three, or 1."""
        return round(max((p for p in self.periods if p % 1 == 0 and 3 * p <= n), default=1))

    def _day(self, n: int) -> int:
        """Return the steps in a day, or 1 if they are few.

        A cause such as the weather acts over hours. Changes from one step to the next would show
        only the first of its effect.
        """
        day = steps_in_a_day(self.history.timeline)
        return day if DAY_STEPS <= day <= n / FEWEST_DAYS else 1

    def undo(self, fit: Fit) -> Fit:
        design = self.design
        notes, doubts = list(design.notes), list(design.doubts)
        if design.columns.size:
            recent = self.left[-round(max([*self.periods[:1], 5])) :]
            scale = Scale(float(np.sum(recent / len(recent))))
            if self.transform is not None:
                scale = replace(scale, power=self.transform.power, unit=self.transform.unit)
            table = coefficient_table(
                design, self.fitted.beta, self.fitted.covariance, self.spreads, scale, self.unit
            )
            said, unclear = describe(design, table, scale)
            notes = said + notes
            if unclear:
                names = ", ".join(map(repr, unclear))
                notes.append(f"No clear effect, within two standard errors of zero: {names}.")
            if self.leaves_no_noise:
                doubts.append("X explains the series exactly. Check that it is not made from it.")
            if design.names and self.periods and len(self.left) < FEWEST_CYCLES * self.periods[0]:
                doubts.append(
                    f"The series holds under {FEWEST_CYCLES} cycles of {self.periods[0]:.5g} steps, "
                    "too few to tell the effect of X from a season that they share."
                )
            if self.fitted.confounded.any():
                names = ", ".join(map(repr, compress(design.names, self.fitted.confounded)))
                notes.append(
                    "These are all trend or season, so their effects include whatever else is, "
                    f"which their standard errors leave out: {names}."
                )
            doubts += beyond_the_past(design) + wild_in_the_past(design, self.left + self.past)
            n = len(self.left)
            causes = closures(
                design, self.history.values[-n:], self.history.seen(n), self._cycle(n)
            )
            shut = np.any([np.zeros(design.h, bool), *causes.values()], axis=0)
            effects = np.where(shut, -fit.distribution.point, self.future)
            parts = self._parts(fit, table)
            if causes:
                notes.append(f"Forecast 0, as it has always been, when {' or '.join(causes)}.")
                parts["shut"] = np.append(np.zeros(n), effects - self.future)
            fit = fit.but(
                distribution=with_effects(fit.distribution, effects, self._errors(), shut),
                parts=parts,
                coefficients=table,
            )
        return fit.but(notes=(*notes, *fit.notes), doubts=(*doubts, *fit.doubts))

    def _errors(self) -> Errors:
        """The coefficients are estimates, and no event has quite the effect that it last had."""
        h, fitted = self.design.h, self.fitted
        factors = surprises(self.columns, h, fitted.weights) @ square_root(fitted.covariance)
        errors: Errors = ErrorModel.from_factors(factors)
        if (variance := event_variance(self.design, fitted)).any():
            errors += SeasonalErrors.independent(h).scaled(np.sqrt(variance))
        return errors.scaled(self.unit)

    def _parts(self, fit: Fit, table: pd.DataFrame) -> dict[str, Floats]:
        parts, free = dict(fit.parts), len(self.design.names)
        if self.leaves_no_noise:
            parts["level"] = np.append(self.left, fit.distribution.point)
        each = self.unit * self.columns * self.fitted.beta
        if free > OWN_PANELS:
            parts["regressors"] = each[:, :free].sum(axis=1)
        else:
            for i, (name, row) in enumerate(table[:free].iterrows()):
                parts[f"{name} ({with_error(row)})"] = each[:, i]
        if self.design.terms:
            parts["calendar"] = each[:, free:].sum(axis=1)
        return parts


def design_of(
    regressors: Regressors | None, holidays: Holidays | None, history: History, h: int
) -> Design | None:
    """Return the columns that the options ``X`` and ``holidays`` ask for, if either is given."""
    design = None
    if regressors is not None:
        design = user_design(regressors, history.timeline, h, history.observed)
    if holidays is not None:
        calendar = calendar_design(holidays, history.timeline, h, history.observed)
        design = calendar if design is None else design + calendar
    return design


def _standardised(column: Floats, n: int) -> tuple[Floats, float]:
    """Give the first n values mean 0 and variance 1, without overflow. Return the divisor too."""
    largest = float(np.abs(column[:n]).max()) or 1.0
    centred = column / largest - np.mean(column[:n] / largest)
    spread = float(centred[:n].std()) or 1.0
    return centred / spread, largest * spread
