"""The columns of a regression, over the past and the steps to be forecast."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lswbook.core.checks import Floats


@dataclass(frozen=True)
class Term:
    """One column of the calendar, whose coefficient is shrunk towards zero.

    Attributes
    ----------
    name : str
    group : str
        Terms of one group share a prior variance.
    about : str, optional
        The name of the term from whose coefficient this one is a departure.
    shown : bool
        Whether its coefficient means enough, by itself, for the summary to quote.
    """

    name: str
    group: str
    about: str | None = None
    shown: bool = True


@dataclass(frozen=True)
class Design:
    """Columns whose last ``h`` rows lie in the future: first the user's, then the calendar's.

    Attributes
    ----------
    columns : ndarray
        Times by columns.
    h : int
    names : tuple of str
        Of the user's columns, which are not shrunk.
    terms : tuple of Term
        Of the calendar's columns.
    notes, doubts : tuple of str
        What the summary should say of how the columns were made.
    """

    columns: Floats
    h: int
    names: tuple[str, ...] = ()
    terms: tuple[Term, ...] = ()
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()

    @property
    def past(self) -> Floats:
        """The rows at which the series is known."""
        return self.columns[: -self.h]

    @property
    def future(self) -> Floats:
        """The rows of steps 1 to h."""
        return self.columns[-self.h :]

    def last(self, count: int) -> Design:
        """Keep the last ``count`` rows of the past."""
        return replace(self, columns=self.columns[-count - self.h :])

    def __add__(self, calendar: Design) -> Design:
        return Design(
            np.hstack([self.columns, calendar.columns]),
            self.h,
            self.names,
            calendar.terms,
            self.notes + calendar.notes,
            self.doubts + calendar.doubts,
        )
