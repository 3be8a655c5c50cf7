"""Build the book, and print it as one PDF with contents and page numbers. Needs Chromium."""

from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path

from pypdf import PdfReader, PdfWriter

from booktools.browser import chromium, open_typeset, require_chromium
from booktools.contents import BUILD, BookError, Page, read_pages
from booktools.print_edition import Entry, print_edition, settings
from booktools.site import build
from lswbook._saving import save

PDF = BUILD / "lswbook.pdf"
_PRINT = {"prefer_css_page_size": True, "print_background": True}
# Shrink whatever is wider than the page, since paper does not scroll.
_FIT = """() => [...document.querySelectorAll('div.math mjx-container, table')]
    .map(e => [e, e.parentElement.clientWidth / Math.max(e.scrollWidth, 1)])
    .filter(([e, room]) => room < 1).forEach(([e, room]) => e.style.zoom = 0.97 * room)"""
_NUMBER = """pages => document.querySelectorAll('nav a')
    .forEach(a => a.lastChild.textContent = pages[a.hash.slice(1)])"""


def write_pdf(pages: list[Page], path: Path = PDF) -> Path:
    """Print the built pages twice: first to learn where each section falls, then with those numbers."""
    source = BUILD / "print.html"
    document, entries = print_edition(pages)
    source.write_text(document, encoding="utf-8")
    with chromium() as browser:
        tab = browser.new_page()
        tab.emulate_media(media="print")
        open_typeset(tab, source)
        tab.evaluate(_FIT)
        draft = PdfReader(io.BytesIO(tab.pdf(**_PRINT)))
        numbers = {page.indirect_reference.idnum: n for n, page in enumerate(draft.pages, start=1)}
        places = {
            name.lstrip("/"): numbers[place.page.idnum]
            for name, place in draft.named_destinations.items()
        }
        tab.evaluate(_NUMBER, places)
        writer = PdfWriter(io.BytesIO(tab.pdf(**_PRINT)), incremental=True)
    _add_bookmarks(writer, entries, places)
    writer.add_metadata({"/Title": settings()["title"], "/Author": settings()["author"]})
    content = io.BytesIO()
    writer.write(content)
    save(path, content.getvalue())
    return path


def _add_bookmarks(writer: PdfWriter, entries: list[Entry], places: dict[str, int]) -> None:
    """Repeat the contents in the PDF reader's side panel."""
    chapter = None
    for entry in entries:
        parent = chapter if entry.is_section else None
        added = writer.add_outline_item(
            title=entry.title, page_number=places[entry.anchor] - 1, parent=parent, is_open=False
        )
        chapter = parent or added


def main() -> None:
    argparse.ArgumentParser(prog="run.py pdf", description=__doc__).parse_args()
    try:
        require_chromium()
        build()
        print("Printing. This takes a few minutes.", flush=True)
        print(f"The PDF is at {write_pdf(read_pages())}")
    except BookError as error:
        sys.exit(f"No PDF was made. {error}")


if __name__ == "__main__":
    main()
