"""Timing, memory and the record of one measurement."""

from __future__ import annotations

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from statsmodels.tsa.stattools import levinson_durbin

Job = Callable[[], object]


@dataclass(frozen=True)
class Result:
    """A figure, and the target that it must reach from above (``at_least``) or below."""

    job: str
    measure: str
    value: float
    target: float
    at_least: bool

    @property
    def met(self) -> bool:
        return self.value >= self.target if self.at_least else self.value <= self.target


def seconds(job: Job, budget: float = 1.0) -> float:
    """Return the shortest of at least two runs, repeating while the budget lasts."""
    times: list[float] = []
    while len(times) < 2 or sum(times) < budget:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return min(times)


def faster(name: str, ours: Job, peer: str, peer_seconds: float, target: float) -> Result:
    """Measure how many times as fast as a peer our code is."""
    return Result(name, f"times as fast as {peer}", peer_seconds / seconds(ours), target, True)


def peak_memory(name: str, job: Job, limit: float) -> Result:
    """Measure the most memory that a job holds at once, NumPy's arrays included."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return Result(name, "MB at peak", peak / 1e6, limit, False)


def growth(name: str, small: Job, tenfold: Job) -> Result:
    """Measure the cost of ten times the data: 10 is linear, and caches add a little."""
    return Result(
        name, "times the cost for 10 times the data", seconds(tenfold) / seconds(small), 20, False
    )


def slow_decay(lags: int) -> np.ndarray:
    """Return a valid autocovariance function that never underflows."""
    return 1 / np.sqrt(1 + np.arange(lags + 1))


@cache
def yardstick() -> float:
    """Time statsmodels' Durbin-Levinson at order 2,000. R's times are known as multiples of it."""
    # A slow timing here would flatter every ratio that rests on it, so it gets many tries.
    return seconds(lambda: levinson_durbin(slow_decay(2000), nlags=2000, isacov=True), budget=10)
