"""Reading a master, and turning its shorthand into nbgrader's cell metadata."""

from __future__ import annotations

import ast
import copy
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import jupytext
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader import preprocessors

Cell = Any  # nbformat's nodes have no types
Notebook = Any

ASSIGNMENTS = Path(__file__).with_name("assignments")
ID_CELL = "student-id"
_KINDS = ("answer", "report", "test", "written", "data")
_OPTIONS = {*_KINDS, "marks", "hint", "without", "tags"}
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,49}")
_COLUMNS = ("student", "name", "series", "so_far", "total", "out_of", "flags", "file")
_REGION = re.compile(r"(?i)\b(begin|end)[ _-]+(solution|hidden[ _-]+test|mark[ _-]+scheme)s?\b")
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_HOW_TO_ANSWER = """\
**How to answer.** Type your student ID in the next cell: your data are made from it, and your
work is marked on them. Write in the cells that ask for an answer, and add cells if you need them,
but leave the others as they are. The tests that you can see are only a first check. Where a cell
asks you to report values, type the numbers themselves, to at least four significant figures.
Last, restart the kernel, run all cells, save, and hand in this file with your ID in its name."""
_SEED = """\
import hashlib

import numpy as np

if not str(STUDENT_ID).strip():
    raise ValueError("Type your student ID in the cell above, and run it.")
_key = "{name}/" + str(STUDENT_ID).strip().lower()
rng = np.random.default_rng(list(hashlib.sha256(_key.encode()).digest()))

"""


class AssessmentError(Exception):
    """Something that the lecturer can put right, and is told in one message."""


@dataclass(frozen=True)
class Question:
    """One column of the marks: a cell of tests, or an answer that is marked by hand."""

    name: str
    marks: float
    by_hand: bool


def name_of(cell: Cell) -> str:
    """Return the name by which nbgrader knows a cell."""
    return str(cell.metadata.nbgrader.grade_id)


def kind_of(cell: Cell) -> str:
    """Return id, text, given, data, answer, report, test or written; or own, for a student's."""
    return str(cell.metadata.get("lswbook", {}).get("kind", "own"))


def questions(master: Notebook) -> list[Question]:
    """List the cells that carry marks, in order."""
    return [
        Question(name_of(cell), float(cell.metadata.nbgrader.points), kind_of(cell) == "written")
        for cell in master.cells
        if kind_of(cell) in ("test", "written")
    ]


def assignment_of(master: Notebook) -> str:
    """Return the name of the assignment."""
    return str(master.metadata.lswbook.assignment)


def reported_names(cell: Cell) -> list[str]:
    """Return the names that a master's report cell asks for."""
    return re.findall(r"(?m)^([A-Za-z]\w*) = ", cell.source)


def masters_in(folder: Path) -> list[Path]:
    """List a folder's masters. A README is not one."""
    return sorted(path for path in folder.glob("[!._]*.md") if path.stem.lower() != "readme")


def read_master(path: Path) -> Notebook:
    """Return a master as an nbgrader source notebook, or say what is wrong with it."""
    if not _NAME.fullmatch(path.stem):
        raise AssessmentError(f"{path}: name a master with letters, digits, - and _ alone.")
    try:
        written = jupytext.reads(path.read_text(encoding="utf-8-sig"), fmt="md:myst").cells
    except Exception as error:  # the parser has many kinds
        raise AssessmentError(f"{path} cannot be read as MyST: {error}") from None
    cells: list[Cell] = []
    for number, cell in enumerate(written, 1):
        try:
            cells += _expanded(cell, number, path.stem)
        except (ValueError, SyntaxError) as error:
            start = cell.source.strip().partition("\n")[0][:50]
            raise AssessmentError(f"{path}, cell {number} ({start!r}): {error}") from None
    master = new_notebook(metadata={"kernelspec": _KERNEL, "lswbook": {"assignment": path.stem}})
    master.cells = cells
    names, kinds = [name_of(cell).lower() for cell in cells], [kind_of(cell) for cell in cells]
    if kinds.count("data") != 1 or {"answer", "report", "test"} & {*kinds[: kinds.index("data")]}:
        raise AssessmentError(f"{path} needs one cell with ':data: true', before the questions.")
    if twice := [name for name in names if names.count(name) > 1]:
        raise AssessmentError(f"{path} has two cells named {twice[0]}.")
    if not questions(master):
        raise AssessmentError(f"{path} has no cell that carries marks.")
    return master


