"""The coding exercises of :chapter:`regression-and-calendars`."""

from __future__ import annotations

from functools import partial
from statistics import NormalDist
from typing import Any

import numpy as np

from lswbook.core.checks import Floats
from lswbook.exercises.checker import Exercise

# The number of past rows, of columns and of steps ahead, and phi.
_SIZES = ((5, 1, 2, 0.5), (8, 2, 4, 0.8), (12, 3, 1, -0.6), (30, 2, 6, 0.95), (6, 2, 3, 0.0))


def _design(rng: np.random.Generator, rows: int, columns: int) -> Floats:
    """Return a regressor alone, or several after a constant."""
    design = rng.normal(1, 2, (rows, columns)).round(1)
    if columns > 1:
        design[:, 0] = 1
    return design


def _regressions(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [(rng.normal(5, 3, n).round(1), _design(rng, n, k), phi) for n, k, _, phi in _SIZES]


def _forecasts(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [(_design(rng, n, k), _design(rng, h, k), phi) for n, k, h, phi in _SIZES]


def _whitened(values: Floats, phi: float, first: float | None = None) -> Floats:
    """Filter the rows. The first is multiplied by ``first``, if that is given."""
    weight = np.sqrt(1 - phi**2) if first is None else first
    return np.concatenate([weight * values[:1], values[1:] - phi * values[:-1]])


def _least_squares(y: Floats, design: Floats) -> Floats:
    return np.asarray(np.linalg.lstsq(design, y)[0])


def _prais_winsten(y: Floats, design: Floats, phi: float, first: float | None = None) -> Floats:
    return _least_squares(_whitened(y, phi, first), _whitened(design, phi, first))


def _constant_left_alone(y: Floats, design: Floats, phi: float) -> Floats:
    columns = np.where((design == 1).all(axis=0), 1.0, _whitened(design, phi))
    return _least_squares(_whitened(y, phi), columns)


def _regression_variance(
    design: Floats,
    future: Floats,
    phi: float,
    *,
    first: float | None = None,
    shocks: bool = True,
    coefficients: bool = True,
    surprises: bool = True,
    white: bool = True,
) -> Floats:
    steps = np.arange(len(future))
    columns = _whitened(design, phi, first) if white else design
    exposed = future - surprises * np.outer(phi ** (steps + 1), design[-1])
    second = np.diag(exposed @ np.linalg.solve(columns.T @ columns, exposed.T))
    return np.asarray(shocks * np.cumsum(phi ** (2 * steps)) + coefficients * second)


def _temperatures(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [(18.0, 2.5, 18.0), (20.0, 3.0, 18.0), (15.0, 2.0, 18.0), (71.0, 4.0, 65.0)]


def _expected_degrees(mean: float, std_err: float, base: float) -> float:
    z, normal = (mean - base) / std_err, NormalDist()
    return (mean - base) * normal.cdf(z) + std_err * normal.pdf(z)


def _given_a_hot_day(mean: float, std_err: float, base: float) -> float:
    return _expected_degrees(mean, std_err, base) / NormalDist().cdf((mean - base) / std_err)


EXERCISES: dict[str, Exercise] = {
    "prais_winsten": Exercise(
        "prais_winsten(y, design, phi)",
        _prais_winsten,
        _regressions,
        {
            "the first row was dropped, as Cochrane and Orcutt did. Scale it and keep it.": partial(
                _prais_winsten, first=0.0
            ),
            "the first row must be multiplied by sqrt(1 - phi^2).": partial(
                _prais_winsten, first=1.0
            ),
            "the first row's factor is the square root of 1 - phi^2.": (
                lambda y, design, phi: _prais_winsten(y, design, phi, 1 - phi**2)
            ),
            "only y was whitened. Whiten each column of the design too.": (
                lambda y, design, phi: _least_squares(_whitened(y, phi), design)
            ),
            "the constant must be whitened like any other column.": _constant_left_alone,
            "the filter subtracts: y[t] - phi * y[t - 1].": (
                lambda y, design, phi: _prais_winsten(y, design, -phi)
            ),
            "this is ordinary least squares. Whiten first.": (
                lambda y, design, phi: _least_squares(y, design)
            ),
        },
    ),
    "regression_variance": Exercise(
        "regression_variance(design, future, phi)",
        _regression_variance,
        _forecasts,
        {
            "the coefficients' error is missing. Add g' C g.": partial(
                _regression_variance, coefficients=False
            ),
            "the future shocks are missing. Add sigma_h^2.": partial(
                _regression_variance, shocks=False
            ),
            "g is the future row less phi^h times the last past row.": partial(
                _regression_variance, surprises=False
            ),
            "C comes from the whitened design, not from the design itself.": partial(
                _regression_variance, white=False
            ),
            "the first row of the design was dropped. Scale it and keep it.": partial(
                _regression_variance, first=0.0
            ),
            "these are standard errors. Return their squares.": (
                lambda *case: np.sqrt(_regression_variance(*case))
            ),
        },
    ),
    "expected_degrees": Exercise(
        "expected_degrees(mean, std_err, base)",
        _expected_degrees,
        _temperatures,
        {
            "these are the degrees of the mean. Average over the temperature's distribution.": (
                lambda mean, std_err, base: max(mean - base, 0.0)
            ),
            "these are heating degrees. Cooling degrees count the excess above the base.": (
                lambda mean, std_err, base: _expected_degrees(base, std_err, mean)
            ),
            "this is in standard units. Multiply by std_err.": (
                lambda mean, std_err, base: _expected_degrees(mean, std_err, base) / std_err
            ),
            "this is the mean on hot days only. The other days count too, as zero.": (
                _given_a_hot_day
            ),
        },
    ),
}
