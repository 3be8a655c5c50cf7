"""The built pages joined into one HTML document, with a title page and contents, for printing."""

from __future__ import annotations

import html
import json
from dataclasses import dataclass
from pathlib import Path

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
    "In this edition the solutions are unfolded, code that only draws a figure is mostly left out, "
    "and each slider stands at one value. On the website and in the notebooks, they move."
)


@dataclass(frozen=True)
class Entry:
    """A line of the contents: a page of the book, or a section of a chapter."""

    title: str
    anchor: str
    part: str
    is_section: bool


def print_edition(pages: list[Page]) -> tuple[str, list[Entry]]:
    """Return the document, for the folder above the site, and the entries of its contents."""
    config = yaml.safe_load((BOOK / "_config.yml").read_text(encoding="utf-8"))
    fonts = Path(matplotlib.get_data_path(), "fonts", "ttf")
    styles = [_STYLE.read_text(encoding="utf-8")]
    styles += [
        f'@font-face {{ {face}; src: url("{(fonts / name).as_uri()}.ttf") }}'
        for name, face in _FONTS.items()
    ]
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
    return article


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
