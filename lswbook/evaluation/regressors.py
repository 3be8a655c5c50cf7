"""Regressors in a backtest: checked once, and cut at each origin."""

from __future__ import annotations

from collections.abc import Callable

import pandas as pd

from lswbook.core.forecast import Forecast
from lswbook.core.history import History
from lswbook.regression.user_columns import Regressors, user_design

TRUE_FUTURE = (
    "The true future values of X were given to {}. If they must be forecast too, "
    "the errors will be larger than these."
)


def with_regressors(
    run: Callable[..., Forecast], regressors: Regressors, history: History
) -> Callable[[History, int], Forecast]:
    """Return a forecaster that is given X up to its last step, and no further."""
    design = user_design(regressors, history.timeline, 0, history.observed)

    def run_with_x(past: History, h: int) -> Forecast:
        # The labels are those that the forecast will bear: it cannot foresee a day of closure.
        labels = past.timeline.index.append(past.timeline.future(h))
        rows = design.columns[: len(labels)]
        return run(past, h, X=pd.DataFrame(rows, labels, list(design.names), copy=True))

    return run_with_x
