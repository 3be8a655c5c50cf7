"""What a regression adds to the uncertainty of a forecast."""

from __future__ import annotations

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.summary import short
from lswbook.regression.background import filtered
from lswbook.regression.calendar import MOVING
from lswbook.regression.design import Design
from lswbook.regression.estimate import Estimate
from lswbook.regression.wild import wild_values

FEWEST_EVENTS = 3  # rows, from which to judge how much an event's effect varies


def surprises(columns: Floats, h: int, weights: Floats) -> Floats:
    """Return each column's future, less the forecast of it by the errors' autoregression.

    A wrong coefficient leaves some of the column in the errors, and the method carries that
    forward. Only what it cannot foresee reaches the forecast's error.
    """
    ahead = filtered(columns[-h - len(weights) + 1 :], weights)
    bound = np.abs(columns[-h:]) + np.abs(columns[:-h]).max(axis=0)  # in case the filter explodes
    lags = np.flatnonzero(weights)[1:]
    for step in range(1, h):
        near = lags[lags <= step]
        ahead[step] = (ahead[step] - weights[near] @ ahead[step - near]).clip(
            -bound[step], bound[step]
        )
    return ahead


def event_variance(design: Design, fitted: Estimate) -> Floats:
    """Return, for each step, the variance that past events of its kind had beyond other times.

    An event is a holiday, or a time at which a regressor leaves the value that it mostly has.
    """
    free, variance = len(design.names), np.zeros(design.h)
    kinds = {term.about for term in design.terms}
    calendar = design.columns[:, free:]
    holidays = calendar[:, [term.name in kinds for term in design.terms]] > 0
    moving = calendar[:, [term.group == MOVING for term in design.terms]].any(axis=1)
    away = design.columns[:, :free] != np.quantile(design.past[:, :free], 0.5, 0, method="lower")
    away = away[:, away[: -design.h].mean(axis=0) < 0.5]
    squares = fitted.errors**2 / np.maximum(1 - fitted.leverages, 0.05)
    for marks, combine in ((np.column_stack([holidays, moving]), np.add), (away, np.maximum)):
        past = marks[fitted.rows]
        if (ordinary := ~past.any(axis=1)).any():
            for before, ahead in zip(past.T, marks[-design.h :].T, strict=True):
                if before.sum() >= FEWEST_EVENTS:
                    excess = max(squares[before].mean() - squares[ordinary].mean(), 0.0)
                    variance = combine(variance, ahead * excess)
    return variance


def beyond_the_past(design: Design) -> list[str]:
    """Doubt each regressor that goes further outside its range than the range is wide.

    One that only ever rises or falls, such as time itself, is expected to.
    """
    doubts = []
    for name, past, future in zip(design.names, design.past.T, design.future.T, strict=False):
        low, high = past.min(), past.max()
        outside = np.abs(future / 2 - future.clip(low, high) / 2) > high / 2 - low / 2
        steady = len(np.unique(np.sign(np.diff(past / 2)))) == 1
        if outside.any() and not steady:
            step = int(outside.argmax())
            doubts.append(
                f"At step {step + 1}, {name!r} is {short(future[step])}, far outside all that it "
                f"has been ({short(low)} to {short(high)}). Its effect may not hold there."
            )
    return doubts


def wild_in_the_past(design: Design, y: Floats) -> list[str]:
    """Doubt each regressor that has a wild value where the series has none."""
    doubts = []
    for name, past in zip(design.names, design.past.T, strict=False):
        wild = wild_values(past)
        if wild.any() and not (wild & wild_values(y)).any():
            doubts.append(
                f"{name!r} has been {short(past[wild][-1])}, far outside its other values "
                f"({short(past[~wild].min())} to {short(past[~wild].max())}), and that all but "
                "decides its effect. If it is a slip, or a code for a missing value, mend it."
            )
    return doubts
