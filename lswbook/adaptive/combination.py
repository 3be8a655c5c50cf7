"""Pooling the experts' forecasts into one centre and one standard error for each step."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.adaptive.experts import MEMORY, Experts
from lswbook.adaptive.pool import fit_pool, on_changes, priors
from lswbook.adaptive.weights import learn_weights
from lswbook.core.checks import Floats
from lswbook.core.history import Mask
from lswbook.core.quick import diff, mean, mean_square, median
from lswbook.linear.arma import shrink_roots
from lswbook.stages.difference import Differences

FEWEST_ORIGINS, MOST_ORIGINS = 65, 384  # between these, a quarter of the series is scored
SLOWEST_DECAY = 0.98  # beyond one step, no root of an expert on levels decays more slowly
SHOCK_DISCOUNT, SHOCK_LIMITS = 0.9, (0.1, 9.0)  # for the recent mean of the squared shocks


@dataclass(frozen=True)
class Pooled:
    """The combined forecast, and what it was made from.

    The steps are correlated as if their errors were future shocks with the weights ``psi``, plus
    ``lasting`` times one shared unknown. ``residuals`` are the combination's one-step errors at
    past origins, and ``shocks`` are those over the spreads that it gave them. ``weights`` holds
    those in the centre and in the spread, as experts by origins. ``first_steps`` has each expert's
    next value.
    """

    centre: Floats
    std_err: Floats
    psi: Floats
    lasting: Floats
    residuals: Floats
    shocks: Floats
    weights: Floats
    first_steps: Floats


def combine(
    series: Floats,
    h: int,
    differences: Differences,
    center: bool,
    counts: bool,
    constants: Constants,
    scored: Mask | None = None,
) -> Pooled:
    """Fit the experts at the last origins, weight them by their scores, and pool their forecasts.

    The experts for ``counts`` are judged by their means alone. If the series had gaps, only the
    values marked as ``scored`` judge an expert.
    """
    c, x = constants, np.diff(series[-MEMORY:], 1 if differences == 2 else 0)
    shift = mean(x) if center or differences in (1, 2) else 0.0
    scale = mean_square(x - shift) ** 0.5 or 1.0
    x, n = (x - shift) / scale, len(x)
    origins = min(max(len(series) // (1 if counts else 4), FEWEST_ORIGINS), MOST_ORIGINS, n - 1)

    experts = fit_pool(x, center * (x[-1] - x[0]) / (n - 1), differences, origins, c)
    errors = x[n - origins + 1 :] - experts.means[:, :-1]
    judges = None if scored is None else scored[len(scored) - errors.shape[1] :]
    weights = learn_weights(
        errors, None if counts else experts.variances, priors(x, differences, counts, c), c, judges
    )
    residuals = np.einsum("et,et->t", weights[0, :, :-1], errors)
    shocks = residuals / np.einsum("et,et->t", weights[1], np.sqrt(experts.variances))[:-1]

    changing = on_changes(differences)
    paths, psi = _run_ahead(experts, changing, x[-1], h, c)
    # An error in the drift is added again at every step.
    drift_error = center * (c.drift_error / n + c.drift_change) ** 0.5
    drift_errors = psi.cumsum(axis=1) * (drift_error * changing)[:, None]
    if differences == 2:
        paths, psi, drift_errors = (np.cumsum(part, axis=1) for part in (paths, psi, drift_errors))

    in_centre, in_spread = weights[:, :, -1]
    centre = in_centre @ paths
    spread = in_spread @ np.sqrt((psi**2).cumsum(axis=1) + drift_errors**2)
    # After a run of large shocks, or of small ones, the quick experts have moved too far.
    ages = SHOCK_DISCOUNT ** np.arange(len(shocks), -1, -1)  # the oldest is an imagined shock of 1
    recent = (ages[0] + ages[1:] @ (shocks**2).clip(*SHOCK_LIMITS)) / ages.sum()
    spread /= recent**c.overreaction
    # A mean absolute deviation, unlike a variance, ignores a hopeless expert of tiny weight.
    disagreement = in_centre @ np.abs(paths - centre)
    doubt = c.later_disagreement * disagreement**2
    doubt[0] = c.disagreement * disagreement[0] ** 2
    doubt += c.trend_doubt / n * (centre - centre[0]) ** 2
    std_err = c.scale * np.sqrt((spread**2 + doubt) * (1 + (c.short_series / n) ** c.short_power))
    if median(np.abs(diff(x))) < 1e-12:
        # A series that mostly stands still lulls the experts, but its next move will come.
        std_err = np.maximum(
            std_err, np.sqrt(np.minimum(np.diff(x).var() * np.arange(1, h + 1), 1))
        )

    offset = series[-1] + shift * np.arange(1, h + 1) if differences == 2 else shift
    return Pooled(
        centre=offset + scale * centre,
        std_err=scale * std_err,
        psi=in_spread @ psi,
        lasting=np.sqrt((in_spread @ drift_errors) ** 2 + doubt),
        residuals=scale * residuals,
        shocks=shocks,
        weights=weights,
        first_steps=(offset + scale * paths[:, :1])[:, 0],
    )


def _run_ahead(
    experts: Experts, changing: Mask, last: float, h: int, constants: Constants
) -> tuple[Floats, Floats]:
    """Return each expert's forecasts of the level, and its psi weights times its standard error."""
    std_err = np.sqrt(experts.variances[:, -1:])
    if h == 1:
        return experts.means[:, -1:], std_err
    # Least squares, unlike Yule-Walker, does not rule out explosive roots.
    radii = np.where(changing, constants.changes_decay, SLOWEST_DECAY)
    paths, psi = experts.run_ahead(shrink_roots(experts.coefficients, radii), h)
    rows = slice(len(changing) - np.count_nonzero(changing), None)
    paths[rows], psi[rows] = last + paths[rows].cumsum(axis=1), psi[rows].cumsum(axis=1)
    return paths, psi * std_err
