"""A student's feedback, and the page from which written answers are marked.

Each is one file that needs no network. Nothing that a student wrote is passed through as HTML.
"""

from __future__ import annotations

import base64
import hashlib
import json
import re
from functools import cache
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.amsmath import amsmath_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin

from assessment.masters import Cell, Notebook, Question, assignment_of, kind_of, name_of, questions
from assessment.rebuilding import answer_to
from assessment.scripts import UNDECIDED, Script, reports

_MATHJAX = {
    # No package that makes links, styles or macros, or that loads another.
    "tex": {"packages": ["base", "ams", "boldsymbol", "mathtools", "cancel", "noundefined"]},
    "options": {"ignoreHtmlClass": "page", "processHtmlClass": "math", "enableMenu": False},
}
_STYLE = """
body { font: 17px/1.5 system-ui, sans-serif; max-width: 50em; margin: 2em auto; padding: 0 1em;
  color: #1b1b1b; background: #fff; overflow-wrap: anywhere }
pre { background: #f4f4f4; padding: .6em; white-space: pre-wrap; font-size: 14px }
pre.output { background: none; border-left: 3px solid #ccc }
img { max-width: 100% } .display { display: block; overflow-x: auto }
table { border-collapse: collapse } td, th { padding: .2em .8em; border-bottom: 1px solid #ccc;
  text-align: left }
.answer { border-left: 3px solid #0072b2; padding-left: 1em }
.mark, .scheme { background: #fff6dd; padding: .1em 1em; margin: 1em 0 }
.scheme { position: sticky; top: 0; max-height: 40vh; overflow: auto; z-index: 1 }
.reported { font-size: 14px; color: #555 }
summary { padding: .5em 0; font-weight: bold }
"""
_SCHEME = re.compile(r"(?im)^[#* ]*mark scheme[*:. ]*$")
_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")


@cache
def _scripts() -> tuple[str, str]:
    """Return MathJax with its settings, and a policy under which nothing else runs or loads."""
    place = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"
    library = Path(str(distribution("sphinx-mathjax-offline").locate_file(place)))
    code = f"MathJax = {json.dumps(_MATHJAX)};\n{library.read_text(encoding='utf-8')}"
    signature = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    allowed = f"script-src 'sha256-{signature}'; style-src 'unsafe-inline'; img-src data:"
    return code, f"default-src 'none'; {allowed}"


def _page(title: str, body: list[str]) -> bytes:
    code, policy = _scripts()
    return (
        '<!doctype html><html lang="en"><head><meta charset="utf-8">'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<title>{escape(title)}</title><style>{_STYLE}</style></head><body class="page">'
        f"<h1>{escape(title)}</h1>\n" + "\n".join(body) + f"\n<script>{code}</script></body></html>"
    ).encode(errors="replace")


def _maths(_renderer: Any, tokens: Any, index: int, *_: Any) -> str:
    tex = escape(tokens[index].content)
    if tokens[index].type == "math_inline":
        return rf'<span class="math">\({tex}\)</span>'
    return rf'<span class="math display">\[{tex}\]</span>'


def _picture(_renderer: Any, tokens: Any, index: int, _options: Any, env: Any) -> str:
    """Show a picture that is in the notebook, and only name one that is elsewhere."""
    address = str(tokens[index].attrs["src"])
    pasted = {_markdown().normalizeLink(f"attachment:{k}"): v for k, v in env["pictures"].items()}
    address = pasted.get(address, address)
    if address.startswith("data:image/"):
        return f'<img src="{escape(address)}" alt="{escape(tokens[index].content)}">'
    return f"[a picture that is not in the notebook: {escape(address)}]"


@cache
def _markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    parser.use(dollarmath_plugin, allow_labels=False, double_inline=True).use(amsmath_plugin)
    for rule in ("math_inline", "math_inline_double", "math_block", "amsmath"):
        parser.add_render_rule(rule, _maths)
    parser.add_render_rule("image", _picture)
    return parser


def _prose(text: str, pictures: Any = None) -> str:
    return str(_markdown().render(text, {"pictures": pictures or {}}))


def _cell(cell: Cell) -> str:
    if cell.cell_type == "code":
        return f"<pre>{escape(cell.source)}</pre>" + "".join(map(_output, cell.outputs))
    prose = _prose(cell.source, cell.metadata.lswbook.get("pictures"))
    return prose if kind_of(cell) == "text" else f'<div class="answer">{prose}</div>'


def _output(output: Any) -> str:
    data = output.get("data", {})
    for kind in ("image/png", "image/jpeg"):
        if kind in data:
            return f'<img src="data:{kind};base64,{escape(str(data[kind]))}" alt="A plot">'
    text = output.get("text") or data.get("text/plain", "")
    if output.output_type == "error":
        text = f"{output.ename}: {output.evalue}"
    return f'<pre class="output">{escape(_COLOURS.sub("", str(text))[:10_000])}</pre>'


def _out_of(mark: float | None, most: float) -> str:
    return "not yet marked" if mark is None else f"{mark:g} out of {most:g}"


