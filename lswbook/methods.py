"""The table of forecasting methods, and the function that looks one up."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from types import MappingProxyType
from typing import Any

from lswbook import adaptive, baselines, linear, local_yw, lsw, seasonal
from lswbook.core.checks import check_choice
from lswbook.core.errors import InputError
from lswbook.core.forecast import Forecast
from lswbook.core.history import SeriesLike
from lswbook.stages.pipeline import SHARED_OPTIONS

METHODS: Mapping[str, Callable[..., Forecast]] = MappingProxyType(
    {
        "adaptive": adaptive.forecast_adaptive,
        "ar": linear.forecast_ar,
        "arma": linear.forecast_arma,
        "forlap": lsw.forecast_forlap,
        "fvbvs": lsw.forecast_fvbvs,
        "local_yw": local_yw.forecast_local_yw,
        "demodulation": seasonal.forecast_demodulation,
        "high_c": seasonal.forecast_high_c,
        "periodic_ar": seasonal.forecast_periodic_ar,
        "seasonal_mean": seasonal.forecast_seasonal_mean,
        "seasonal_naive": baselines.forecast_seasonal_naive,
        "sarima": baselines.forecast_sarima,
        "arima": baselines.forecast_arima,
        "ets": baselines.forecast_ets,
        "garch": baselines.forecast_garch,
        "tvar": baselines.forecast_tvar,
        "naive": baselines.forecast_naive,
    }
)


def forecast(y: SeriesLike, h: int = 1, method: str = "adaptive", **options: Any) -> Forecast:
    """Forecast a series h steps ahead.

    Parameters
    ----------
    y : list, array, Series or one-column DataFrame
        Equally spaced values. Dates are sorted, and missing values at either end are dropped.
    h : int
        How many steps ahead, up to 100,000.
    method : str
        A key of `METHODS`. The default needs no options, and deals with trend, seasonality and
        changing variance by itself.
    **options
        Passed to the method's function: see ``help(lb.METHODS[method])``. Every method also takes
        ``lower``, a floor that the series and its forecast never go below. It is a number, None, or
        by default "auto": 0 for the default method on a series that is never negative, else None.
        And it takes ``fill``: "linear", "previous" or "seasonal", the rules of `fill_gaps`. Without
        it, a gap inside the series is an error. A seasonal fill follows the method's ``period``, or
        else the dates. Filled values are not taken for evidence: they have no residuals, and the
        intervals allow for what the missing values might have been.

        Two more add a regression, whose errors the method then forecasts. ``X`` is a frame of
        regressors with the series' labels. It covers the past and the h steps; other rows are
        ignored. ``holidays`` is a country such as "US", a region such as "AU-VIC", a list of dates,
        or a dict from dates to names. The forecast's ``coefficients`` hold the effects.

    Returns
    -------
    Forecast

    Raises
    ------
    InputError
        A `ValueError` that names the cause and the remedy.

    Warns
    -----
    ForecastWarning
        If the last value is extreme, a fit did not converge, or ``period`` contradicts the dates.

    See Also
    --------
    backtest : Compare methods on the past of a series.
    read_series : Read a series from a file.
    Forecast : Intervals, quantiles, paths and plots.

    Examples
    --------
    >>> import lswbook as lb
    >>> fc = lb.forecast(lb.datasets.load("lake_huron"), h=2, method="ar")
    >>> fc.mean.index.year.tolist(), fc.mean.round(1).tolist()
    ([1973, 1974], [579.8, 579.6])
    """
    name = check_choice(method, "method", METHODS)
    for option in options:
        if option_names(name) == SHARED_OPTIONS and option not in SHARED_OPTIONS:
            raise InputError(
                f"Method {name!r} takes no options of its own, only {', '.join(SHARED_OPTIONS)}. "
                f"Remove {option!r}."
            )
        check_choice(option, f"option of method {name!r}:", option_names(name))
    return METHODS[name](y, h, **options)


@cache
def option_names(method: str) -> tuple[str, ...]:
    """Return the names of a method's own options, and then those that every method takes."""
    parameters = inspect.signature(METHODS[method]).parameters.values()
    return (*(p.name for p in parameters if p.kind is p.KEYWORD_ONLY), *SHARED_OPTIONS)
