"""Nothing of the assignments reaches the site, the zips or the wheel."""

import io
import re
import shutil
import subprocess
import sys
import zipfile

import pytest

from assessment.masters import ASSIGNMENTS, masters_in
from booktools.contents import ROOT
from tests.book.conftest import site  # noqa: F401

pytestmark = pytest.mark.slow
TEXT = (".html", ".js", ".md", ".txt", ".ipynb", ".json", ".py")
SIGNS = (b"HIDDEN TESTS", b"BEGIN SOLUTION", b"import assessment", b"from assessment ")


def leaks(name, content):
    """Yield the files that give something away, looking inside zips and wheels."""
    if "assessment/" in name or any(path.stem in name for path in masters_in(ASSIGNMENTS)):
        yield name
    elif name.endswith((".zip", ".whl")):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.namelist():
                yield from leaks(member, archive.read(member))
    elif name.endswith(TEXT) and any(sign in content for sign in SIGNS):
        yield name


def test_every_master_would_be_noticed():
    for path in masters_in(ASSIGNMENTS):
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
            archive.write(path, "renamed.md")
        assert list(leaks("download.zip", stream.getvalue())) == ["renamed.md"]


def test_the_site_and_its_zips(site):  # noqa: F811
    files = {path.relative_to(site).as_posix(): path for path in site.rglob("*") if path.is_file()}
    assert sum(name.endswith(".zip") for name in files) >= 2
    assert [leak for name, path in files.items() for leak in leaks(name, path.read_bytes())] == []


def test_a_wheel_built_beside_the_assessment(tmp_path):
    for name in ("lswbook", "assessment"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("dist/*.whl"))) as wheel:
        assert {re.split("[/-]", name)[0] for name in wheel.namelist()} == {"lswbook"}
