"""A student's script: the submission, what happened when it ran, and its marks."""

from __future__ import annotations

import copy
import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import nbformat

from assessment import running
from assessment.collecting import Submission
from assessment.course import Course, digest
from assessment.masters import ID_CELL, Cell, Notebook, Question, assignment_of, kind_of, name_of
from assessment.rebuilding import answer_to, is_recognised, rebuild

UNDECIDED = {
    "stopped": "the code did not finish",
    "lacking": "the code needs a package, a file or typed input that the marker lacks",
    "disturbed": "the code interfered with the tests",
    "barred": "the code passes, but uses something that the question bars",
}
_TELLING_LENGTH = {
    "answer": 200,
    "written": 80,
    "report": 0,
}  # characters; less can match by chance


@dataclass
class Script:
    """``notebook`` is None if the file could not be run. ``by_hand`` holds the marks that count."""

    student: str
    name: str
    file: str
    flags: list[str]
    notebook: Notebook | None = None
    by_hand: dict[str, float] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    disputed: set[str] = field(default_factory=set)  # has a hand mark that cannot be counted

    def result(self, question: Question) -> str:
        if self.notebook is None:
            return "unread"
        if question.by_hand:
            return "written" if answer_to(self.notebook, question.name) else "blank"
        return str(self.notebook.metadata.lswbook.results[question.name])

    def automatic(self, question: Question) -> float | None:
        """Return the mark that needs no judgement, or None."""
        result = self.result(question)
        if result in ("unread", "written", *UNDECIDED):
            return None
        return question.marks if result == "passed" else 0.0

    def mark(self, question: Question) -> float | None:
        if question.name in self.disputed:
            return None
        return self.by_hand.get(question.name, self.automatic(question))

    def version(self, question: Question) -> str:
        """Return a fingerprint of the work that a hand mark is given for."""
        cells = self.notebook.cells if self.notebook else []
        if cells and question.by_hand:
            cells = answer_to(self.notebook, question.name)
        else:
            cells = [c for c in cells if c.cell_type == "code" and _is_answered(c)]
        work = [(cell.source.split(), cell.metadata.lswbook.get("pictures")) for cell in cells]
        return "v" + digest(work)[:8]


def _is_answered(cell: Cell) -> bool:
    return bool(cell.metadata.lswbook.get("answered"))


def autograde(
    course: Course, master: Notebook, submission: Submission, timeout: int, again: bool
) -> Script:
    """Run a submission, unless this very work has been run against this very master."""
    upload, student, name = submission.upload, submission.student, assignment_of(master)
    script = Script(student, submission.name, upload.path, list(submission.flags))
    if upload.problem or not is_recognised(master, upload):
        problem = upload.problem or "it has none of the handout's answer cells"
        script.flags.append(f"not run: {problem}")
        return script
    notebook, flags = rebuild(master, course.recall("released")[name], upload, student)
    key = digest([notebook, master, timeout, running.REFEREE])
    place = f"autograded/{student}/{name}/{name}.ipynb"
    script.notebook = None if again else _stored(course, place, key)
    if script.notebook is None:
        script.notebook = running.run(notebook, master, timeout)
        facts = script.notebook.metadata.lswbook
        facts["key"] = key
        if gains := _passed_on_typed_id(notebook, master, timeout, facts.results):
            facts.flags.append(
                f"on the data of {facts.typed!r} it would also pass {', '.join(gains)}. "
                "If that ID is a slip and not a classmate's, give those marks by hand"
            )
        course.write(place, nbformat.writes(script.notebook).encode(errors="replace"))
    script.flags += [*flags, *script.notebook.metadata.lswbook.flags]
    return script


def _passed_on_typed_id(
    notebook: Notebook, master: Notebook, timeout: int, results: dict[str, str]
) -> list[str]:
    """Return the tests that fail only because the notebook has another ID."""
    facts = notebook.metadata.lswbook
    failed = [name for name, result in results.items() if result == "AssertionError"]
    if not failed or facts.typed in ("", facts.seed):
        return []
    other = copy.deepcopy(notebook)
    next(
        cell for cell in other.cells if cell.id == ID_CELL
    ).source = f"STUDENT_ID = {facts.typed!r}"
    theirs = running.run(other, master, timeout).metadata.lswbook.results
    return [name for name in failed if theirs[name] == "passed"]


def _stored(course: Course, place: str, key: str) -> Notebook | None:
    try:
        notebook = nbformat.read(course.root / place, 4)
    except (OSError, ValueError):
        return None
    return notebook if notebook.metadata.get("lswbook", {}).get("key") == key else None


def reports(notebook: Notebook) -> list[tuple[Cell, str]]:
    """Return each report that was filled in, with the name of the first test after it."""
    found, waiting = [], []
    for cell in notebook.cells:
        if kind_of(cell) == "report" and _is_answered(cell):
            waiting.append(cell)
        elif kind_of(cell) == "test":
            found += [(report, name_of(cell)) for report in waiting]
            waiting = []
    return found


def _may_match_by_chance(notebook: Notebook) -> set[str]:
    """Name the reports that are right on the student's own data, or hold only short values."""
    results = notebook.metadata.lswbook.results
    return {
        name_of(cell)
        for cell, test in reports(notebook)
        if results[test] == "passed" or not re.search(r"(\d\.?){3}", cell.source)
    }


def flag_likenesses(scripts: list[Script]) -> None:
    """Flag students whose code, typed values or written answer is another's, spacing aside."""
    groups: dict[tuple[str, str], list[Script]] = defaultdict(list)
    for script in scripts:
        texts: dict[tuple[Any, str], str] = defaultdict(str)
        for cell in filter(_is_answered, script.notebook.cells if script.notebook else []):
            if (kind := kind_of(cell)) in _TELLING_LENGTH:
                part = "code" if kind == "answer" else name_of(cell)
                texts[kind, part] += "".join(cell.source.split())
        for (kind, part), text in texts.items():
            if len(text) > _TELLING_LENGTH[kind]:
                groups[part, text].append(script)
    for script in scripts:
        shared: dict[str, list[str]] = defaultdict(list)
        innocent = _may_match_by_chance(script.notebook) if script.notebook else set()
        for (part, _), group in groups.items():
            others = [other.student for other in group if other is not script]
            if 0 < len(others) < len(group) and part not in innocent:
                more = f" and {len(others) - 3} more" if len(others) > 3 else ""
                shared[", ".join(others[:3]) + more].append(part)
        script.flags += [f"the same as {who}: {', '.join(parts)}" for who, parts in shared.items()]
