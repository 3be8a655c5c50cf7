import functools
import hashlib
import json
import re
import subprocess
import sys

import nbformat
import pytest

from booktools.chapter_roles import resolve
from booktools.contents import BOOK, ROOT, BookError, files_in, read_pages
from booktools.lab import refresh_notebooks
from booktools.markdown import Renderer
from booktools.moved import keep_old_addresses
from booktools.notebooks import make_notebook, write_notebooks

PAGES = {page.docname: page for page in read_pages() if page.runs}
RAW_MYST = (
    r"```\{|^:::|\{[a-z:]+\}`|^:(label|class):|\$\$ *\(|^\([\w-]+\)=|\]\([^)]*\.md|\\(ref|cite)\b"
)


@functools.cache
def edition(book, solutions):
    return {p.notebook_name: make_notebook(book, p, solutions=solutions) for p in PAGES.values()}


@pytest.mark.parametrize("solutions", [True, False])
def test_each_label_has_a_cell_that_shows_it_and_each_link_leads_to_one(book, solutions):
    notebooks = edition(book, solutions)
    cells = {(name, c.id): c.source for name, notebook in notebooks.items() for c in notebook.cells}
    assert len(cells) == sum(len(notebook.cells) for notebook in notebooks.values())
    for name, label in book.labels.items():
        if label.page.runs:
            source = cells[label.page.notebook_name, label.cell]
            if name == label.cell or not source.startswith("**Exercise"):  # or it is in a solution
                mark = rf"\tag{{{label.number}}}" if label.kind == "equation" else f"**{label}"
                assert label.kind == "figure" or mark in source, name
    links = re.findall(r"\(([\w-]+\.ipynb)#cell-id=([^)]+)\)", "\n".join(cells.values()))
    assert len(links) > 100
    assert set(links) <= set(cells)


def test_no_solution_is_a_cell_that_runs(book):
    for name, notebook in edition(book, True).items():
        code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
        held = [source for source in code if source.startswith("%%solution to Exercise")]
        others = [source for source in code if source not in held and "%load_ext" not in source]
        plain = [c.source for c in edition(book, False)[name].cells if c.cell_type == "code"]
        assert others == plain
        titles = {source.partition("\n")[0] for source in held}
        assert len(titles) == len(held)
        assert not any(title.endswith("run") for title in titles)
        assert not held or "%load_ext" in code[code.index(held[0]) - 1]


def test_the_edition_without_solutions_promises_none(book):
    promise = re.compile(
        r"[Ss]olution to Ex|%%solution|(folded|full|worked|with|has|the book's)\s+solutions?\b"
        r"|solution\s+(lies|below|is\s+folded)|solutions?\s+(to|of)\s+(each\s+|\[)?[Ee]xercise"
        r"|[Ee]xercises?\s+(has|have|comes?)\s[^.]*solution"
    )

    def promises(solutions):
        cells = [cell for notebook in edition(book, solutions).values() for cell in notebook.cells]
        return [cell.source for cell in cells if promise.search(cell.source)]

    assert any("Each exercise has" in source for source in promises(True))
    assert promises(False) == []


@pytest.mark.parametrize("name", PAGES)
def test_a_notebook_has_no_raw_myst_and_no_dead_link(book, name):
    notebook = edition(book, True)[PAGES[name].notebook_name]
    nbformat.validate(notebook)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            assert not re.search(RAW_MYST, cell.source, re.MULTILINE), cell.source
            assert cell.source.count("$") % 2 == 0, cell.source
            linked = set(re.findall(r"\]\(([^)]+\.ipynb)[#)]", cell.source))
            assert linked <= {page.notebook_name for page in PAGES.values()}


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if page.number])
def test_a_chapter_has_its_parts(name):
    text = PAGES[name].path.read_text(encoding="utf-8")
    exercises = re.findall(r"\{exercise\}.*\n:label: (\S+)", text)
    assert len(exercises) >= 6
    assert re.findall(r"\{solution(?:-start)?\} (\S+)\n:class: dropdown", text) == exercises
    assert all(f"\n## {title}\n" in text for title in ("Summary", "Further reading", "Exercises"))


def test_every_chapter_file_is_in_the_table_of_contents():
    assert set(files_in(BOOK, "*.md")) == {page.path for page in read_pages()}


def test_references_become_numbers_names_and_links(book):
    renderer = Renderer(book, PAGES["stationary/durbin-levinson"])
    myst = "{prf:ref}`thm-blp`, {eq}`eq-dl-partial`, {cite:t}`brockwell1991` {cite:p}`durbin1960`"
    assert renderer.text(myst) == (
        "[Theorem 1.2](01-best-prediction.ipynb#cell-id=thm-blp), (2.1), "
        "Brockwell and Davis (1991) (Durbin, 1960)"
    )
    assert renderer.text("$$\nx\n$$ (eq-dl-weights)") == "$$\nx\n\\tag{2.2}\n$$"


@pytest.mark.parametrize(
    "myst",
    [
        "{eq}`nowhere`",
        "{cite:t}`nobody`",
        "{glue}`x`",
        "{chapter}`unwritten`",
        "```{margin}\nx\n```",
        "[x](gone.md)",
        ":::{note}\nx",
    ],
)
def test_myst_that_a_notebook_cannot_show_is_an_error(book, myst):
    with pytest.raises(BookError):
        Renderer(book, PAGES["index"]).text(myst)


