"""The result for many series: its tables, its failures and warnings, and its pictures."""

import pickle
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import lswbook as lb
from lswbook.many import running

AIR = lb.datasets.load("airline")
GOOD = {"air": AIR, "gas": lb.datasets.load("uk_gas")}
BAD = {
    "short": (AIR[:2], "at least 5 values"),
    "gap": (AIR.drop(AIR.index[50]), "skips 1953-03-01"),
    "twice": (pd.concat([AIR, AIR[-1:]]), "more than one value"),
    "empty": (AIR * np.nan, "has 0"),
    "infinite": (AIR.replace(112, np.inf), "infinite"),
    "word": (AIR.astype(object).replace(112, "closed"), "text.*closed"),
    "undated": (AIR.set_axis([pd.NaT, *AIR.index[1:]]), "no date"),
}


@pytest.fixture(scope="module")
def many():
    return lb.forecast_many(GOOD, 4)


def test_the_table_stacks_each_forecasts_own(many):
    alone = {name: lb.forecast(y, 4).to_frame([80, 95]) for name, y in GOOD.items()}
    expected = pd.concat(alone, names=["unique_id", "ds"]).reset_index()
    assert_frame_equal(many.to_frame([80, 95]), expected)


def test_bad_series_stop_nothing_and_warn_once(many):
    series = {name: y for name, (y, _) in BAD.items()} | GOOD
    table = pd.concat(series, names=["unique_id", "ds"]).rename("y").reset_index()
    with pytest.warns(lb.ForecastWarning, match="7 of 9 series failed.*'short'") as caught:
        mixed = lb.forecast_many(table, 4)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert list(mixed.failures.index) == list(BAD)
    for name, (_, reason) in BAD.items():
        assert mixed.failures[[name]].str.contains(reason).all(), mixed.failures[name]
    assert_frame_equal(mixed.to_frame(), many.to_frame())
    assert "gap" not in mixed and "7 of 9" in mixed.summary()
    with pytest.raises(KeyError, match="failed: The series skips"):
        mixed["gap"]


def test_when_every_series_fails_the_reasons_are_kept():
    with pytest.warns(lb.ForecastWarning, match="2 of 2"):
        none = lb.forecast_many({"a": [1.0], "b": []}, 3)
    assert none.to_frame().shape == (0, 6) and len(none.failures) == 2
    assert all("2 of 2" in text for text in (none.summary(), repr(none), none._repr_html_()))
    with pytest.raises(lb.InputError, match="no series to draw"):
        none.plot()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"h": 0}, "steps ahead"),
        ({"method": "adaptve"}, "Did you mean 'adaptive'"),
        ({"peroid": 12}, "Did you mean 'period'"),
        ({"period": -1}, "period must be"),
        ({"fill": "cubic"}, "cubic"),
        ({"lower": "zero"}, "lower"),
        ({"method": "ar", "order": 1.5}, "order"),
        ({"jobs": 0}, "jobs"),
        ({"jobs": 1.5}, "jobs"),
        ({"progress": "no"}, "progress"),
    ],
)
def test_a_bad_option_is_raised_at_once(monkeypatch, options, message):
    tried, attempt = [], running.Job.attempt
    monkeypatch.setattr(running.Job, "attempt", lambda *a: tried.append(1) or attempt(*a))
    with pytest.raises(lb.InputError, match=message):
        lb.forecast_many({"short": [1.0]} | dict.fromkeys(range(50), AIR), **options)
    assert len(tried) <= 3


@pytest.mark.parametrize("options", [{"logs": True}, {"lower": 0}, {"lower": 102}])
def test_an_option_that_one_series_cannot_take_fails_that_series(options):
    with pytest.warns(lb.ForecastWarning, match="1 of 2 series failed"):
        found = lb.forecast_many({"negative": -AIR, "air": AIR}, **options)
    assert list(found) == ["air"]


