"""A paper and its mark scheme as HTML, ready to print."""

from __future__ import annotations

import html
from dataclasses import dataclass

import yaml  # type: ignore[import-untyped]
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from assessment.exams.paper import LEAST_MARKS, TOTAL, Paper
from assessment.exams.question import MARKS, Question
from assessment.exams.wording import MARKING, RUBRIC, constants
from booktools.contents import BOOK


def _formula(tex: str, options: dict[str, bool]) -> str:
    return html.escape(rf"\[{tex}\]" if options["display_mode"] else rf"\({tex}\)")


_MARKDOWN = MarkdownIt("commonmark", {"html": False, "typographer": True})
_MARKDOWN.enable(["table", "smartquotes"]).use(
    dollarmath_plugin, renderer=_formula, double_inline=True
)
render = _MARKDOWN.render


@dataclass(frozen=True)
class Document:
    """A title for the PDF's metadata, the words at the foot of each page, and the body."""

    title: str
    foot: str
    body: str


def question_paper(paper: Paper) -> Document:
    """Return what the candidates see. It shows neither the seed nor the questions' titles."""
    tables = constants(paper)
    cover = (
        f'<p class="time">Time allowed: two hours</p><h2>Instructions</h2>{render(RUBRIC)}'
        + (f"<h2>Tables</h2>{render(tables)}" if tables else "")
        + '<p class="notice">Do not turn over until you are told to.</p>'
    )
    questions = "".join(_asked(n, question) for n, question in enumerate(paper.questions, 1))
    return _document(paper, "Examination", cover, f'{questions}<p class="notice">End of paper</p>')


def mark_scheme(paper: Paper) -> Document:
    """Return each question again, with the working and the marks below each part."""
    cover = (
        f'<p class="time">Seed {paper.seed}. Keep this from the candidates.</p>'
        f"<h2>Marking</h2>{render(MARKING)}<h2>Where the marks are</h2>{render(_grid(paper))}"
    )
    answers = "".join(answered(n, question) for n, question in enumerate(paper.questions, 1))
    return _document(paper, "Mark scheme", cover, answers)


def _document(paper: Paper, kind: str, cover: str, rest: str) -> Document:
    book = yaml.safe_load((BOOK / "_config.yml").read_text(encoding="utf-8"))["title"]
    heading = (
        f'<h1>{html.escape(book)}</h1><p class="kind">{kind}</p>'
        f"<p class='time'>{paper.syllabus.title}</p><p class='time'>Paper {paper.code}</p>"
    )
    return Document(
        f"{book}: {paper.syllabus.title}. {kind}",
        f"{kind}, paper {paper.code}",
        f"<header>{heading}{cover}</header>{rest}",
    )


def _grid(paper: Paper) -> str:
    numbers = {page.label: page.number for page in paper.syllabus.chapters}
    rows = [
        ["Question", "Chapter", *(kind.capitalize() for kind in LEAST_MARKS), "Total"],
        [":--", *["--:"] * (len(LEAST_MARKS) + 2)],
    ]
    for n, question in enumerate(paper.questions, 1):
        marks = [question.marks_by_kind[kind] for kind in LEAST_MARKS]
        template = question.template
        rows.append(
            [f"{n}. {template.title}", *map(str, [numbers[template.chapter], *marks, MARKS])]
        )
    rows.append(["All", "", *(str(paper.marks_by_kind[kind]) for kind in LEAST_MARKS), str(TOTAL)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _row(style: str, label: str, text: str, marks: str) -> str:
    return f'<div class="{style}"><p>{label}</p><div>{render(text)}</div><p>{marks}</p></div>'


def _asked(number: int, question: Question) -> str:
    parts = [
        _row("row", label, part.text, f"[{part.marks}]") for label, part in question.lettered()
    ]
    heading = f"<h2>Question {number}</h2>"
    return f'<section class="asked">{heading}{render(question.opening)}{"".join(parts)}</section>'


def answered(number: int, question: Question) -> str:
    """Return one question of the mark scheme."""
    parts = [
        '<div class="part">'
        + _row("row", label, part.text, f"[{part.marks}]")
        + "".join(_row("row step", "", working, str(marks)) for marks, working in part.steps)
        + "</div>"
        for label, part in question.lettered()
    ]
    heading = f"<h2>Question {number}. {_MARKDOWN.renderInline(question.template.title)}</h2>"
    return (
        f'<section class="answered">{heading}{render(question.opening)}{"".join(parts)}</section>'
    )
