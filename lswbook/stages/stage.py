"""A stage: one step on the way to a method, and the same step back."""

from __future__ import annotations

from abc import ABC, abstractmethod

from lswbook.core.checks import Floats
from lswbook.core.distribution import Gaussian
from lswbook.core.fit import Fit


class Stage(ABC):
    """A stage serves one forecast. What `apply` learns, it keeps for `undo` and for the method."""

    leaves_no_noise = False  # `apply` sets it if it has explained all, and returns a constant

    @abstractmethod
    def apply(self, values: Floats) -> Floats:
        """Return the series that the next stage sees. It ends at the same time."""

    @abstractmethod
    def undo(self, fit: Fit) -> Fit:
        """Turn a forecast of what `apply` returned into a forecast of what it was given."""


def gaussian_of(fit: Fit) -> Gaussian:
    """Return the distribution to a linear stage, which must lie below every stage that bends it."""
    if not isinstance(fit.distribution, Gaussian):
        raise TypeError("A linear stage must come after the stages that bend the distribution.")
    return fit.distribution


def noted(fit: Fit, note: str) -> Fit:
    """Add a sentence to the summary. Stages are undone in reverse, so it goes first."""
    return fit.but(notes=(note, *fit.notes))
