"""A regression's coefficients in the units of the series, as a table and in words."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lswbook.core.checks import Floats
from lswbook.core.summary import short
from lswbook.regression.design import Design
from lswbook.stages.transform import untransformed

LISTED = 6  # of the calendar's terms, in the summary
CLEAR = 2.0  # standard errors from zero


@dataclass(frozen=True)
class Scale:
    """The regression's scale: the series over ``unit``, to the ``power``. ``level`` is its latest."""

    level: float
    power: float = 1.0
    unit: float = 1.0

    def change(self, step: Floats) -> Floats:
        """Return what these steps from the level come to, in the units of the series."""
        if self.power == 1:
            return self.unit * step
        ends = untransformed(self.level + np.append(0.0, step), self.power)
        return np.asarray(self.unit * (ends[1:] - ends[0]))

    def slope(self, step: Floats) -> Floats:
        """Return the derivative of `change`."""
        if self.power == 0:
            return np.asarray(self.unit * np.exp(self.level + step))
        return self.unit * np.abs(self.level + step) ** (1 / self.power - 1) / self.power


def coefficient_table(
    design: Design, beta: Floats, covariance: Floats, spreads: Floats, scale: Scale, unit: float
) -> pd.DataFrame:
    """Return each term's effect and its standard error. A holiday's includes the common effect.

    ``beta`` and ``covariance`` are for columns divided by ``spreads``, and a series by ``unit``.
    """
    free, names = len(design.names), [term.name for term in design.terms]
    totals = np.eye(len(beta))
    for i, term in enumerate(design.terms):
        if term.about is not None:
            totals[free + i, free + names.index(term.about)] = 1.0
    steps = unit * (totals @ beta)
    errors = unit * np.sqrt(np.sum(totals @ covariance * totals, axis=1))
    with np.errstate(over="ignore"):
        # A regressor's effect is a slope. A holiday either comes or does not.
        slopes = scale.slope(np.append(np.zeros(free), steps[free:]))
        effects = np.append(slopes[:free] * steps[:free], scale.change(steps[free:]))
        columns = {"effect": effects / spreads, "std_err": slopes * errors / spreads}
    return pd.DataFrame(columns, index=pd.Index([*design.names, *names], name="term"))


def with_error(row: pd.Series) -> str:
    """Write an effect and its standard error."""
    return f"{short(row.effect)} ± {short(row.std_err, 2)}"


def describe(design: Design, table: pd.DataFrame, scale: Scale) -> tuple[list[str], list[str]]:
    """Return what the summary says was done, and the user's columns that show no clear effect."""
    free, notes = len(design.names), []
    where = "" if scale.power == 1 else ", at the series' latest level"
    clear = table.effect.abs() > CLEAR * table.std_err
    if free:
        listed = "; ".join(f"{name!r} {with_error(row)}" for name, row in table[:free].iterrows())
        notes.append(
            "Regressed on X, allowing for trend, seasons and correlated errors. The effect of one "
            f"more unit, with its standard error{where}: {listed}. The future values of X are "
            "taken as known."
        )
    if design.terms:
        shown = [term.shown for term in design.terms]
        strong = table[free:][clear[free:].to_numpy() & shown]
        largest = strong.iloc[np.argsort(-strong.effect.abs().to_numpy())[:LISTED]]
        listed = "; ".join(f"{name} {with_error(row)}" for name, row in largest.iterrows())
        found = (
            f"The largest, with standard errors{where}: {listed}." if listed else "None is clear."
        )
        notes.append(f"Estimated {len(shown)} effects of the calendar, each shrunken. {found}")
    return notes, list(table.index[:free][~clear[:free].to_numpy()])
