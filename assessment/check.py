"""Check masters: the model earns full marks, the handout none, and copied values fail."""

from __future__ import annotations

import contextlib
import io
import traceback
import warnings
from collections.abc import Iterator
from typing import Any

import matplotlib
import numpy as np

from assessment.masters import Notebook, handout, kind_of, name_of, reported_names
from assessment.referee import Referee

NO_REPORT = "No test follows a report cell, so nothing fails when it is copied."


def faults(master: Notebook, students: int = 3) -> list[str]:
    """Return what is wrong with a master, trying it for this many IDs. It runs in this process."""
    matplotlib.use("Agg")
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return list(_faults(master, [f"s{1000001 + k}" for k in range(max(students, 2))]))


def _faults(master: Notebook, students: list[str]) -> Iterator[str]:
    tests = {name_of(cell): cell.source for cell in master.cells if kind_of(cell) == "test"}
    reports = _reports(master)
    if not reports:
        yield NO_REPORT
    earlier: Referee | None = None
    for student in students:
        referee, errors = run_plainly(master, student)
        yield from (f"The model fails for {student}, in {error}" for error in errors)
        for test, source in tests.items():
            if error := referee.run(test, source)["error"]:
                yield f"The model fails {test} for {student}: {_why(source, referee.names, error)}"
        if errors:
            return
        for test, names in reports.items() if earlier else ():
            own = referee.states[test]
            assert earlier
            referee.states[test] = {**own, **{name: earlier.states[test][name] for name in names}}
            if not referee.run(test, tests[test])["error"]:
                yield f"Another student's values pass {test} on the data of {student}."
            referee.states[test] = own
        earlier = referee
    blank = handout(master)
    referee, _ = run_plainly(blank, students[0])
    for test, source in tests.items():
        if not referee.run(test, source)["error"]:
            yield f"The blank handout earns the marks of {test}."


def _reports(master: Notebook) -> dict[str, list[str]]:
    """Map each test of reported values to their names."""
    reports: dict[str, list[str]] = {}
    names: list[str] = []
    for cell in master.cells:
        if kind_of(cell) in ("answer", "report"):
            names = reported_names(cell) if kind_of(cell) == "report" else []
        elif kind_of(cell) == "test" and names:
            reports[name_of(cell)] = names
    return reports


def run_plainly(notebook: Notebook, student: str) -> tuple[Referee, list[str]]:
    """Run our own notebook without a kernel, rounding reported values as a student may."""
    from matplotlib import pyplot

    names: dict[str, Any] = {"__name__": "__main__"}
    referee, errors = Referee(names), []
    for cell, shown in zip(notebook.cells, handout(notebook).cells, strict=True):
        if cell.cell_type != "code":
            continue
        kind, source = kind_of(cell), cell.source
        if kind == "test":
            referee.at_test(name_of(cell))
            source = shown.source
        elif kind == "id":
            source = f"STUDENT_ID = {student!r}"
        given = kind in ("id", "data", "given")
        if given:
            referee.before_given()
        try:
            exec(compile(source, "<cell>", "exec", dont_inherit=True), names)
            if kind == "report":
                names.update({name: as_typed(names[name]) for name in reported_names(cell)})
        except Exception as error:
            errors.append(f"{name_of(cell)}: {_explained(source, error)}")
        if given:
            referee.after_given()
        pyplot.close("all")
    return referee, errors


def as_typed(value: Any) -> Any:
    """Return a value as a student would type it: plain, and to four significant figures."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [as_typed(item) for item in value]
    if isinstance(value, float) and np.isfinite(value):
        return float(f"{value:.4g}")
    if isinstance(value, int | str) or value is ...:
        return value
    raise TypeError(f"a student could not type {value!r}")


def _why(source: str, names: dict[str, Any], kind: str) -> str:
    try:
        exec(compile(source, "<cell>", "exec", dont_inherit=True), dict(names))
    except Exception as error:
        return _explained(source, error)
    return kind


def _explained(source: str, error: Exception) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    line = next((frame.lineno or 1 for frame in frames if frame.filename == "<cell>"), 1)
    return f"{type(error).__name__} at `{source.splitlines()[line - 1].strip()}` {error}".strip()
