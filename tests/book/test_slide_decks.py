"""The decks in Chromium, offline, from a folder with no site around it."""

import pytest

from booktools import slide_deck
from booktools.browser import chromium, open_typeset
from booktools.contents import read_pages
from booktools.slide_checks import measured_faults
from booktools.slide_script import Script, read_scripts
from booktools.slides import furnish, write_deck

pytestmark = pytest.mark.slow
CHAPTERS = {page.label: page for page in read_pages() if page.number}


@pytest.fixture(scope="module")
def tab(needs_chromium):
    with chromium() as browser:
        yield browser.new_context(offline=True).new_page()


@pytest.fixture(scope="module")
def show(tab, book, site, tmp_path_factory):
    """Open a deck. The site is built first, so that the chapters' outputs are today's."""
    folder, failed = tmp_path_factory.mktemp("carried"), []
    furnish(folder)
    tab.on("requestfailed", lambda request: failed.append(request.url))

    def open_deck(label):
        deck = slide_deck.make_deck(book, CHAPTERS[label])
        open_typeset(tab, write_deck(deck, folder / f"{label}.html"))
        tab.set_default_timeout(60_000)
        assert failed == []
        return deck

    return open_deck


@pytest.mark.parametrize("label", [name for name, page in CHAPTERS.items() if read_scripts(page)])
def test_a_written_deck_has_no_faults(show, tab, label):
    assert show(label).faults + measured_faults(tab) == []
    assert tab.locator('a:not([href^="#"], [href^="http"])').count() == 0


def test_a_chapter_without_slide_lines_gets_a_deck(show, tab, book, monkeypatch):
    monkeypatch.setattr(slide_deck, "read_scripts", lambda _: [])
    assert not show("innovations").authored
    assert measured_faults(tab) == []
    shown = tab.evaluate(
        "[...document.querySelectorAll('.statement')].map(box => box.dataset.label)"
    )
    assert set(shown) == {
        name
        for name, label in book.labels.items()
        if label.page.label == "innovations"
        and label.kind not in ("equation", "figure", "exercise")
    }


def test_each_fault_of_appearance_is_found(show, tab, monkeypatch):
    cases = {
        "too tall": ["A line."] * 20,
        "too wide": ["$$" + "x" * 90 + "$$"],
        "under 24": ['<span style="font-size: 19px">Small.</span>'],
        "TeX error: Double exponent": ["$x^1^2$"],
        r"TeX error: \(\frac": [r"$\frac{1$"],
        r"TeX error: ": [r"$\nosuchcommand$"],
        "no partner": ["A lone $x."],
        "lettering": ["@fig-nile", *["A line."] * 6],
    }
    scripts = [Script("Title", "One", lines) for lines in cases.values()]
    monkeypatch.setattr(slide_deck, "read_scripts", lambda _: scripts)
    show("innovations")
    found = measured_faults(tab)
    assert [number for number, _ in found] == list(range(3, 3 + len(cases)))
    for words, (_, fault) in zip(cases, found, strict=True):
        assert words in fault


def test_the_arrows_turn_the_page_after_a_slider_is_touched(show, tab):
    show("arma-forecasts")
    number = tab.evaluate("slides().findIndex(slide => slide.querySelector('input')) + 1")
    tab.evaluate(f"location.hash = {number}")
    tab.locator(".shown input").click()
    before = tab.locator(".shown img:visible").get_attribute("data-value")
    tab.keyboard.press("ArrowUp")
    moved = tab.locator(".shown img:visible").get_attribute("data-value")
    assert float(moved) > float(before)
    tab.keyboard.press("ArrowRight")
    tab.locator(".shown footer", has_text=f"{number + 1} /").wait_for()
    assert tab.locator("output").text_content() == moved
