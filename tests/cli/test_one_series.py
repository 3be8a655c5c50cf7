import csv
import io
import sys

import numpy as np
import pandas as pd
import pytest

import lswbook as lb
from lswbook.cli.choices import quick_methods
from lswbook.cli.remedies import in_flags
from lswbook.cli.screen import as_text

GAS = lb.datasets.load("uk_gas").rename("gas")


@pytest.fixture(autouse=True)
def files(run):
    GAS.to_csv("gas.csv")
    GAS.drop(GAS.index[-5]).to_csv("gap.csv")


def test_forecast_is_that_of_the_library(run, tmp_path):
    status, out, err = run("forecast gas.csv --level 80 --output out.csv --plot")
    expected = lb.forecast(GAS, 4)
    assert (status, err) == (0, "")
    assert "108 values of 'gas'" in out and repr(expected.method) in out and "1987-10-01" in out
    written = pd.read_csv("out.csv", index_col="date")
    np.testing.assert_allclose(written.drop(columns="series"), expected.to_frame(80))
    assert (tmp_path / "gas-forecast.png").read_bytes().startswith(b"\x89PNG")


def test_the_summary_comes_first_and_the_table_last(run):
    out = run("forecast gas.csv --method ar --level 80")[1]
    expected = lb.forecast(GAS, 4, "ar")
    before, _, table = out.partition("Forecast by 'ar':\n")
    assert before.startswith("Read 108 values") and in_flags(expected.summary()) in before
    printed = pd.read_csv(io.StringIO(table), sep=r"\s+", index_col="date")
    np.testing.assert_allclose(printed, expected.to_frame(80), atol=0.51)


@pytest.mark.parametrize("terminal", [False, True])
def test_a_doubt_is_on_standard_error_but_not_twice_on_one_screen(run, monkeypatch, terminal):
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: terminal)
    status, out, err = run("forecast gas.csv --method seasonal_naive --period 7")
    assert status == 0 and "--period 7 contradicts" in out
    assert err.startswith("lswbook: warning:") and err.count("\n") == 1
    assert ("--period 7 contradicts" in err) != terminal


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--method ar --lower 0.1", {"method": "ar", "lower": 0.1}),
        ("--method ar --lower -1", {"method": "ar", "lower": -1}),
        ("--lower None", {"lower": None}),
        ("--lower auto", {}),
    ],
)
def test_lower_is_that_of_the_library(run, flags, options):
    rate = lb.datasets.load("us_treasury_bill")
    rate.to_csv("rate.csv")
    assert run(f"forecast rate.csv --output out.csv {flags}")[0] == 0
    expected = lb.forecast(rate, 4, **options).to_frame()
    np.testing.assert_allclose(pd.read_csv("out.csv")[expected.columns], expected)


@pytest.mark.parametrize(
    ("flags", "period", "h"),
    [
        ("--period 4", 4, 4),
        ("--period 4.2", 4.2, 4),
        ("--period 8,2", (2, 8), 2),
        ("--period 2 --period 8.0", (2, 8), 2),
    ],
)
def test_periods_reach_each_method_in_a_form_that_it_takes(run, monkeypatch, flags, period, h):
    calls = []

    def adaptive(y, h, *, period, fill=None):
        calls.append((h, repr(period)))
        return lb.Forecast(np.zeros(h), 1, history=lb.fill_gaps(y))

    for module in ("lswbook.methods", "lswbook.evaluation.forecasters"):
        monkeypatch.setattr(f"{module}.METHODS", {**lb.METHODS, "adaptive": adaptive})
    monkeypatch.setattr("lswbook.methods.option_names", lambda name: ("period", "fill"))
    assert run(f"forecast gap.csv --fill seasonal {flags}")[0] == 0
    line = f"compare gas.csv --method adaptive,seasonal_naive --last 1 --output out.csv {flags}"
    status, out, _ = run(line)
    assert status == 0 and calls == [(h, repr(period)), (1, repr(period))]
    whole = round(np.max(period))
    assert (f"The others used {whole}." in out) == (period != 4)
    mae = pd.read_csv("out.csv", index_col="method")["mae"]["seasonal_naive"]
    assert mae == pytest.approx(abs(GAS.diff(whole).iloc[-1]))


@pytest.mark.parametrize(
    ("rows", "printed"),
    [
        ([[120.0, 15.0, 90.6, 149.4]], "120.0 15.0 90.6 149.4"),
        ([[0.5, 900.0, 0.02, 310.0]], "0.50 900.00 0.02 310.00"),  # skewed
        ([[0.0, 2e-5, 0.0, 0.0], [30.0, 15.0, 0.6, 59.4]], "30.0 15.0 0.6 59.4"),  # on a floor
    ],
)
def test_decimals_suit_the_intervals(rows, printed):
    table = pd.DataFrame(rows, columns=["mean", "std_err", "lower_95", "upper_95"])
    assert as_text(table).split()[-4:] == printed.split()


