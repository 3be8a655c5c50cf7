"""A student's answers, put into a fresh handout, with a flag for whatever else was changed."""

from __future__ import annotations

import ast
import re
from collections import defaultdict

from nbformat.v4 import new_code_cell, new_markdown_cell

from assessment.course import digest
from assessment.masters import ID_CELL, Cell, Notebook, handout, kind_of, name_of
from assessment.uploads import Piece, Upload

_ANSWERS = ("answer", "report", "written")
_INSTALL = re.compile(
    r"(?m)^([ \t]*)([%!]?(?:pip3?|conda|mamba) +install\b|[%!].*\bpip3? +install\b)"
)


def rebuild(
    master: Notebook, editions: list[dict[str, str]], upload: Upload, student: str
) -> tuple[Notebook, list[str]]:
    """Return the notebook to run, and flags. ``editions`` are the handouts' cells, as digests."""
    notebook = handout(master)
    found, added = _sorted_cells(notebook, upload.cells, editions)
    cells, deleted, edited, flags = [], [], [], []
    typed = upload.typed_id
    # A spreadsheet may have dropped the zeros from the class list, or a student from the ID.
    seed = typed if typed and typed.lstrip("0") == student.lstrip("0") else student
    notebook.metadata.lswbook.update(seed=seed, typed=typed)
    own_code = [piece.source for pieces in added.values() for piece in pieces if piece.code]
    for cell, model in zip(notebook.cells, master.cells, strict=True):
        name, kind = name_of(cell), kind_of(cell)
        piece = found.get(name)
        cells.append(cell)
        if piece is None and kind != "text" and all(name in edition for edition in editions):
            deleted.append(name)
        if kind == "id":
            cell.source = f"STUDENT_ID = {seed!r}"
        elif kind in _ANSWERS:
            answered = piece and not _is_released(piece, editions) and piece.source.strip()
            cell.metadata.lswbook["answered"] = bool(piece and (answered or piece.pictures))
            cell.source = _source(piece, cell.cell_type == "code") if piece else ""
            cell.metadata.lswbook["pictures"] = piece.pictures if piece else {}
            if piece and not piece.code and cell.cell_type == "code":
                flags.append(f"{name} was made a text cell, and was run as code")
            uses = _uses(cell.source).union(*map(_uses, _redefinitions(model, own_code)))
            if used := uses & set(model.metadata.lswbook.get("without", ())):
                cell.metadata.lswbook["barred"] = True
                flags.append(f"{name} uses {', '.join(sorted(used))}, which the question bars")
            if kind == "report" and not _is_typed(cell.source):
                flags.append(f"{name} holds code, not typed values, so a copy of it would pass")
        elif piece and not _is_released(piece, editions):
            edited.append(name)
            if kind == "text":  # an answer may have been written under the question
                cells.append(_own(piece))
        elif piece and kind == "data" and piece.source.split() != cell.source.split():
            flags.append("an earlier handout, whose data cell differs: its values may be right")
        cells += map(_own, added[name])
    for number, cell in enumerate(cells):
        if kind_of(cell) == "own":
            cell.id = f"own--{number}"
    notebook.cells = cells
    if typed != seed:
        shown = repr(typed) if typed else "none"
        flags.append(f"ID mismatch: the notebook has {shown}, and was marked on {student}'s data")
    for what, names in (("deleted", deleted), ("edited", edited)):
        if names:
            flags.append(f"cells {what}, and put back: {', '.join(names)}")
    return notebook, flags


def is_recognised(master: Notebook, upload: Upload) -> bool:
    """Say whether any of the handout's answer cells can be found."""
    answers = {name_of(cell) for cell in master.cells if kind_of(cell) in _ANSWERS}
    return any(piece.name in answers for piece in upload.cells)


def _is_released(piece: Piece, editions: list[dict[str, str]]) -> bool:
    return any(edition.get(piece.name) == digest(piece.source.split()) for edition in editions)


def _sorted_cells(
    blank: Notebook, pieces: list[Piece], editions: list[dict[str, str]]
) -> tuple[dict[str, Piece], dict[str, list[Piece]]]:
    """Return the handout's cells by name, and the student's own by the cell that they follow."""
    names = [name_of(cell) for cell in blank.cells]
    data = names.index(ID_CELL) + 1  # nothing of the student's runs before this cell
    found: dict[str, Piece] = {}
    added: dict[str, list[Piece]] = defaultdict(list)
    last = data
    for piece in pieces:
        if piece.name in names and piece.name not in found:
            found[piece.name] = piece
            last = max(names.index(piece.name), data)
        elif (piece.source.strip() or piece.pictures) and not _is_released(piece, editions):
            added[names[last]].append(piece)
    return found, added


def _source(piece: Piece, code: bool) -> str:
    # A forgotten "%pip install" must not change the libraries for the rest of the class.
    return _INSTALL.sub(r"\1pass  # not run: \2", piece.source) if code else piece.source


def _own(piece: Piece) -> Cell:
    make = new_code_cell if piece.code else new_markdown_cell
    facts = {"answered": True, "pictures": piece.pictures}
    return make(_source(piece, piece.code), metadata={"lswbook": facts})


def _nodes(source: str) -> list[ast.AST]:
    try:
        return list(ast.walk(ast.parse(re.sub(r"(?m)^[%!].*", "", source))))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


def _redefinitions(model: Cell, sources: list[str]) -> list[str]:
    """Return the functions of an answer that were written in other cells, such as a copy of it."""
    asked = re.findall(r"(?m)^def (\w+)", model.source)
    nodes = [node for source in sources for node in _nodes(source)]
    return [ast.unparse(n) for n in nodes if isinstance(n, ast.FunctionDef) and n.name in asked]


def _uses(source: str) -> set[str]:
    """Return the names and attributes that code takes from outside itself."""
    used: set[str] = set()
    own: set[str] = set()
    for node in _nodes(source):
        if isinstance(node, ast.Name):
            (used if isinstance(node.ctx, ast.Load) else own).add(node.id)
        elif isinstance(node, ast.FunctionDef):
            own.add(node.name)
        elif isinstance(node, ast.Attribute):
            used.add(node.attr)
        elif isinstance(node, ast.alias):
            used.update(node.name.split("."))
        elif isinstance(node, ast.ImportFrom):
            used.update((node.module or "").split("."))
    return used - own


def _is_typed(source: str) -> bool:
    values = [node.value for node in _nodes(source) if isinstance(node, ast.Assign)]
    return all(_uses(ast.unparse(value)) <= {"np", "array", "float64"} for value in values)


def answer_to(notebook: Notebook, question: str) -> list[Cell]:
    """Return a written answer, with the working before it and the student's own cells after it."""
    cells = notebook.cells
    start = end = next(
        k for k, cell in enumerate(cells) if kind_of(cell) != "own" and name_of(cell) == question
    )
    while kind_of(cells[start - 1]) in ("own", "answer", "report"):
        start -= 1
    while end + 1 < len(cells) and kind_of(cells[end + 1]) == "own":
        end += 1
    return [cell for cell in cells[start : end + 1] if cell.metadata.lswbook.get("answered")]
