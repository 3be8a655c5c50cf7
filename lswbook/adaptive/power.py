"""Choosing between the series itself, its square root and its logarithm."""

from __future__ import annotations

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.core.checks import Floats
from lswbook.core.quick import diff, mean, median
from lswbook.stages.transform import transformed

RECENT, PERIODS = 120, 10  # so many values decide, or so many periods if that is more
WILDEST = 8  # a step counts as no more than this many times the median step


def choose_power(
    y: Floats,
    period: int,
    root: bool,
    log: bool,
    constants: Constants,
    columns: Floats | None = None,
) -> float:
    """Return the power on whose scale the steps are most nearly of one size.

    On each scale, the steps less their seasonal means are taken to have Laplace's law. The winner
    has the greatest likelihood for y itself, less its price. The power 0 is the logarithm.
    ``root`` and ``log`` say whether those may be taken. The steps of any regressors' ``columns``
    are taken out as well.
    """
    prices = {1.0: 0.0, 0.5: constants.root_evidence} if root else {1.0: 0.0}
    if log:
        ends = max(period, 3)
        growth = np.log(mean(y[-ends:]) / mean(y[:ends]))
        prices[0.0] = constants.log_evidence + constants.growth_price * growth**2 / len(y)
    y = y[-max(RECENT, PERIODS * period) :]
    if y.min() == y.max():
        return 1.0
    season = np.arange(len(y) - 1) % period
    counts = np.bincount(season)
    logs = np.log(np.maximum(y, y[y > 0].min() / 2))
    log_total = (logs[1:] + logs[:-1]).sum() / 2

    def less_seasons(steps: Floats) -> Floats:
        return np.asarray(steps - (np.bincount(season, steps) / counts)[season])

    causes = None
    if columns is not None and columns.shape[1] + period < len(y) / 2:
        recent = columns[-len(y) :] / (np.abs(columns).max(axis=0) + 1e-300)
        moves = np.apply_along_axis(less_seasons, 0, np.diff(recent, axis=0))
        causes, strengths, _ = np.linalg.svd(moves, full_matrices=False)
        causes = causes[:, strengths > 1e-9]
    likelihoods = {}
    for power, price in prices.items():
        steps = less_seasons(diff(transformed(y, power)) / (power or 1))
        sizes = np.abs(steps if causes is None else steps - causes @ (steps @ causes))
        spread = mean(np.minimum(sizes, WILDEST * median(sizes)))
        if spread <= 1e-12:
            return power  # the pattern is exact on this scale
        jacobian = (power - 1) * log_total
        likelihoods[power] = jacobian - len(steps) * np.log(spread) - price
    return max(likelihoods, key=likelihoods.__getitem__)
