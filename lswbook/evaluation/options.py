"""Where a backtest's options go: to which methods, and to the filling of gaps."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lswbook.core.checks import check_choice
from lswbook.core.errors import InputError, warn
from lswbook.core.history import History, SeriesLike, as_history
from lswbook.core.period import check_periods
from lswbook.methods import option_names
from lswbook.stages.floor import Floor, Lower
from lswbook.stages.gaps import fill_history, whole_period


def share_options(
    names: Sequence[str], options: Mapping[str, Any], fill: str | None
) -> dict[str, dict[str, Any]]:
    """Return the options of each named method.

    Methods may mean different things by one name. So a value that suits some is kept from the rest,
    with a warning. One that suits none goes to all, and they say what is wrong with it.
    """
    shares: dict[str, dict[str, Any]] = {name: {} for name in names}
    own = {"period"} if fill is None else {"period", "lower"}  # the backtest itself uses these
    for option, value in options.items():
        if option not in own:
            _require_taken(option, names)
        takers = [name for name in shares if option in option_names(name)]
        unsuited = [name for name in takers if not _suits(name, option, value)]
        if unsuited == takers and (option, fill) != ("period", "seasonal"):
            unsuited = []
        for name in takers:
            shares[name][option] = value
        for name in unsuited:
            whole = whole_period(check_periods(value)) if option == "period" else None
            del shares[name][option]
            if whole:
                shares[name][option] = whole
            warn(
                f"Method {name!r} cannot take {option}={value!r}, so it uses {whole or 'its default'}. "
                f"To choose, list it as functools.partial(lb.forecast, method={name!r}, {option}=...)."
            )
    return shares


def _require_taken(option: str, names: Sequence[str]) -> None:
    taken = sorted({known for name in names for known in option_names(name)})
    if not taken:
        raise InputError(
            f"None of these methods takes the option {option!r}. Options go to named methods "
            "only; give a function its own with functools.partial."
        )
    check_choice(option, "option of these methods:", taken)


def _suits(method: str, option: str, value: Any) -> bool:
    """Tell whether a value is of the kind that this method means by the option."""
    whole = isinstance(value, Integral)
    if option == "order":
        if value is None:
            return method in ("forlap", "high_c")
        if isinstance(value, str):
            return method in ("ar", "garch")
        return (
            method != "sarima" and (method, value) != ("fvbvs", 0) if whole else method == "sarima"
        )
    if option == "period" and method != "adaptive" and value is not None:
        return whole and (value != 1 or method in ("arima", "ets"))
    if option == "bandwidth":
        return whole or (method == "tvar") == (value is None)
    return value is not None or (method, option) != ("high_c", "max_order")


def usable_history(
    y: SeriesLike, fill: str | None, periods: Sequence[float], lower: Lower
) -> tuple[History, NDArray[np.bool_]]:
    """Return the series with any gaps filled, never below ``lower``, and which values were observed."""
    if fill is None:
        history = as_history(y)
        observed = history.seen(len(history))
    else:
        history, observed = fill_history(y, fill, whole_period(periods))
    floor = Floor(lower, by_default=False)
    floor.apply(history.values[observed])  # refuses a floor that the data break
    if floor.lower is not None:
        values = np.maximum(history.values, floor.lower)
        values.flags.writeable = False
        history = replace(history, values=values)
    return history, observed
