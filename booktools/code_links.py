"""A Sphinx extension that links the package's names, in inline code and in cells, to the API."""

from __future__ import annotations

import ast
import inspect
import pkgutil
import re
from functools import cache
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

import lswbook
from booktools.api_reference import FIRST_PAGE
from booktools.contents import Page, read_pages

LINK_CLASS = "api-link"
_CALL = re.compile(r"([A-Za-z_][\w.]*)(\(.*\))?")
_METHOD = re.compile(r'method="(\w+)"')
_TOKEN = r'<span class="n[cfne]?">\w+</span>'
_DOT = '<span class="o">.</span>'
# A dotted name as Pygments writes it, unless it is an attribute of something else or a keyword.
_HIGHLIGHTED_NAME = re.compile(
    rf'(?<!{re.escape(_DOT)}){_TOKEN}(?:{re.escape(_DOT)}{_TOKEN})*(?!<span class="o">=</span>)'
)
_NOT_LINKED = (nodes.reference, nodes.title, addnodes.desc_signature)


@cache
def _find(name: str) -> object | None:
    """Return what a full dotted name stands for."""
    try:
        return pkgutil.resolve_name(name)
    except (ImportError, AttributeError, ValueError):
        return None


def _documented(env: BuildEnvironment) -> dict[str, tuple[str, str]]:
    """Return the page and anchor of each module, function and class of the API."""
    return {
        name: (entry.docname, entry.node_id)
        for name, entry in env.domains["py"].objects.items()
        if entry.objtype in ("module", "function", "class", "exception") and not entry.aliased
    }


def names_in_code(page: Page) -> tuple[dict[str, str], set[str]]:
    """Return what a page's cells import from the package, and the names that they bind otherwise."""
    imported, own = {}, set()
    for cell in page.source.cells if page.runs else []:
        if cell.cell_type != "code":
            continue
        for node in ast.walk(ast.parse(re.sub(r"(?m)^[%!].*", "", cell.source))):
            if isinstance(node, ast.ImportFrom):
                for alias in node.names:
                    if (node.module or "").partition(".")[0] == "lswbook":
                        imported[alias.asname or alias.name] = f"{node.module}.{alias.name}"
                    else:
                        own.add(alias.asname or alias.name)
            elif isinstance(node, ast.FunctionDef | ast.ClassDef):
                own.add(node.name)
            elif isinstance(node, ast.arg):
                own.add(node.arg)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                own.add(node.id)
    return imported, own


class Linker:
    """Finds the API's entry for a name, as one page uses it."""

    def __init__(self, app: Sphinx, docname: str) -> None:
        self.docname, self.relative = docname, app.builder.get_relative_uri
        places = app.env.api_places
        # By identity, since one function may be public under several names.
        self.places = {id(_find(name)): place for name, place in places.items() if _find(name)}
        page = next(page for page in read_pages(Path(app.srcdir)) if page.docname == docname)
        imported, own = names_in_code(page)
        self.in_cells = {"lb": "lswbook", "lswbook": "lswbook"} | {
            name: full for name, full in imported.items() if name not in own
        }
        # Prose may leave out the module. A plain word such as "forecast" may be anything, though.
        short = {name.rpartition(".")[2]: name for name in places}
        unmistakable = {
            name: full
            for name, full in short.items()
            if docname.startswith(FIRST_PAGE) or re.search("_|^[A-Z].*[a-z]", name)
        }
        self.modules = {name.rpartition(".")[2] for name in places if inspect.ismodule(_find(name))}
        self.in_prose = {n: f for n, f in unmistakable.items() if n not in own} | self.in_cells
        for name in self.modules:
            self.in_prose.pop(name, None)

    def address(self, target: object) -> str | None:
        if id(target) not in self.places:
            return None
        docname, anchor = self.places[id(target)]
        return f"{self.relative(self.docname, docname)}#{anchor}"

    def _look_up(self, name: str, scope: dict[str, str]) -> str | None:
        first, dot, rest = name.partition(".")
        return self.address(_find(scope[first] + dot + rest)) if first in scope else None

    def inline(self, code: str) -> str | None:
        """Return the address for a piece of inline code: a name, a call, or a choice of method."""
        if method := _METHOD.fullmatch(code):
            return self.address(lswbook.METHODS.get(method[1]))
        if not (call := _CALL.fullmatch(code)):
            return None
        first, dot, _ = call[1].partition(".")
        if dot and first in self.modules:
            return self.address(_find(f"lswbook.{call[1]}"))
        return self._look_up(call[1], self.in_prose)

    def highlighted(self, match: re.Match[str]) -> str:
        """Link the longest start of a dotted name that the API describes."""
        tokens = match[0].split(_DOT)
        words = [re.sub("<.*?>", "", token) for token in tokens]
        for count in range(len(words), 0, -1):
            if address := self._look_up(".".join(words[:count]), self.in_cells):
                if "#module-" in address and count < len(words):
                    break  # something private, about which the module's page says nothing
                link = f'<a class="{LINK_CLASS}" href="{address}">{_DOT.join(tokens[:count])}</a>'
                return _DOT.join([link, *tokens[count:]])
        return match[0]


def note_places(app: Sphinx, env: BuildEnvironment) -> set[str]:
    """Have every page written again if the API has gained, lost or moved a name."""
    before, env.api_places = getattr(env, "api_places", None), _documented(env)
    return set() if before == env.api_places else env.found_docs


def link_inline_code(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    linker = Linker(app, docname)
    for code in list(doctree.findall(nodes.literal)):
        ancestor = code.parent
        while ancestor is not None and not isinstance(ancestor, _NOT_LINKED):
            ancestor = ancestor.parent
        if ancestor is None and (address := linker.inline(code.astext())):
            link = nodes.reference(refuri=address, internal=True, classes=[LINK_CLASS])
            code.parent.replace(code, link)
            link += code


def link_cells(app: Sphinx, docname: str, _: str, context: dict[str, Any], doctree: Any) -> None:
    if doctree is not None:
        linker = Linker(app, docname)
        context["body"] = _HIGHLIGHTED_NAME.sub(linker.highlighted, context["body"])


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("env-updated", note_places)
    app.connect("doctree-resolved", link_inline_code)
    app.connect("html-page-context", link_cells)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
