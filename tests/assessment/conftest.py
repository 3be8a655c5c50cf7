"""A small course, and students who do its one assignment."""

import csv
import hashlib
import json
import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

collect_ignore_glob = [] if find_spec("nbgrader") else ["*.py"]  # as under run.py newest

QUIZ = Path(__file__).with_name("masters") / "quiz.md"
RIGHT = "def centre(values):\n    return values - values.mean()"


class Classroom:
    """A course folder, as the people who use it see it."""

    def __init__(self, root):
        self.root = root

    def average(self, student):
        """Work out a student's right answer without the marker."""
        rng = np.random.default_rng(list(hashlib.sha256(f"quiz/{student}".encode()).digest()))
        return float(f"{rng.normal(5, 2, 30).mean():.4g}")

    def work(self, student, code=RIGHT, average=None, text=None, change=None):
        """Return the handout as a student fills it in. `change` may edit its cells."""
        notebook = json.loads((self.root / "release/quiz/quiz.ipynb").read_bytes())
        cells = {cell["id"]: cell for cell in notebook["cells"]}
        cells["student-id"]["source"] = f'STUDENT_ID = "{student}"'
        cells["answer-q1"]["source"] = code
        cells["report-q2"]["source"] = f"average = {average or self.average(student.lower())}"
        cells["q3"]["source"] = (
            f"As $n\\bar x = \\sum x_t$, says {student}." if text is None else text
        )
        if change:
            change(cells)
        return json.dumps({**notebook, "cells": list(cells.values())})

    def hand_in(self, path, content):
        path = self.root / "submitted" / path
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)

    def rows(self, name):
        with (self.root / name).open(encoding="utf-8-sig", newline="") as file:
            return list(csv.DictReader(file))

    def marks(self):
        return {row["student"]: row for row in self.rows("marks/quiz.csv")}

    def feedback(self, student):
        """Return a student's page, less MathJax."""
        page = (self.root / f"feedback/{student}/quiz/quiz.html").read_text(encoding="utf-8")
        return page.rpartition("<script>MathJax")[0]

    def enter(self, student, question, **cells):
        rows = self.rows("marking/quiz.csv")
        [row] = [r for r in rows if (r["student"], r["question"]) == (student, question)]
        row.update(cells)
        self.save_sheet(rows)

    def save_sheet(self, rows, encoding="utf-8", delimiter=","):
        with (self.root / "marking/quiz.csv").open("w", encoding=encoding, newline="") as file:
            headings = list({heading: None for row in rows for heading in row})
            writer = csv.DictWriter(file, headings, delimiter=delimiter)
            writer.writeheader()
            writer.writerows(rows)

    def copy(self, folder):
        return Classroom(Path(shutil.copytree(self.root, folder / "course")))


@pytest.fixture(scope="session")
def quiz():
    return QUIZ


@pytest.fixture(scope="session")
def new_course(tmp_path_factory):
    from assessment.assign import assign

    folder = tmp_path_factory.mktemp("new") / "course"
    with pytest.MonkeyPatch.context() as patch:  # nbgrader calls alembic, as run.py lets it
        patch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        assign(folder, [QUIZ])
    return Classroom(folder)


@pytest.fixture
def course(new_course, tmp_path):
    return new_course.copy(tmp_path)
