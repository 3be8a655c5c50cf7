"""Write the sample papers of the site again, after a change to a question that they hold."""

from __future__ import annotations

import re
from pathlib import Path

from assessment.exams.bank import templates
from assessment.exams.paper import Paper, draw_paper
from assessment.exams.question import Question
from assessment.exams.syllabus import COURSES, course
from assessment.exams.wording import MARKING, RUBRIC, constants
from booktools.contents import BOOK
from lswbook._saving import save

SEED = 1


def page_path(name: str) -> Path:
    """Return the file of a course's sample paper."""
    return BOOK / "back" / f"sample-exam-{name}.md"


def _names_on_page(name: str) -> list[str]:
    path = page_path(name)
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    return re.findall(r"(?m)^% question: (\w+)$", text)


def published() -> set[str]:
    """Return the names of the questions that are on the site, with their answers."""
    return {question for name in COURSES for question in _names_on_page(name)}


def sample_paper(name: str) -> Paper:
    """Return a course's sample. It keeps its questions as the bank grows, so no more are given away."""
    by_name = {template.name: template for template in templates()}
    kept = _names_on_page(name)
    if kept and set(kept) <= set(by_name):
        return Paper(course(name), SEED, tuple(by_name[question].draw(SEED) for question in kept))
    return draw_paper(course(name), SEED)


def page_text(name: str) -> str:
    """Return a course's sample paper as a page of the book, with each scheme folded."""
    paper = sample_paper(name)
    first, last = paper.syllabus.chapters[0].label, paper.syllabus.chapters[-1].label
    blocks = [
        f"# Sample exam: {name} course",
        "% Written by `python -m assessment.exams.samples`. Edit the questions, not this page.",
        f"This paper examines {{chapter}}`{first}` to {{chapter}}`{last}`. Allow two hours, and\n"
        "open no mark scheme until you have finished.",
        RUBRIC,
        *(_question(number, question) for number, question in enumerate(paper.questions, 1)),
        *(["## Tables", constants(paper)] if constants(paper) else []),
        "## Marking your answers",
        MARKING,
        f"The numbers are those of seed {SEED}. In a copy of the book's repository,\n"
        f"`python3 run.py exam --course {name} --sample --out DIR` prints this paper and its scheme.\n"
        "With `--seed` in place of `--sample` it sets a new paper, which has none of these questions.",
    ]
    return "\n\n".join(blocks) + "\n"


def _question(number: int, question: Question) -> str:
    blocks = [f"## Question {number}", f"% question: {question.template.name}", question.opening]
    scheme = []
    for label, part in question.lettered():
        blocks.append(f"**{label}** {_with_marks(part.text, part.marks)}")
        steps = [_with_marks(working, marks).replace("\n", "\n  ") for marks, working in part.steps]
        scheme += [f"**{label}**", "\n".join(f"- {step}" for step in steps)]
    source = f"{question.template.title}, from {{chapter}}`{question.template.chapter}`."
    fold = f":::{{admonition}} Mark scheme for question {number}\n:class: dropdown"
    return "\n\n".join([*blocks, fold, source, *scheme]) + "\n:::"


def _with_marks(text: str, marks: int) -> str:
    ends_in_block = text.endswith(("$$", "|"))
    return text + ("\n\n" if ends_in_block else " ") + f"**[{marks}]**"


if __name__ == "__main__":
    for which in COURSES:
        save(page_path(which), page_text(which))
        print(f"Wrote {page_path(which)}")
