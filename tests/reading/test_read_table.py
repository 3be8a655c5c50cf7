import datetime as dt

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lswbook as lb
from lswbook.reading import assembly, loading

MONTHS = pd.date_range("2020-01-01", periods=6, freq="MS")
AWKWARD = ["007", "7", "2020", "2021", "NA", "-", "1.0", "Q1", "H2", "Jan", "=1+1", "a, b", "Süd"]


@pytest.fixture(scope="module")
def table(file):
    def table(content, **options):
        file.write_bytes(content.encode())
        return lb.read_table(file, **options)

    return table


def values(table):
    return {name: rows["y"].tolist() for name, rows in table.groupby("unique_id", sort=False)}


def long(heading, series, times=("2020-01", "2020-02", "2020-03")):
    rows = [
        f"{name},{t},{y}" for name, ys in series.items() for t, y in zip(times, ys, strict=True)
    ]
    return "\n".join([heading, *rows])


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@given(
    names=st.lists(st.sampled_from(AWKWARD), min_size=2, max_size=4, unique=True),
    layout=st.sampled_from(["wide", "across", "long", "shuffled", "named"]),
    style=st.sampled_from([{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}]),
    seed=st.integers(0, 99),
)
def test_a_table_comes_back_as_it_was_written(table, names, layout, style, seed):
    rng = np.random.default_rng(seed)
    wide = pd.DataFrame(rng.normal(50, 9, (6, len(names))).round(2), MONTHS.rename("ds"), names)
    wide.iloc[0, 1] = wide.iloc[3, 0] = np.nan
    stacked = wide.reset_index().melt("ds", var_name="unique_id", value_name="y")
    stacked = stacked[["unique_id", "ds", "y"]]
    written, options = {
        "wide": (wide.reset_index(), {}),
        "across": (wide.T.rename_axis("unique_id").reset_index(), {}),
        "long": (stacked, {}),
        "shuffled": (stacked.sample(frac=1, random_state=seed), {"fiscal_year": "calendar"}),
        "named": (stacked.set_axis(["who", "when", "what"], axis=1), {"id": "who"}),
    }[layout]
    found = table(written.to_csv(index=False, **style), **options)
    assert found.attrs["failures"] == {}
    pd.testing.assert_frame_equal(
        *(t.sort_values(["unique_id", "ds"], ignore_index=True) for t in (found, stacked.drop(6))),
        check_dtype=False,
    )


