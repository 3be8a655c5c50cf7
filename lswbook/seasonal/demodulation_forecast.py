"""Godfrey's (1966) forecaster: extrapolate each complex demodulate, then remodulate.

See :chapter:`demodulation-forecasts`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from lswbook.core import limits
from lswbook.core.checks import Floats, Integers, check_choice, check_integer
from lswbook.core.distribution import Gaussian
from lswbook.core.fit import Fit
from lswbook.core.forecast import Forecast
from lswbook.core.history import SeriesLike, require_length
from lswbook.core.limits import check_size
from lswbook.linear.levinson import levinson_recursion
from lswbook.seasonal.demodulation import Complexes, Demodulator, Ends, make_demodulator
from lswbook.seasonal.empirical_errors import empirical_errors
from lswbook.stages.detrend import Detrend, Trend
from lswbook.stages.missing import runs_for
from lswbook.stages.pipeline import Pipeline, SharedOptions

Form: TypeAlias = Literal["cartesian", "polar", "polar_residuals"]
Coefficients: TypeAlias = Literal["fitted", "godfrey"]
_FORMS: tuple[Form, ...] = ("cartesian", "polar", "polar_residuals")
_COEFFICIENTS: tuple[Coefficients, ...] = ("fitted", "godfrey")
# Section 5 of the paper: the weights on the last two smoothed values, and on the last two inputs.
_FEEDBACK, _FEED = np.array([1.57, -0.7]), np.array([0.07, 0.06])
_WORTH_A_PARABOLA = 0.1  # it must cut a line's past squared errors to this share
_WORK = 2_000_000  # times by frequencies by origins, beyond which fewer origins are tried


@dataclass(frozen=True)
class DemodulationDetails:
    """What lies behind a ``"demodulation"`` forecast.

    Attributes
    ----------
    period : int
    window : int
    trend : int or None
        The degree of the polynomial that was removed.
    frequencies : ndarray
        In radians per step.
    demodulates : ndarray, shape (h, frequencies)
        The complex forecasts of the detrended series' demodulates.
    origins : int
        How many past origins the standard errors come from.
    tested_steps : int
        The furthest step that those origins tested. Later standard errors are extrapolated.

    See Also
    --------
    forecast_demodulation
    """

    period: int
    window: int
    trend: int | None
    frequencies: Floats
    demodulates: Complexes
    origins: int
    tested_steps: int


def forecast_demodulation(
    y: SeriesLike,
    h: int = 1,
    *,
    period: int | None = None,
    trend: Trend = "auto",
    frequencies: ArrayLike | None = None,
    window: int | None = None,
    passes: int = 1,
    ends: Ends = "hold",
    form: Form = "cartesian",
    coefficients: Coefficients = "fitted",
    order: int = 1,
    weights: ArrayLike | None = None,
    rescale: bool = True,
    **shared: Unpack[SharedOptions],
) -> Forecast:
    """Forecast each demodulate by a line and an autoregression. Needs three whole periods.

    The default is the Cartesian forecast of :chapter:`demodulation-forecasts`, a variant of
    Godfrey's. The standard errors, and the correlations between steps, come from the method's own
    errors at up to 48 recent origins.

    Parameters
    ----------
    y : list, array or Series
    h : int
    period, trend
        As for `forecast_high_c`. The demodulate at frequency 0 gets its own line in any case.
        "auto" takes a parabola only if it cuts this method's past squared errors tenfold.
    frequencies, window, passes, ends
        As for `demodulate`, but the window is always one period by default. List 0 among the
        frequencies to follow the level.
    form : {"cartesian", "polar", "polar_residuals"}
        What is extrapolated: real and imaginary parts; the squared modulus and the unwrapped phase,
        each with its own line, as in (3.4); or those of the residuals from a complex line, as in
        (4.3) to (4.5). The demodulates at 0 and pi are real, and always take the first form.
    coefficients : {"fitted", "godfrey"}
        Yule-Walker estimates for each frequency, or the paper's fixed second-order recursion.
    order : int
        Of the fitted autoregressions. With 0, only the lines are continued.
    weights, rescale
        As for `Demodulation.remodulate`: the weights are those of (3.9).
    **shared
        The options of every method: see `lswbook.forecast`.

    Returns
    -------
    Forecast
        Its ``details`` are `DemodulationDetails`.

    See Also
    --------
    demodulate : Shows the amplitudes and phases.
    forecast_high_c : Forecasts only the waveforms that are worth it.
    forecast_sarima : The airline model, which is often more accurate.

    Notes
    -----
    Godfrey's forecast as printed is ``trend=None, frequencies=np.arange(19) * np.pi / 18,
    window=13, passes=4, ends="keep", form="polar_residuals", coefficients="godfrey",
    rescale=False``. His later prologue has ``trend=1``. The paper gives no standard errors. Ours
    add an allowance for the trend to the past errors, and tend to be too large.

    References
    ----------
    Godfrey (1966), equations (4.1) to (4.7) and section 5.

    Examples
    --------
    >>> t = np.arange(1, 45)
    >>> growing = t * np.cos(np.pi * t / 2)
    >>> fc = forecast_demodulation(growing[:40], 4, period=4, trend=None, passes=2, ends="drop")
    >>> (fc.mean.round(6) + 0).tolist()
    [0.0, -42.0, 0.0, 44.0]
    """
    pipeline = Pipeline("demodulation", y, h, 1, **shared)
    n, p = len(pipeline.history), pipeline.require_period(period)
    window = p if window is None else window
    demodulator = make_demodulator(max(n, pipeline.h), p, frequencies, window, passes, ends)
    scheme = _Scheme(
        demodulator,
        check_choice(form, "form", _FORMS),
        check_choice(coefficients, "coefficients", _COEFFICIENTS),
        check_integer(order, "order"),
        demodulator.multipliers(weights, rescale),
        demodulator.carriers(np.arange(1, n + pipeline.h + 1)),
    )
    earliest = max(2 * p, demodulator.fewest, 2 * demodulator.lost + order + 2)
    require_length(n, earliest + 2, f"{pipeline.subject}, with these options,")
    # The origins, and the steps that they test, depend on the series and never on h.
    # An origin in the first half would have too little data to stand for the real one.
    span = min(n - earliest, n // 2, max(4 * p, 48))
    count = min(span, max(12, min(48, _WORK // (n * len(scheme.multipliers)))))
    with limits.repeated(runs_for(pipeline.history)):
        check_size(
            4 * order * len(scheme.multipliers) * (count * (n + order) + pipeline.h),
            limits.OPERATIONS,
            "The operations for the demodulates' autoregressions",
            "Lower order, or pass fewer frequencies.",
        )
    origins = np.linspace(n - span, n - 1, count).round().astype(int)
    # The method's own past errors have a say in the trend, so it applies that stage itself.
    fit = partial(_fit, scheme, Detrend(p, trend), origins, span // 2)
    return pipeline.run([], fit, exact=weights is None)


def _fit(
    scheme: _Scheme, detrend: Detrend, origins: Integers, tested: int, values: Floats, h: int
) -> Fit:
    n, p = len(values), detrend.period
    x = detrend.apply(values)
    past = _past_errors(scheme, x, detrend, origins, tested)
    if detrend.automatic and detrend.degree == 2:
        # The level's autoregression can follow a bend too, and does not carry it on for ever.
        line = Detrend(p, 1)
        about_line = line.apply(values)
        rival = _past_errors(scheme, about_line, line, origins, tested)
        rival_squares = np.nansum(rival**2) * (line.scale / detrend.scale) ** 2
        if np.nansum(past**2) > _WORTH_A_PARABOLA * rival_squares:
            detrend, x, past = line, about_line, rival

    demodulator = scheme.demodulator
    z = scheme.demodulates(x, h)
    bands = scheme.remodulate(z, n + h)
    level = bands[:, demodulator.frequencies == 0].sum(axis=1)
    path = bands.sum(axis=1)
    residuals = np.full(n - origins[0], np.nan)
    residuals[origins - origins[0]] = past[:, 0]
    details = DemodulationDetails(
        p,
        demodulator.window,
        detrend.degree,
        demodulator.frequencies,
        detrend.scale * z[-h:],
        len(origins),
        tested,
    )
    notes = (
        f"Demodulated at {z.shape[1]} frequencies with a window of {demodulator.window}, and "
        "continued each demodulate.",
        f"Took the intervals from this method's own errors at {len(origins)} past origins, up to "
        f"step {tested}{'; later steps are extrapolated' * (h > tested)}.",
    )
    distribution = Gaussian(path[-h:], empirical_errors(past, h, n, detrend.degree or 1))
    parts = {"level": level, f"period {p}": path - level}
    return detrend.undo(Fit(distribution, details, residuals, parts=parts, notes=notes))


def _past_errors(
    scheme: _Scheme, x: Floats, detrend: Detrend, origins: Integers, steps: int
) -> Floats:
    """Return errors as origins by steps, fitting even the trend again at each origin."""
    errors, p = np.full((len(origins), steps), np.nan), detrend.period
    for row, origin in zip(errors, origins.tolist(), strict=True):
        times = np.arange(origin, min(origin + steps, len(x)))
        again = Detrend(p, None if detrend.degree is None else min(detrend.degree, origin // p - 2))
        z = scheme.demodulates(again.apply(x[:origin]), len(times))[-len(times) :]
        forecasts = scheme.remodulate(z, origin + len(times)).sum(axis=1) + again.trend(times)
        row[: len(times)] = x[times] - again.scale * forecasts
    return errors


@dataclass(frozen=True)
class _Scheme:
    """A way of continuing demodulates. Tables have time down the rows, and frequency across."""

    demodulator: Demodulator
    form: Form
    coefficients: Coefficients
    order: int
    multipliers: Floats
    carriers: Complexes

    def demodulates(self, x: Floats, h: int) -> Complexes:
        """Return the demodulates of x, continued to h steps past its end."""
        z = self.demodulator.smooth(x[:, None] * self.carriers[: len(x)])
        steps = h + self.demodulator.lost  # the smoothing may stop short of the series' end
        residuals, line = _remove_lines(z, steps)
        future = line + self._autoregression(residuals, steps)
        turning = self.demodulator.copies == 2
        if self.form == "polar":
            future[:, turning] = self._polar(z[:, turning], steps)
        elif self.form == "polar_residuals":
            future[:, turning] = line[:, turning] + self._polar(residuals[:, turning], steps)
        return np.vstack([z, future])

    def remodulate(self, z: Complexes, end: int) -> Floats:
        """Return each frequency's share of the series, from demodulates that stop at ``end``."""
        return np.asarray((z * self.carriers[end - len(z) : end].conj()).real * self.multipliers)

    def _polar(self, z: Complexes, steps: int) -> Complexes:
        parts, lines = np.hstack([np.abs(z) ** 2, np.unwrap(np.angle(z), axis=0)]), 0.0
        if self.form == "polar":
            parts, lines = _remove_lines(parts, steps)
        power, phase = np.hsplit(lines + self._autoregression(parts, steps), 2)
        return np.asarray(np.sqrt(np.maximum(power, 0)) * np.exp(1j * phase))

    def _autoregression(self, y: Any, steps: int) -> Any:
        """Continue each column towards zero."""
        if self.coefficients == "godfrey":
            from scipy.signal import lfilter

            smoothed = lfilter(np.r_[0, _FEED], np.r_[1, -_FEEDBACK], y, axis=0)
            recent, weights = smoothed[-2:], _FEEDBACK[:, None]
        else:
            # One real coefficient serves both parts, so the origin of time does not matter.
            n, conjugate = len(y), y.conj()
            acov = [np.einsum("tj,tj->j", y[k:], conjugate[: n - k]) for k in range(self.order + 1)]
            recent, weights = y[n - self.order :], levinson_recursion(np.real(acov))[0]
        lags = len(recent)
        path = np.vstack([recent, np.zeros((steps, y.shape[1]))])
        for step in range(steps):
            path[lags + step] = (weights[::-1] * path[step : lags + step]).sum(axis=0)
        return path[lags:]


def _remove_lines(table: Any, steps: int) -> tuple[Any, Any]:
    """Return each column's residuals from its least-squares line, and the line's next values."""
    n = len(table)
    t = np.arange(n + steps) - (n - 1) / 2
    lines = table.mean(axis=0) + np.outer(t, t[:n] @ table / (t[:n] @ t[:n]))
    return table - lines[:n], lines[n:]
