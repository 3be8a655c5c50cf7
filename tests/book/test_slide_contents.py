"""Reading slide lines, taking things from the book, and the faults that need no browser."""

import base64
import io

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_output
from PIL import Image

from booktools import slide_deck
from booktools.contents import BookError
from booktools.slide_contents import sentences
from booktools.slide_markup import Markup
from booktools.slide_outputs import picture
from booktools.slide_script import Script, comment_runs, parse
from booktools.slide_tables import cut_table

TABLE = """<table><thead><tr><th></th><th></th><th colspan="2">error</th><th>time</th></tr>
<tr><th></th><th></th><th>1</th><th>2</th><th>all</th></tr></thead><tbody>
<tr><th rowspan="2">A</th><th>ar</th><td>a</td><td>b</td><td>c</td></tr>
<tr><th>naive</th><td>d</td><td>e</td><td>f</td></tr>
<tr><th>B</th><th>naive</th><td>g</td><td>h</td><td>i</td></tr></tbody></table>"""
GOOD = "This title is a claim."


def soup(markup):
    return BeautifulSoup(markup, "html.parser")


@pytest.fixture
def deck_of(book, monkeypatch):
    """Make the first chapter's deck from one slide, which is the deck's fourth."""

    def make(*lines, title=GOOD):
        scripts = [Script(GOOD, name, ["Words."]) for name in ("", "Next", "Summary")]
        scripts.insert(1, Script(title, "First", list(lines)))
        monkeypatch.setattr(slide_deck, "read_scripts", lambda _: scripts)
        return slide_deck.make_deck(book, next(page for page in book.pages if page.number == 1))

    return make


def test_only_the_comments_of_prose_are_slide_lines():
    text = (
        "% a remark\n\n$$\nx\n% slide: TeX\n$$ (eq-x)\n```text\n% slide: code\n```\n"
        "% section: One\n% slide: Title.\n% a line\n%   goes on\n%\n% @eq-x\nProse"
    )
    assert parse(comment_runs(text)) == [Script("Title.", "One", ["a line goes on", "@eq-x"])]


@pytest.mark.parametrize("text", ["% section: A\n% stray", "% slide: A\n\n% @eq-x"])
def test_a_line_outside_a_slide_is_refused(text):
    with pytest.raises(BookError, match="No 'slide:' line"):
        parse(comment_runs(text))


def test_sentences_end_outside_formulae():
    assert sentences("Take $a. B$ at 0.5.\nIt wins") == ["Take $a. B$ at 0.5.", "It wins"]


def test_a_formula_may_break_only_outside_its_groups(book):
    tex = r"a, \qquad \left( b \qquad c \right) \qquad \begin{cases} d \qquad e \end{cases}"
    assert len(soup(Markup(book, book.pages[0]).display(tex)).select(".math")) == 3


def test_a_table_is_cut_by_heading_and_by_position():
    cut = soup(cut_table(soup(TABLE).table, rows="naive", columns="error / 2; #3"))
    assert [[cell.text for cell in row] for row in cut.select("tr")] == [
        ["", "", "error", "time"],
        ["", "", "2", "all"],
        ["A", "naive", "e", "f"],
        ["B", "naive", "h", "i"],
    ]
    with pytest.raises(BookError, match="It has: A / ar; A / naive; B / naive"):
        cut_table(soup(TABLE).table, rows="mean")


def test_the_name_of_an_index_joins_the_headings():
    frame = pd.DataFrame({"error": [1, 2]}, index=pd.Index(["ar", "naive"], name="method"))
    cut = soup(cut_table(soup(frame.to_html()).table, rows="#2"))
    assert [row.get_text("|") for row in cut.select("tr")] == ["method|error", "naive|2"]


def test_a_figure_is_cropped_to_the_side_named():
    image, file = Image.new("RGB", (100, 40), "red"), io.BytesIO()
    image.paste("blue", (70, 0, 100, 40))
    image.save(file, "png", dpi=(72, 72))
    outputs = [
        new_output("display_data", {"image/png": base64.b64encode(file.getvalue()).decode()})
    ]
    tag = soup(picture(outputs, "A flag", "right 30")).img
    part = Image.open(io.BytesIO(base64.b64decode(tag["src"].partition(",")[2])))
    assert part.getcolors() == [(30 * 40, (0, 0, 255))]
    assert (tag["alt"], tag["data-lettering"]) == ("A flag", "10.0")
    with pytest.raises(BookError, match="not left, right"):
        picture(outputs, "", "middle")


def test_a_reference_is_a_link_within_the_deck_or_plain_words(book, deck_of):
    deck = deck_of("@eq-aic", "@alg-truncated 2", "See @eq-aic, @thm-blp and @innovations.")
    slide = soup(deck.body).select(".slide")[3]
    assert deck.faults == []
    assert [(link["href"], link.text) for link in slide.select("a")] == [
        ("#4", str(book.labels["eq-aic"]))
    ]
    assert f"{book.labels['thm-blp']} and Chapter 3." in slide.text
    assert [steps["start"] for steps in slide.select("ol")] == ["2"]


@pytest.mark.parametrize(
    ("line", "title", "fault"),
    [
        ("Words.", "", "must be a sentence"),
        ("Words.", "The best linear predictor", "must be a sentence"),
        ("@alg-bootstrap", GOOD, "eq-psi-forecast, which is not in the deck"),
        ("@thm-missing", GOOD, "Nothing has the label"),
        ("@thm-blp 1-99", GOOD, "not a choice"),
        ("It keeps 84.7% of it.", GOOD, "nowhere states 84.7"),
        ("See Chapter 2.", GOOD, "may change"),
        ("1 " * 31, GOOD, "31 numbers"),
    ],
)
def test_each_fault_is_found_on_its_slide(deck_of, line, title, fault):
    [(number, found)] = deck_of(line, title=title).faults
    assert number == 4 and fault in found
