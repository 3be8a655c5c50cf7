"""Choosing a paper, the command, the PDFs and the sample pages."""

import html
import re
import subprocess
import sys
from collections import Counter
from itertools import combinations

import pytest
from pypdf import PdfReader

from assessment.exams import __main__ as command
from assessment.exams import samples
from assessment.exams.bank import templates
from assessment.exams.documents import Document, answered, mark_scheme, question_paper, render
from assessment.exams.paper import LEAST_MARKS, QUESTIONS, draw_paper
from assessment.exams.printing import typeset
from assessment.exams.question import lot
from assessment.exams.syllabus import COURSES, ExamError, chosen, course
from booktools.browser import chromium, find_chromium
from booktools.contents import ROOT, read_pages

both_courses = pytest.mark.parametrize("name", COURSES)
needs_browser = pytest.mark.skipif(find_chromium() is None, reason="needs Chromium")


def test_the_bank_is_large_and_covers_both_courses():
    counts = Counter(template.chapter for template in templates())
    first, second = (course(name).chapters for name in COURSES)
    assert counts.total() >= 60
    assert all(counts[page.label] >= 3 for page in first)
    assert {page.part for page in second if counts[page.label]} == {page.part for page in second}
    assert {page.path.parent.name for page in first} == {"stationary", "classical"}
    assert [*first, *second] == [page for page in read_pages() if page.number]


@both_courses
def test_papers_are_balanced_and_avoid_the_sample(name):
    syllabus, public, used = course(name), samples.published(), set()
    part_of = {page.label: page.part for page in syllabus.chapters}
    for seed in range(100):
        paper = draw_paper(syllabus, seed, avoid=public)
        drawn = [question.template for question in paper.questions]
        assert paper.marks_by_kind.total() == 90
        assert paper.marks_by_kind >= Counter(LEAST_MARKS)
        assert len({template.chapter for template in drawn}) == QUESTIONS
        assert {part_of[template.chapter] for template in drawn} == set(part_of.values())
        assert not any(a.topics & b.topics for a, b in combinations(drawn, 2))
        assert not command.warnings(paper)
        used |= {template.name for template in drawn}
    assert not used & public
    assert len(used) >= 0.9 * sum(
        t.chapter in part_of and t.name not in public for t in templates()
    )


def test_a_seed_gives_the_same_paper_anywhere():
    assert lot("abc") == 0xBA7816BF8F01CFEA  # the start of the published SHA-256 of "abc"
    program = (
        "from assessment.exams.paper import draw_paper; from assessment.exams.syllabus import course;"
        "print(draw_paper(course('first'), 5).code)"
    )
    elsewhere = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, text=True)
    codes = [draw_paper(course("first"), seed).code for seed in (5, 6, -5, 10**30)]
    assert elsewhere.strip() == codes[0] and len(set(codes)) == 4


@pytest.mark.parametrize(
    "words", [["1-3"], ["3", "1", "2", "2"], ["01,02,", "innovations"], ["best-prediction, 2-3"]]
)
def test_chapters_by_label_number_or_range(words):
    assert chosen(words).chapters == course("first").chapters[:3]


@pytest.mark.parametrize(
    "word", ["0", "99", "3-1", "1-", "-", "1-2-3", "glossary", "inovations", ","]
)
def test_what_is_not_a_chapter(word):
    with pytest.raises(ExamError, match="chapter"):
        chosen([word])


def test_a_question_of_the_sample_is_used_only_when_needed_and_with_a_warning(monkeypatch):
    syllabus = chosen(["best-prediction", "arma-forecasts"])  # seven questions fit together
    early = [t.name for t in templates() if t.chapter == "best-prediction"]
    for public, expected in ((early[:1], 0), (early[:3], 2)):
        monkeypatch.setattr(command, "published", lambda public=public: set(public))
        notes = command.warnings(draw_paper(syllabus, 1, avoid=public))
        assert sum("sample paper" in note for note in notes) == expected


