"""The last chapter is a template. Its cells that depend on the file are run here on other files."""

import ast
import contextlib
import io
import re
import shlex
import subprocess
import sys
from types import SimpleNamespace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import lswbook as lb
from booktools.contents import BOOK, Page

pytestmark = pytest.mark.chapter
PAGE = Page(BOOK, "practice/your-own-series", None)


def series(length, freq="MS", level=100.0, step=1.0, period=None, gaps=()):
    shocks = np.random.default_rng(length).normal(size=length)
    values = shocks.cumsum() + (4 * np.sin(2 * np.pi * np.arange(length) / period) if period else 0)
    values[list(gaps)] = np.nan
    dates = pd.date_range("2001-01-01", periods=length, freq=freq, name="date")
    return pd.Series(level + step * values, dates, name="value")


def csv(y, **layout):
    return "csv", lambda path: y.to_csv(path, **layout)


RATE = series(80, "B", 0.9284, 0.002).round(4)
MONTHS = series(60, period=12, gaps=[33, 45]).round(1)
SKIPPED = series(36, "D", period=7, gaps=[5, 6, 20]).dropna().round(2)
COUNTS = series(30, "W", 0, 1).diff().fillna(0).clip(0).round()
GERMAN = {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y"}
# The file, its horizon and period, and the number of values that are missing.
FILES = {
    "an exchange rate on weekdays": (csv(RATE), 5, None, 0),
    "sixty months with two gaps": (csv(MONTHS), 12, 12, 2),
    "days that are skipped": (csv(SKIPPED), 7, 7, 3),
    "trillions, newest first": (csv(series(28, "QS", 2e13, 1e11, 4).round()[::-1]), 4, 4, 0),
    "billionths": (csv(series(24, "h", 4e-9, 1e-10)), 3, None, 0),
    "fourteen years": (csv(series(14, "YS").round(1)), 5, None, 0),
    "a year and a half of months": (csv(series(18, period=12).round(1)), 12, 12, 0),
    "no dates or heading": (csv(MONTHS[20:], index=False, header=False, na_rep="NA"), 3, 12, 2),
    "counts, mostly zero": (csv(COUNTS), 4, None, 0),
    "German, below zero": (csv(series(26, "D", -20, gaps=[24]).round(1), **GERMAN), 2, None, 1),
    "a workbook": (("xlsx", series(24, "QS", 1e6, 3, 4, [2]).round(1).to_excel), 8, 4, 1),
    "a price that never moves": (csv(series(20, level=9.99, step=0)), 3, None, 0),
}


def run_the_template(**settings):
    """Run the imports, and each cell that uses what the cell to edit sets, or what comes of that."""
    cells = [
        cell.source
        for cell in PAGE.source.cells
        if cell.cell_type == "code" and "remove-cell" not in cell.metadata.get("tags", [])
    ]
    [edit] = [i for i, cell in enumerate(cells) if cell.startswith("FILE = ")]
    [end] = [i for i, cell in enumerate(cells) if "macrodata" in cell]
    edited = cells[edit]
    for name, value in settings.items():
        edited, count = re.subn(rf"^{name} = .*", f"{name} = {value!r}", edited, flags=re.M)
        assert count == 1
    names, shown, printed = {}, [], io.StringIO()
    with plt.rc_context(), contextlib.redirect_stdout(printed):
        exec(cells[0], names)
        fixed = set(names)
        exec(edited, names)
        for cell in cells[edit + 1 : end]:
            tree = ast.parse(cell)
            used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
            if used & (set(names) - fixed):
                last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
                exec(compile(tree, "cell", "exec"), names)
                if last and isinstance(value := eval(ast.unparse(last), names), pd.DataFrame):
                    shown.append(value)
                    print(value.to_string())
    plt.close("all")
    return SimpleNamespace(**names, tables=shown, text=printed.getvalue())


def as_read(table):
    """The numbers that a reader takes from a printed table."""
    rows = table.to_string(header=False, index=False).replace(",", "").splitlines()
    return pd.DataFrame([row.split() for row in rows], table.index, table.columns).astype(float)


@pytest.mark.parametrize("name", FILES)
def test_the_template_serves_another_file(name, tmp_path):
    (suffix, write), horizon, period, missing = FILES[name]
    write(path := tmp_path / f"mine.{suffix}")
    run = run_the_template(FILE=path.as_posix(), OPTIONS={}, HORIZON=horizon, PERIOD=period)
    print(run.text)  # pytest -s shows what the student sees
    assert f" {missing} missing" in run.text
    assert not re.search(r"\b(nan|None|inf)\b", run.text)
    ends, scores, forecast = map(as_read, run.tables)
    np.testing.assert_allclose(ends.iloc[:, 0], run.y.dropna().iloc[[0, 1, -2, -1]], rtol=1e-9)
    np.testing.assert_allclose(scores["rmse"], run.scores["rmse"], rtol=0.01, atol=1e-9)
    exact = run.fc.to_frame(95)
    assert len(forecast) == horizon
    assert (forecast - exact).abs().max(axis=None) <= 0.01 * exact["std_err"].min() + 1e-9
    assert not scores["failed"].any()
    assert len(run.bt.origins) >= 3
    assert ("p = " in run.text.partition("Forecast of")[0]) == (len(run.bt.origins) >= 20)
    assert ("lower=0" in run.text) == (run.y.min() >= 0 > exact["lower_95"].min())
    assert (run.reach < horizon) == ("not tested" in run.text)


def test_any_of_the_methods_can_make_the_forecast(tmp_path):
    (_, write), horizon, period, _ = FILES["no dates or heading"]
    write(path := tmp_path / "mine.csv")
    run = run_the_template(FILE=path.as_posix(), OPTIONS={}, HORIZON=horizon, PERIOD=period)
    [cell] = [cell.source for cell in PAGE.source.cells if "fc = lb.forecast(" in cell.source]
    for method in run.methods:
        exec(cell, names := vars(run) | {"best": method})
        assert f"by {method!r}" in str(names["fc"].summary())
    plt.close("all")


@pytest.mark.posix
def test_the_shell_commands_work_in_an_empty_folder(tmp_path, monkeypatch):
    [block] = re.findall(r"```sh\n(.*?)```", PAGE.path.read_text(encoding="utf-8"), re.DOTALL)
    monkeypatch.setenv("PYTHONPATH", str(BOOK.parent))
    for line in block.replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line)
        assert program == ".venv/bin/python"  # the zip's instructions activate nothing
        subprocess.run([sys.executable, *arguments], cwd=tmp_path, check=True)
    assert len(lb.read_series(tmp_path / "forecast.csv", column="mean")) == 4
    assert (tmp_path / "fan.png").stat().st_size
