"""Which experts there are, and how much each is trusted before it has forecast anything."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.adaptive.experts import SMALLEST_VARIANCE, Experts, Grid, fit_experts
from lswbook.core.checks import Floats, Integers
from lswbook.core.history import Mask
from lswbook.core.quick import diff, mean, mean_square
from lswbook.stages.difference import Differences
from lswbook.stages.unit_root import needs_differencing


@dataclass(frozen=True)
class Family:
    """A grid of experts. ``drifts`` are the shares of the mean change that they take as offset."""

    name: str
    drifts: tuple[float, ...]
    thetas: tuple[float, ...]
    discounts: tuple[float, ...]
    orders: tuple[int, ...]

    def members(self) -> list[tuple[str, float, float, float, int]]:
        """Return the name, drift, theta, discount and order of each."""
        return list(product([self.name], self.drifts, self.thetas, self.discounts, self.orders))


QUICK, SLOW = 0.95, 0.995
PLAIN = Family("autoregression", (0,), (0,), (0.75, 0.88, QUICK, SLOW), (0, 1, 2, 3, 5, 8))
GROWING = Family("growing variance", (0,), (0,), (SLOW,), (0, 1, 2, 3))
MOVING_AVERAGE = Family("moving average", (0,), (-0.95, 0.6), (0.93, 0.98), (0, 1, 2, 3))
QUICK_AVERAGE = Family("quick moving average", (0,), (-0.7, 0.85), (0.88,), (0, 1))
DRIFTING = Family("drifting", (0,), (0,), (QUICK,), (1, 2, 3))
ON_LEVELS = (PLAIN, GROWING, MOVING_AVERAGE, QUICK_AVERAGE, DRIFTING)
CHANGES = Family("changes", (0, 0.5, 1), (0, -0.4, -0.7, -0.9), (0.9, 0.99), (0, 1, 2))
_SUREST, _LONGEST_STEADY = 30, 160  # the most evidence of a drift, and of none, that the priors use


@cache
def roster(differences: Differences) -> np.rec.recarray:
    """Return a record for each expert: its family, drift, theta, discount and order."""
    families = list(ON_LEVELS) * (differences in (0, "auto"))
    families += [CHANGES] * (differences != 0)
    members = [member for family in families for member in family.members()]
    columns = [("family", "U20"), ("drift", float), ("theta", float), ("discount", float)]
    return np.array(members, dtype=[*columns, ("order", int)]).view(np.recarray)


@cache
def on_changes(differences: Differences) -> Mask:
    """Mark the experts of the `roster` that model the changes. They come last."""
    return np.asarray(roster(differences).family == CHANGES.name)


@cache
def grid_of(*families: Family) -> Grid:
    """Return the members of these families, ready to be fitted together."""
    return Grid([member[1:] for family in families for member in family.members()])


def fit_pool(
    x: Floats, drift: float, differences: Differences, origins: int, constants: Constants
) -> Experts:
    """Fit the experts of the `roster`. All their one-step means are forecasts of x itself."""
    if differences == 0:
        return _fit_levels(x, origins, constants)
    changes = fit_experts(diff(x), grid_of(CHANGES), origins, drift)
    changes.means[:] += x[-origins:]
    return _fit_levels(x, origins, constants) + changes if differences == "auto" else changes


def _fit_levels(x: Floats, origins: int, constants: Constants) -> Experts:
    experts = fit_experts(x, grid_of(*ON_LEVELS), origins)
    # The growing experts have slow forecasts, and a variance that goes on from slow past quick.
    rows, others = _rows_and_partners(GROWING, QUICK)
    quick, slow = experts.variances[others], experts.variances[rows]
    experts.variances[rows] = quick * (quick / slow) ** constants.growth
    # The drifting ones have quick variances, and coefficients that go on from slow past quick.
    rows, others = _rows_and_partners(DRIFTING, SLOW)
    for part in (experts.means, experts.coefficients):
        part[rows] += constants.momentum * (part[rows] - part[others])
    return experts


@cache
def _rows_and_partners(family: Family, discount: float) -> tuple[slice, Integers]:
    """Return a family's rows, and those of the plain experts of its orders with this discount."""
    table = roster(0)
    rows = np.flatnonzero(table.family == family.name)
    plain = (table.family == PLAIN.name) & (table.discount == discount)
    return slice(rows[0], rows[-1] + 1), np.flatnonzero(plain & np.isin(table.order, family.orders))


def priors(x: Floats, differences: Differences, counts: bool, constants: Constants) -> Floats:
    """Return the starting weights in the centre of the forecast, and in its spread, as two rows."""
    # One-step errors hardly tell a slow return to the mean from none, or one drift from another.
    # So the whole series has a say: through a test for a unit root, and the t-ratio of its drift.
    c, changes = constants, diff(x)
    steady = differences == "auto" and not needs_differencing(x)
    drift = mean(changes)
    t_squared = len(changes) * drift**2 / (mean_square(changes - drift) + SMALLEST_VARIANCE)
    logs, drifts = _log_priors(differences, counts, c)
    weights = np.exp(
        logs
        + (c.drift_bonus + c.drift_evidence * np.log1p(min(t_squared, _SUREST**2))) * drifts
        - c.steadiness * steady * min(len(x), _LONGEST_STEADY) * on_changes(differences)
    )
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))


@lru_cache(maxsize=16)
def _log_priors(
    differences: Differences, counts: bool, constants: Constants
) -> tuple[Floats, Floats]:
    """Return the part of the log priors that is the same for all series, and each expert's drift."""
    c, table = constants, roster(differences)
    growing = table.family == GROWING.name
    memory = np.log((1 - QUICK) / (1 - np.where(growing, QUICK, table.discount)))
    levels = (
        np.array([[c.memory_for_centre], [c.memory_for_spread]]) * memory
        - c.order_penalty * table.order
        - c.moving_average_penalty * (table.theta != 0)
        + c.growing_bonus * growing
        + c.drifting_bonus * (table.family == DRIFTING.name)
    )
    changes = (
        c.changes_bonus - c.changes_order_penalty * table.order - c.smoothing_bonus * table.theta
    )
    logs = np.where(on_changes(differences), changes, levels)
    if counts:  # too coarse to fit coefficients to: keep the mean, and exponential smoothing
        smoothing = on_changes(differences) & (table.theta < -0.5) & (table.drift == 0)
        kept = (table.order == 0) & (smoothing | (table.family == PLAIN.name))
        logs[:, ~kept] = -np.inf
    return logs, np.array(table.drift)
