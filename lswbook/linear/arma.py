"""The second-order properties of an ARMA process, phi(B) X_t = theta(B) Z_t.

Signs are those of statsmodels' ``ARIMA``:
X_t = ar[0] X_{t-1} + ... + Z_t + ma[0] Z_{t-1} + ..., and ``sigma`` is the standard deviation of Z.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import lapack, toeplitz

from lswbook.core import limits
from lswbook.core.checks import (
    Floats,
    Seed,
    as_generator,
    check_count,
    check_number,
    finite_array,
)
from lswbook.core.errors import InputError
from lswbook.core.limits import check_size
from lswbook.linear.covariance import factorise


def as_coefficients(values: ArrayLike | None, name: str) -> Floats:
    """Return AR or MA coefficients as a vector, without trailing zeros."""
    vector = np.zeros(0) if values is None else finite_array(values, name, ndim=1)
    count = int(np.flatnonzero(vector).max(initial=-1)) + 1
    return vector[
        : check_size(count, limits.ORDER, f"The order of {name}", "Use fewer coefficients.")
    ]


def autoregress(ar: Floats, inputs: Floats, past: Floats | None = None) -> Floats:
    """Run x_t = ar[0] x_{t-1} + ... + inputs_t along the first axis, after ``past`` or from rest.

    The recursion is a banded triangular system, which LAPACK solves at compiled speed.
    """
    steps, p = len(inputs), len(ar)
    result = np.array(inputs, dtype=float)
    if p == 0 or result.size == 0:
        return result
    check_size(
        result.size * p,
        limits.OPERATIONS,
        "The order of an autoregression times the values that it makes",
        "Lower the order, or ask for fewer values.",
    )
    if past is not None:
        newest_first = past[: -p - 1 : -1]
        for step in range(min(p, steps)):
            reach = min(p - step, len(newest_first))
            result[step] += ar[step : step + reach] @ newest_first[:reach]
    block = max(2**22 // (p + 1), 2**11)  # bounds the memory that the band takes
    if steps > block:
        result[:block] = autoregress(ar, result[:block])
        for start in range(block, steps, block):
            result[start : start + block] = autoregress(
                ar, result[start : start + block], result[:start]
            )
        return result
    band = np.ones((min(p + 1, steps), steps), order="F")
    band[1:] = -ar[: steps - 1, None]
    solution: Floats = lapack.dtbtrs(band, result.reshape(steps, -1), uplo="L", diag="U")[0]
    return solution.reshape(result.shape)


def autoregress_rows(phis: Floats, inputs: Floats) -> Floats:
    """Run x_t = phi x_{t-1} + inputs_t along each row, from rest, with a phi for each row.

    The rows are laid end to end in one system, whose link is cut where two rows meet.
    """
    band = np.zeros((*inputs.shape, 2))
    band[:, :-1, 1] = -phis[:, None]
    solution: Floats = lapack.dtbtrs(band.reshape(-1, 2).T, inputs.ravel(), uplo="L", diag="U")[0]
    return solution.reshape(inputs.shape)


def power_series(ar: Floats, ma: Floats, count: int) -> Floats:
    """Return the first ``count`` coefficients of theta(z) / phi(z), with no checks."""
    theta = np.zeros(count)
    theta[: len(ma) + 1] = np.append(1.0, ma)[:count]
    return autoregress(ar, theta)


def roots_outside_unit_circle(ar: Floats) -> NDArray[np.bool_]:
    """Run Durbin-Levinson backwards: the roots are outside if every PACF is inside (-1, 1).

    The lag is on the first axis, and any others are a batch.
    """
    outside = np.ones(ar.shape[1:], dtype=bool)
    while len(ar):
        outside &= np.abs(ar[-1]) < 1 - 1e-12
        partial = ar[-1] * outside
        ar = (ar[:-1] + partial * ar[-2::-1]) / (1 - partial**2)
    return outside


def shrink_roots(coefficients: Floats, radius: float | Floats) -> Floats:
    """Damp autoregressions until no root of z^p - a_1 z^(p-1) - ... - a_p exceeds ``radius``.

    Replacing a_k by a_k c^k multiplies every root by c, so each cycle keeps its length. A model
    that is within the radius already is left as it is.

    Parameters
    ----------
    coefficients : ndarray, shape (..., p)
        The weights on the newest value first. Leading axes are a batch.
    radius : float or ndarray
        The largest factor by which a forecast may go on growing at each step: one for all the
        models, or one for each.

    Returns
    -------
    ndarray, shape (..., p)

    Examples
    --------
    >>> shrink_roots(np.array([[2.0, 0.0], [0.0, -4.0], [0.5, 0.0]]), 1).round(6).tolist()
    [[1.0, 0.0], [0.0, -1.0], [0.5, 0.0]]
    """
    if not (p := coefficients.shape[-1]):
        return np.array(coefficients, float)
    limit, lags = np.asarray(radius, float)[..., None], np.arange(1.0, p + 1)
    largest = _largest_roots(coefficients.reshape(-1, p)).reshape(*coefficients.shape[:-1], 1)
    return np.asarray(coefficients * (limit / np.maximum(largest, limit)) ** lags)


def _largest_roots(models: Floats) -> Floats:
    """Return the largest size of a root of z^p - a_1 z^(p-1) - ... - a_p, for each row of a."""
    p = models.shape[1]
    # Up to order 2, the roots are a_1 / 2 +- sqrt(a_1^2 / 4 + a_2), of size sqrt(-a_2) if complex.
    half, second = np.abs(models[:, 0]) / 2, models[:, 1] if p > 1 else 0.0
    with np.errstate(over="ignore"):
        largest = half + np.sqrt(np.maximum(half * half + second, 0))
    largest = np.maximum(largest, np.sqrt(np.abs(second)))
    if (rows := np.flatnonzero(models[:, 2:].any(axis=1) | ~np.isfinite(largest))).size:
        companions = np.empty((len(rows), p, p))
        companions[:, 0], companions[:, 1:] = models[rows], np.eye(p - 1, p)
        largest[rows] = np.abs(np.linalg.eigvals(companions)).max(axis=1)
    return np.asarray(largest)


def is_causal(ar: ArrayLike) -> bool:
    """Say whether every root of 1 - ar[0] z - ... lies outside the unit circle.

    Returns
    -------
    bool

    See Also
    --------
    is_invertible : The same for the MA part.
    psi_weights : The causal form.

    Examples
    --------
    >>> is_causal([1.5, -0.75]), is_causal([0.5, 0.5])
    (True, False)
    """
    return bool(roots_outside_unit_circle(as_coefficients(ar, "ar")))


def is_invertible(ma: ArrayLike) -> bool:
    """Say whether every root of 1 + ma[0] z + ... lies outside the unit circle.

    Returns
    -------
    bool

    See Also
    --------
    is_causal : The same for the AR part.
    pi_weights : The inverted form.

    Examples
    --------
    >>> is_invertible([0.5]), is_invertible([2.0])
    (True, False)
    """
    return bool(roots_outside_unit_circle(-as_coefficients(ma, "ma")))


def causal_model(ar: ArrayLike | None, ma: ArrayLike | None) -> tuple[Floats, Floats]:
    """Return the checked coefficients of a causal model."""
    phi, theta = as_coefficients(ar, "ar"), as_coefficients(ma, "ma")
    if not roots_outside_unit_circle(phi):
        raise InputError(
            f"The AR part {_listed(phi)} is not causal: 1 - ar[0] z - ... has a root of modulus "
            f"{_smallest_root(phi)}, and all must exceed 1. Check the signs "
            "(X_t = ar[0] X_(t-1) + ...), or difference the series to remove a unit root."
        )
    return phi, theta


def require_invertible(theta: Floats, remedy: str) -> None:
    """Raise `InputError` unless the shocks can be recovered from the past of the process."""
    if not roots_outside_unit_circle(-theta):
        raise InputError(
            f"The MA part {_listed(theta)} is not invertible: 1 + ma[0] z + ... has a root of "
            f"modulus {_smallest_root(-theta)}, and all must exceed 1. {remedy}"
        )


def _listed(coefficients: Floats) -> str:
    return (
        str(coefficients.tolist()) if len(coefficients) <= 30 else f"of order {len(coefficients):,}"
    )


def _smallest_root(ar: Floats) -> str:
    if len(ar) > 400:  # finding the roots would hold the message up
        return "1 or less"
    return f"{1 / np.abs(np.roots(np.append(1.0, -ar))).max():.4g}"


def psi_weights(ar: ArrayLike = (), ma: ArrayLike = (), count: int = 20) -> Floats:
    r"""Return the first ``count`` weights in :math:`X_t = \sum_j \psi_j Z_{t-j}`.

    Returns
    -------
    ndarray, shape (count,)
        From psi_0 = 1.

    See Also
    --------
    pi_weights : The other way round.
    is_causal : Whether these weights exist.

    References
    ----------
    Zamani (2025), equation (5.15).

    Examples
    --------
    >>> psi_weights(ar=[0.5], ma=[0.5], count=4).tolist()
    [1.0, 1.0, 0.5, 0.25]
    """
    return power_series(*causal_model(ar, ma), check_count(count, "count"))


def pi_weights(ar: ArrayLike = (), ma: ArrayLike = (), count: int = 20) -> Floats:
    r"""Return the first ``count`` weights in :math:`Z_t = \sum_j \pi_j X_{t-j}`.

    Returns
    -------
    ndarray, shape (count,)
        From pi_0 = 1.

    See Also
    --------
    psi_weights : The other way round.
    is_invertible : Whether these weights exist.

    References
    ----------
    Zamani (2025), equation (5.16).

    Examples
    --------
    >>> pi_weights(ma=[0.5], count=4).tolist()
    [1.0, -0.5, 0.25, -0.125]
    """
    phi, theta = as_coefficients(ar, "ar"), as_coefficients(ma, "ma")
    require_invertible(theta, "Its pi weights do not die out; use the invertible twin.")
    return power_series(-theta, -phi, check_count(count, "count"))


def shock_covariances(phi: Floats, theta: Floats) -> Floats:
    """Return Cov(theta(B) Z_t, X_{t-k}) for k = 0, ..., q, with unit shocks."""
    psi = power_series(phi, theta, len(theta) + 1)
    return np.correlate(np.append(1.0, theta), psi, "full")[len(theta) :]


def solve_autocovariance(phi: Floats, forcing: Floats) -> Floats:
    """Solve gamma(k) - sum_j phi_j gamma(|k - j|) = forcing(k), k = 0, ..., p, over leading axes."""
    p = phi.shape[-1]
    check_size(
        math.prod(phi.shape[:-1]) * p**2,
        limits.CELLS,
        "The cells in the equations for the autocovariances",
        "Lower the order of ar.",
    )
    lags = np.arange(p + 1)
    system = np.tile(np.eye(p + 1), (*phi.shape[:-1], 1, 1))
    for j in range(1, p + 1):
        system[..., lags, np.abs(lags - j)] -= phi[..., j - 1, None]
    try:
        return np.linalg.solve(system, forcing[..., None])[..., 0].astype(float, copy=False)
    except np.linalg.LinAlgError:
        raise InputError(
            "The AR part is too close to a unit root for its variance to be computed. "
            "Difference the series and drop that root."
        ) from None


def arma_autocovariance(
    ar: ArrayLike = (), ma: ArrayLike = (), sigma: float = 1.0, max_lag: int = 20
) -> Floats:
    r"""Return gamma(0), ..., gamma(max_lag) of a causal ARMA process, exactly.

    Solves :math:`\gamma(k) - \sum_j \phi_j \gamma(k - j) = \sigma^2 \sum_{j \ge k} \theta_j
    \psi_{j-k}` for the first p + 1 lags, and runs the same equation forwards for the rest.

    Returns
    -------
    ndarray, shape (max_lag + 1,)

    See Also
    --------
    sample_autocovariance : The estimate from a series.
    durbin_levinson : Turns these into predictors.

    References
    ----------
    Brockwell and Davis (1991), chapter 3.

    Examples
    --------
    >>> arma_autocovariance(ma=[0.5], sigma=2, max_lag=2).tolist()
    [5.0, 2.0, 0.0]
    """
    phi, theta = causal_model(ar, ma)
    variance = check_number(sigma, "sigma", 0, 1e150, strict=True) ** 2
    count = check_count(max_lag, "max_lag", 0) + 1
    p, q = len(phi), len(theta)
    forcing = np.zeros(max(count, p + 1, q + 1))
    forcing[: q + 1] = shock_covariances(phi, theta)
    head = solve_autocovariance(phi, forcing[: p + 1])
    return variance * np.append(head, autoregress(phi, forcing[p + 1 :], head))[:count]


def simulate_arma(
    n: int, ar: ArrayLike = (), ma: ArrayLike = (), sigma: float = 1.0, *, rng: Seed = None
) -> Floats:
    """Draw n values of a Gaussian ARMA process, stationary from the first: no burn-in is needed.

    Returns
    -------
    ndarray, shape (n,)

    See Also
    --------
    arma_autocovariance : The autocovariances of the process.
    lswbook.simulate.tvarma : With coefficients that change.

    Examples
    --------
    >>> simulate_arma(100, ar=[0.9], rng=0).shape
    (100,)
    """
    phi, theta = causal_model(ar, ma)
    scale = check_number(sigma, "sigma", 0, strict=True)
    p, q = len(phi), len(theta)
    length = check_count(n, "n")
    check_size(p**2, limits.CELLS, "The square of the order of ar", "Lower the order.")
    check_size(
        length * (p + q), limits.OPERATIONS, "n times the number of coefficients", "Lower either."
    )
    shocks = as_generator(rng).standard_normal(length + p + q)
    # X = theta(B) Y for the autoregression phi(B) Y = Z, whose first p values are drawn jointly.
    start = np.zeros(0)
    if p:
        factor, variances = factorise(toeplitz(arma_autocovariance(phi, max_lag=p - 1)))
        start = factor @ (np.sqrt(variances) * shocks[:p])
    autoregression = autoregress(phi, shocks[p:], start)
    return scale * np.convolve(autoregression, np.append(1.0, theta), "valid")
