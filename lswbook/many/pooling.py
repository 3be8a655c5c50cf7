"""Scores that can be averaged over series in different units."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from lswbook.core.checks import Floats
from lswbook.evaluation.results import Backtest


def pooled_scores(
    backtests: Collection[Backtest], methods: Sequence[str], level: float, steps: slice
) -> pd.DataFrame:
    """Average each method's scaled scores within each series, and then over the series.

    All methods are scored at the same origins: those where none failed, and where the past has moved,
    so that there is a scale. A method that never succeeded has no scores, and costs the rest nothing.
    """
    fits = sum((bt._fitted.sum(axis=1) for bt in backtests), np.zeros(len(methods), int))
    entered = fits > 0
    means, origins = [], 0
    for bt in backtests:
        shared = bt._fitted[entered].all(axis=0) & (bt._scale > 0)
        if entered.any() and shared.any():
            means.append(_scaled(bt, level)[:, entered][:, :, shared, steps].mean(axis=(2, 3)))
            origins += int(shared.sum())
    names = ["mase", "coverage", "scaled_interval_score", "scaled_crps", "below", "above"]
    index = pd.Index(methods, name="method")
    table = pd.DataFrame(np.nan, index, [names[0], "median_mase", "best", *names[1:]])
    if means:
        scores = np.array(means)  # series by score by method
        mase = scores[:, 0]
        winners = np.isclose(mase, mase.min(axis=1, keepdims=True), rtol=1e-9, atol=1e-12)
        table.loc[entered, names] = scores.mean(axis=0).T
        table.loc[entered, "median_mase"] = np.median(mase, axis=0)
        table.loc[entered, "best"] = 100 * (winners / winners.sum(axis=1)[:, None]).mean(axis=0)
    counts = {
        "series": len(means) * entered,
        "forecasts": origins * entered,
        "failed": sum(len(bt.origins) for bt in backtests) - fits,
    }
    return pd.concat([pd.DataFrame(counts, index), table], axis=1)


def _scaled(bt: Backtest, level: float) -> Floats:
    """Return an array of score by method by origin by step."""
    ends = bt._forecasts.interval(level)
    below, above = bt._misses(ends)
    scale = np.where(bt._scale > 0, bt._scale, np.nan)[:, None]
    return np.array(
        [
            bt._sizes() / scale,
            100.0 * ~(below | above),
            bt._scores(ends, level) / scale,
            bt._forecasts.crps / scale,
            100.0 * below,
            100.0 * above,
        ]
    )