TWO = {"a": [4, 5, 7], "b": [1, 3, 2]}
CASES = {
    "other names": (long("shop,month,sales", TWO), {}, TWO),
    "no headings": (long("", TWO), {}, TWO),
    "codes by their heading": (
        long("store,month,sales", {"12": [4, 5, 7], "3": [1, 3, 2]}), {}, {"12": [4, 5, 7], "3": [1, 3, 2]},
    ),
    "codes by their zeros": (
        long("k,month,sales", {"007": [4, 5, 7], "7": [1, 3, 2]}), {}, {"007": [4, 5, 7], "7": [1, 3, 2]},
    ),
    "years": (long("land,year,v", TWO, (2001, 2002, 2003)), {}, TWO),
    "numbered steps": (long("unique_id,ds,y", TWO, (1, 2, 3)), {}, TWO),
    "steps out of order": (long("unique_id,ds,y", TWO, (2, 3, 1)), {}, {"a": [7, 4, 5], "b": [2, 1, 3]}),
    "ids like quarters": (
        long("unique_id,ds,y", {"Q1": [4, 5, 7], "Q2": [1, 3, 2]}, (2001, 2002, 2003)), {},
        {"Q1": [4, 5, 7], "Q2": [1, 3, 2]},
    ),
    "no times": ("shop,sales\na,4\na,5\na,7\nb,1\nb,3\nb,2\nb,9", {}, {"a": [4, 5, 7], "b": [1, 3, 2, 9]}),
    "two ids": (
        long("land,sex,month,v", {"P,f": [4, 5, 7], "P,m": [1, 3, 2], "C,f": [6, 8, 9]}), {},
        {"P / f": [4, 5, 7], "P / m": [1, 3, 2], "C / f": [6, 8, 9]},
    ),
    "some of them": (
        long("land,sex,month,v", {"P,f": [4, 5, 7], "P,m": [1, 3, 2], "C,f": [6, 8, 9]}),
        {"where": {"sex": "f"}, "id": "land"}, {"P": [4, 5, 7], "C": [6, 8, 9]},
    ),
    "an id written once": ("shop,year,v\na,2001,4\n,2002,5\n,2003,7\nb,2001,1\n,2002,3\n,2003,2", {}, TWO),
    "empty rows between ids": (long("shop,month,v", TWO).replace("7\n", "7\n\n"), {}, TWO),
    "an accent written in two ways": (
        long("unique_id,ds,y", {"é": [4, 5, 7]}).replace("é", "e\u0301", 1), {}, {"é": [4, 5, 7]},
    ),
    "no shared dates": ("shop,year,v\na,2001,4\na,2002,5\na,2003,7\nb,2004,1\nb,2005,3\nb,2006,2", {}, TWO),
    "across, by a chosen id": (
        "land,code,2001,2002,2003\nPeru,a,4,5,7\nChad,b,1,3,2", {"id": "code"}, TWO,
    ),
    "across, with a price": (
        "sku,price,2020-01,2020-02,2020-03\n07,2.5,4,5,7\n08,3.5,1,3,2", {},
        {"07": [4, 5, 7], "08": [1, 3, 2]},
    ),
    "a comment is no id": ("year,a,b,note\n2001,4,1,ok\n2002,5,3,ok\n2003,7,2,new", {}, TWO),
    "two rows of headings": (
        ",N,,S,\nyear,a,b,a,b\n2001,4,1,6,9\n2002,5,3,8,7\n2003,7,2,9,5", {},
        {"N / a": [4, 5, 7], "N / b": [1, 3, 2], "S / a": [6, 8, 9], "S / b": [9, 7, 5]},
    ),
    "a heading twice": (
        "year,a,a\n2001,4,1\n2002,5,3\n2003,7,2", {}, {"a (column 2)": [4, 5, 7], "a (column 3)": [1, 3, 2]},
    ),
    "tables in a pile": ("year,a\n2001,4\n2002,5\n2003,7\n\nyear,b\n2001,1\n2002,3\n2003,2", {}, TWO),
    "tables abreast": ("year,a,,year,b\n2001,4,,1990,1\n2002,5,,1991,3\n2003,7,,1992,2", {}, TWO),
    "a year to a row": (
        "site,year,Q1,Q2,Q3,Q4\na,2001,1,2,3,4\na,2002,5,6,7,8\nb,2001,9,8,7,6\nb,2002,5,4,3,2", {},
        {"a": [1, 2, 3, 4, 5, 6, 7, 8], "b": [9, 8, 7, 6, 5, 4, 3, 2]},
    ),
    "frequencies in one column": (
        "date,v\n2019,40\n2020,50\n2020 Q1,11\n2020 Q2,12\n2020 Q3,14", {},
        {"v (annual)": [40, 50], "v (quarterly)": [11, 12, 14]},
    ),
    "a frequency for each id": (
        "unique_id,ds,y\na,2019,4\na,2020,5\na,2021,7\nb,2020 Q1,1\nb,2020 Q2,3\nb,2020 Q3,2", {}, TWO,
    ),
}  # fmt: skip


@pytest.mark.parametrize(("text", "options", "expected"), CASES.values(), ids=CASES)
def test_layouts(table, text, options, expected):
    assert values(table(text, **options)) == expected


@pytest.mark.parametrize(
    ("text", "name", "reason"),
    [
        ("year,a,c,b\n2001,4,1,1\n2002,5,shut,3\n2003,7,2,2", "c", "'shut' in row 3"),
        ("year,a,c,b\n2001,4,,1\n2002,5,,3\n2003,7,,2", "c", "Every value"),
        ("year,a,c,b\n2001,4,1,1\n2002,5,-999,3\n2003,7,2,2", "c", "missing='-999'"),
        (long("unique_id,ds,y", TWO | {"c": [1, "shut", 2]}), "c", "'shut' in row 9"),
        (long("unique_id,ds,y", TWO) + "\nc,2020-01,1\nc,2020-01,2", "c", "repeats="),
        (long("unique_id,ds,y", TWO) + "\nc,2020-01,1\nc,2020-13,2", "c", "'2020-13' in row 9"),
        (long("unique_id,ds,y", TWO) + "\nc,2020-01,1\nc,soon,2\nc,2020-03,2", "c", "row 9"),
        (long("unique_id,ds,y", TWO) + "\n,2020-01,1", "(no id)", "row 8"),
        (long("shop,month,v", TWO | {"New South Wales": [""] * 3}), "New South Wales", "no values"),
    ],
)
def test_a_bad_series_is_reported_and_loses_no_other(table, text, name, reason):
    with pytest.warns(lb.ForecastWarning, match="could not be read"):
        found = table(text)
    assert values(found) == TWO
    assert list(found.attrs["failures"]) == [name] and reason in found.attrs["failures"][name]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (long("k,month,v", {"12": [4, 5, 7], "3": [1, 3, 2]}), {}, "id='k'"),
        (long("shop,month,u,v", {"a": ["4,1"] * 3, "b": ["5,2"] * 3}), {}, "column='u' or column='v'"),
        (long("shop,date,v", TWO, ("01/02/2020", "02/03/2020", "03/04/2020")), {}, "date_order"),
        (long("shop,month,v", TWO), {"id": "site"}, "no column 'site'.*id='shop'"),
        (long("shop,month,v", TWO), {"X": "price"}, "no column 'price'"),
        (long("shop,month,v", TWO), {"X": "shop"}, "holds no numbers"),
        (long("shop,month,v", TWO), {"X": "v", "value": "v"}, "its own regressor"),
        (long("shop,month,v", TWO), {"fill": "linear"}, "forecast_many"),
        (long("shop,month,v", TWO), {"time": "month", "dates": 2}, "only one"),
        (long("shop,month,v", TWO), {"decimals": ","}, "Did you mean 'decimal'"),
    ],
)  # fmt: skip
def test_a_doubt_about_the_whole_file_is_an_error(table, text, options, message):
    with pytest.raises(lb.InputError, match=message):
        table(text, **options)


