"""The rolling-origin backtest (:chapter:`judging-forecasts`)."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lswbook.core import limits
from lswbook.core.checks import Floats, check_flag, check_horizon, check_integer, one_or_many
from lswbook.core.distribution import Distribution, Gaussian
from lswbook.core.errors import DoubtWarning, ForecastWarning, InputError, TooShortError
from lswbook.core.forecast import Forecast
from lswbook.core.forecast_errors import ErrorModel
from lswbook.core.history import History, SeriesLike
from lswbook.core.limits import check_size
from lswbook.core.period import check_periods
from lswbook.evaluation.forecasters import Forecaster, Methods, resolve
from lswbook.evaluation.options import usable_history
from lswbook.evaluation.regressors import TRUE_FUTURE
from lswbook.evaluation.results import Backtest, Failure
from lswbook.stages.doubts import about_period
from lswbook.stages.floor import Floored
from lswbook.stages.gaps import Fill
from lswbook.stages.missing import runs_for

_QUIET_SECONDS = 2.0  # a run shorter than this shows no progress bar


def backtest(
    y: SeriesLike,
    methods: Methods = ("ar", "naive"),
    h: int = 1,
    last: int = 50,
    *,
    fill: Fill | None = None,
    progress: bool = True,
    **options: Any,
) -> Backtest:
    """Forecast from each of a series' last origins in turn, refitting on the past alone.

    Parameters
    ----------
    y : list, array, Series or one-column DataFrame
    methods : str, function, or a list or dict of them
        Keys of `METHODS`, or functions ``f(y, h)`` that return a `Forecast`. A function is given a
        copy of the past as a Series. The keys of a dict label the results.
    h : int
        Each origin forecasts steps 1 to h.
    last : int
        The number of origins. They are the latest whose h outcomes are all known, so with h=1 the
        last ``last`` values are forecast.
    fill : {"linear", "previous", "seasonal"}, optional
        Fill gaps as `fill_gaps` does, from the values known at each origin. The package's
        methods allow for the filled values, as in `lswbook.forecast`. An origin is passed
        over unless its own value and its h outcomes were all observed.
    progress : bool
        Show a progress bar once the run has lasted two seconds.
    **options
        Each goes to every named method that takes it. A value that suits only some, as ``order=2``
        suits "ar" and not "sarima", goes to those, with a warning. ``period`` also serves a seasonal
        fill and the diagnostics, and no filled value goes below ``lower``. ``X`` is cut h steps
        after each origin, so the methods are given its true future values, as the result's ``notes``
        say. A function is given it too, if it has a parameter named ``X``.

    Returns
    -------
    Backtest

    Raises
    ------
    InputError
        For a mistake in the call: an unknown method or option, a bad value, too short a series.

    Warns
    -----
    ForecastWarning
        If fits fail. They are counted in the summary and listed in ``failures``. Also, once, if a
        ``period`` contradicts the dates. The other doubts of single forecasts are silenced.

    See Also
    --------
    lswbook.forecast : One forecast, from the end of the series.
    lswbook.evaluation.diebold_mariano : Test whether a difference in scores is more than luck.

    Examples
    --------
    >>> import lswbook as lb
    >>> bt = lb.backtest(lb.datasets.load("nile"), ["ar", "naive"], last=30)
    >>> bt.summary().loc["naive", ["forecasts", "mae", "coverage"]].round().tolist()
    [30.0, 116.0, 100.0]
    """
    one_or_many(options.get("period"), "period", limits.PERIODS)  # refuses too many
    periods = check_periods(options.get("period"))
    history, observed = usable_history(y, fill, periods, options.get("lower"))
    h = check_horizon(h)
    last = check_integer(last, "last, the number of origins,", 1)
    progress = check_flag(progress, "progress")
    forecasters = resolve(methods, options, fill, history)
    _check_size(len(forecasters) * runs_for(history), last, h, len(history))
    known = _origins(observed, h, last)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DoubtWarning)
        # Each origin is an observed value, so no fill before it has looked beyond it.
        run = _roll(history.head, known, forecasters, h, progress)
    for period in sorted({*periods, *run.periods}):
        for doubt in run.doubts.intersection(about_period(period, history.timeline)):
            warnings.warn(doubt, DoubtWarning, stacklevel=2)
    for label in forecasters:
        if own := [failure for failure in run.failures if failure.method == label]:
            warnings.warn(
                f"Method {label!r} failed at {len(own)} of {last} origins, first with "
                f"{own[0].error.rstrip('.')}. Its scores leave those out; see the backtest's failures.",
                ForecastWarning,
                stacklevel=2,
            )
    found = tuple(forecasters), run.mean, run.std_err, run.failures
    told = [label for label, forecaster in forecasters.items() if forecaster.has_regressors]
    notes = [TRUE_FUTURE.format(", ".join(map(repr, told)))] if told else []
    return Backtest(
        history, known, *found, distributions=run.distributions, periods=periods, notes=notes
    )


@dataclass
class _Run:
    """What is kept of the forecasts. Arrays are method by origin by step, NaN where a fit failed."""

    mean: Floats
    std_err: Floats
    distributions: dict[tuple[int, int], Distribution] = field(default_factory=dict)
    failures: list[Failure] = field(default_factory=list)
    periods: set[float] = field(default_factory=set)
    doubts: set[str] = field(default_factory=set)

    def keep(self, row: int, origin: int, forecast: Forecast) -> None:
        self.mean[row, origin], self.std_err[row, origin] = forecast._mean, forecast._std_err
        if not isinstance(forecast._distribution, Gaussian):
            self.distributions[row, origin] = _step_by_step(forecast._distribution)
        if forecast._period is not None:
            self.periods.add(forecast._period)
        self.doubts.update(forecast._fit.doubts)


def _step_by_step(distribution: Distribution) -> Distribution:
    """Drop a floored Gaussian's dependence between steps, which can take a matrix at each origin."""
    if isinstance(distribution, Floored) and isinstance(base := distribution.base, Gaussian):
        marginal = Gaussian(base.centre, ErrorModel.from_factors(base.std_err[:, None]))
        return Floored(marginal, distribution.lower)
    return distribution


