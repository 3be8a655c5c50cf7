import csv
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.escape import unescape

import lswbook as lb
from lswbook.cli.spreadsheets import as_workbook

GAS = lb.datasets.load("uk_gas").rename_axis("date").iloc[-40:]
WIDE = pd.DataFrame({"north": GAS, "007": GAS[::-1].to_numpy()})
NAMES = [
    "=1+1",
    "+A1",
    "-A1",
    "@SUM(A1)",
    "007",
    "7",
    "#N/A",
    "a\x1b[2Jb",
    "_x0041_",
    "a/b:[c]",
    "x;=A1",
]


@pytest.fixture(autouse=True)
def files(run):
    WIDE.to_csv("wide.csv")
    faulty = WIDE.assign(word=GAS.astype(object), gap=GAS)
    faulty.iloc[5, 2:] = "shut", np.nan
    faulty.to_csv("faulty.csv")


def stack(names, file):
    pd.concat(dict.fromkeys(names, GAS.rename("sales")), names=["shop"]).to_csv(file)


def test_each_forecast_is_that_of_the_library(run):
    status, out, err = run("forecast wide.csv --all --method ar --level 80 --output out.csv")
    assert (status, err) == (0, "") and "80 values of 2 series" in out
    written = pd.read_csv("out.csv", dtype={"series": str}, index_col="series")
    for name, y in WIDE.items():
        expected = lb.forecast(y, 4, "ar").to_frame(80)
        np.testing.assert_allclose(written.loc[name, expected.columns], expected)
        assert written.loc[name, "date"].tolist() == expected.index.astype(str).tolist()


@pytest.mark.parametrize("command", ["forecast", "compare --last 2"])
def test_failures_are_told_and_written_and_stop_nothing(run, command):
    line = f"{command} faulty.csv --all --method naive"
    status, _, err = run(f"{line} --output out.csv")
    assert status == 3
    assert re.search(r"'word'.*--missing shut.*\n.*'gap'.*--fill linear", err)
    errors = pd.read_csv("out.csv", dtype=str).groupby("series", sort=False)["error"].count()
    assert errors.to_dict() == {"north": 0, "007": 0, "word": 1, "gap": 1}
    assert run(f"{line} --output out.xlsx")[0] == 3
    assert pd.read_excel("out.xlsx", "Failures")["series"].tolist() == ["word", "gap"]
    assert run(f"{line} --missing shut --fill linear")[0] == 0


def test_compare_pools_the_backtests(run):
    status, out, _ = run("compare wide.csv --all --method naive,seasonal_naive --output out.xlsx")
    expected = lb.backtest_many(WIDE, ["seasonal_naive", "naive"], 1, 12)
    assert status == 0 and "2 series from 12 origins" in out
    sheets = pd.read_excel("out.xlsx", None, dtype={"series": object})
    np.testing.assert_allclose(sheets["Pooled"]["mase"], expected.summary()["mase"])
    mae = sheets["Scores"].set_index(["series", "method"])["mae"]["007", "naive"]
    assert mae == pytest.approx(WIDE["007"].diff().abs().iloc[-12:].mean())


def test_a_pdf_holds_every_page_of_plots(run):
    stack("abcdefghijklm", "long.csv")
    line = "forecast long.csv --id shop --method naive --plot"
    assert "page 1 of 2" in run(f"{line} out.svg")[1]
    assert run(f"{line} out.pdf")[0] == 0
    assert b"/Count 2" in Path("out.pdf").read_bytes()


def test_workers_change_no_number(run):
    line = "forecast wide.csv --all --method ar --output"
    assert run(f"{line} one.csv")[0] == 0
    command = [sys.executable, "-m", "lswbook", *line.split(), "two.csv", "--jobs", "2"]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    assert Path("one.csv").read_bytes() == Path("two.csv").read_bytes()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("forecast wide.csv", "Add --all.*--column north"),
        ("forecast wide.csv --id shop", "no column 'shop'.*--id"),
        ("forecast wide.csv --all --jobs 0", "--jobs"),
        ("forecast wide.csv --all --method forlop", "Did you mean 'forlap'"),
        ("forecast wide.csv --all --fill lineal", "Did you mean 'linear'"),
        ("forecast wide.csv --all --lower 5000", "--lower 5000"),
        ("compare wide.csv --all --last 500", "Every series failed.*--last"),
        ("forecast wide.csv --all --output wide.csv", "destroy"),
    ],
)
def test_bad_input_gets_one_line(run, line, message):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert re.search(message, err)


def test_a_workbook_is_not_written_over_itself(run):
    WIDE.to_excel("wide.xlsx")
    before = Path("wide.xlsx").read_bytes()
    assert run("forecast wide.xlsx --all --output ./wide.xlsx")[0] == 2
    assert Path("wide.xlsx").read_bytes() == before


def test_names_stay_text_in_a_workbook(run):
    stack(NAMES, "long.csv")
    status, out, _ = run("forecast long.csv --all --method naive --horizon 1 --output out.xlsx")
    assert status == 0 and "\x1b" not in out
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["Forecasts", "Notes"]
    rows = list(book["Forecasts"].iter_rows(min_row=2))
    assert [unescape(row[0].value) for row in rows] == NAMES
    assert {(row[0].data_type, row[1].data_type, row[2].value) for row in rows} == {
        ("s", "d", GAS.iloc[-1])
    }


def test_names_stay_text_in_csv(run):
    stack(NAMES, "long.csv")
    assert run("forecast long.csv --all --method naive --horizon 1 --output out.csv")[0] == 0
    lines = Path("out.csv").read_text(encoding="utf-8").splitlines()
    assert lines[5].startswith('"007",') and all(map(str.isprintable, lines))
    for separator in ",;":
        cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
        assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)


@pytest.mark.parametrize(
    ("times", "heading", "cell"),
    [
        (pd.date_range("2020-01-01 09:00", periods=1, tz="UTC"), "t (UTC)", "2020-01-01 09:00:00"),
        (pd.to_datetime(["1850-01-01"]), "t", "1850-01-01"),
        (pd.to_timedelta(["26h"]), "t", "1 day, 2:00:00"),
        ([pd.Timestamp("2020-01-01", tz="UTC"), 5], "t", "2020-01-01 00:00:00+00:00"),
        ([np.inf], "t", "inf"),
    ],
)
def test_a_workbook_takes_every_kind_of_time(times, heading, cell):
    Path("out.xlsx").write_bytes(as_workbook({"a": pd.DataFrame({"t": times})}))
    sheet = openpyxl.load_workbook("out.xlsx")["a"]
    assert (sheet["A1"].value, str(sheet["A2"].value)) == (heading, cell)