def test_warnings_are_gathered_whatever_the_filters():
    spiked = pd.concat([AIR[:-1], 10 * AIR[-1:]])
    table = {"calm": AIR} | dict.fromkeys("abc", spiked)
    with pytest.warns(lb.ForecastWarning) as alone:
        lb.forecast(spiked)
    with pytest.warns(lb.ForecastWarning, match="3 of 4 series raised warnings") as caught:
        found = lb.forecast_many(table)
    assert len(caught) == 1
    assert found.warnings.to_dict() == dict.fromkeys("abc", str(alone[0].message))
    with warnings.catch_warnings(action="ignore"):
        assert lb.forecast_many(table).warnings.equals(found.warnings)


def test_the_summary_pools_what_was_done(many):
    text = many.summary()
    assert "108 to 144 values" in text and "2 different times" in text
    assert "period 12 in 1" in text and "period 4 in 1" in text


def test_names_stay_text_in_a_notebook():
    names = ["<b>bold</b>", "<i>bad</i>"]
    table = pd.DataFrame({"<u>id</u>": [names[0]] * 9 + [names[1]], "ds": range(10), "y": 1.0})
    with pytest.warns(lb.ForecastWarning):
        pages = [
            lb.forecast_many(table, id="<u>id</u>")._repr_html_(),
            lb.backtest_many(table, {names[0]: "naive"}, last=2, id="<u>id</u>")._repr_html_(),
        ]
    for page in pages:
        assert "&lt;b&gt;bold" in page and "&lt;i&gt;bad" in page
        assert not any(tag in page for tag in ("<b>", "<i>", "<u>"))


def test_a_heading_that_the_result_needs_is_not_overwritten():
    table = pd.DataFrame({"mean": "a", "ds": range(9), "y": 1.0})
    with pytest.raises(lb.InputError, match="column 'mean' of its own"):
        lb.forecast_many(table, id="mean").to_frame()


def test_plots_come_a_page_at_a_time():
    names = [*"abcdefghijkl", r"$\oops$", "x" * 50 + "1"]
    found = lb.forecast_many({name: AIR + k for k, name in enumerate(names)}, 3, "naive")
    panels = found.plot(page=2)
    panels[0].figure.canvas.draw()  # would raise if the name were read as mathematics
    assert [ax.get_title()[-2:] for ax in panels] == [r"\$", "x1"]
    assert panels[1].lines[1].get_ydata().tolist() == found[names[-1]].mean.tolist()
    assert [ax.get_title() for ax in found.plot(["c", "a"])] == ["c", "a"]
    for call, message in (({"page": 3}, "at most 2"), ({"names": "z"}, "'z' has no result")):
        with pytest.raises(lb.InputError, match=message):
            found.plot(**call)
    plt.close("all")


def test_the_progress_bar_counts_series(monkeypatch, capsys):
    monkeypatch.setattr(running, "_QUIET_SECONDS", 0)
    lb.forecast_many(GOOD, method="naive", progress=False)
    assert capsys.readouterr().err == ""
    lb.forecast_many(GOOD, method="naive")
    assert "/2" in capsys.readouterr().err


def test_a_result_pickles_small_and_whole(many):
    assert len(pickle.dumps(many["air"].details)) < 20_000
    opened = pickle.loads(pickle.dumps(many))
    assert_frame_equal(opened.to_frame(), many.to_frame())
    assert_frame_equal(opened["air"].details.weight_history(), many["air"].details.weight_history())


@pytest.mark.parametrize("by", ["family", "order", "discount"])
def test_details_keep_the_history_of_each_kind_from_new_weights_and_old_pickles(many, by):
    details = many["air"].details
    weights = np.random.default_rng(0).dirichlet(np.ones(len(details.experts)), 65).T
    state = vars(details) | {"_means": weights, "_spread": weights[::-1]}
    del state["_totals"]
    opened = object.__new__(type(details))
    opened.__setstate__(state)
    kinds = lb.adaptive.pool.roster("auto")[by]
    expected = pd.DataFrame(weights).groupby(kinds, sort=by != "family").sum().T
    for made in (opened, type(details)(**state)):
        assert list(made.weight_history(by)) == list(expected)
        np.testing.assert_allclose(made.weight_history(by), expected)
        assert made.experts["weight"].tolist() == sorted(weights[:, -1], reverse=True)