def _check_size(methods: int, last: int, h: int, length: int) -> None:
    if length > last + h:  # otherwise `_origins` has the plainer objection
        fits, what = methods * last, "The number of methods times origins"
        check_size(fits, limits.BACKTEST_FITS, what, "Lower last.")
        check_size(fits * h, limits.BACKTEST_FORECASTS, f"{what} times steps", "Lower last or h.")
        check_size(
            fits * length,
            limits.BACKTEST_READING,
            f"{what} times values",
            "Lower last, or pass only the latest values.",
        )


def _origins(observed: NDArray[np.bool_], h: int, last: int) -> list[int]:
    """Return how many values are known at each of the last origins that can be scored."""
    if len(observed) < last + h + 1:
        raise TooShortError(
            f"A backtest with last={last} and h={h} needs at least {last + h + 1} values, and the "
            f"series has {len(observed)}. Lower last or h, leaving enough values for the first fit."
        )
    gaps_before = np.append(0, np.cumsum(~observed))
    counts = np.arange(2, len(observed) - h + 1)
    usable = counts[gaps_before[counts + h] == gaps_before[counts - 1]]
    if len(usable) < last:
        raise TooShortError(
            f"Only {len(usable)} origins are observed values followed by {h} more, and {last} were "
            "asked for. Lower last or h."
        )
    return [int(count) for count in usable[-last:]]


def _roll(
    past_at: Callable[[int], History],
    known: Sequence[int],
    forecasters: Mapping[str, Forecaster],
    h: int,
    progress: bool,
) -> _Run:
    """Run each method at each origin. ``past_at(n)`` is the only way in which data reach one."""
    mean, std_err = np.full((2, len(forecasters), len(known), h), np.nan)
    run = _Run(mean, std_err)
    for origin, count in enumerate(_with_bar(known) if progress else known):
        past = past_at(count)
        for row, (label, forecaster) in enumerate(forecasters.items()):
            try:
                result = forecaster.run(past, h)
            except Exception as error:
                if origin == 0:
                    _raise_if_mistaken(error, label, forecaster, count)
                run.failures.append(Failure(label, origin, f"{type(error).__name__}: {error}"))
            else:
                _require_forecast(result, label, h)
                run.keep(row, origin, result)
    return run


def _with_bar(known: Sequence[int]) -> Iterable[int]:
    from tqdm import tqdm

    bar: Iterable[int] = tqdm(known, "backtest", unit="origin", delay=_QUIET_SECONDS, leave=False)
    return bar


def _raise_if_mistaken(error: Exception, label: str, forecaster: Forecaster, count: int) -> None:
    """Tell a wrong call, which shows at the first origin, from a fit that fails."""
    if isinstance(error, TooShortError):
        raise TooShortError(
            f"The first origin leaves {label!r} only {count} values; lower last or h. {error}"
        ) from None
    if isinstance(error, ImportError) or (forecaster.ours and isinstance(error, InputError)):
        error.add_note(f"Raised by {label!r} at the first origin, which has {count} values.")
        if not forecaster.named:
            error.add_note("A backtest's options go to named methods only. Give this one its own.")
        raise error


def _require_forecast(result: object, label: str, h: int) -> None:
    if not isinstance(result, Forecast):
        raise InputError(
            f"Method {label!r} returned a {type(result).__name__}, not a Forecast. "
            "End it with return lb.Forecast(mean, std_err)."
        )
    if len(result) != h:
        raise InputError(
            f"Method {label!r} was asked for h={h} and returned {len(result)} steps. "
            "Return one mean for each step, for example with np.full(h, value)."
        )
