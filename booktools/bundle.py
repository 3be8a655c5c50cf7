"""The students' download: every notebook, the package's wheel and manual, and what to install."""

from __future__ import annotations

import io
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from booktools.contents import ROOT, BookError, package_files
from booktools.markdown import Book
from booktools.notebooks import make_notebook
from lswbook._saving import save

EDITIONS = {"lswbook-notebooks": True, "lswbook-notebooks-no-solutions": False}
_BESIDE_THE_PACKAGE = ("pyproject.toml", "README.md", "LICENSE")
_OUT_OF_DOCS = re.compile(r"\[([^\[\]]+)\]\((\.\./[^)#]+)[^)]*\)")
INSTRUCTIONS = """\
Forecasting Time Series That Change: the notebooks

You need Python 3.11, 3.12 or 3.13. In a terminal, in this folder:

    python3 -m venv .venv
    .venv/bin/python -m pip install -r requirements.txt
    .venv/bin/python -m jupyterlab

On Windows, write py for python3, and .venv\\Scripts\\python for .venv/bin/python.

Start with index.ipynb. The wheel holds the data and the stored results that the notebooks read,
except for UK gross value added, which is downloaded on first use.

The folder docs is the package's manual. To forecast a file without a notebook, start from

    .venv/bin/python -m lswbook --help

The text is under CC BY 4.0, and the code under the MIT licence.
"""


def build_wheel(folder: Path) -> Path:
    """Return the wheel in a folder that belongs to this state of the package, building it if need be."""
    if built := next(folder.glob("lswbook-*.whl"), None):
        return built
    with TemporaryDirectory() as scratch:  # a copy, so that nothing stale gets in or is left behind
        source = Path(scratch)
        for path in [*package_files(), *(ROOT / name for name in _BESIDE_THE_PACKAGE)]:
            copy = source / path.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", scratch]
        result = subprocess.run(
            command, capture_output=True, encoding="utf-8", errors="replace", check=False
        )
        if result.returncode:
            raise BookError(f"The wheel could not be built.\n{result.stdout}{result.stderr}")
        [wheel] = source.glob("dist/lswbook-*.whl")
        folder.mkdir(parents=True, exist_ok=True)
        save(folder / wheel.name, wheel.read_bytes())
    return folder / wheel.name


def _manual(book: Book) -> list[Path]:
    """Return the pages of docs/ that a notebook names, and those to which they lead."""
    texts = "".join(page.path.read_text(encoding="utf-8") for page in book.pages if page.runs)
    names = sorted(set(re.findall(r"\bdocs/([\w-]+\.md)", texts)))
    for name in names:  # the list grows as it is read
        text = (ROOT / "docs" / name).read_text(encoding="utf-8")
        names += sorted(set(re.findall(r"\]\(([\w-]+\.md)", text)) - set(names))
    return [ROOT / "docs" / name for name in sorted(names)]


def _manual_page(book: Book, path: Path) -> str:
    """Return a page of docs/ whose links lead to the notebooks, and to nothing that the zip lacks."""
    notebooks = {page.path.resolve(): page.notebook_name for page in book.pages if page.runs}

    def relink(link: re.Match[str]) -> str:
        notebook = notebooks.get((path.parent / link[2]).resolve())
        return f"[{link[1]}](../{notebook})" if notebook else link[1]

    return _OUT_OF_DOCS.sub(relink, path.read_text(encoding="utf-8"))


def write_bundles(book: Book, wheel: Path, folder: Path) -> None:
    """Write both editions of the zip."""
    folder.mkdir(parents=True, exist_ok=True)
    pins = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    needed = [
        line.split()[0] for line in pins if line.startswith(("jupyterlab", "statsforecast", "arch"))
    ]
    for name, solutions in EDITIONS.items():
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(wheel, f"{name}/{wheel.name}")
            archive.writestr(
                f"{name}/requirements.txt", "\n".join([f"./{wheel.name}", *needed, ""])
            )
            archive.writestr(f"{name}/README.txt", INSTRUCTIONS)
            for path in _manual(book):
                archive.writestr(f"{name}/docs/{path.name}", _manual_page(book, path))
            for page in (page for page in book.pages if page.runs):
                notebook = make_notebook(book, page, solutions=solutions)
                archive.writestr(f"{name}/{page.notebook_name}", nbformat.writes(notebook))
        save(folder / f"{name}.zip", content.getvalue())
