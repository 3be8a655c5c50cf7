""":chapter:`your-own-series`: forecasting a table of many series, against AutoETS and at scale.

Times are processor times, with one worker on each side, so other work on the machine hardly matters.
"""

from __future__ import annotations

import multiprocessing
import statistics
import sys
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor

import pandas as pd

import lswbook as lb
from benchmarks.measure import Job, Result
from benchmarks.real_series import competition

H = 18  # the competition's horizon for monthly series


def run() -> Iterator[Result]:
    table = m3_table(1_428)
    ours = min(processor_seconds(lambda: forecast(table)) for _ in range(2))
    name = "Many series, M3's 1,428 monthly"
    yield Result(name, "times as fast as AutoETS", auto_ets_seconds(table) / ours, 15, True)

    yield from growth()


def growth() -> Iterator[Result]:
    # A run of 1,000 lasts a few seconds, and its time varies by a fifth. So take the middle of three.
    small = statistics.median(in_a_new_process(1_000)[0] for _ in range(3))
    large, memory = in_a_new_process(10_000)
    name = "Many series, 10,000 monthly"
    yield Result(name, "times the cost for 10 times the data", large / small, 12, False)
    yield Result(name, "MB at peak, for the whole process", memory, 1_000, False)


def m3_table(count: int) -> pd.DataFrame:
    """Return a long table of M3's monthly series, spread evenly over them and repeated if need be."""
    pasts = [task.past for task in competition("M3", "monthly")]
    chosen = {k: pasts[k * len(pasts) // count] for k in range(count)}
    return pd.concat(chosen, names=["unique_id", "ds"]).rename("y").reset_index()


def forecast(table: pd.DataFrame) -> pd.DataFrame:
    with warnings.catch_warnings(action="ignore"):
        many = lb.forecast_many(table, H, progress=False)
    if len(many.failures):
        raise RuntimeError(f"A series that fails would flatter the time:\n{many.failures}")
    return many.to_frame(level=95)


def auto_ets_seconds(table: pd.DataFrame) -> float:
    """Time one run, which takes minutes, after a few series have paid for any compiling."""
    from statsforecast import StatsForecast
    from statsforecast.models import AutoETS

    peer = StatsForecast([AutoETS(season_length=12)], freq="MS", n_jobs=1)
    with warnings.catch_warnings(action="ignore"):
        peer.forecast(h=H, df=table[table["unique_id"] < 3], level=[95])
        return processor_seconds(lambda: peer.forecast(h=H, df=table, level=[95]))


def processor_seconds(job: Job) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def in_a_new_process(count: int) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(seconds_and_megabytes, count).result()


def seconds_and_megabytes(count: int) -> tuple[float, float]:
    """Return the time for so many series, and the most memory that this process has held."""
    table = m3_table(count)
    forecast(table[table["unique_id"] < 3])  # pays for the imports
    spent = processor_seconds(lambda: forecast(table))
    if sys.platform == "win32":
        import psutil  # comes with Dask

        return spent, psutil.Process().memory_info().peak_wset / 1e6
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return spent, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