def test_the_candidates_see_no_answer_title_or_seed_and_get_their_tables():
    needed = set()
    for seed in range(987654300, 987654310):
        paper = draw_paper(course("first"), seed)
        asked, scheme = question_paper(paper), mark_scheme(paper)
        assert str(seed) in scheme.body and str(seed) not in repr(asked)
        for question in paper.questions:
            assert f". {question.template.title}<" not in asked.body
            for working in (render(w) for part in question.parts for _, w in part.steps):
                assert working in scheme.body and working not in asked.body
        tables = {table for question in paper.questions for table in question.tables}
        assert ("<h2>Tables" in asked.body) == bool(tables)
        assert ("11.07" in asked.body.partition("</header>")[0]) == ("chi-squared" in tables)
        needed |= tables
    assert needed == {"normal", "chi-squared"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--chapters", "innovations", "--out", "new"], "needs 6 questions.*Add a chapter"),
        (["--chapters", "nonsense", "--out", "new"], "'nonsense' is not a chapter"),
        (["--out", "."], "mark-scheme.pdf exists.*--force"),
        (["--out", "mark-scheme.pdf/below", "--force"], "is not a folder"),
        (["--out", "new"], "Chromium was not found"),
    ],
)
def test_a_refusal_is_clear_and_touches_nothing(arguments, message, tmp_path, monkeypatch):
    monkeypatch.setenv("LSWBOOK_CALLED_FROM", str(tmp_path))
    monkeypatch.setenv("LSWBOOK_CHROMIUM", str(tmp_path / "no-browser"))
    (tmp_path / "mark-scheme.pdf").write_text("mine")
    with pytest.raises(SystemExit, match=f"No paper was made.*{message}"):
        command.main(["--seed", "1", *arguments])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.slow
@needs_browser
def test_the_command_prints_two_pdfs(tmp_path, capsys):
    (tmp_path / "paper.pdf").write_text("old")
    command.main(["--seed", "7", "--course", "second", "--out", str(tmp_path), "--force"])
    paper = draw_paper(course("second"), 7, avoid=samples.published())
    assert paper.code in capsys.readouterr().out
    for file, kind in (("paper.pdf", "Examination"), ("mark-scheme.pdf", "Mark scheme")):
        pdf = PdfReader(tmp_path / file)
        pages = [" ".join(page.extract_text().split()) for page in pdf.pages]
        assert pdf.metadata.title.endswith(f"Second course. {kind}")
        assert re.findall(r"Question (\d)", " ".join(pages[1:])) == list("123456")
        for number, text in enumerate(pages, 1):
            assert f"Page {number} of {len(pages)}" in text and paper.code in text
            assert "\\" not in text and "$" not in text
    pages = [page.extract_text() for page in PdfReader(tmp_path / "paper.pdf").pages[1:]]
    for text in pages:  # each page holds whole questions
        marks = sum(map(int, re.findall(r"(?m)\[(\d+)\]\s*$", text)))
        assert marks == 15 * len(re.findall(r"Question\s+\d", text)) > 0


@pytest.mark.slow
@needs_browser
def test_the_tex_of_every_question_is_sound():
    body = "".join(answered(n, template.draw(0)) for n, template in enumerate(templates()))
    formula = re.compile(r"(?s)\\\((.*?)\\\)|\\\[(.*?)\\\]")
    assert not re.findall(r".{0,30}[$\\|].{0,30}", formula.sub("", body))
    formulae = sorted({html.unescape("".join(found)) for found in formula.findall(body)})
    faulty = """async all => {
        const found = [];
        for (const tex of all) if ((await MathJax.tex2mmlPromise(tex)).includes('<merror')) found.push(tex);
        return found;
    }"""
    with chromium() as browser:
        tab = browser.new_page()
        with pytest.raises(ExamError, match="nonsense"):
            typeset(tab, Document("Faulty", "", render(r"$\nonsense$")))
        assert tab.evaluate(faulty, [*formulae, "x^"]) == ["x^"]


@both_courses
def test_the_sample_page_is_what_its_seed_gives(name):
    path = samples.page_path(name)
    assert path in [page.path for page in read_pages()]
    advice = "Run python -m assessment.exams.samples"
    assert path.read_text(encoding="utf-8") == samples.page_text(name), advice
    paper = samples.sample_paper(name)
    assert len(paper.questions) == QUESTIONS and paper.marks_by_kind >= Counter(LEAST_MARKS)


def test_the_book_holds_no_other_question():
    text = " ".join(
        " ".join(page.path.read_text(encoding="utf-8") for page in read_pages()).split()
    )
    shown = {t.name for t in templates() if " ".join(t.draw(samples.SEED).opening.split()) in text}
    assert shown == samples.published()
