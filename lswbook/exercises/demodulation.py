"""The coding exercises of :chapter:`complex-demodulation` and :chapter:`demodulation-forecasts`."""

from __future__ import annotations

from typing import Any

import numpy as np

from lswbook.core.checks import Floats
from lswbook.exercises.checker import Exercise


def _weights(window: int, passes: int, centred: bool = True) -> Floats:
    once = np.ones(window) / window
    if centred and window % 2 == 0:
        once = np.convolve(once, [0.5, 0.5])
    weights = np.ones(1)
    for _ in range(passes):
        weights = np.convolve(weights, once)
    return weights


def _wave(
    x: Floats, omega: float, window: int, copies: int = 2, sign: int = 1, start: int = 1
) -> Floats:
    products = x * np.exp(sign * 1j * omega * (start + np.arange(len(x))))
    z = np.convolve(products, _weights(window, 1), "valid")
    return np.array([copies * np.abs(z), np.angle(z)])


def _by_arctan(x: Floats, omega: float, window: int) -> Floats:
    amplitudes, phases = _wave(x, omega, window)
    return np.array([amplitudes, np.arctan(np.tan(phases))])


def _waves(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    plans = [*((2 * np.pi / s, s) for s in (3, 5, 7)), (0.8, 9)]
    return [(rng.normal(1, 2, window + 4).round(1), omega, window) for omega, window in plans]


def _same_turn(got: Floats, wanted: Floats) -> Floats:
    """Phases that differ by whole turns are the same."""
    turns = np.round((got[1] - wanted[1]) / (2 * np.pi))
    return np.array([got[0], got[1] - 2 * np.pi * turns])


def _extend(z: Any, h: int, conjugate: bool = True, first: int = 1, relax: bool = True) -> Floats:
    t, steps = np.arange(1, len(z) + 1), np.arange(1, h + 1)
    line = np.polyfit(t, z, 1)
    y = z - np.polyval(line, t)
    phi = (y[1:] @ (y[:-1].conj() if conjugate else y[:-1])).real / np.vdot(y, y).real
    future = np.polyval(line, len(z) + steps) + relax * phi ** (steps - 1 + first) * y[-1]
    return np.array([future.real, future.imag])


def _demodulates(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    return [
        ((rng.normal(size=(n, 2)) @ [1, 1j]).cumsum().round(1), h)
        for n, h in ((6, 1), (9, 3), (20, 5))
    ]


def _pool(q: Floats, counts: Any) -> Floats:
    from scipy.optimize import isotonic_regression

    return np.asarray(isotonic_regression(q, weights=counts).x)


def _mean_squares(rng: np.random.Generator) -> list[tuple[Any, ...]]:
    noisy = rng.exponential(np.arange(1, 13)).round(1).tolist()
    rows: list[list[float]] = [[1, 6, 5, 1], [1, 2, 3], [4, 5, 1, 7, 6], noisy]
    return [(np.array(q, dtype=float), np.arange(len(q), 0, -1)) for q in rows]


EXERCISES: dict[str, Exercise] = {
    "filter_weights": Exercise(
        "filter_weights(window, passes)",
        _weights,
        lambda rng: [(3, 1), (3, 2), (4, 1), (4, 3), (13, 4)],
        {
            "an even window takes one more value, with half weight on the outer two.": (
                lambda window, passes: _weights(window, passes, centred=False)
            ),
            "each pass is an average, not a sum, so the weights add up to 1.": (
                lambda window, passes: _weights(window, passes) * float(window) ** passes
            ),
            "convolve once for each pass.": lambda window, passes: _weights(window, 1),
        },
    ),
    "amplitude_and_phase": Exercise(
        "amplitude_and_phase(x, omega, window)",
        _wave,
        _waves,
        {
            "the amplitude is twice the modulus of the demodulate.": (
                lambda x, omega, window: _wave(x, omega, window, copies=1)
            ),
            "multiply by exp(+i omega t), so that a later peak has a larger phase.": (
                lambda x, omega, window: _wave(x, omega, window, sign=-1)
            ),
            "the first value has t = 1, not t = 0.": (
                lambda x, omega, window: _wave(x, omega, window, start=0)
            ),
            "give the phases in radians, not in degrees.": (
                lambda x, omega, window: _wave(x, omega, window) * [[1], [180 / np.pi]]
            ),
            "arctan cannot tell opposite directions apart: use np.angle.": _by_arctan,
        },
        align=_same_turn,
    ),
    "extend_demodulate": Exercise(
        "extend_demodulate(z, h)",
        _extend,
        _demodulates,
        {
            "conjugate one factor of each lagged product.": (
                lambda z, h: _extend(z, h, conjugate=False)
            ),
            "the last residual is multiplied by phi already at step 1.": (
                lambda z, h: _extend(z, h, first=0)
            ),
            "add the forecast of the residual to the line.": (
                lambda z, h: _extend(z, h, relax=False)
            ),
        },
    ),
    "pool_violators": Exercise(
        "pool_violators(q, counts)",
        _pool,
        _mean_squares,
        {
            "weight each mean by the counts.": lambda q, counts: _pool(q, None),
            "a value that falls is averaged with those before it, not raised to their maximum.": (
                lambda q, counts: np.maximum.accumulate(q)
            ),
        },
    ),
}
