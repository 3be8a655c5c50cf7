"""The cell magic ``%%solution``, which holds the book's solutions in the students' notebooks.

Notebooks load it by this module's name, so that name must stay.
"""

from __future__ import annotations

import ast
import copy
import linecache
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import pandas as pd

from lswbook.exercises.checker import SOLUTION_HEADING

_CHANGEABLE = (np.ndarray, np.random.Generator, pd.Series, pd.DataFrame, list, dict, set)


class SolutionCells:
    """Remembers each solution that the notebook passes, and runs one when asked."""

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        self.cells: dict[str, str] = {}

    def solution(self, line: str, cell: str) -> Any:
        """Do nothing, unless the first line ends in ``run``. Then run on a copy of the names."""
        title = line.strip().removesuffix("run").strip()
        self.cells[title] = cell
        if title == line.strip():
            return None
        names = _copy_of(self.shell.user_ns)
        titles = list(self.cells)
        for earlier in titles[: titles.index(title)]:  # a solution may build on those above it
            with _unseen(), suppress(Exception):  # if this one needs it, it will say what it lacks
                _run(earlier, self.cells[earlier], names)
        return _run(title, cell, names)


def load_ipython_extension(shell: Any) -> None:
    shell.register_magic_function(SolutionCells(shell).solution, "cell", "solution")


def _copy_of(names: dict[str, Any]) -> dict[str, Any]:
    """Copy the data too, so that a solution that works in place changes nothing of the student's."""
    copied = dict(names)
    for name, value in names.items():
        if isinstance(value, _CHANGEABLE) and name[0] != "_" and name not in ("In", "Out"):
            copied[name] = (copy.copy if type(value) in (list, dict) else copy.deepcopy)(value)
    return copied


def _run(title: str, code: str, names: dict[str, Any]) -> Any:
    """Run code as a cell is run, and return the value that the cell would show."""
    source, file = f"{SOLUTION_HEADING}\n{code}", f"<solution {title}>"
    linecache.cache[file] = (len(source), None, source.splitlines(keepends=True), file)
    tree, last = ast.parse(source, file), None
    if tree.body and isinstance(tree.body[-1], ast.Expr) and not code.rstrip().endswith(";"):
        last = ast.Expression(tree.body[-1].value)
        tree.body.pop()
    exec(compile(tree, file, "exec"), names)
    return None if last is None else eval(compile(last, file, "eval"), names)


@contextmanager
def _unseen() -> Iterator[None]:
    """Show no text and no figure."""
    from IPython.utils.capture import capture_output

    def figures() -> set[int]:
        pyplot = sys.modules.get("matplotlib.pyplot")
        return set(pyplot.get_fignums()) if pyplot else set()

    before = figures()
    with capture_output():  # type: ignore[no-untyped-call, unused-ignore]
        yield
    for number in figures() - before:
        sys.modules["matplotlib.pyplot"].close(number)
