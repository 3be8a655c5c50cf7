"""Putting one chapter's slides together, and finding the faults that show without a browser."""

from __future__ import annotations

import re
from dataclasses import dataclass
from html import escape
from itertools import groupby

from bs4 import BeautifulSoup

from booktools.contents import BookError, Page
from booktools.markdown import Book
from booktools.slide_contents import choose_slides
from booktools.slide_material import Material
from booktools.slide_script import Script, read_scripts

MOST_NUMBERS = 30  # on a slide, outside its formulae
_NUMBER = re.compile(r"(?<![\w.])\d+(?:,\d{3})*(?:\.\d+)?")
_HINT = "Left and right arrows turn the page; up and down move a slider. Print for a handout."


@dataclass(frozen=True)
class Deck:
    """A deck's HTML, and its faults by slide. One that is not ``authored`` was chosen by rule."""

    title: str
    body: str
    authored: bool
    faults: list[tuple[int, str]]


def make_deck(book: Book, page: Page) -> Deck:
    """Make a deck from a chapter's slide lines, or from its text if it has none."""
    material, written = Material(book, page), read_scripts(page)
    scripts = written or list(choose_slides(material))
    text = re.sub(r"(?m)^%.*", "", page.path.read_text(encoding="utf-8"))
    title = f"{page.number}. {re.search(r'(?m)^# (.*)', text)[1]}"
    sections = list(dict.fromkeys(script.section for script in scripts if script.section))
    outline = Script("Outline", "", [f"{k}. {name}" for k, name in enumerate(sections, start=1)])
    opening = sum(not script.section for script in scripts)
    scripts = [*scripts[:opening], outline, *scripts[opening:]]

    faults = []
    if not opening:
        faults.append((2, "Put a slide with the question before the first section."))
    if len(sections) < 3 or sections[-1] != "Summary":
        faults.append((opening + 2, "Give three or more sections, the last of them 'Summary'."))
    slides = [
        f'<section class="slide cover"><main><p>{escape(page.part)}</p><h1>{escape(title)}</h1>'
        f'<p class="hint">{_HINT}</p></main></section>'
    ]
    stated = set(_NUMBER.findall(text))
    for number, script in enumerate(scripts, start=2):
        try:
            heading = material.markup.inline(script.title.removesuffix("."))
            content = _content(material, script)
        except BookError as error:
            heading, content = escape(script.title), ""
            faults.append((number, str(error)))
        if script is not outline:
            faults += [(number, fault) for fault in _wording_faults(script, stated)]
        slides.append(
            f'<section class="slide"><h2>{heading}</h2><main>{content}</main><footer>'
            f"<span>{material.markup.inline(script.section or title)}</span>"
            f"<span>{number} / {len(scripts) + 1}</span></footer></section>"
        )
    soup = BeautifulSoup("".join(slides), "html.parser")
    faults += _crowded(soup) + _link(book, soup)
    return Deck(title, str(soup), bool(written), faults)


def _kind_of(line: str) -> str:
    if line.startswith(("@", "|")):
        return line[0]
    return "list" if re.match(r"(-|\d+\.) ", line) else "text"


def _content(material: Material, script: Script) -> str:
    pieces = []
    for kind, lines in groupby(script.lines, _kind_of):
        if kind == "@":
            pieces += [material.take(line[1:], len(script.lines) == 1) for line in lines]
        else:
            pieces.append(material.markup.blocks(("\n\n" if kind == "text" else "\n").join(lines)))
    return "".join(pieces)


def _wording_faults(script: Script, stated: set[str]) -> list[str]:
    faults, title = [], script.title
    if len(title.split()) < 4 or title[0].islower() or title[-1] not in ".?":
        faults.append("The title must be a sentence: four words or more, a capital and a stop.")
    if not script.lines:
        faults.append("The slide is empty.")
    own = " ".join([title, *(line for line in script.lines if not line.startswith("@"))])
    if re.search(r"\b(Chapter|Theorem|Algorithm|Definition) \d", own):
        faults.append("Refer to it as @label, since its number may change.")
    for figure in sorted(set(_NUMBER.findall(own)) - stated):
        if len(figure) > 1:
            faults.append(f"The chapter nowhere states {figure}, so nothing keeps it true.")
    return faults


def _crowded(soup: BeautifulSoup) -> list[tuple[int, str]]:
    faults = []
    for number, main in enumerate(soup.select("main"), start=1):
        aside = {id(s) for tag in main.select(".math, .number, .name, a") for s in tag.strings}
        count = sum(len(_NUMBER.findall(s)) for s in main.strings if id(s) not in aside)
        if count > MOST_NUMBERS:
            faults.append((number, f"It has {count} numbers. Choose at most {MOST_NUMBERS}."))
    return faults


def _link(book: Book, soup: BeautifulSoup) -> list[tuple[int, str]]:
    """Link each reference to the slide that shows its target. Any other becomes plain words."""
    slides, faults = list(enumerate(soup.select(".slide"), start=1)), []
    places = {t["data-label"]: k for k, slide in slides[::-1] for t in slide.select("[data-label]")}
    for number, slide in slides:
        for link in slide.select("a[data-to]"):
            name = link.attrs.pop("data-to")
            if name in places:
                link["href"] = f"#{places[name]}"
            elif book.labels[name].kind == "equation":
                faults.append((number, f"It refers to {name}, which is not in the deck."))
                link.replace_with(f"the book\N{RIGHT SINGLE QUOTATION MARK}s {link.get_text()}")
            else:
                link.unwrap()
    return faults