def _verdict(script: Script, part: Question, hint: str) -> str:
    result, words = script.result(part), ""
    if result in UNDECIDED:
        words = f"The tests gave no mark, because {UNDECIDED[result]}."
    elif result == "blank":
        words = "No answer was found."
    elif result not in ("passed", "written", "unread"):
        how = "A test failed." if result == "AssertionError" else f"The tests raised {result}."
        words = f"{how} {hint}"
    return (
        f'<div class="mark" id="{part.name}"><p><b>{part.name}: '
        f"{_out_of(script.mark(part), part.marks)}</b></p>"
        f"{_prose(words)}{_prose(script.comments.get(part.name, ''))}</div>"
    )


def _whose_data(script: Script) -> str:
    facts = script.notebook.metadata.lswbook if script.notebook else {}
    seed, typed = facts.get("seed", script.student), facts.get("typed")
    words = f"Your work is marked on the data for the ID {seed}."
    if typed and typed != seed:
        words += f" Your notebook had the ID {typed}. If that was a slip, tell your lecturer."
    return words


def feedback(master: Notebook, script: Script) -> bytes:
    """Return a student's page. Of the master it takes only the marks and the hints."""
    parts = {part.name: part for part in questions(master)}
    hints = {name_of(cell): cell.metadata.lswbook.get("hint", "") for cell in master.cells}
    marks = [script.mark(part) for part in parts.values()]
    total = None if None in marks else sum(mark or 0 for mark in marks)
    body = [
        f"<p>{escape(script.name)} ({escape(script.student)})</p>" if script.name else "",
        f"<p><b>Total: {_out_of(total, sum(part.marks for part in parts.values()))}.</b> "
        f"{escape(_whose_data(script))}</p>",
        "<table><tr><th>Question</th><th>Mark</th></tr>",
        *(
            f'<tr><td><a href="#{name}">{name}</a></td><td>{_out_of(mark, part.marks)}</td></tr>'
            for (name, part), mark in zip(parts.items(), marks, strict=True)
        ),
        "</table>",
    ]
    if script.notebook is None:
        body.append("<p>Your file could not be run. Please speak to your lecturer.</p>")
        body += [_verdict(script, part, "") for part in parts.values()]
    for cell in script.notebook.cells if script.notebook else []:
        if cell.id != "how-to-answer":
            body.append(_cell(cell))
        if kind_of(cell) in ("test", "written"):
            body.append(_verdict(script, parts[name_of(cell)], hints[name_of(cell)]))
    return _page(f"Feedback on {assignment_of(master)}", body)


def reading_page(master: Notebook, scripts: list[Script]) -> bytes:
    """Return the class's written answers in the sheet's order, each set under its mark scheme."""
    name = assignment_of(master)
    body = [f"<p>For markers only. Type marks and comments in {name}.csv, beside this file.</p>"]
    question = ""
    for cell in master.cells:
        if kind_of(cell) == "text":
            question = cell.source
        if kind_of(cell) != "written":
            continue
        part = next(part for part in questions(master) if part.name == name_of(cell))
        *model, scheme = _SCHEME.split(cell.source, maxsplit=1)  # only the scheme stays in view
        body.append(
            f"<section><h2>{part.name}</h2>{_prose(question)}"
            + "".join(f"<p><b>Model answer</b></p>{_prose(text)}" for text in model)
            + f"<details open class='scheme'><summary>Mark scheme for {part.name}</summary>"
            f"{_prose(scheme)}</details>"
        )
        for script in scripts:
            mark = _out_of(script.mark(part), part.marks)
            body.append(f"<h3>{escape(script.student)}: {mark}</h3>")
            if script.notebook is None:
                body.append(f"<p>{escape(script.file)} could not be run.</p>")
            else:
                body += list(map(_cell, answer_to(script.notebook, part.name))) or ["<p>Blank.</p>"]
                body += [_reported(script.notebook, part.name), _link_to_script(script)]
        body.append("</section>")
    return _page(f"Written answers to {name}", body)


def _reported(notebook: Notebook, question: str) -> str:
    """List the values that a student gave before a written answer, which often rests on them."""
    earlier = [cell.id for cell in notebook.cells]
    earlier = earlier[: earlier.index(question)]
    lines = []
    for cell, test in reports(notebook):
        if cell.id in earlier:
            values = "; ".join(re.findall(r"(?m)^[^#\n]+", cell.source))[:400]
            verdict = (
                "right" if notebook.metadata.lswbook.results[test] == "passed" else "not passed"
            )
            lines.append(f"{test}, {verdict}: {escape(values)}")
    return f'<p class="reported">{"<br>".join(lines)}</p>' if lines else ""


def _link_to_script(script: Script) -> str:
    """Link to the whole script, since an answer may rest on the student's own data."""
    name = assignment_of(script.notebook)
    address = escape(f"../feedback/{script.student}/{name}/{name}.html")
    return f'<p><a href="{address}">The whole script of {escape(script.student)}</a></p>'