def test_one_series_settles_the_order_of_day_and_month_for_all(table):
    doubtful = long("id,date,v", {"a": [4, 5, 7]}, ("01/02/2020", "02/03/2020", "03/04/2020"))
    found = table(doubtful + "\nb,13/02/2020,1\nb,01/02/2020,1\nb,02/03/2020,1")
    assert found["ds"].dt.month.tolist()[:3] == [2, 3, 4]


def test_numbered_steps_keep_their_numbers(table):
    assert table(long("unique_id,ds,y", TWO, (1, 2, 3)))["ds"].tolist() == [1, 2, 3] * 2


def test_day_numbers_under_ds_are_dates(table):
    found = table(long("unique_id,ds,y", TWO, (44206, 44207, 44208)))
    assert found["ds"].iloc[0] == pd.Timestamp("2021-01-10")


def test_ids_that_look_alike_are_pointed_out(table):
    found = table(long("unique_id,ds,y", {"north": [4, 5, 7], "North.": [1, 3, 2]}))
    assert "'north' and 'North.' look alike, but are two series." in found.attrs["notes"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("year,a,Price,b\n2001,4,9,1\n2002,5,8,3\n2003,,6,\n2004,,,", {"X": "price"}),
        ("unique_id,ds,y,Price\na,2001,4,9\na,2002,5,8\na,2003,,6\nb,2001,1,9\nb,2002,3,8\nb,2003,,6", {}),
    ],
)  # fmt: skip
def test_regressors_run_on_past_the_values(table, text, options):
    found = table(text, **options)
    assert list(found.columns) == ["unique_id", "ds", "y", "Price"]
    np.testing.assert_array_equal(found["y"], [4, 5, np.nan, 1, 3, np.nan])
    assert found["Price"].tolist() == [9, 8, 6] * 2


def test_every_sheet_of_a_workbook_is_read(tmp_path):
    def sheet(first):
        return [["Sales"], [], ["Month", "food"], *([t, first + t.month] for t in MONTHS[:3])]

    stores = [["store", "area"], ["p", 120], ["q", 340], ["r", 95]]
    broken = [["date", "v"], ["01/02/2020", 4], ["02/03/2020", 5], ["03/04/2020", 7]]
    path = workbook(tmp_path / "a.xlsx", N=sheet(10), S=sheet(20), stores=stores, W=broken)
    with pytest.warns(lb.ForecastWarning, match="sheet 'W'.*date_order"):
        found = lb.read_table(path)
    assert values(found) == {"N / food": [11, 12, 13], "S / food": [21, 22, 23]}
    assert "Sheet 'stores' has no dates, and was left out." in found.attrs["notes"]
    assert values(lb.read_table(path, sheet="S")) == {"food": [21, 22, 23]}


def test_a_code_keeps_the_zeros_that_the_workbook_shows(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["k", "date", "v"])
    for row, (code, day) in enumerate([(c, d) for c in (7, 12) for d in (1, 2, 3)], 2):
        book.active.append([code, dt.date(2020, 1, day), row])
        book.active.cell(row, 1).number_format = "000"
    book.save(tmp_path / "a.xlsx")
    assert values(lb.read_table(tmp_path / "a.xlsx")) == {"007": [2, 3, 4], "012": [5, 6, 7]}


def test_the_file_and_its_dates_are_parsed_once(table, monkeypatch):
    calls = []
    for module, name in ((loading, "read_text"), (assembly, "parse_dates")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *a, f=real, n=name: calls.append(n) or f(*a))
    assert len(values(table(long("unique_id,ds,y", dict.fromkeys("abcde", (4, 5, 7)))))) == 5
    assert calls == ["read_text", "parse_dates"]


def test_the_result_goes_straight_into_forecast_many(table):
    found = table("date,v\n2018,30\n2019,40\n2020,50\n2020 Q1,11\n2020 Q2,12\n2020 Q3,14")
    many = lb.forecast_many(found, 1, "naive").to_frame()
    assert many["mean"].tolist() == [50, 14]
    assert many["ds"].tolist() == [pd.Timestamp("2021-01-01"), pd.Timestamp("2020-10-01")]
