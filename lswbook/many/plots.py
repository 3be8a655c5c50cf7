"""A page of small plots, one for each series."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping
from typing import TYPE_CHECKING, Any

from lswbook.core import limits, style
from lswbook.core.checks import check_integer, one_or_many
from lswbook.core.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PAGE, _ACROSS = 12, 3
_TITLE = 30  # characters


def small_plots(
    results: Mapping[Hashable, Any], names: Any, page: int, draw: Callable[[Any, Axes], object]
) -> list[Axes]:
    """Call ``draw(result, ax)`` for each series on a page, and give the page one legend."""
    chosen = _chosen(results, names)
    pages = math.ceil(len(chosen) / _PAGE)
    page = check_integer(page, f"page, with {_PAGE} series on each,", 1, pages)
    shown = chosen[(page - 1) * _PAGE : page * _PAGE]
    across = 2 if len(shown) == 4 else min(_ACROSS, len(shown))
    down = math.ceil(len(shown) / across)
    import matplotlib.pyplot as plt

    plt.get_backend()  # load the backend first, or leaving the context would unload it
    with plt.rc_context({**style._settings(), "font.size": 8, "lines.markersize": 2}):
        figure = plt.figure(figsize=(7.5, 0.6 + 1.6 * down))
        panels = [figure.add_subplot(down, across, place + 1) for place in range(len(shown))]
        try:
            for name, ax in zip(shown, panels, strict=True):
                draw(results[name], ax)
                _shrink(ax, name)
        except Exception:
            plt.close(figure)
            raise
        entries = {
            label: handle
            for ax in panels
            for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
        }
        figure.legend(entries.values(), entries, loc="outside upper left", ncols=5)
        if pages > 1:
            figure.supxlabel(f"Page {page} of {pages:,}", fontsize=8)
    return panels


def _chosen(results: Mapping[Hashable, Any], names: Any) -> list[Hashable]:
    if names is None:
        chosen = list(results)
    elif isinstance(names, tuple) and names in results:
        chosen = [names]
    else:
        chosen = one_or_many(names, "names", limits.MANY_SERIES)
    if not chosen:
        raise InputError("There is no series to draw. See the result's failures.")
    for name in chosen:
        if name not in results:
            raise InputError(
                f"Series {name!r} has no result to draw. list(result) gives the names."
            )
    return chosen


def _shrink(ax: Axes, name: Hashable) -> None:
    """Trade a full plot's legend and labels for a title, and thin its ticks."""
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    if (legend := ax.get_legend()) is not None:
        legend.remove()
    title = " ".join(str(name).split())
    if len(title) > _TITLE:  # long names often differ only at one end
        title = f"{title[: _TITLE // 2]}…{title[1 - _TITLE // 2 :]}"
    ax.set(title=style.literal(title), xlabel="", ylabel="")
    ax.locator_params(axis="y", nbins=4)
    if isinstance(ax.xaxis.get_major_locator(), AutoDateLocator):
        locator = AutoDateLocator(minticks=2, maxticks=6)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    else:
        ax.locator_params(axis="x", nbins=4)
