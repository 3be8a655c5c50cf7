"""The sheet in which a lecturer types marks, kept in step with nbgrader's gradebook.

Each row carries the version of the answer that it was made for, so that a mark cannot pass
unnoticed to a resubmission, even from an old copy of the sheet. The version ends with the student's
ID, which a spreadsheet leaves alone there.
"""

from __future__ import annotations

import math
import re
from typing import Any

import pandas as pd

from assessment.course import Course
from assessment.masters import AssessmentError, Question
from assessment.scripts import UNDECIDED, Script
from assessment.tables import read_rows, table_as_csv

Row = dict[str, str]
_COLUMNS = (
    "student", "name", "question", "out_of", "automatic", "mark", "comment", "recheck", "version",
)  # fmt: skip
_EXACT_DIGITS = 15  # in a spreadsheet's numbers


def read_sheet(course: Course, assignment: str) -> list[Row]:
    """Return the rows of an assignment's sheet, or refuse one that cannot be merged safely."""
    path = course.root / "marking" / f"{assignment}.csv"
    rows = read_rows(path)
    if rows and (missing := {"student", "question", "mark", "version"} - set(rows[0])):
        raise AssessmentError(f"{path} has lost its column {min(missing)}. Put it back.")
    seen = set()
    for row in rows:
        row["version"], _, owner = row["version"].partition("/")
        if _is_mangled(row["student"], owner):
            row["student"] = owner
        key = row["student"].lower(), row["question"]
        if all(key) and key in seen:
            raise AssessmentError(f"{path} has two rows for {key[1]} of {key[0]}. Keep one.")
        seen.add(key)
    return rows


def _is_mangled(shown: str, student: str) -> bool:
    """Say whether a spreadsheet took an ID for a number: 007 for 7, or a long one for 2.03E+11."""
    read, meant = _number(shown), _number(student)
    if read is None or meant is None:
        return False
    rounded = re.search(r"(?i)e", shown) or len(student) > _EXACT_DIGITS
    return math.isclose(read, meant, rel_tol=0.5 if rounded else 0)


def merge(
    course: Course, assignment: str, parts: list[Question], scripts: list[Script]
) -> list[Row]:
    """Give the scripts their hand marks, save them, and return rows whose marks fit no script."""
    old = {
        (row["student"].lower(), row["question"] or str(number)): row
        for number, row in enumerate(read_sheet(course, assignment))
    }
    students = {script.student for script in scripts}
    agreed = course.recall(f"hand/{assignment}")
    rows = []
    with course.gradebook() as gradebook:
        records = {script.student: _records(gradebook, assignment, script) for script in scripts}
        for part in sorted(parts, key=lambda part: not part.by_hand):
            for script in scripts:
                key, short = f"{script.student}/{part.name}", script.student.lstrip("0")
                row = old.pop((script.student, part.name), None)
                if row is None and short not in students:  # a spreadsheet drops leading zeros
                    row = old.pop((short, part.name), None)
                last = agreed.get(key, {})
                row = {**dict.fromkeys(_COLUMNS, ""), **(row or last)}
                grades, comments = records[script.student]
                grade, comment = grades[part.name], comments.get(part.name)
                _take_from_gradebook(row, last, grade, comment)
                if last.get("mark") and not row["mark"]:  # perhaps by an old copy of the sheet
                    script.flags.append(
                        f"{part.name}: the hand mark {last['mark']} has gone from the sheet"
                    )
                _apply(row, script, part)
                grade.auto_score = script.automatic(part)
                grade.manual_score = script.by_hand.get(part.name)
                grade.needs_manual_grade = script.mark(part) is None
                if comment:
                    comment.manual_comment = row["comment"] or None
                agreed[key] = {
                    name: row[name] for name in ("mark", "comment", "recheck", "version")
                }
                rows.append(row)
        # The sheet is saved first: if that fails, the gradebook still holds whatever was new in it.
        spare = [row for row in old.values() if _holds_work(row)]
        for row in (*rows, *spare):
            row["version"] += f"/{row['student']}" if row["version"] else ""
        table = pd.DataFrame([*rows, *spare]).fillna("")
        course.write(f"marking/{assignment}.csv", table_as_csv(table), merged=True)
        gradebook.db.commit()
    course.remember(f"hand/{assignment}", agreed)
    return [row for row in spare if row["mark"]]


def _holds_work(row: Row) -> bool:
    ours = set(_COLUMNS) - {"mark", "comment"} if row["version"] else set()
    return any(value for name, value in row.items() if name not in ours)


def _records(gradebook: Any, assignment: str, script: Script) -> tuple[Any, Any]:
    gradebook.update_or_create_student(script.student)
    with gradebook.db.no_autoflush:  # or SQLAlchemy warns of nbgrader's half-made submission
        [notebook] = gradebook.update_or_create_submission(assignment, script.student).notebooks
    return {g.name: g for g in notebook.grades}, {c.name: c for c in notebook.comments}


def _number(text: str) -> float | None:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _take_from_gradebook(row: Row, last: Row, grade: Any, comment: Any) -> None:
    """Take in what was entered through nbgrader since the last run."""
    theirs, before = grade.manual_score, _number(last.get("mark", ""))
    if theirs is not None and theirs not in (before, _number(row["mark"])):
        if row["mark"] == last.get("mark", ""):
            row.update(mark=f"{theirs:g}", recheck="")
        else:
            row["recheck"] = f"nbgrader's gradebook had {theirs:g}"
    remark = " ".join((comment.manual_comment or "").split()) if comment else ""
    known = [" ".join(text.split()) for text in (last.get("comment", ""), row["comment"])]
    if remark and remark not in known:
        row["comment"] = remark if known[0] == known[1] else f"{row['comment']} {remark}".strip()


def _apply(row: Row, script: Script, part: Question) -> None:
    version, automatic = script.version(part), script.automatic(part)
    if (row["mark"] or row["comment"]) and row["version"] not in ("", version):
        row["recheck"] = "the answer changed after this was entered"
    row.update(student=script.student, name=script.name, question=part.name, version=version)
    row.update(out_of=f"{part.marks:g}", automatic="" if automatic is None else f"{automatic:g}")
    mark, result = _number(row["mark"]), script.result(part)
    if row["recheck"]:
        script.disputed.add(part.name)
        script.flags.append(f"{part.name}: {row['recheck']}. Check it, and clear 'recheck'")
        return
    script.comments[part.name] = row["comment"]
    if mark is not None and 0 <= mark <= part.marks:
        script.by_hand[part.name] = mark
    elif row["mark"]:
        script.disputed.add(part.name)
        script.flags.append(f"{part.name}: {row['mark']!r} is not a mark from 0 to {part.marks:g}")
    elif result in UNDECIDED:
        script.flags.append(f"{part.name} needs a hand mark: {UNDECIDED[result]}")
    elif result == "blank":
        script.flags.append(f"{part.name} was left blank, and has 0")
    elif result.endswith(("Error", "Exception", "Exit")) and result != "AssertionError":
        script.flags.append(f"{part.name} has 0 for an error, not a wrong value: {result}")
