"""Reading whatever was handed in. Zips are read in memory, and never unpacked."""

from __future__ import annotations

import datetime as dt
import io
import json
import re
import unicodedata
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, Any

_LARGEST = 100 * 2**20  # bytes in one notebook, or in a zip within a zip
_DEEPEST = 3  # zips within zips
_NOTEBOOK = re.compile(r"(?i)\.ipynb(\.json|\.txt)?$")
_CLUTTER = re.compile(r"(?i)\..*|__MACOSX|Icon\r|__pycache__|Thumbs\.db|desktop\.ini|site-packages")
_TYPED_ID = re.compile(r"""(?m)^STUDENT_ID\s*=[ \t]*["']?([^"'#\n]*)""")
_ASSIGNMENT = re.compile(r'_key = \\"([\w-]+)/|"lswbook": \{\s*"assignment": "([\w-]+)"')


@dataclass(frozen=True)
class Piece:
    """A submitted cell, with none of its outputs and only the metadata that we read."""

    name: str
    code: bool
    source: str
    pictures: dict[str, str]  # pasted into a text cell, as data addresses


@dataclass
class Upload:
    """One file. ``problem`` says why it has no cells."""

    parts: tuple[str, ...]
    modified: float = 0.0
    problem: str = ""
    is_notebook: bool = True  # or was meant to be, or to hold, one
    cells: list[Piece] = field(default_factory=list)
    assignment: str = ""  # as the content has it

    @property
    def path(self) -> str:
        return "/".join(self.parts)

    @property
    def typed_id(self) -> str:
        """The ID in the notebook, which is only ever compared with the one from the path."""
        typed = [found for cell in self.cells for found in _TYPED_ID.findall(cell.source)]
        return next((text.strip().lower() for text in typed if text.strip()), "")


def uploads_in(folder: Path, parts: tuple[str, ...] = ()) -> Iterator[Upload]:
    """Yield every file in a folder, at any depth."""
    for path in sorted(folder.iterdir()):
        here = (*parts, _tidy(path.name))
        if _is_clutter(here):
            continue
        if path.is_symlink() or not (path.is_dir() or path.is_file()):
            yield Upload(here, problem="it is a link or a device, and was not followed")
        elif path.is_dir() and any(path.iterdir()):
            yield from uploads_in(path, here)
        elif path.is_dir():
            yield Upload((*here, ""), problem="the folder is empty", is_notebook=False)
        else:
            yield from _read(here, path.stat().st_mtime, partial(_open, path), 0)


def _open(path: Path) -> IO[bytes]:
    return path.open("rb")


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", name.encode(errors="replace").decode())


def _is_clutter(parts: tuple[str, ...]) -> bool:
    return any(_CLUTTER.fullmatch(part) for part in parts if part not in (".", ".."))


def _read(
    parts: tuple[str, ...], modified: float, opened: Callable[[], IO[bytes]], depth: int
) -> Iterator[Upload]:
    zipped = parts[-1].lower().endswith(".zip")
    if not (zipped or _NOTEBOOK.search(parts[-1])):
        yield Upload(parts, modified, "it is not a notebook", is_notebook=False)
        return
    try:
        with opened() as stream:
            if not zipped:
                yield _notebook(Upload(parts, modified), _limited(stream))
            elif depth >= _DEEPEST:
                raise ValueError("zips are nested too deeply")
            else:
                yield from _members(parts, io.BytesIO(_limited(stream)) if depth else stream, depth)
    except Exception as error:  # a damaged or locked zip raises errors of many kinds
        yield Upload(parts, modified, f"it cannot be opened ({error})")


def _limited(stream: IO[bytes]) -> bytes:
    if len(data := stream.read(_LARGEST + 1)) > _LARGEST:
        raise ValueError(f"over {_LARGEST // 2**20} MB")
    return data


def _members(parts: tuple[str, ...], stream: IO[bytes], depth: int) -> Iterator[Upload]:
    with zipfile.ZipFile(stream) as archive:
        files = [member for member in archive.infolist() if not member.is_dir()]
        if not files:
            raise ValueError("the zip is empty")
        for member in files:
            here = (*parts, *filter(None, re.split(r"[/\\]", _tidy(member.filename))))
            try:
                modified = dt.datetime(*member.date_time).timestamp()
            except ValueError:
                modified = 0.0
            if not _is_clutter(here):
                yield from _read(here, modified, partial(archive.open, member), depth + 1)


def _notebook(upload: Upload, data: bytes) -> Upload:
    if named := _ASSIGNMENT.search(data.decode(errors="replace")):
        upload.assignment = named[1] or named[2]
    try:
        upload.cells = [_piece(cell) for cell in json.loads(data)["cells"]]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        upload.problem = "it is damaged, and cannot be read as a notebook"
    return upload


def _piece(cell: dict[str, Any]) -> Piece:
    metadata = cell.get("metadata") or {}
    settings = metadata.get("nbgrader") or {}
    pictures = {
        name: f"data:{kind};base64,{''.join(content)}"
        for name, forms in (cell.get("attachments") or {}).items()
        for kind, content in forms.items()
        if kind in ("image/png", "image/jpeg", "image/gif")
    }
    source = "".join(cell["source"]).encode(errors="replace").decode().replace("\r\n", "\n")
    name = settings.get("grade_id") or cell.get("id") or metadata.get("id") or ""  # Colab's
    return Piece(str(name), cell["cell_type"] == "code", source, pictures)
