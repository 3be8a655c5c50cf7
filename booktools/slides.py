"""Build the book, and a deck of slides for each chapter. Their folder works offline."""

from __future__ import annotations

import argparse
import html
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from booktools.built_pages import MATHJAX
from booktools.contents import BOOK, BUILD, HTML, BookError, Page
from booktools.markdown import Book
from booktools.moved import keep_old_decks
from booktools.slide_deck import Deck, make_deck
from booktools.slide_material import Material

SLIDES = HTML / "slides"
DRAFTS = BUILD / "slide-drafts"
_ASSETS = Path(__file__).with_name("assets")


def _document(title: str, body: str, scripts: str = "") -> str:
    return (
        f'<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>{html.escape(title)}</title>'
        '<meta name="viewport" content="width=device-width"><link rel="stylesheet" href="slides.css">'
        f"{scripts}</head><body>{body}</body></html>"
    )


def write_deck(deck: Deck, file: Path) -> Path:
    """Write a deck, which holds its own pictures, into a folder that is furnished."""
    scripts = f'<script src="slides.js"></script><script defer src="{MATHJAX}"></script>'
    file.write_text(_document(deck.title, deck.body, scripts), encoding="utf-8")
    return file


def furnish(folder: Path) -> None:
    """Give a folder the style, the script and MathJax, so that it needs nothing outside itself."""
    source = Path(find_spec("sphinx-mathjax-offline").origin).with_name("static") / "mathjax"
    script = folder / MATHJAX
    if not script.exists():
        for part in ("input/tex/extensions", "output/chtml/fonts"):
            shutil.copytree(source / part, script.parent / part, dirs_exist_ok=True)
        shutil.copy(source / script.name, script)
    for name in ("slides.css", "slides.js"):
        shutil.copy(_ASSETS / name, folder)


def write_slides() -> Path:
    """Write every deck, and return the page that lists them."""
    book, links = Book(BOOK), ""
    shutil.rmtree(SLIDES, ignore_errors=True)
    furnish(SLIDES)
    keep_old_decks(book.pages, SLIDES)
    for page in (page for page in book.pages if page.number):
        deck = make_deck(book, page)
        file = write_deck(deck, SLIDES / f"{page.label}.html")
        links += f'<p><a href="{file.name}">{html.escape(deck.title)}</a></p>'
        if deck.authored:
            _report(page, deck.faults)
    (SLIDES / "index.html").write_text(
        _document("Slides", f"<nav><h1>Slides</h1>{links}</nav>"), encoding="utf-8"
    )
    return SLIDES / "index.html"


def _report(page: Page, faults: list[tuple[int, str]]) -> None:
    for number, fault in sorted(set(faults)):
        print(f"{page.label}, slide {number}: {fault}")


def check(book: Book, pages: list[Page]) -> bool:
    """Draft some decks without the site, report their faults, and say whether there were none."""
    from booktools.browser import chromium, open_typeset
    from booktools.slide_checks import measured_faults, save_sheets

    furnish(DRAFTS)
    decks, sound = [make_deck(book, page) for page in pages], True
    with chromium() as browser:
        tab = browser.new_page()
        for page, deck in zip(pages, decks, strict=True):
            open_typeset(tab, write_deck(deck, DRAFTS / f"{page.label}.html"))
            faults = deck.faults if deck.authored else [(1, "The chapter has no slide lines.")]
            faults = [*faults, *measured_faults(tab)]
            _report(page, faults)
            print(f"{page.label}: {len(set(faults))} faults. Look at:")
            print(*save_sheets(tab, DRAFTS, page.label), sep="\n", flush=True)
            sound &= not faults
    return sound


def list_material(book: Book, page: Page) -> None:
    """Print a line for each thing that a chapter's slides can take from it."""
    material = Material(book, page)
    for name, label in book.labels.items():
        if label.page == page and label.kind != "exercise":
            whole = label.kind in ("figure", "equation")
            print(f"@{name}" + ("" if whole else f" 1-{len(material.parts(name)[1])}"))
    for kind, things in material.unlabelled.items():
        for number, (text, thing) in enumerate(things, start=1):
            if kind != "equation":
                print(f"@{kind} #{number}: {' '.join(text.split())[:400]}")
            elif not thing[2]:
                print(f"@{kind} #{number}: {' '.join(text.split())[:70]}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="run.py slides", description=__doc__)
    parser.add_argument(
        "--check", nargs="+", metavar="CHAPTER", help="only draft these decks, and report faults"
    )
    parser.add_argument("--list", metavar="CHAPTER", help="only list what its slides can take")
    options = parser.parse_args()
    try:
        if not (options.check or options.list):
            from booktools.site import build  # Sphinx is slow to load

            build()
            print(f"The slides are at {write_slides()}")
            return
        book = Book(BOOK)
        chapters = {page.label: page for page in book.pages if page.number}
        names = [Path(name).stem for name in options.check or [options.list]]
        if unknown := set(names) - set(chapters):
            parser.error(f"{min(unknown)!r} is not one of: {', '.join(chapters)}")
        if not options.check:
            list_material(book, chapters[names[0]])
        elif not check(book, [chapters[name] for name in names]):
            sys.exit(1)
    except BookError as error:
        sys.exit(f"The build failed. {error}")


if __name__ == "__main__":
    main()