def _expanded(cell: Cell, number: int, assignment: str) -> list[Cell]:
    options, code = dict(cell.metadata), cell.cell_type == "code"
    if unknown := set(options) - _OPTIONS:
        raise ValueError(f"{min(unknown)!r} is not one of {', '.join(sorted(_OPTIONS))}.")
    kinds = [kind for kind in _KINDS if kind in options] or ["given" if code else "text"]
    kind = kinds[0]
    if len(kinds) > 1 or not (code or kind in ("text", "written")):
        raise ValueError("a cell has one kind, and text can only be 'written'.")
    if (kind in ("test", "written")) != ("marks" in options):
        raise ValueError("tests and written answers need marks, and other cells take none.")
    marks = options.get("marks")
    if "marks" in options and not (type(marks) in (int, float) and 0 < options["marks"] < 1e6):
        raise ValueError("marks must be a positive number.")
    _check_regions(cell.source, kind)
    if code:
        ast.parse(cell.source)
    if kind == "data":
        return [
            _cell("text", "how-to-answer", _HOW_TO_ANSWER, code=False),
            _cell("id", ID_CELL, 'STUDENT_ID = ""  # between the quotes'),
            _cell("data", "your-data", _SEED.format(name=assignment) + cell.source),
        ]
    name = options.get(kind, f"cell-{number}")
    if not (isinstance(name, str) and _NAME.fullmatch(name)) or name in _COLUMNS:
        raise ValueError(f"{name!r} cannot be a name. Use one such as q1a.")
    if kind in ("answer", "report"):
        name = f"{kind}-{name}"
    made = _cell(kind, name, cell.source, code=code, marks=marks)
    if kind == "report" and not reported_names(made):
        raise ValueError("a report needs lines of the form 'name = expression'.")
    if "hint" in options:
        made.metadata.lswbook["hint"] = str(options["hint"])
    if "without" in options:
        made.metadata.lswbook["without"] = re.findall(r"\w+", str(options["without"]))
    return [made]


def _check_regions(source: str, kind: str) -> None:
    """Refuse a marker that nbgrader would pass over, since what it guards would be handed out."""
    region = {"answer": "SOLUTION", "written": "SOLUTION", "test": "HIDDEN TESTS"}.get(kind)
    found = [match[0] for match in _REGION.finditer(source)]
    if found != [f"BEGIN {region}", f"END {region}"] * (len(found) // 2):
        allowed = f"only pairs of BEGIN {region} and END {region}" if region else "no such marker"
        raise ValueError(f"it has {', '.join(found)}; a cell of kind {kind!r} takes {allowed}.")
    if kind == "text" and re.search(r"(?im)^\W*mark scheme\b|^\s*\+\+\+|\{code-cell\}", source):
        raise ValueError("a mark scheme or a code cell has run into the students' text.")


def _cell(kind: str, name: str, source: str, *, code: bool = True, marks: Any = None) -> Cell:
    solution = kind in ("id", "answer", "report", "written")
    settings = {
        "schema_version": 3,
        "grade_id": name,
        "grade": marks is not None,
        "solution": solution,
        "locked": not solution,
        "task": False,
        **({} if marks is None else {"points": marks}),
    }
    metadata = {"nbgrader": settings, "lswbook": {"kind": kind}}
    return (new_code_cell if code else new_markdown_cell)(source, id=name, metadata=metadata)


def handout(master: Notebook) -> Notebook:
    """Return what students get: no solution, hidden test, mark scheme or hint."""
    notebook = copy.deepcopy(master)
    for step in (preprocessors.LockCells, preprocessors.ClearSolutions):
        notebook, _ = step().preprocess(notebook, {})
    for cell, original in zip(notebook.cells, master.cells, strict=True):
        if kind_of(cell) == "id":
            cell.source = original.source
        elif kind_of(cell) == "report":
            blanks = [f"{name} = ..." for name in reported_names(original)]
            cell.source = "\n".join(["# Replace the dots by your values, typed out.", *blanks])
        cell.metadata.lswbook = {"kind": kind_of(cell)}
    for step in (preprocessors.ClearHiddenTests, preprocessors.ComputeChecksums):
        notebook, _ = step().preprocess(notebook, {})
    for cell in notebook.cells:
        if kind_of(cell) == "test":
            cell.source = cell.source.strip() or "# This part has hidden tests only."
    return notebook