def test_comments_are_dropped_outside_code(book):
    render = Renderer(book, PAGES["index"]).text
    assert (
        render("% {eq}`nowhere`\nOne, 5%.\n\n% a claim\n%\n\nTwo.\n  % more") == "One, 5%.\n\nTwo."
    )
    assert render(":::{note}\n% a claim\nx\n:::") == render(":::{note}\nx\n:::")
    assert render("% alone") == ""
    assert render(code := "```text\n%pip list\n```") == code


def test_hidden_checks_are_not_handed_out(book):
    assert "assert" in PAGES["index"].path.read_text(encoding="utf-8")
    assert not any("assert" in cell.source for cell in make_notebook(book, PAGES["index"]).cells)


def test_no_notebook_uses_a_name_that_only_a_hidden_check_defines(book, tmp_path):
    def undefined():
        command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", tmp_path]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    [first, *_] = write_notebooks(book, tmp_path)
    for path in list(tmp_path.iterdir()):  # ruff passes over a magic's cell, as Run All does
        asked = re.sub(r"%%solution", "#", path.read_text(encoding="utf-8"))
        path.with_stem(f"asked-{path.stem}").write_text(asked, encoding="utf-8")
    assert (result := undefined()).returncode == 0, result.stdout
    spoilt = nbformat.read(first, 4)
    spoilt.cells.append(nbformat.v4.new_code_cell("print(hidden)"))
    nbformat.write(spoilt, first)
    assert "hidden" in undefined().stdout


def test_chapters_and_parts_are_cited_by_label(book):
    renderer = Renderer(book, PAGES["index"])
    assert renderer.text("{chapter}`innovations`, {number}`innovations`, {part}`classical`") == (
        "[Chapter 3](03-innovations.ipynb), [3](03-innovations.ipynb), Part II"
    )


def test_no_number_of_a_chapter_or_part_is_typed(book):
    typed = re.compile(r"\b[Cc]hapters?\s+\d|\bParts?\s+[IVX]+\b")
    files = [*files_in(BOOK, "*.md"), *files_in(ROOT / "docs"), *files_in(ROOT / "lswbook", "*.py")]
    for path in [*files, ROOT / "README.md"]:
        text = path.read_text(encoding="utf-8")
        for paragraph in text.split("\n\n"):
            # Another book's chapter is numbered beside its citation.
            cites = re.search(r"\{cite:|\(\d{4}\)", paragraph)
            found = [m[0] for m in typed.finditer(paragraph) if not (cites and m[0][0] == "c")]
            assert not found, (path, paragraph)
        for role, label in re.findall(r":(chapter|part):`([^`]+)`", text):
            resolve(book.pages, role, label)


def test_notebooks_released_before_the_regression_chapter_keep_their_names(book, tmp_path):
    added = PAGES["classical/regression-and-calendars"].number
    later = {f"{p.number - 1:02}-{p.label}.ipynb": p for p in book.pages if (p.number or 0) > added}
    assert {"08-state-space.ipynb", "28-your-own-series.ipynb"} <= set(later)
    (folder := tmp_path / "notebooks").mkdir()
    for page in PAGES.values():
        (folder / page.notebook_name).write_text(page.label)
    keep_old_addresses(book, tmp_path)
    for name, page in [*later.items(), *((p.notebook_name, p) for p in PAGES.values())]:
        assert (folder / name).read_text() == page.label


def test_lab_keeps_an_edited_notebook_under_its_old_name(book, tmp_path):
    def as_released(folder):
        folder.mkdir()
        names = ("05-judging-forecasts.ipynb", "09-forlap.ipynb")
        for name in names:
            (folder / name).write_text("as it was")
        record = dict.fromkeys(names, hashlib.sha256(b"as it was").hexdigest())
        (folder / ".as-written.json").write_text(json.dumps(record))
        return [folder / name for name in names]

    edited, linked = as_released(tmp_path / "used")
    edited.write_text("my work")
    for _ in range(2):
        assert refresh_notebooks(book, edited.parent) == [edited.name]
        assert (edited.read_text(), linked.read_text()) == ("my work", "as it was")
    assert (edited.parent / PAGES["classical/judging-forecasts"].notebook_name).exists()

    untouched = as_released(tmp_path / "unused")
    assert refresh_notebooks(book, tmp_path / "unused") == []
    assert not any(path.exists() for path in untouched)


def test_lab_keeps_an_edited_notebook_whose_number_a_new_chapter_took(book, tmp_path):
    edited = tmp_path / "08-state-space.ipynb"
    edited.write_text("my work")
    record = {edited.name: hashlib.sha256(b"as it was").hexdigest()}
    (tmp_path / ".as-written.json").write_text(json.dumps(record))
    assert refresh_notebooks(book, tmp_path) == [edited.name]
    assert edited.read_text() == "my work"
    assert {"08-regression-and-calendars", "09-state-space"} <= {p.stem for p in tmp_path.iterdir()}


def test_lab_refreshes_untouched_notebooks_and_keeps_edited_ones(book, tmp_path, monkeypatch):
    assert refresh_notebooks(book, tmp_path) == []
    edited, untouched = tmp_path / "index.ipynb", tmp_path / "03-innovations.ipynb"
    edited.write_text("my work")

    newer = nbformat.v4.new_notebook(metadata={"title": "a new edition"})
    monkeypatch.setattr("booktools.lab.make_notebook", lambda *_: newer)
    assert refresh_notebooks(book, tmp_path) == ["index.ipynb"]
    assert "a new edition" in untouched.read_text()
    (tmp_path / ".as-written.json").write_text("damaged")
    assert refresh_notebooks(book, tmp_path) == ["index.ipynb"]
    assert edited.read_text() == "my work"
