"""Make an nbgrader course folder, with the handouts in DIR/release; or check masters."""

from __future__ import annotations

import argparse
import copy
import sys
from pathlib import Path

import nbformat
from nbgrader.preprocessors import ComputeChecksums, SaveCells

from assessment import user_path
from assessment.check import NO_REPORT, faults
from assessment.course import RECORDS, Course, digest
from assessment.masters import (
    ASSIGNMENTS,
    AssessmentError,
    Notebook,
    assignment_of,
    handout,
    kind_of,
    masters_in,
    name_of,
    questions,
    read_master,
)

_PUBLISHED = [ASSIGNMENTS.parents[1] / name for name in ("book", "lswbook")]
_NBGRADER_FILES = ("source", "release", "gradebook.db", "nbgrader_config.py")
_CONFIG = """\
# Mark with "run.py mark". "nbgrader autograde" would trust the ID typed in each notebook.
c = get_config()  # noqa: F821
"""


def assign(folder: Path, paths: list[Path]) -> None:
    """Add the masters to a course folder, or bring them up to date. Marks are left alone."""
    course = Course(folder)
    private = course.recall("private")
    kept = [path for path in paths if path.parent == ASSIGNMENTS and path.stem in private]
    paths = [path for path in paths if path not in kept]
    masters = [read_master(path) for path in paths]
    if any(folder.resolve().is_relative_to(place) for place in _PUBLISHED):
        raise AssessmentError(f"{folder} would be published with the book. Choose another place.")
    if folder.exists() and not folder.is_dir():
        raise AssessmentError(f"{folder} is a file. Give --out a folder.")
    if "?" in str(folder):
        raise AssessmentError("nbgrader's database cannot have a question mark in its path.")
    if not (folder / RECORDS).exists() and any((folder / n).exists() for n in _NBGRADER_FILES):
        raise AssessmentError(f"{folder} holds another course. Choose a new folder.")
    course.remember("released", course.recall("released"))
    with course.gradebook() as gradebook:
        marked = {old.name: old for old in gradebook.assignments if old.submissions}
        for master in masters:
            if old := marked.get(assignment_of(master)):
                before = {cell.name for cell in old.notebooks[0].source_cells}
                if before != set(map(name_of, _recorded(master).cells)):
                    raise AssessmentError(
                        f"{old.name} has marks, so its questions cannot be added to, removed or "
                        "renamed. Undo that change, or give the master a new name."
                    )
    private |= {path.stem: str(path.parent) for path in paths if path.parent != ASSIGNMENTS}
    course.remember("private", private)
    for master in masters:
        _release(course, master)
    for path in kept:
        print(f"{path.stem}: still your own, from {private[path.stem]}. Give --from to renew it.")
    (folder / "submitted").mkdir(exist_ok=True)
    for name, content in (("nbgrader_config.py", _CONFIG), ("students.csv", "id,name\n")):
        if not (folder / name).exists():
            course.write(name, content)


def _recorded(master: Notebook) -> Notebook:
    """Return the cells that the gradebook holds. Text may come and go after marking has begun."""
    notebook = copy.deepcopy(master)
    notebook.cells = [cell for cell in notebook.cells if kind_of(cell) not in ("text", "given")]
    return ComputeChecksums().preprocess(notebook, {})[0]


def _release(course: Course, master: Notebook) -> None:
    name, blank = assignment_of(master), handout(master)
    with course.gradebook() as gradebook:
        gradebook.update_or_create_assignment(name)
    where = {"notebook": name, "assignment": name, "db_url": course.database}
    SaveCells().preprocess(_recorded(master), {"nbgrader": where})
    course.write(f"source/{name}/{name}.ipynb", nbformat.writes(master))
    course.write(f"release/{name}/{name}.ipynb", nbformat.writes(blank))
    # A student who has an earlier handout has not tampered with it.
    released = course.recall("released")
    editions = released.setdefault(name, [])
    edition = {name_of(cell): digest(cell.source.split()) for cell in blank.cells}
    if edition not in editions:
        editions.append(edition)
        course.remember("released", released)
    print(f"{name}: {_marks(master)}", flush=True)


def _marks(master: Notebook) -> str:
    parts = questions(master)
    by_hand = sum(part.marks for part in parts if part.by_hand)
    return f"{sum(part.marks for part in parts):g} marks, {by_hand:g} of them by hand"


def chosen_masters(private: Path | None) -> list[Path]:
    """List the book's masters and the lecturer's, which replace any of the same name."""
    if private and not masters_in(private):
        raise AssessmentError(f"{private} is not a folder with masters (.md files) in it.")
    paths = [*masters_in(ASSIGNMENTS), *(masters_in(private) if private else [])]
    return list({path.stem.lower(): path for path in paths}.values())


def _refuse_faulty(paths: list[Path]) -> None:
    """Try a lecturer's masters, since a wrong test would give the whole class 0."""
    for path in paths:
        found = faults(read_master(path), 2)
        if serious := [fault for fault in found if fault != NO_REPORT]:
            raise AssessmentError(
                "\n  ".join([f"{path} is faulty. Nothing was written.", *serious])
            )
        if found:
            print(f"{path.stem}: {NO_REPORT}")


def check(paths: list[Path], students: int) -> int:
    """Print each master's faults, and return 1 if any has some."""
    status = 0
    for path in paths:
        master = read_master(path)
        found = faults(master, students)
        print(f"{path.stem}: {'FAULTY' if found else 'sound'}; {_marks(master)}", flush=True)
        for fault in found:
            print(f"  {fault}")
            status = 1
    return status


def main(arguments: list[str]) -> int:
    """Run the command and return its exit status."""
    parser = argparse.ArgumentParser(prog="run.py assign", description=__doc__)
    job = parser.add_mutually_exclusive_group(required=True)
    job.add_argument("--out", type=user_path, metavar="DIR", help="the course folder")
    job.add_argument(
        "--check", nargs="*", type=user_path, metavar="MASTER", help="check these masters, or all"
    )
    parser.add_argument(
        "--from", dest="private", type=user_path, metavar="FOLDER", help="add your own masters"
    )
    parser.add_argument("--ids", type=int, default=3, help="how many IDs --check tries (3)")
    options = parser.parse_args(arguments)
    try:
        if options.out is None:
            return check(options.check or chosen_masters(options.private), options.ids)
        paths = chosen_masters(options.private)
        _refuse_faulty([path for path in paths if path.parent != ASSIGNMENTS])
        assign(options.out, paths)
    except (AssessmentError, NotADirectoryError) as error:
        print(error, file=sys.stderr)
        return 2
    print(
        f"\nGive students the notebooks in {options.out / 'release'}, and nothing else from there."
        "\nList the class in students.csv, put their work in submitted, and run: run.py mark DIR"
    )
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
