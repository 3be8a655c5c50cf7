"""The built pages joined into one HTML document, with a title page and contents, for printing."""

from __future__ import annotations

import html
import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import yaml
from bs4 import Tag

from booktools.built_pages import MATHJAX, read_article
from booktools.contents import BOOK, Page

_STYLE = Path(__file__).with_name("assets") / "print.css"
# matplotlib brings these fonts to every machine, so the book does not depend on what is installed.
_FONTS = {
    "STIXGeneral": "font-family: Text",
    "STIXGeneralItalic": "font-family: Text; font-style: italic",
    "STIXGeneralBol": "font-family: Text; font-weight: bold",
    "STIXGeneralBolIta": "font-family: Text; font-weight: bold; font-style: italic",
    "DejaVuSansMono": "font-family: Code",
    "DejaVuSansMono-Bold": "font-family: Code; font-weight: bold",
    "DejaVuSansMono-Oblique": "font-family: Code; font-style: italic",
}
_MATHJAX_SETTINGS = {
    "options": {"processHtmlClass": "math", "enableMenu": False, "enableAssistiveMml": False},
    "chtml": {"matchFontHeight": False},
}
_NOTE = (
    "This edition leaves out most code that only draws a figure or prepares data. A figure with a "
    "setting under it is drawn for that one value. The website and the notebooks show others too."
)
_REFRESHER = "00-stationarity-refresher"


@dataclass(frozen=True)
class Entry:
    """A line of the contents: a page of the book, or a section of a chapter."""

    title: str
    anchor: str
    part: str
    is_section: bool


def settings() -> dict[str, Any]:
    """Return the book's configuration, which holds its title and author."""
    return yaml.safe_load((BOOK / "_config.yml").read_text(encoding="utf-8"))


def font_faces() -> str:
    """Return the CSS that loads the fonts for print, which come with Matplotlib."""
    folder = Path(matplotlib.get_data_path(), "fonts", "ttf").as_uri()
    return "".join(
        f'@font-face {{ {face}; src: url("{folder}/{name}.ttf") }}' for name, face in _FONTS.items()
    )


def print_edition(pages: list[Page]) -> tuple[str, list[Entry]]:
    """Return the document, for the folder above the site, and the entries of its contents."""
    config = settings()
    styles = [_STYLE.read_text(encoding="utf-8"), font_faces()]
    articles, entries = [], []
    for position, page in enumerate(pages):
        article = _article(page)
        if article.h1.get_text() == config["title"]:
            article.h1.string = "Preface"
        title = article.h1.get_text()
        entries.append(Entry(title, article["id"], page.part, is_section=False))
        entries += [
            Entry(heading.get_text(), heading.parent["id"], page.part, is_section=True)
            for heading in (article.select("h2") if page.number else [])
        ]
        # Each article has its own kind of page, which carries its title at the foot.
        article["style"] = f"page: article{position}"
        foot = json.dumps(title, ensure_ascii=False)
        styles.append(f"@page article{position} {{ @bottom-left {{ content: {foot} }} }}")
        articles.append(str(article))
    title = html.escape(config["title"])
    document = (
        f'<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        f'<link rel="stylesheet" href="html/_static/pygments.css"><style>{"".join(styles)}</style>'
        f"<script>MathJax = {json.dumps(_MATHJAX_SETTINGS)}</script>"
        f'<script defer src="html/{MATHJAX}"></script></head>'
        f'<body><header><p class="title">{title}</p><p>By {config["author"]}</p>'
        f'<p>{config["html"]["extra_footer"]}</p><p class="note">{_NOTE}</p></header>'
        f"{_contents(entries)}{''.join(articles)}</body></html>"
    )
    return document, entries


def _anchor(docname: str, anchor: str = "") -> str:
    """Pages reuse ids such as "summary", so each gets its page's name in front."""
    return f"{Path(docname).stem}--{anchor}"


def _article(page: Page) -> Tag:
    article = read_article(page, "html/", lambda path, anchor: f"#{_anchor(path, anchor)}")
    for element in article.select("[id]"):
        element["id"] = _anchor(page.docname, element["id"])
    for folded in article.select("details"):
        folded["open"] = ""
    article["id"] = _anchor(page.docname)
    _describe_sliders(article)
    if page.label != _REFRESHER:
        _name_the_refresher(article)
    return article


def _describe_sliders(article: Tag) -> None:
    """Paper has no slider, only the value that it stood at."""
    for text in article.find_all(string=re.compile("slider")):
        text.replace_with(re.sub(r"([Tt]he)\s+slider\s+sets\b", r"\1 setting shown is", text))


def _name_the_refresher(article: Tag) -> None:
    """The refresher has no number, so a bare "(7)" or "Theorem 2" would not say where to look."""
    for link in article.select(f'a[href^="#{_anchor(_REFRESHER)}"]'):
        is_named = re.match(r"\s+of\s+the\s+refresher", str(link.next_sibling))
        if re.fullmatch(r"\(\d+\)|[A-Z][a-z.]+\s\d+", link.get_text()) and not is_named:
            link.append(" of the refresher")


def _contents(entries: list[Entry]) -> str:
    """Return the contents, with 0 for each page number."""
    lines, part = [], ""
    for entry in entries:
        if entry.part != part:
            part = entry.part
            lines.append(f'<p class="part">{html.escape(part)}</p>')
        lines.append(
            f'<a class="{"section" if entry.is_section else "chapter"}" href="#{entry.anchor}">'
            f"<span>{html.escape(entry.title)}</span><span>0</span></a>"
        )
    return f'<nav><p class="title">Contents</p>{"".join(lines)}</nav>'
