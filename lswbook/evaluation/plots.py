"""The picture of a backtest: intervals against outcomes."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lswbook.core import style
from lswbook.core.checks import Floats, check_choice

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Scale: TypeAlias = Literal["linear", "signed_sqrt"]


def plot_intervals(
    series: pd.Series,
    targets: NDArray[np.int_],
    intervals: Mapping[str, tuple[Floats, Floats, Any]],
    ax: Axes | None,
    scale: Scale,
) -> Axes:
    """Draw each labelled (lower, upper, missed) as a band, with rings round the outcomes it missed.

    ``targets`` holds the positions in the series that were forecast, in increasing order.
    """
    check_choice(scale, "scale", ("linear", "signed_sqrt"))
    ax = style.axes(ax)
    span = series.index[targets[0] : targets[-1] + 1]
    times, places = style.plottable(span), targets - targets[0]
    actual = series.to_numpy()[targets]
    ax.plot(times[places], actual, ".", color=style.INK, label="outcome", zorder=4)
    looks = zip(cycle(style.COLOURS), cycle(("-", "--", "-.", ":")))
    for rank, (label, (*ends, missed)) in enumerate(intervals.items()):
        colour, dashes = next(looks)
        lower, upper = band = np.full((2, len(times)), np.nan)  # NaN breaks a line
        band[:, places] = ends
        line: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": 1}
        drawn = np.pad(~np.isnan(lower), 1)
        alone = drawn[1:-1] & ~drawn[:-2] & ~drawn[2:]
        if alone.any():  # a band one step long would have no width
            line.update(marker="_", markevery=alone.tolist())
        ax.fill_between(times, lower, upper, color=colour, alpha=0.12, linewidth=0)
        ax.plot(times, lower, **line)
        ax.plot(times, upper, label=style.literal(label), **line)
        rings = times[places[missed]], actual[missed]
        ax.plot(*rings, "o", color=colour, fillstyle="none", ms=6 + 3 * rank)
    style.label_axes(ax, span, series.name)
    if scale == "signed_sqrt":
        _use_signed_square_root(ax)
    style.legend(ax)
    return ax


def _use_signed_square_root(ax: Axes) -> None:
    from matplotlib.ticker import MaxNLocator

    def root(y: Any) -> Any:
        return np.sign(y) * np.sqrt(np.abs(y))

    def square(y: Any) -> Any:
        return y * np.abs(y)

    ax.set_yscale("function", functions=(root, square))
    ax.autoscale_view()
    low, high = ax.get_ylim()
    if low < 0 < high:  # evenly spaced values would leave the stretched middle bare
        ticks = square(np.asarray(MaxNLocator(10, steps=[1, 2, 5]).tick_values(*root([low, high]))))
        ax.set_yticks(ticks[(low <= ticks) & (ticks <= high)])
    ax.set_ylabel(f"{ax.get_ylabel()}\n(signed square-root scale)")
