"""A Sphinx extension that makes the API pages from the docstrings."""

from __future__ import annotations

import importlib
import json
import posixpath
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from booktools.contents import read_pages
from lswbook import METHODS

FIRST_PAGE = "back/api"  # each module's page has this name, a hyphen, and its own
MODULES = "<!-- the modules -->"


def _summary(documented: object) -> str:
    return " ".join((documented.__doc__ or "").partition("\n\n")[0].split())


def list_modules(app: Sphinx, docname: str, source: list[str]) -> None:
    """Fill in the first page's table of modules."""
    if MODULES not in source[0]:
        return
    rows = ["| Module | Holds |", "|---|---|"]
    for page in read_pages(Path(app.srcdir)):
        if page.docname.startswith(f"{FIRST_PAGE}-"):
            name = f"lswbook.{page.label.partition('-')[2].replace('-', '_')}"
            summary = re.sub(r":(\w+):`", r"{\1}`", _summary(importlib.import_module(name)))
            rows.append(f"| [`{name}`]({page.path.name}) | {summary} |")
    source[0] = source[0].replace(MODULES, "\n".join(rows))


def list_methods(app: Sphinx, kind: str, name: str, _: Any, options: Any, lines: list[str]) -> None:
    """Put a table of the methods under ``forecast``, before its See Also."""
    if name != "lswbook.forecast":
        return
    table = [".. rubric:: Methods", "", ".. list-table::", "   :header-rows: 1", ""]
    table += ["   * - Method", "     - What it does"]
    for method, function in METHODS.items():
        table += [f'   * - ``method="{method}"``', f"     - {_summary(function)}"]
    position = lines.index(".. seealso::")
    lines[position:position] = [*table, ""]


def forward_anchors(
    app: Sphinx, docname: str, _: str, context: dict[str, Any], doctree: Any
) -> None:
    """The first page was once the only one, so it passes on links to what the others hold."""
    if docname != FIRST_PAGE:
        return
    pages = {}
    for name, entry in app.env.domains["py"].objects.items():
        if entry.docname != FIRST_PAGE:
            page = f"{posixpath.basename(entry.docname)}.html"
            pages[entry.node_id] = page
            if entry.objtype == "module":
                pages[nodes.make_id(name)] = page  # its heading
    context["body"] += (
        "<script>{"
        f"const pages = new Map(Object.entries({json.dumps(pages)}));"
        "const forward = (page = pages.get(location.hash.slice(1))) =>"
        " page && location.replace(page + location.search + location.hash);"
        "forward(); addEventListener('hashchange', () => forward());"
        "}</script>"
    )


def hide_private_fields(
    app: Sphinx, kind: str, name: str, _: Any, options: Any, signature: str | None, returns: Any
) -> tuple[str | None, Any]:
    """A dataclass lists every field in its signature, even those that are not for users."""
    return signature and re.sub(r", _\w+", "", signature), returns


def straighten_quotes(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """In a docstring, a word in quotes is a Python string, and should paste as one."""
    for entry in doctree.findall(addnodes.desc):
        for text in list(entry.findall(nodes.Text)):
            if re.search("[“”]", text):
                text.parent.replace(text, nodes.Text(re.sub("[“”]", '"', text)))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", list_modules)
    app.connect("autodoc-process-docstring", list_methods, priority=600)  # after napoleon
    app.connect("autodoc-process-signature", hide_private_fields)
    app.connect("doctree-resolved", straighten_quotes)
    app.connect("html-page-context", forward_anchors)
    # The table of methods quotes docstrings from all over the package.
    app.connect("env-get-outdated", lambda app, env, *_: env.found_docs & {FIRST_PAGE})
    return {"parallel_read_safe": True, "parallel_write_safe": True}
