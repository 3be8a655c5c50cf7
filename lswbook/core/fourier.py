"""Fourier transforms of real rows. For short rows, a product with a matrix is the quicker way."""

from __future__ import annotations

from functools import cache

import numpy as np
from numpy.typing import NDArray

from lswbook.core.checks import Floats

_SHORT = 32


def to_harmonics(rows: Floats) -> NDArray[np.complex128]:
    """Return ``numpy.fft.rfft(rows)``."""
    if rows.shape[-1] > _SHORT:
        return np.fft.rfft(rows)
    return (rows @ _matrices(rows.shape[-1])[0]).view(np.complex128)


def from_harmonics(harmonics: NDArray[np.complex128], width: int) -> Floats:
    """Return ``numpy.fft.irfft(harmonics, width)``."""
    if width > _SHORT:
        return np.fft.irfft(harmonics, width)
    return np.ascontiguousarray(harmonics).view(np.float64) @ _matrices(width)[1]


@cache
def _matrices(width: int) -> tuple[Floats, Floats]:
    """Return the transform and its inverse, with real and imaginary parts side by side."""
    forward = np.fft.rfft(np.eye(width)).view(np.float64)
    return forward, np.fft.irfft(np.eye(forward.shape[1]).view(np.complex128), width)
