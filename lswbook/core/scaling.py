"""Keeping numbers within what floating point can square, and clear of its rounding."""

from __future__ import annotations

import math

import numpy as np

from lswbook.core.checks import Floats


def scale_by_power_of_two(x: Floats) -> tuple[Floats, float]:
    """Return x / unit and the unit: a power of two, which changes no digit but lets x be squared."""
    unit = math.ldexp(0.5, math.frexp(np.abs(x).max())[1])
    return x / unit, unit


def drop_rounding_noise(x: Floats) -> Floats:
    """Round to about a millionth of the series' roughness.

    An optimiser can turn a change in the last digit into another model. After this, the same series
    in other units almost always reaches it as the very same numbers.
    """
    roughness = np.abs(np.diff(x, 2))
    typical = np.median(roughness[roughness > 1e-12]) if roughness.max() > 1e-12 else 1e-12
    grid = 2.0 ** np.floor(np.log2(1e-6 * typical))
    rounded: Floats = np.round(x / grid) * grid
    return rounded
