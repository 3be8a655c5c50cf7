"""Running a student's function against a reference solution and a list of known slips."""

from __future__ import annotations

import copy
import linecache
import reprlib
import sysconfig
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

Function = Callable[..., Any]
SOLUTION_HEADING = "# Solution to"  # how the cell of one of the book's solutions begins


class CheckFailed(AssertionError):
    """An answer to an exercise is wrong. The message gives the input and the likely mistake."""

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of a traceback."""
        return str(self).splitlines()


@dataclass(frozen=True)
class Exercise:
    """A coding exercise.

    ``solution`` gives the right answers, ``cases`` makes the inputs, and ``mistakes`` maps a piece
    of advice to a function that has that very fault. Where several results are right, as with
    angles, ``align(got, wanted)`` rewrites a result of the right shape as its nearest equivalent.
    """

    signature: str
    solution: Function
    cases: Callable[[np.random.Generator], Sequence[tuple[Any, ...]]]
    mistakes: Mapping[str, Function]
    align: Function | None = None

    def run(self, answer: Function) -> int:
        """Return the number of inputs tried, or raise `CheckFailed`."""
        cases = self.cases(np.random.default_rng(0))
        results = [self._call(answer, case) for case in cases]
        expected = [np.asarray(self.solution(*case), dtype=float) for case in cases]
        failed = [i for i in range(len(cases)) if not self._accepts(results[i], expected[i])]
        if failed:
            first = failed[0]
            raise CheckFailed(
                f"Wrong on {len(failed)} of {len(cases)} inputs. The first is\n"
                f"  {self._show_call(cases[first])}\n"
                f"  expected {_show(expected[first])}\n"
                f"  got      {_show(results[first])}\n"
                f"Likely mistake: {self._diagnose(cases, results, expected, first)}"
            )
        return len(cases)

    def _accepts(self, got: Any, wanted: Any) -> bool:
        if self.align and np.shape(got) == np.shape(wanted) and np.isfinite(got).all():
            got = self.align(got, wanted)
        return _agree(got, wanted)

    def _call(self, answer: Function, case: tuple[Any, ...]) -> Any:
        try:
            result = answer(*copy.deepcopy(case))
            if isinstance(result, Iterator):
                result = list(result)
        except Exception as error:
            where = _faulty_line(error) or f"The function is called as {self.signature}."
            raise CheckFailed(
                f"{self._show_call(case)} raised {type(error).__name__}: {error}\n{where}"
            ) from error
        if result is None or result is Ellipsis:
            raise CheckFailed(f"{self._show_call(case)} returned nothing. Is a `return` missing?")
        try:
            return _real_array(result)
        except (TypeError, ValueError):
            raise CheckFailed(
                f"{self._show_call(case)} returned {reprlib.repr(result)}. "
                "Return one real number or one array, as the exercise asks."
            ) from None

    def _diagnose(self, cases: Sequence[Any], results: Any, expected: Any, first: int) -> str:
        for advice, mistake in self.mistakes.items():
            pairs = zip(results, cases, strict=True)
            if all(self._accepts(got, mistake(*case)) for got, case in pairs):
                return advice
        got, wanted = results[first], expected[first]
        if got.ndim == 2 and self._accepts(got.T, wanted):
            return "the rows and the columns are swapped."
        if got.size != wanted.size or got.squeeze().shape != wanted.squeeze().shape:
            return f"the result has shape {got.shape}, not {wanted.shape}. Check where it starts and ends."
        if not np.isfinite(got).all():
            return (
                "the result holds NaN or infinity. Look for a division by zero or an empty slice."
            )
        if _agree(-got, wanted):
            return "the sign is wrong."
        if _agree(np.flip(got), wanted):
            return "the values are in reverse order."
        got, wanted = got.ravel(), wanted.ravel()
        if np.allclose(got, wanted, rtol=1e-3, atol=1e-4 * np.abs(wanted).max()):
            gap = np.abs(got - wanted).max()
            return f"it is out by only {gap:.1g}. Look for rounding, or a small term left out."
        factor = got @ wanted / (wanted @ wanted) if np.count_nonzero(wanted) > 1 else 0
        if factor and _agree(got, factor * wanted):
            return f"every value is {factor:.4g} times the right one. Check the divisor."
        return "none that we know. Work this input by hand, and compare it step by step."

    def _show_call(self, case: tuple[Any, ...]) -> str:
        return f"{self.signature.partition('(')[0]}({', '.join(_show(item) for item in case)})"


def is_the_books(answer: Function) -> bool:
    """Whether a function comes from a notebook's folded solution, and so is not the student's."""
    file = getattr(getattr(answer, "__code__", None), "co_filename", "")
    return linecache.getline(file, 1).startswith(SOLUTION_HEADING)


def _real_array(result: Any) -> Any:
    values = np.asarray(result)
    if values.dtype.kind == "c" and _agree(values, values.real):
        values = values.real  # what an FFT leaves over
    if values.dtype.kind in "cSU":
        raise TypeError
    return values.astype(float)


def _faulty_line(error: Exception) -> str | None:
    """Quote the last line of the student's own that ran, if any did."""
    folders = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    libraries = (*folders, str(Path(__file__).parent.parent))
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if frame.line and not frame.filename.startswith(libraries):
            return f"The error came at line {frame.lineno}, in {frame.name}:\n  {frame.line}"
    return None


def _agree(got: Any, wanted: Any) -> bool:
    got, wanted = np.squeeze(got), np.squeeze(wanted)
    return got.shape == wanted.shape and bool(np.allclose(got, wanted, rtol=1e-6, atol=1e-9))


def _show(value: Any) -> str:
    if not isinstance(value, np.ndarray):
        return repr(value)
    text = np.array2string(value, precision=4, threshold=16, separator=", ", suppress_small=True)
    return " ".join(text.split())