@pytest.mark.parametrize(
    ("python", "flags"),
    [
        ("It is held. lower=None lifts that.", "It is held. --lower none lifts that."),
        ("Pass period=(24, 168).", "Pass --period 24,168."),
        ("The column 'lower=0' is empty.", "The column 'lower=0' is empty."),
    ],
)
def test_advice_is_reworded_as_flags(python, flags):
    assert in_flags(python) == flags


def test_filled_values_are_not_evidence(run):
    y = GAS.drop(GAS.index[5:100:4])
    y.to_csv("gaps.csv")
    assert run("forecast gaps.csv --method ar --fill linear --output out.csv")[0] == 0
    spread = pd.read_csv("out.csv")["std_err"]
    np.testing.assert_allclose(spread, lb.forecast(y, 4, "ar", fill="linear").std_err)
    assert not np.allclose(spread, lb.forecast(lb.fill_gaps(y), 4, "ar").std_err)


def test_compare_is_the_backtest(run, tmp_path):
    line = "compare gap.csv --method naive,seasonal_naive --horizon 2 --last 9 --fill linear"
    assert run(line + " --output out.csv --plot out.svg")[0] == 0
    y = GAS.drop(GAS.index[-5])
    expected = lb.backtest(y, ["seasonal_naive", "naive"], 2, 9, fill="linear").summary()
    np.testing.assert_allclose(pd.read_csv("out.csv")[expected.columns], expected)
    assert "<svg" in (tmp_path / "out.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("length", [6, 16, 24, 60])
def test_compare_chooses_methods_that_fit(run, length):
    GAS.iloc[:length].to_csv("short.csv")
    status, out, err = run("compare short.csv")
    assert (status, err) == (0, "")
    assert ("seasonal_naive" in out) == (length >= 24)
    assert "seasonal_naive" not in quick_methods(length, None)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "required"),
        ("forecast absent.csv", "absent.csv"),
        ("forecast gas.csv --horizon soon", "--horizon"),
        ("forecast gas.csv --horizon 100001", "--horizon.*at most 100,000"),
        ("forecast gas.csv --level 0.95", "--level 95"),
        ("forecast gas.csv --method forlop", "Did you mean 'forlap'"),
        ("forecast gas.csv --column oil", "--column gas"),
        ("forecast gas.csv --where peru", "COLUMN=LABEL"),
        ("forecast gas.csv --output gas.csv", "destroy"),
        ("forecast gas.csv --output nowhere/out.csv", "folder"),
        ("forecast gas.csv --plot out.doc", "png"),
        ("forecast gap.csv", "skips 1985-10-01.*--fill.*--no-dates"),
        ("forecast gas.csv --lower zero", "--lower.*a number, none or auto"),
        ("forecast gas.csv --lower nan", "--lower must be a finite number"),
        ("compare gas.csv --lower 100", "--lower 100 says"),
        ("forecast gas.csv --period 4,", "--period.*24,168"),
        ("forecast gas.csv --period 0", "--period must be at least 1"),
        ("forecast gas.csv --period inf", "--period must be a finite number"),
        ("forecast gas.csv --method seasonal_naive --period 4.5", "--period must be a whole"),
        ("compare gas.csv --last 500", "--last"),
        ("forecast gas.csv --output out.xls", ".csv or .xlsx"),
        ("forecast gas.csv --jobs 2", "Add --all"),
    ],
)
def test_bad_input_gets_one_line(run, line, message):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert pd.Series([err]).str.contains(message).all()


@pytest.mark.parametrize(
    "text",
    [
        "year;sales (£);it's cost\n2001;4;7\n2002;5;9\n2003;7;8",
        "year;v\n2001;1,234\n2002;1,250\n2003;1,261 b",
        "year;v\n2001;4\n2002;5\n2003;-999",
        "land,sex,year,v\n"
        + "".join(f"{a},{b},{t},{t % 7}\n" for a in "AB" for b in "FM" for t in (2001, 2002)),
        "date,v\n01/02/2020,4\n01/03/2020,5\n01/03/2020,7\n,16",
        "when,v\nfirst,4\nsecond,6",
    ],
)  # fmt: skip
def test_following_the_advice_ends_in_a_forecast(run, tmp_path, text):
    (tmp_path / "odd.csv").write_text(text, encoding="utf-8")
    line = "forecast odd.csv --method naive"
    result = run(line)
    assert result[0] == 2
    for _ in range(4):
        if result[0] == 2:
            line += " " + result[2].rpartition(" Pass ")[2].removesuffix(".\n").split(" or ")[0]
            result = run(line)
    assert result[0] == 0, result


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=A1", "a;=A1"])
def test_a_heading_cannot_become_a_formula(run, tmp_path, name):
    GAS.rename(name).to_csv("named.csv")
    assert run("forecast named.csv --method naive --output out.csv")[0] == 0
    lines = (tmp_path / "out.csv").read_text(encoding="utf-8").splitlines()
    assert name[-2:] in lines[1]
    for separator in ",;":
        cells = next(csv.reader(lines[1:], delimiter=separator))
        assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells)
