"""Write a two-hour exam paper and its mark scheme, as two PDFs. Needs Chromium."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from assessment import user_path
from assessment.exams.documents import mark_scheme, question_paper
from assessment.exams.paper import LEAST_MARKS, QUESTIONS, TOTAL, Paper, draw_paper
from assessment.exams.printing import as_pdf
from assessment.exams.samples import published, sample_paper
from assessment.exams.syllabus import COURSES, ExamError, chosen, course
from booktools.browser import chromium
from booktools.contents import BookError
from lswbook._saving import save

FILES = {"paper.pdf": question_paper, "mark-scheme.pdf": mark_scheme}


def _parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="run.py exam", description=__doc__)
    which = parser.add_mutually_exclusive_group(required=True)
    which.add_argument("--seed", type=int, metavar="N", help="a whole number; keep it secret")
    which.add_argument("--sample", action="store_true", help="print the sample that is on the site")
    parser.add_argument(
        "--out", required=True, metavar="DIR", help=f"where to put {' and '.join(FILES)}"
    )
    scope = parser.add_mutually_exclusive_group()
    scope.add_argument(
        "--course", choices=COURSES, help="first, the book's first two parts, unless given"
    )
    scope.add_argument(
        "--chapters", nargs="+", metavar="C", help="labels, numbers or ranges such as 1-4"
    )
    parser.add_argument("--force", action="store_true", help="replace the two PDFs if they exist")
    options = parser.parse_args(arguments)
    if options.sample and options.chapters:
        parser.error("--sample goes with --course, not --chapters")
    return options


def _paper(options: argparse.Namespace) -> Paper:
    name = options.course or COURSES[0]
    if options.sample:
        return sample_paper(name)
    syllabus = chosen(options.chapters) if options.chapters else course(name)
    return draw_paper(syllabus, options.seed, avoid=published())


def _check_folder(folder: Path, force: bool) -> None:
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise ExamError(f"{nearest} is not a folder.")
    for path in (folder / name for name in FILES):
        if path.is_dir():
            raise ExamError(f"{path} is a folder. Choose another --out.")
        if os.path.lexists(path) and not force:
            raise ExamError(f"{path} exists. Choose another --out, or add --force to replace it.")


def warnings(paper: Paper) -> list[str]:
    """Return what a lecturer should know before setting this paper."""
    public = published()
    notes = [
        f"Question {number} is in a sample paper on the site, with its mark scheme, though its "
        "numbers may differ. Add a chapter to avoid it."
        for number, question in enumerate(paper.questions, 1)
        if question.template.name in public
    ]
    return notes + [
        f"These chapters give {paper.marks_by_kind[kind]} marks for {kind}; the aim is {least} or more."
        for kind, least in LEAST_MARKS.items()
        if paper.marks_by_kind[kind] < least
    ]


def main(arguments: list[str] | None = None) -> None:
    options = _parse(arguments)
    folder = user_path(options.out)
    try:
        paper = _paper(options)
        _check_folder(folder, options.force)
        with chromium() as browser:
            printed = {name: as_pdf(browser, make(paper)) for name, make in FILES.items()}
    except (ExamError, BookError) as error:
        sys.exit(f"No paper was made. {error}")
    folder.mkdir(parents=True, exist_ok=True)
    print(f"{paper.syllabus.title}, paper {paper.code}: {QUESTIONS} questions, {TOTAL} marks.")
    for number, question in enumerate(paper.questions, 1):
        print(f"{number:3}. {question.template.title} ({question.template.chapter})")
    for name, content in printed.items():
        save(folder / name, content)
        print(f"Wrote {folder / name}")
    for note in [] if options.sample else warnings(paper):
        print(f"Warning: {note}", file=sys.stderr)


if __name__ == "__main__":
    main()
