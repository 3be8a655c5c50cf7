"""Seasonal ARIMA, the usual seasonal benchmark."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any, Unpack

import numpy as np

from lswbook.baselines.seasonal_arma import (
    Filtered,
    LagPolynomial,
    SeasonalARMA,
    maximise_likelihood,
)
from lswbook.core import limits
from lswbook.core.checks import Floats, check_integer
from lswbook.core.decomposition import level_and_season
from lswbook.core.distribution import Gaussian
from lswbook.core.errors import InputError
from lswbook.core.fit import Fit
from lswbook.core.forecast import Forecast
from lswbook.core.forecast_errors import ErrorModel
from lswbook.core.history import SeriesLike, require_length
from lswbook.core.limits import check_size
from lswbook.core.scaling import drop_rounding_noise
from lswbook.linear.arma import autoregress
from lswbook.linear.innovations_algorithm import standardised_innovations
from lswbook.stages.doubts import about_convergence
from lswbook.stages.missing import runs_for
from lswbook.stages.pipeline import Pipeline, SharedOptions
from lswbook.stages.rescale import Rescale

# statsmodels' Kalman filter serves while it is quick. Past these sizes `seasonal_arma` takes over.
_KALMAN_WORK = 1_000_000_000  # values times coefficients times the cube of the states
_KALMAN_CELLS = 4_000_000  # steps times the square of the states
_FEWEST_STATES = 40  # fewer are no quicker
_RESIDUAL_CELLS = 20_000_000  # residuals times lags


@dataclass(frozen=True)
class SARIMADetails:
    """The model behind a ``"sarima"`` forecast.

    Attributes
    ----------
    period : int
    order : (int, int, int)
    seasonal_order : (int, int, int)
    parameters : dict
        The AR and MA coefficients, under statsmodels' names.
    converged : bool
        Whether the optimiser said that it had found the maximum of the likelihood.
    """

    period: int
    order: tuple[int, ...]
    seasonal_order: tuple[int, ...]
    parameters: dict[str, float]
    converged: bool


def forecast_sarima(
    y: SeriesLike,
    h: int = 1,
    *,
    period: int | None = None,
    order: tuple[int, int, int] = (0, 1, 1),
    seasonal_order: tuple[int, int, int] = (0, 1, 1),
    **shared: Unpack[SharedOptions],
) -> Forecast:
    """Fit a seasonal ARIMA model by maximum likelihood. Needs three whole periods.

    The series is centred and rescaled first. The default orders are the "airline model".
    statsmodels does the fitting, unless a long series or period would make its Kalman filter slow.
    The same likelihood is then computed by a quicker route.

    Parameters
    ----------
    y : list, array or Series
    h : int
    period : int, optional
        By default it is read from the dates.
    order, seasonal_order : (int, int, int)
        The numbers of AR terms, differences and MA terms, in steps and in periods.
    **shared
        The options of every method: see `lswbook.forecast`.

    Returns
    -------
    Forecast
        Its ``details`` are `SARIMADetails`.

    See Also
    --------
    forecast_arima : With orders that a search chooses.
    forecast_seasonal_naive : The simplest seasonal rival.

    References
    ----------
    Box and Jenkins (1976).

    Examples
    --------
    >>> import lswbook as lb
    >>> fc = forecast_sarima(np.log(lb.datasets.load("airline")), 12)
    >>> {name: round(value, 2) for name, value in fc.details.parameters.items()}
    {'ma.L1': -0.4, 'ma.S.L12': -0.56}
    """
    pipeline = Pipeline("sarima", y, h, 1, **shared)
    p = pipeline.require_period(period)
    plain, seasonal = _three_counts(order, "order"), _three_counts(seasonal_order, "seasonal_order")
    orders = _Orders(plain, seasonal, p)
    require_length(len(pipeline.history), orders.lost + orders.lags + 2, str(orders))
    if any(plain[k] >= p and seasonal[k] for k in (0, 2)):
        raise InputError(
            f"{orders} cannot be fitted with period {p}: its lags must not overlap. "
            f"Keep the AR and MA terms of order below {p}."
        )
    check_size(
        orders.lost + orders.lags,
        limits.SARIMA_LAGS,
        f"With period {p}, the steps that {orders} reaches back",
        "Lower the orders, or use the default method.",
    )
    work = sum(orders.counts) ** 2 * (len(pipeline.history) + orders.lags**3 // 300)
    with limits.repeated(runs_for(pipeline.history)):
        check_size(
            work,
            limits.SARIMA_WORK,
            f"The work of fitting {orders}",
            "Pass only the latest values, or lower the orders.",
        )
    return pipeline.run([Rescale(center=True)], partial(_fit, orders))


@dataclass(frozen=True)
class _Orders:
    plain: tuple[int, ...]
    seasonal: tuple[int, ...]
    period: int

    @property
    def counts(self) -> tuple[int, ...]:
        """The numbers of AR, MA, seasonal AR and seasonal MA coefficients."""
        return *self.plain[::2], *self.seasonal[::2]

    @property
    def lost(self) -> int:
        """The number of values that differencing uses up."""
        return self.plain[1] + self.period * self.seasonal[1]

    @property
    def lags(self) -> int:
        """How far back the model of the differences reaches."""
        return max(self.plain[k] + self.period * self.seasonal[k] for k in (0, 2))

    @property
    def differences(self) -> LagPolynomial:
        return LagPolynomial.differences(self.plain[1], self.seasonal[1], self.period)

    def name(self, parameters: Floats) -> dict[str, float]:
        """Label the coefficients as statsmodels does."""
        kinds = zip(
            ("ar", "ma", "ar.S", "ma.S"), (1, 1, self.period, self.period), self.counts, strict=True
        )
        names = [f"{kind}.L{step * k}" for kind, step, count in kinds for k in range(1, count + 1)]
        return dict(zip(names, parameters.tolist(), strict=True))

    def in_statsmodels(self, x: Floats, **options: bool) -> Any:
        from statsmodels.tsa.statespace.sarimax import SARIMAX

        seasonal = (*self.seasonal, self.period)
        return SARIMAX(
            x, order=self.plain, seasonal_order=seasonal, concentrate_scale=True, **options
        )

    def __str__(self) -> str:
        return f"SARIMA{self.plain}{self.seasonal}"


def _fit(orders: _Orders, values: Floats, h: int) -> Fit:
    x, p = drop_rounding_noise(values), orders.period
    states = max(orders.lost + orders.lags, _FEWEST_STATES)
    quick = len(x) * states**3 * max(sum(orders.counts), 2) <= _KALMAN_WORK
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        parameters, converged = _estimate(orders, x, quick)
        model = SeasonalARMA.from_parameters(parameters, orders.counts, p)
        psi = orders.differences.divide(model.ar.divide(model.ma.multiply(np.eye(1, h)[0])))
        if quick and h * states**2 <= _KALMAN_CELLS:
            filtered = orders.in_statsmodels(x).filter(parameters, cov_type="none")
            result = filtered.get_forecast(h)
            forecasts, std_err = result.predicted_mean, result.se_mean
            fitted = filtered.fittedvalues[orders.lost :]
        else:
            forecasts, std_err, fitted = _forecast(model, orders, x, psi)
        # These standard errors exceed those of the psi weights: they allow for a past that is finite.
        errors = ErrorModel.from_psi(psi).with_std_err(np.fmax(std_err, np.finfo(float).eps))
    return Fit(
        Gaussian(forecasts, errors),
        SARIMADetails(p, orders.plain, orders.seasonal, orders.name(parameters), converged),
        residuals=values[len(x) - len(fitted) :] - fitted,
        parts=level_and_season(np.append(fitted, forecasts), p),
        notes=(f"Fitted {orders} with period {p} by maximum likelihood.",),
        doubts=about_convergence(str(orders), converged),
    )


def _estimate(orders: _Orders, x: Floats, by_statsmodels: bool) -> tuple[Floats, bool]:
    """Return the coefficients, and whether the search for them converged."""
    w = orders.differences.multiply(x)[orders.lost :]
    # If the differences alone explain everything, there is no likelihood to maximise.
    if not sum(orders.counts) or np.abs(w).max() < 1e-9:
        return np.zeros(sum(orders.counts)), True
    if not by_statsmodels:
        return maximise_likelihood(w, orders.counts, orders.period)
    model = orders.in_statsmodels(x, simple_differencing=True)  # far quicker than on the levels
    estimate = model.fit(disp=False, cov_type="none", low_memory=True)
    return estimate.params, bool(estimate.mle_retvals["converged"])


def _forecast(
    model: SeasonalARMA, orders: _Orders, x: Floats, psi: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the Kalman filter's forecasts, standard errors and fitted values, without running it."""
    h, differences = len(psi), orders.differences
    w = differences.multiply(x)[orders.lost :]
    filtered = Filtered(model, w)
    known, unknown = filtered.carried_forward()

    def padded(inputs: Floats) -> Floats:
        return np.append(inputs, np.zeros(h))[:h]

    changes = autoregress(-model.ar.coefficients[1:], padded(known), w)
    forecasts = autoregress(-differences.coefficients[1:], changes, x)
    variances = np.cumsum(psi**2)
    for column in unknown.T:
        variances += differences.divide(model.ar.divide(padded(column))) ** 2
    recent = w[-(_RESIDUAL_CELLS // model.lags) :]
    try:
        shocks, sizes = standardised_innovations(
            recent, -model.ar.coefficients[1:], model.ma.coefficients[1:]
        )
        errors = shocks * sizes
    except InputError:
        # Roots next to the unit circle defeat that recursion. Late in a series, its errors are the shocks.
        errors = filtered.shocks[len(w) // 2 :]
    return forecasts, np.sqrt(filtered.variance * variances), x[-len(errors) :] - errors


def _three_counts(values: Any, name: str) -> tuple[int, ...]:
    if np.shape(values) != (3,):
        raise InputError(f"{name} must be three whole numbers, such as (0, 1, 1); got {values!r}.")
    return tuple(check_integer(value, f"Each number in {name}") for value in values)
