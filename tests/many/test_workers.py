"""The results do not depend on the workers. The cluster is made by the test, on loopback."""

import sys
import warnings

import pandas as pd
import pytest
from joblib import parallel_config
from pandas.testing import assert_frame_equal, assert_series_equal

import lswbook as lb

AIR = lb.datasets.load("airline")
SPIKED = pd.concat([AIR[:-1], 10 * AIR[-1:]])
TABLE = {k: AIR[k:] for k in range(30)} | {3: SPIKED, 7: AIR[:3], 20: SPIKED[9:]}


def results(**workers):
    with warnings.catch_warnings(action="ignore"):
        return (
            lb.forecast_many(TABLE, 3, progress=False, **workers),
            lb.backtest_many(TABLE, ["ar", "naive"], last=2, progress=False, **workers),
        )


@pytest.fixture(scope="module")
def alone():
    found = results()
    assert list(found[0].failures.index) == [7] and set(found[0].warnings.index) == {3, 20}
    return found


def assert_same(found, expected):
    for first, second in zip(found, expected, strict=True):
        assert_frame_equal(first.to_frame(), second.to_frame(), check_exact=True)
        assert_series_equal(first.failures, second.failures)
        assert_series_equal(first.warnings, second.warnings)


def test_threads_do_not_mix_up_warnings(alone):
    with parallel_config("threading"):
        assert_same(results(jobs=3), alone)


@pytest.mark.slow
def test_processes_give_the_same_and_raise_a_bad_option(alone):
    assert_same(results(jobs=2), alone)
    with warnings.catch_warnings(action="error"), pytest.raises(lb.InputError, match="period"):
        lb.forecast_many(TABLE, jobs=2, period=-1)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same(alone):
    distributed = pytest.importorskip("distributed")
    options = {"threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, **options) as cluster:
        assert_same(results(dask=cluster.scheduler_address), alone)
        assert cluster.scheduler.n_tasks > len(TABLE)


def test_without_dask_the_message_names_the_argument(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(OSError, match="dask= needs Dask"):
        lb.forecast_many(TABLE, dask="tcp://127.0.0.1:8786")
