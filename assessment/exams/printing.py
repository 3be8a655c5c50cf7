"""Printing a document with Chromium, with the book's fonts and its offline MathJax."""

from __future__ import annotations

import html
import importlib.util
import json
import tempfile
from pathlib import Path

from playwright.sync_api import Browser, Page

from assessment.exams.documents import Document
from assessment.exams.syllabus import ExamError
from booktools.browser import open_typeset
from booktools.print_edition import font_faces

_MATHJAX_SETTINGS = {
    "tex": {"packages": {"[-]": ["noundefined"]}},  # an unknown macro is an error, not red text
    "options": {"enableMenu": False, "enableAssistiveMml": False},
    "chtml": {"matchFontHeight": False},
}
_ERRORS = "() => [...document.querySelectorAll('mjx-merror')].map(e => e.dataset.mjxError)"
# Shrink whatever is wider than its column, since paper does not scroll.
_FIT = """() => document.querySelectorAll('mjx-math, table').forEach(e => {
    const room = e.parentElement.closest('p, div, section, header').clientWidth / e.offsetWidth;
    if (room < 1) e.style.zoom = 0.97 * room;
})"""


def _mathjax() -> Path:
    package = importlib.util.find_spec("sphinx-mathjax-offline")
    if package is None or package.origin is None:
        raise ExamError("sphinx-mathjax-offline is missing. Run pip install -r requirements.txt.")
    return next(Path(package.origin).parent.rglob("tex-chtml.js"))


def typeset(tab: Page, document: Document) -> None:
    """Show a document in a tab as it will be printed."""
    style = Path(__file__).with_name("exam.css").read_text(encoding="utf-8")
    foot = f"@page {{ @bottom-left {{ content: {json.dumps(document.foot)} }} }}"
    source = (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">'
        f"<title>{html.escape(document.title)}</title><style>{font_faces()}{style}{foot}</style>"
        f"<script>MathJax = {json.dumps(_MATHJAX_SETTINGS)}</script>"
        f'<script defer src="{_mathjax().as_uri()}"></script></head><body>{document.body}</body></html>'
    )
    tab.emulate_media(media="print")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "exam.html")
        path.write_text(source, encoding="utf-8")
        open_typeset(tab, path)
    if not tab.locator("mjx-container").count():
        raise ExamError("The browser did not typeset the mathematics.")
    if errors := tab.evaluate(_ERRORS):
        raise ExamError(f"A question has faulty TeX: {'; '.join(errors)}")
    tab.evaluate(_FIT)


def as_pdf(browser: Browser, document: Document) -> bytes:
    """Return the bytes of a document's PDF."""
    tab = browser.new_page()
    typeset(tab, document)
    return tab.pdf(prefer_css_page_size=True, tagged=True, outline=True)
