"""The pictures of a forecast: its fan chart, and its components."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from lswbook.core import style
from lswbook.core.checks import Floats
from lswbook.core.errors import InputError
from lswbook.core.fit import Fit
from lswbook.core.history import Mask

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def fan_chart(
    ax: Axes,
    past: pd.Series | None,
    point: pd.Series,
    bands: Mapping[float, tuple[pd.Series, pd.Series]],
    outcomes: Floats | None,
    seen: Mask | None = None,
) -> None:
    """Draw the past, the point forecasts, a band for each level, narrowest first, and outcomes."""
    future = style.plottable(point.index)
    if past is not None:
        _draw_past(ax, style.plottable(past.index), past.to_numpy(), seen, label="observed")
        style.label_axes(ax, past.index, past.name)
        style.thin_dates(ax, past.index)
    marker = "o" if len(point) <= 12 else None
    ax.plot(future, point.to_numpy(), color=style.BLUE, marker=marker, label="forecast", zorder=3)
    for rank, (level, (lower, upper)) in enumerate(bands.items()):
        look: dict[str, Any] = {
            "color": style.tint(style.BLUE, 0.45 - 0.3 * rank / max(len(bands) - 1, 1)),
            "label": f"{level:g}%",
            "zorder": 1 - rank / len(bands),
        }
        if len(point) == 1:  # a band one step long would have no width
            ax.vlines(future, lower, upper, linewidth=7, **look)
        else:
            ax.fill_between(future, lower, upper, linewidth=0, **look)
    if outcomes is not None:
        ax.plot(future[: len(outcomes)], outcomes, ".", color=style.RED, label="outcome", zorder=4)
    style.legend(ax)


def _draw_past(ax: Axes, times: Any, values: Floats, seen: Mask | None, **look: Any) -> None:
    """Draw a line through the observed values, and a dotted one with rings through the filled."""
    if seen is None or seen.all():
        ax.plot(times, values, color=style.INK, **look)
        return
    joined = np.append(False, seen[:-1]) | np.append(seen[1:], False)
    observed = np.where(seen, values, np.nan)
    ax.plot(times, observed, color=style.INK, **look)
    ax.plot(times[seen & ~joined], values[seen & ~joined], ".", color=style.INK, markersize=3)
    ax.plot(times, values, ":", color=style.GREY, linewidth=0.9, zorder=1)
    rings: dict[str, Any] = {"color": style.GREY, "fillstyle": "none", "markersize": 3.5}
    ax.plot(times[~seen], values[~seen], "o", label="filled", **rings)


def components(fit: Fit, values: Floats) -> dict[str, Floats]:
    """Return the level, the other parts and the remainder, at the last times that have them all.

    Each runs on to step h. Together they add up to the series, and then to the point forecasts.
    """
    point = fit.distribution.point
    whole, parts = np.append(values, point), dict(fit.parts)
    lengths = [len(part) for part in parts.values()]
    if "level" not in parts:
        lengths.append(len(fit.residuals) + len(point))
    span = min(len(whole), *lengths)
    parts = {name: part[-span:] for name, part in parts.items()}
    level = parts.pop("level", None)
    unexplained = whole[-span:] - sum(parts.values())
    if level is None:
        level = unexplained - np.append(fit.residuals, np.zeros(len(point)))[-span:]
    level = np.append(level[: -len(point)], unexplained[-len(point) :])
    return {"level": level, **parts, "remainder": unexplained - level}


def component_panels(
    panels: Sequence[Axes] | None,
    parts: Mapping[str, Floats],
    past: pd.Series,
    point: pd.Series,
    seen: Mask | None = None,
) -> list[Axes]:
    """Draw the series and then each part, one above another, with the future in blue."""
    axes = style.stacked_axes(len(parts) + 1) if panels is None else list(np.ravel(panels))  # type: ignore[arg-type]
    if len(axes) != len(parts) + 1:
        raise InputError(
            f"This plot has {len(parts) + 1} panels. Pass that many axes, or leave ax out."
        )
    shown = min(len(past), len(parts["level"]) - len(point))
    past, span = past.iloc[len(past) - shown :], shown + len(point)
    before, after = style.plottable(past.index), style.plottable(point.index)
    title = "series" if past.name is None else past.name
    for ax, (name, values) in zip(
        axes, [(title, np.append(past, point)), *parts.items()], strict=True
    ):
        marked = seen[len(seen) - shown :] if seen is not None and ax is axes[0] else None
        _draw_past(ax, before, values[-span:][:shown], marked, linewidth=0.9)
        if ax is not axes[-1]:
            marker = "." if len(point) == 1 else None
            ax.plot(after, values[-len(point) :], color=style.BLUE, linewidth=0.9, marker=marker)
        ax.set_ylabel(textwrap.fill(style.literal(name), 14, break_long_words=False))
    style.label_axes(axes[-1], past.index, "remainder")
    style.thin_dates(axes[-1], past.index)
    return axes
