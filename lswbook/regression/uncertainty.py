"""What a regression adds to the uncertainty of a forecast."""

from __future__ import annotations

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.summary import short
from lswbook.regression.background import filtered
from lswbook.regression.design import Design
from lswbook.regression.estimate import Estimate

FEWEST_HOLIDAYS = 3  # rows, from which to judge how much a holiday's effect varies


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


def holiday_variance(design: Design, fitted: Estimate) -> Floats:
    """Return, for each step, the variance that past holidays of its kind had beyond other days."""
    free, variance = len(design.names), np.zeros(design.h)
    kinds = {term.about for term in design.terms}
    marks = design.columns[:, [free + i for i, t in enumerate(design.terms) if t.name in kinds]] > 0
    past = marks[fitted.rows]
    if (ordinary := ~past.any(axis=1)).any():
        squares = fitted.errors**2 / np.maximum(1 - fitted.leverages, 0.05)
        for before, ahead in zip(past.T, marks[-design.h :].T, strict=True):
            if before.sum() >= FEWEST_HOLIDAYS:
                variance += ahead * max(squares[before].mean() - squares[ordinary].mean(), 0.0)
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
