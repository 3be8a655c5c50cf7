import io
import re
import subprocess
import sys

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from booktools.browser import chromium
from booktools.contents import ROOT, read_pages
from booktools.pdf import write_pdf
from booktools.print_edition import print_edition

LABELS = (
    "several-series",
    "moving-window",
)  # the last chapter of a part, and the first of the next


@pytest.mark.slow
def test_the_contents_give_the_pages_that_sections_are_on(needs_chromium, site, tmp_path):
    pages = [page for page in read_pages() if page.label in LABELS]
    pdf = PdfReader(write_pdf(pages, tmp_path / "part.pdf"))
    assert pdf.metadata.title == "Forecasting Time Series That Change"
    sheets = [sheet.extract_text() for sheet in pdf.pages]
    entries = re.findall(r"(?m)^(\d+\.\d+\.) .* (\d+)$", sheets[1])
    assert len(entries) >= 14
    for section, number in entries:
        lines = sheets[int(number) - 1].splitlines()
        assert any(line.startswith(section) for line in lines), section
        assert any(
            line.strip().endswith(number) or line.startswith(number)
            for line in (lines[0], lines[-1])
        )
    assert not any("\\(" in sheet for sheet in sheets)
    bookmarks = [
        (mark.title.split()[0], str(pdf.get_destination_page_number(mark) + 1))
        for sections in pdf.outline[1::2]  # each follows its chapter's
        for mark in sections
    ]
    assert bookmarks == entries


@pytest.mark.slow
def test_a_table_repeats_its_headings_on_each_page(needs_chromium):
    style = (ROOT / "booktools/assets/print.css").read_text(encoding="utf-8")
    head = "<thead><tr><th>Heading</th></tr></thead>"
    with chromium() as browser:
        tab = browser.new_page()
        tab.set_content(f"<style>{style}</style><table>{head}{'<tr><td>row' * 100}</table>")
        sheets = PdfReader(io.BytesIO(tab.pdf(prefer_css_page_size=True))).pages
    assert len(sheets) > 1
    assert all("Heading" in sheet.extract_text() for sheet in sheets)


@pytest.mark.slow
def test_the_text_holds_on_paper(site):
    # The page on running the notebooks does describe a screen.
    pages = [page for page in read_pages() if page.number or page.label == "index"]
    book = BeautifulSoup(print_edition(pages)[0], "html.parser")
    text = " ".join(" ".join(p.get_text() for p in book.select("p")).split())
    assert re.findall(r"(?i).{40}\b(?:slider|folded (?:cell|away|solution)).{20}", text) == []
    assert re.search(r"Bartlett.s formula \(\d+\) of the refresher", text)
    assert "refresher of the refresher" not in text
    links = [link.get_text() for link in book.select("a")]
    assert [link for link in links if re.fullmatch(r"\(\d+\)", link)] == []


def test_without_a_browser_it_says_how_to_get_one(monkeypatch, tmp_path):
    monkeypatch.setenv("LSWBOOK_CHROMIUM", str(tmp_path / "absent"))
    command = [sys.executable, str(ROOT / "run.py"), "--no-venv", "pdf"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, "Install Chromium" in result.stderr) == (1, True)
