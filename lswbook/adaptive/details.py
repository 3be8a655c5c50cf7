"""The record of a forecast by the default method."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from lswbook.adaptive.pool import DRIFTING, QUICK_AVERAGE, roster
from lswbook.core import style
from lswbook.core.checks import Floats, check_choice
from lswbook.stages.difference import Differences

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GROUPINGS = ("family", "order", "discount")


@dataclass(frozen=True)
class AdaptiveDetails:
    """What an ``"adaptive"`` forecast did, and which experts it trusted.

    Attributes
    ----------
    logs : bool
        Whether it worked on the logarithm of the series.
    period : int
        The shortest of ``periods``, rounded, or 1 if there is none.
    differences : {0, 1, 2, "auto"}
        As given. Under "auto", experts on levels and on changes compete.
    periods : tuple of float
        The periods of the seasonal patterns that it removed, shortest first.

    See Also
    --------
    forecast_adaptive
    """

    logs: bool
    period: int
    differences: Differences
    _means: Floats = field(repr=False)
    _spread: Floats = field(repr=False)
    _first_steps: Floats = field(repr=False)
    _times: pd.Index = field(repr=False)
    periods: tuple[float, ...] = ()
    _totals: tuple[Floats, ...] = field(
        default=(), repr=False
    )  # kinds by origins, for each grouping

    def __post_init__(self) -> None:
        """Keep only what can be asked for: each expert's last weights, and the history of each kind."""
        if not self._totals:
            groups = (_kinds(self.differences, len(self._first_steps), by) for by in _GROUPINGS)
            vars(self).update(
                _totals=tuple(members.dot(self._means) for _, members in groups),
                _means=self._means[:, -1:].copy(),
                _spread=self._spread[:, -1:].copy(),
            )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle, even one that held every expert's weights at every origin."""
        vars(self).update(state)
        self.__post_init__()

    @property
    def experts(self) -> pd.DataFrame:
        """Every expert, heaviest first, with its first step and its weights in the centre and the spread."""
        table = _roster(self.differences, len(self._first_steps)).assign(
            forecast=self._first_steps, weight=self._means[:, -1], spread_weight=self._spread[:, -1]
        )
        return table.sort_values("weight", ascending=False, kind="stable", ignore_index=True)

    def weight_history(self, by: Literal["family", "order", "discount"] = "family") -> pd.DataFrame:
        """Return the total weight of each kind of expert, at each of the last origins.

        Returns
        -------
        DataFrame
            Origins by kinds. These are the weights for the centre, and each row adds up to 1.
        """
        totals = self._totals[_GROUPINGS.index(check_choice(by, "by", _GROUPINGS))]
        kinds, _ = _kinds(self.differences, len(self._first_steps), by)
        return pd.DataFrame(totals.T, self._times[-totals.shape[1] :], kinds.copy(), copy=True)

    def plot(
        self, ax: Axes | None = None, *, by: Literal["family", "order", "discount"] = "family"
    ) -> Axes:
        """Draw `weight_history` as stacked bands.

        The legend leaves out a band that never holds 2% of the weight, which is too thin to see.

        Returns
        -------
        Axes
        """
        history = self.weight_history(by)
        prefix = "" if by == "family" else f"{by} "
        labels = [f"{prefix}{kind}" if most >= 0.02 else "" for kind, most in history.max().items()]
        ax = style.axes(ax)
        ax.stackplot(
            style.plottable(history.index),
            history.T,
            labels=labels,
            colors=style.COLOURS,
            edgecolor="white",
            linewidth=0.4,
        )
        style.label_axes(ax, history.index, "weight")
        ax.margins(0)
        style.legend(ax)
        return ax


def _roster(differences: Differences, experts: int) -> pd.DataFrame:
    table = pd.DataFrame(roster(differences))
    if len(table) > experts:  # pickled when the pool lacked two families
        table = table[~table.family.isin([QUICK_AVERAGE.name, DRIFTING.name])]
    return table.reset_index()[["family", "order", "discount", "theta", "drift"]]


@cache
def _kinds(differences: Differences, experts: int, by: str) -> tuple[pd.Index, Floats]:
    """Return the kinds of expert, and a matrix of kinds by experts with a 1 for each member."""
    codes, kinds = pd.factorize(_roster(differences, experts)[by], sort=by != "family")
    return kinds.rename(by), (codes == np.arange(len(kinds))[:, None]).astype(float)
