"""Reading the built website back, as the source of the slides and the PDF."""

from __future__ import annotations

import posixpath
from collections.abc import Callable

from bs4 import BeautifulSoup, Tag

from booktools.contents import HTML, Page

MATHJAX = "_static/mathjax/tex-chtml.js"


def read_article(page: Page, prefix: str, relink: Callable[[str, str], str]) -> Tag:
    """Return a page's text, for use in a file from which ``prefix`` leads to the top of the site.

    ``relink(path, anchor)`` gives the new address of each link within the site.
    """
    soup = BeautifulSoup((HTML / f"{page.docname}.html").read_text(encoding="utf-8"), "html.parser")
    article = soup.select_one("article.bd-article")
    folder = posixpath.dirname(page.docname)
    for permalink in article.select("a.headerlink"):
        permalink.decompose()
    for link in article.select("a.term-link, a.api-link"):  # the build's own, for the site alone
        link.unwrap()
    for image in article.select('img:not([src^="data:"])'):
        image["src"] = prefix + posixpath.normpath(posixpath.join(folder, image["src"]))
    for link in article.select('a[href]:not([href*="://"])'):
        path, _, anchor = link["href"].partition("#")
        target = (
            posixpath.normpath(posixpath.join(folder, path)) if path else f"{page.docname}.html"
        )
        link["href"] = relink(target, anchor)
    return article
