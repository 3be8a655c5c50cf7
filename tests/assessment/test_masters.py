"""The masters, their handouts, and the command that releases them."""

import ast
import json
import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from assessment.assign import assign, chosen_masters, main
from assessment.check import faults
from assessment.masters import (
    ASSIGNMENTS,
    AssessmentError,
    handout,
    kind_of,
    masters_in,
    read_master,
)
from booktools.contents import ROOT

pytestmark = pytest.mark.slow
EVERY_MASTER = pytest.mark.parametrize("path", masters_in(ASSIGNMENTS), ids=lambda path: path.stem)
STUDENTS_HAVE = {
    *sys.stdlib_module_names,
    *("lswbook", "numpy", "scipy", "pandas", "pywt", "statsmodels", "matplotlib", "holidays"),
    *("statsforecast", "arch"),
}


@EVERY_MASTER
def test_the_model_earns_all_the_blank_none_and_a_copy_fails(path):
    assert faults(read_master(path)) == []


@EVERY_MASTER
def test_a_handout_keeps_the_secrets_and_needs_only_the_zip(path):
    master = read_master(path)
    blank = handout(master)
    nbformat.validate(blank)
    assert not re.search(
        r"(?i)(BEGIN|END) (SOLUTION|HIDDEN)|mark scheme|\"hint\"", json.dumps(blank)
    )
    for model, cell in zip(master.cells, blank.cells, strict=True):
        for secret in re.findall(r"(?s)### BEGIN [A-Z ]+\n(.*?)### END", model.source):
            assert secret.strip() not in cell.source
        if kind_of(cell) == "written" and cell.cell_type == "markdown":
            assert cell.source == "YOUR ANSWER HERE"
        for node in ast.walk(ast.parse(model.source if cell.cell_type == "code" else "")):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", None) or node.names[0].name
                assert module.partition(".")[0] in STUDENTS_HAVE


def edited(quiz, folder, old, new):
    assert old in quiz.read_text()
    (folder / "quiz.md").write_text(quiz.read_text().replace(old, new))
    return folder / "quiz.md"


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("np.mean(values)", "np.median(values)", "The model fails q1"),
        ("rtol=1e-3", "rtol=1e-9", "The model fails q2"),
        ("rtol=1e-3", "rtol=1", "Another student's values pass q2"),
        ("rng.normal", "np.random.default_rng(1).normal", "Another student's values pass q2"),
        ("np.isclose(average, x.sum() / 30, rtol=1e-3)", "average", "The blank handout earns"),
    ],
)
def test_the_check_finds_faults(quiz, tmp_path, capsys, old, new, fault):
    assert main(["--check", str(edited(quiz, tmp_path, old, new))]) == 1
    assert fault in capsys.readouterr().out


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("BEGIN HIDDEN TESTS", "BEGIN HIDDEN TEST"),
        ("BEGIN SOLUTION", "begin solution"),
        (":answer: q1\n:without: detrend\n", ""),
        (":report:", ":reprot:"),
        ('+++ {"written": "q3", "marks": 5}', ""),
        (":marks: 3", ":marks: three"),
        (":test: q2", ":test: q1"),
        (":data: true", ""),
    ],
)
def test_a_slip_in_a_master_is_refused_before_anything_is_written(quiz, tmp_path, old, new):
    with pytest.raises(AssessmentError, match=r"quiz\.md"):
        assign(tmp_path / "course", [quiz, edited(quiz, tmp_path, old, new)])
    assert not (tmp_path / "course").exists()


def test_the_command_releases_every_master_and_the_private_ones(quiz, tmp_path):
    command = [ROOT / "run.py", "--no-venv", "assign", "--out", "my course", "--from", quiz.parent]
    subprocess.run([sys.executable, *command], cwd=tmp_path, check=True, capture_output=True)
    release = tmp_path / "my course/release"
    names = [path.stem for path in [*masters_in(ASSIGNMENTS), quiz]]
    assert set(release.glob("*/*")) == {release / name / f"{name}.ipynb" for name in names}
    assert "secret" not in (release / "quiz/quiz.ipynb").read_text()


def test_a_private_master_replaces_its_namesake(quiz, tmp_path):
    first = masters_in(ASSIGNMENTS)[0]
    shutil.copy(quiz, tmp_path / first.name)
    assert chosen_masters(tmp_path) == [tmp_path / first.name, *masters_in(ASSIGNMENTS)[1:]]


def test_assign_overwrites_nothing_of_a_lecturers(course, quiz, tmp_path):
    names = ("students.csv", "nbgrader_config.py", "release/quiz/quiz.ipynb")
    for name in names:
        (course.root / name).write_text("mine")
    assign(course.root, [quiz])
    assert [(course.root / name).read_text() for name in names] == ["mine"] * 3
    assign(course.root, [edited(quiz, tmp_path, "A short quiz", "A quiz")])
    assert (course.root / "kept/release/quiz/quiz-1.ipynb").read_text() == "mine"
    (tmp_path / "theirs/source").mkdir(parents=True)
    with pytest.raises(AssessmentError, match="another course"):
        assign(tmp_path / "theirs", [quiz])
