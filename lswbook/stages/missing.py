"""The spread of a forecast whose series had gaps.

A filled series is smoother or rougher than the real one, so the spread that a method finds in it is
wrong. The method is therefore run again on series whose gaps are drawn at random. If run j gives the
point m_j and the error s_j, the point m from the filled series has the mean square error

    mean over j of  s_j^2 + (m_j - m)^2.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from lswbook.core.distribution import Distribution, Gaussian, Moved
from lswbook.core.fit import Fit
from lswbook.core.forecast_errors import ErrorModel
from lswbook.core.history import History
from lswbook.stages.gaps import describe_fill
from lswbook.stages.stage import noted

DRAWS = 3
RUNS = 1 + DRAWS  # of the method, in a forecast of a series with gaps


def runs_for(history: History) -> int:
    """Return how often a forecast of this series runs its method."""
    return 1 if history.observed is None else RUNS


def with_spread_of(fit: Fit, reruns: Sequence[Fit]) -> Fit:
    """Keep a forecast's points, and take its spread from the reruns and its shape from one of them."""
    centre, laws = fit.distribution.point, [rerun.distribution for rerun in reruns]
    own = np.hypot.reduce([law.std_err for law in laws]) / np.sqrt(len(laws))
    moves = np.column_stack([law.point - centre for law in laws]) / np.sqrt(len(laws))
    unknown, model = ErrorModel.from_factors(moves), reruns[0]
    shape: Distribution = model.distribution
    if not (shape.std_err > 0).all():
        shape = Gaussian(centre, ErrorModel.from_factors(np.column_stack([own, moves])))
    elif isinstance(shape, Gaussian):
        shape = Gaussian(centre, shape.errors.with_std_err(own) + unknown)
    else:
        shape = Moved(shape, shape.point, centre, np.hypot(own, unknown.std_err()) / shape.std_err)
    return fit.but(distribution=shape, shocks=model.shocks)


def without_filled(fit: Fit, history: History) -> Fit:
    """Blank the residuals and drop the shocks that filled values touch, and say how many there are."""
    residuals = np.where(history.scored(len(fit.residuals)), fit.residuals, np.nan)
    shocks = None if fit.shocks is None else fit.shocks[history.scored(len(fit.shocks))]
    note = describe_fill(str(history.fill), history.seen(len(history)))
    note += " They are guesses, so they have no residuals, and the intervals allow for them."
    return noted(fit.but(residuals=residuals, shocks=shocks), note)
