"""Mark the work in DIR/submitted. Run it again at any time: hand marks are kept."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from assessment import hand_marks, pages, user_path
from assessment.collecting import Flag, collect
from assessment.course import Course
from assessment.identities import ClassList
from assessment.masters import AssessmentError, Notebook, Question, assignment_of, questions
from assessment.scripts import Script, autograde, flag_likenesses
from assessment.tables import table_as_csv
from lswbook.cli.screen import printable
from lswbook.cli.spreadsheets import as_workbook

WARNING = """\
Marking runs the students' code with your rights, and with no sandbox. It can read, change or send
any file that you can, the marks included. Isolate it: mark in a container or a virtual machine that
has no network and holds only a copy of the course folder. docs/assessment.md says how."""
_TO_MARK, _ABSENT = "to mark by hand", "no submission was found"


def mark(folder: Path, *, timeout: int = 60, again: bool = False) -> list[Flag]:
    """Mark every assignment that has work, write the marks and feedback, and return the flags."""
    course = Course(folder)
    masters, listed = course.masters(), ClassList(folder / "students.csv")
    for name in masters:
        hand_marks.read_sheet(course, name)  # a fault is reported before the long wait
    submissions, flags = collect(folder / "submitted", listed, masters)
    if not (submissions or flags):
        raise AssessmentError(f"There is no work in {folder / 'submitted'}.")
    print(WARNING, end="\n\n", flush=True)
    for name, master in masters.items():
        scripts = []
        for number, submission in enumerate(submissions[name], 1):
            print(
                f"{name} {number}/{len(submissions[name])} {submission.student}", end="", flush=True
            )
            scripts.append(script := autograde(course, master, submission, timeout, again))
            tests = [part for part in questions(master) if not part.by_hand]
            earned = sum(script.automatic(part) or 0 for part in tests)
            outcome = f"{earned:g}/{sum(part.marks for part in tests):g} from tests"
            if any(script.automatic(part) is None for part in tests):
                outcome += ", some undecided"
            print(
                f": {outcome if script.notebook else 'not run'}{', flagged' * bool(script.flags)}"
            )
        if scripts or (folder / "marks" / f"{name}.csv").exists():
            flags += _misplaced_marks(course, name, masters)
            flags += _record(course, master, scripts, listed)
    course.write("marks/flags.csv", table_as_csv(pd.DataFrame(flags, columns=Flag._fields)))
    return flags


def _misplaced_marks(course: Course, name: str, assignments: Collection[str]) -> list[Flag]:
    """Flag the files in which a lecturer may have typed marks that are not read."""
    others = tuple(other for other in assignments if other != name and other.startswith(name))
    files = [
        f"marking/{path.name}"
        for path in sorted(course.root.glob(f"marking/{name}*"))
        if path.stem != name or path.suffix not in (".csv", ".html")
        if not path.name.startswith(others)
    ]
    files += filter(course.was_edited, [f"marks/{name}.csv", f"marks/{name}.xlsx"])
    advice = f"marks typed in this file are not read. Put them in marking/{name}.csv"
    return [Flag("", name, advice, file) for file in files]


def _record(
    course: Course, master: Notebook, scripts: list[Script], listed: ClassList
) -> list[Flag]:
    name, parts = assignment_of(master), questions(master)
    if not scripts:
        return [Flag("", name, "its work has left submitted, so its marks were not renewed")]
    flag_likenesses(scripts)
    spare = hand_marks.merge(course, name, parts, scripts)
    present = {script.student for script in scripts}
    for script in scripts:
        waiting = [
            p.name for p in parts if script.mark(p) is None and script.result(p) == "written"
        ]
        if waiting:
            script.flags.append(f"{_TO_MARK}: {', '.join(waiting)}")
        course.write(
            f"feedback/{script.student}/{name}/{name}.html", pages.feedback(master, script)
        )
    returned = sorted(course.root.glob(f"feedback/*/{name}/{name}.html"))
    departed = [page for page in returned if page.parents[1].name not in present]
    for page in departed:
        course.withdraw(page.relative_to(course.root).as_posix())
    course.write(f"marking/{name}.html", pages.reading_page(master, scripts))
    absent = [
        Script(student, full_name, "", [_ABSENT])
        for student, full_name in listed.names.items()
        if student not in present
    ]
    everyone = sorted([*scripts, *absent], key=lambda script: script.student)
    table = pd.DataFrame([_row(script, parts) for script in everyone])
    if departed and (course.root / f"marks/{name}.csv").exists():
        print(
            f"Some work has left submitted. The old marks are {course.keep(f'marks/{name}.csv')}."
        )
    course.write(f"marks/{name}.csv", table_as_csv(table))
    course.write(f"marks/{name}.xlsx", as_workbook({"Marks": table}))
    print(f"{name}: {table['total'].count()} of {len(table)} totals are complete.\n")
    return [Flag(s.student, name, flag, s.file) for s in everyone for flag in s.flags] + [
        Flag(row["student"], name, f"the hand mark for {row['question']} fits no submission")
        for row in spare
    ]


def _row(script: Script, parts: list[Question]) -> dict[str, object]:
    """Lay out a student's marks. One that is not decided is empty, and so is the total."""
    marks = {part.name: script.mark(part) for part in parts}
    known = [mark for mark in marks.values() if mark is not None]
    so_far = round(sum(known), 6) if known else None
    return {
        "student": script.student,
        "name": script.name,
        **marks,
        "so_far": so_far,
        "total": so_far if len(known) == len(parts) else None,
        "out_of": sum(part.marks for part in parts),
        "flags": " | ".join(script.flags),
        "file": script.file,
    }


def _summarise(folder: Path, flags: list[Flag]) -> None:
    others = [flag for flag in flags if not flag.flag.startswith(_TO_MARK)]
    for flag in sorted(others, key=lambda flag: (flag.flag == _ABSENT, bool(flag.student)))[:30]:
        about = f"{flag.student or flag.file} {flag.assignment}" if flag.assignment else flag.file
        print(printable(f"  {about}: {flag.flag}"))
    if others:
        print(f"Flags to read: {len(others)}, all of them in {folder / 'marks' / 'flags.csv'}.")
    if waiting := len(flags) - len(others):
        print(
            f"Scripts with written answers to mark: {waiting}. Read the .html files in "
            f"{folder / 'marking'}, type marks in the .csv files there, and run this again."
        )
    print(f"Marks are in {folder / 'marks'}, and feedback in {folder / 'feedback'}.")


def main(arguments: list[str]) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(prog="run.py mark", description=__doc__, epilog=WARNING)
    parser.add_argument("folder", type=user_path, metavar="DIR", help="made by run.py assign")
    parser.add_argument("--timeout", type=int, default=60, help="seconds for each cell (60)")
    parser.add_argument("--again", action="store_true", help="run unchanged notebooks too")
    options = parser.parse_args(arguments)
    if options.timeout < 1:
        parser.error("--timeout must be at least 1.")
    try:
        flags = mark(options.folder, timeout=options.timeout, again=options.again)
    except AssessmentError as error:
        print(printable(str(error)), file=sys.stderr)
        return 2
    _summarise(options.folder, flags)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
