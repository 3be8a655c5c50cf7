import ast
import os
import posixpath
import re
import subprocess
import venv
import zipfile
from concurrent.futures import ThreadPoolExecutor

import nbformat
import pytest
from IPython.core.inputtransformer2 import TransformerManager

from booktools.bundle import EDITIONS, write_bundles

pytestmark = pytest.mark.slow
# The build has run every page. These between them use the wheel's data, its stored studies, the
# download, both optional libraries and the command line. LSWBOOK_EVERY_NOTEBOOK runs the rest too.
SAMPLE = ("index", "00-running-the-notebooks", "gross-value-added", "your-own-series")


def test_one_edition_has_the_solutions_and_the_other_an_empty_cell_for_each(site):
    def sources(edition):
        with zipfile.ZipFile(site / f"downloads/{edition}.zip") as archive:
            texts = [archive.read(name) for name in archive.namelist() if name.endswith(".ipynb")]
        return [cell.source for text in texts for cell in nbformat.reads(text, 4).cells]

    full, empty = sources("lswbook-notebooks"), sources("lswbook-notebooks-no-solutions")
    exercises = sum(source.startswith("**Exercise") for source in full)
    assert exercises > 100
    assert sum("Your answer to" in source for source in empty) == exercises
    solution = re.compile("(Solution|%%solution) to Exercise")
    assert sum(bool(solution.search(source)) for source in full) >= exercises
    assert not any(solution.search(source) for source in empty)
    only_here = [source for source in set(empty) - set(full) if "Your answer to" not in source]
    only_here = [source for source in only_here if "## References" not in source]
    assert all(source.startswith("## How to read it") for source in only_here)


def test_the_zip_holds_the_manual_that_it_points_to(book, tmp_path):
    (wheel := tmp_path / "lswbook-0.whl").touch()
    write_bundles(book, wheel, tmp_path)
    for edition in EDITIONS:
        with zipfile.ZipFile(tmp_path / f"{edition}.zip") as archive:
            texts = {n.partition("/")[2]: archive.read(n).decode() for n in archive.namelist()}
        named = set(re.findall(r"\bdocs/[\w-]+\.md", "".join(texts.values())))
        assert "docs/files.md" in named <= set(texts)
        assert "docs/assessment.md" not in texts  # which is for lecturers
        for name in (name for name in texts if name.startswith("docs/")):
            for link in re.findall(r"\]\((?!https?:)([^)#]+)", texts[name]):
                assert posixpath.normpath(f"docs/{link}") in texts, (name, link)


def test_the_zip_installs_and_its_notebooks_run(site, book, tmp_path):
    zipfile.ZipFile(site / "downloads/lswbook-notebooks.zip").extractall(tmp_path)
    folder = tmp_path / "lswbook-notebooks"
    venv.create(folder / ".venv", with_pip=True)
    python = folder / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", JUPYTER_PREFER_ENV_PATH="1")
    environment["PATH"] = os.pathsep.join([str(python.parent), environment["PATH"]])

    def run(*arguments):
        result = subprocess.run(
            [python, *arguments],
            cwd=folder,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        assert result.returncode == 0, f"{arguments}\n{result.stderr[-3000:]}"
        return result.stdout

    run("-m", "pip", "install", "--quiet", "--no-compile", "-r", "requirements.txt")
    assert str(folder.resolve()) in run(
        "-c", "import lswbook, os; print(os.path.realpath(lswbook.__file__))"
    )
    assert {path.name for path in folder.glob("*.ipynb")} == {
        page.notebook_name for page in book.pages if page.runs
    }
    imports = {
        ast.unparse(node)
        for path in folder.glob("*.ipynb")
        for cell in nbformat.read(path, 4).cells
        if cell.cell_type == "code"
        for source in [cell.source.replace("%%solution", "#")]
        for node in ast.walk(ast.parse(TransformerManager().transform_cell(source)))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    run("-c", "\n".join(sorted(imports)))
    names = [
        page.notebook_name
        for page in book.pages
        if page.runs and not page.obstacle
        if page.label in SAMPLE or os.environ.get("LSWBOOK_EVERY_NOTEBOOK")
    ]
    assert len(names) >= len(SAMPLE) - 1
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda name: run("-m", "jupyter", "execute", name), names))
