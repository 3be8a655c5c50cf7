"""A Sphinx extension that puts a search of passages in the place of Sphinx's search of pages.

A passage is a section, a numbered statement, or an entry of the glossary, the API or the
bibliography. ``assets/search.js`` ranks them in the reader's browser.
"""

from __future__ import annotations

import json
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from booktools.contents import read_pages
from booktools.plain_maths import OMITTED, plain_maths

_SCRIPT = Path(__file__).with_name("assets") / "search.js"
_UNSEARCHED = (nodes.comment, nodes.raw, nodes.image, nodes.label, nodes.system_message)


@dataclass
class Passage:
    """``name`` is what the passage is about, and ``label`` is such as "Definition 6.3"."""

    kind: str
    anchor: str
    name: str
    label: str = ""
    defined_at: str = ""  # of a glossary's entry, the anchor that it points to
    prose: list[str] = field(default_factory=list)
    code: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, str]:
        names = sorted(set(re.findall(r"[A-Za-z_]\w{2,}", " ".join(self.code))))
        text = " ".join("".join(self.prose).split())
        return {
            "kind": self.kind,
            "anchor": self.anchor,
            "name": self.name,
            "label": self.label,
            "definedAt": self.defined_at,
            "text": text,
            "code": " ".join(names),
        }


def _text(node: nodes.Node) -> str:
    if isinstance(node, nodes.math):
        return plain_maths(node.astext())
    return node.astext() if isinstance(node, nodes.Text) else "".join(map(_text, node.children))


def _opened_by(node: nodes.Element, numbers: dict[str, str]) -> Passage | None:
    """Return the passage that a node begins, if it begins one."""
    headed = len(node) and isinstance(node[0], nodes.title)
    if isinstance(node, nodes.section) and headed:
        if isinstance(node.parent, nodes.document):
            return Passage("page", "", _text(node[0]))
        return Passage("section", node["ids"][0], _text(node[0]))
    if headed and (label := numbers.get(node.get("label", ""))):
        name = re.search(r"\((.*)\)|\Z", _text(node[0]))[1] or ""
        return Passage(label.split()[0].lower(), node["label"], name, label)
    if isinstance(node, nodes.definition_list_item) and node[0]["ids"]:
        links = [link.get("refuri", "") for link in node.findall(nodes.reference)] or [""]
        defined_at = links[0].partition("#")[2]
        return Passage("term", node[0]["ids"][0], _text(node[0]), defined_at=defined_at)
    if isinstance(node, addnodes.desc) and node[0]["ids"]:
        return Passage("api", node[0]["ids"][0], node[0]["ids"][0])
    if isinstance(node, nodes.citation):
        return Passage("work", node["ids"][0], _text(node[-1]).partition(")")[0] + ")")
    return None


def passages(doctree: nodes.Element, numbers: dict[str, str]) -> list[Passage]:
    """Cut a page into passages. ``numbers`` gives the number of each label."""
    found = []

    def read(node: nodes.Node, passage: Passage) -> None:
        if isinstance(node, _UNSEARCHED):
            return
        if isinstance(node, nodes.Text | nodes.math):
            passage.prose.append(_text(node))
        elif isinstance(node, nodes.math_block):
            passage.prose.append(f" {OMITTED} ")
        elif isinstance(node, nodes.literal_block | nodes.doctest_block):
            passage.code.append(node.astext())
        else:
            children = node.children
            if opened := _opened_by(node, numbers):
                found.append(passage := opened)
                children = children[1:]
            for child in children:
                read(child, passage)
            if not isinstance(node, nodes.Inline):
                passage.prose.append(" ")

    read(doctree, Passage("", "", ""))
    return found


def _stored(app: Sphinx, docname: str) -> Path:
    """Each page's passages are kept between builds, since a build writes only what has changed."""
    return Path(app.doctreedir, "passages", f"{docname}.json")


def store_passages(app: Sphinx, docname: str, _: str, context: Any, doctree: Any) -> None:
    if doctree is not None:
        found = [passage.as_json() for passage in passages(doctree, app.env.label_numbers)]
        _stored(app, docname).parent.mkdir(parents=True, exist_ok=True)
        _stored(app, docname).write_text(json.dumps(found), encoding="utf-8")


def write_index(app: Sphinx, error: Exception | None) -> None:
    """Write the index and the script under the names that the theme's search page loads."""
    if error:
        return
    pages = [
        {
            "address": f"{page.docname}.html",
            "number": page.number,
            "isReference": page.docname.startswith("back/"),
            "passages": json.loads(_stored(app, page.docname).read_text(encoding="utf-8")),
        }
        for page in read_pages(Path(app.srcdir))
    ]
    Path(app.outdir, "searchindex.js").write_text(
        f"searchBook({json.dumps(pages, ensure_ascii=False)})", encoding="utf-8"
    )
    shutil.copyfile(_SCRIPT, Path(app.outdir, "_static", "searchtools.js"))
    Path(app.outdir, "_static", "language_data.js").write_bytes(b"")  # Sphinx's stemmer


def switch_off_sphinx_search(app: Sphinx) -> None:
    app.builder.search = False


def add_page(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    yield "search", {}, "search.html"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", switch_off_sphinx_search)
    app.connect("html-page-context", store_passages)
    app.connect("html-collect-pages", add_page)
    app.connect("build-finished", write_index)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
