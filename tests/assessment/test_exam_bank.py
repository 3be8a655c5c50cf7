"""What every question of the bank must be, whatever the seed."""

import re
from collections import Counter
from pathlib import Path

import pytest

from assessment.exams import numbers
from assessment.exams.bank import templates
from assessment.exams.numbers import fill, number
from assessment.exams.question import BOOKWORK, CALCULATION, INTERPRETATION, MARKS, PROOF, Question
from assessment.exams.tables import TABLES
from booktools.contents import read_pages

SEEDS = range(40)
BLEMISHES = {
    "an unfilled slot": r"<<|>>",
    "two signs together": r"[-+] +[-+] *\d|[-+][-+]\d|\\times +-",
    "a zero with a sign": r"-0(\.0+)?(?![.\d])",
    "too many digits": r"\d\.\d{7}",
    "a control character, from a string that is not raw": r"[\x00-\x09\x0b-\x1f]",
    "a reference to the book": r"(Chapter|Theorem|Exercise) \d|\{(eq|ref|prf:ref|chapter)\}",
}
every_question = pytest.mark.parametrize("template", templates(), ids=lambda t: t.name)


def asked(question):
    return (question.opening, *(part.text for part in question.parts))


def worked(question):
    return tuple(working for part in question.parts for _, working in part.steps)


@every_question
def test_a_question_is_well_formed(template):
    drawn = [template.draw(seed) for seed in SEEDS]
    assert template.topics
    for question in drawn:
        kinds = {part.kind for part in question.parts}
        assert sum(part.marks for part in question.parts) == MARKS
        assert 3 <= len(question.parts) <= 6
        assert {CALCULATION} < kinds <= {BOOKWORK, PROOF, CALCULATION, INTERPRETATION}
        assert all(1 <= marks <= 3 for part in question.parts for marks, _ in part.steps)
        assert question.tables <= set(TABLES)
    for text in {text for question in drawn for text in asked(question) + worked(question)}:
        assert text.count("$") % 2 == 0 and text.count("{") == text.count("}"), text
        for blemish, pattern in BLEMISHES.items():
            assert not re.search(pattern, text), f"{blemish}: {text}"
    assert len(set(map(asked, drawn))) >= 6, "the numbers hardly vary"
    assert len(set(map(worked, drawn))) >= 6, "the answers hardly vary"
    assert worked(template.draw(0)) == worked(drawn[0])


@every_question
def test_the_numbers_given_are_those_that_the_answers_use(template, monkeypatch):
    def exact(value, decimals=None):
        text = number(value, decimals)
        assert decimals is not None or float(text) == pytest.approx(value, abs=1e-9)
        return text

    monkeypatch.setattr(numbers, "number", exact)
    monkeypatch.setattr(Question, "part", lambda question, kind, text, *steps: question.stem(text))
    for seed in SEEDS:
        template.draw(seed)


@every_question
def test_a_question_has_a_test_of_its_answers(template):
    files = Path(__file__).parent.glob("test_exam_answers*.py")
    assert any(f"def test_{template.name}(" in file.read_text(encoding="utf-8") for file in files)


def test_names_are_unique_and_files_are_named_after_chapters():
    assert max(Counter(t.name for t in templates()).values()) == 1
    assert {t.chapter for t in templates()} <= {page.label for page in read_pages() if page.number}


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.1 + 0.2, "0.3"), (2 / 3, "0.6667"), (1.0625, "1.063"), (1.0625 - 1e-15, "1.063"),
     (-1e-16, "0"), (123456.7, "123457"), (1200, "1200"), (0.00012344, "0.0001234")],
)  # fmt: skip
def test_numbers_round_as_on_paper(value, text):
    assert number(value) == text


def test_styles():
    values = {"a": -1, "b": [0.5, -2], "m": [[1, 2], [3, 4]], "tiny": -0.001}
    text = "<<a:x>>X <<a:+x>>Y <<b[0]:+>> <<b[1]:()>> <<b:2>> <<b:|>> <<m[1][0]>> <<tiny:2>>"
    assert fill(text, values) == r"-X - Y + 0.5 (-2) 0.50,\ {-}2.00 $0.5$ | $-2$ 3 0.00"
    assert fill("<<m>>", values) == r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}"
