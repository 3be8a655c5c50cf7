"""A Sphinx extension that tidies what autodoc makes of the docstrings."""

from __future__ import annotations

import re
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx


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
    app.connect("autodoc-process-signature", hide_private_fields)
    app.connect("doctree-resolved", straighten_quotes)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
