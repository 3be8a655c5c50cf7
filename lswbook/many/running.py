"""Doing one job on every series, here or on workers, and gathering what goes wrong."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import ExitStack, closing
from functools import cache
from itertools import islice, repeat
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from lswbook.core import limits
from lswbook.core.checks import check_flag, check_integer
from lswbook.core.errors import InputError, TooShortError
from lswbook.many.panel import Dated, Member, Panel
from lswbook.many.timelines import Timelines

_QUIET_SECONDS = 2.0  # a run shorter than this shows no progress bar
_LARGEST_BATCH = 32  # series sent to a worker at once
_BATCHES_EACH = 8  # for each worker at least, so that all finish at about the same time
_WARNINGS = threading.RLock()  # Python's record of warnings is shared by a process's threads


class Outcome(NamedTuple):
    """What became of one series: a result or an error, and any warnings."""

    name: Hashable
    result: Any = None
    error: str | None = None
    warnings: tuple[str, ...] = ()
    refused: bool = False  # by a check, which a mistake in the call would also trip


class Job(NamedTuple):
    """The call ``function(y, **options)``, to be made for each series."""

    function: Callable[..., Any]
    options: Mapping[str, Any]

    def attempt(self, member: Member, timelines: Timelines) -> Outcome:
        """Make the call for one series. Only a missing library, or Ctrl-C, is raised."""
        if isinstance(member.X, InputError):
            return Outcome(member.name, error=str(member.X))
        options = dict(self.options)
        if member.X is not None:
            options["X"] = member.X
        with _WARNINGS, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                y = member.y
                if options.get("fill") is None:  # a fill has its own reading of skipped dates
                    y = timelines.checked(y)
                elif isinstance(y, Dated):
                    y = y.to_series()
                result = self.function(y, **options)
            except ImportError:
                raise
            except InputError as error:
                refused = not isinstance(error, TooShortError)
                return Outcome(member.name, error=str(error), refused=refused)
            except Exception as error:
                return Outcome(member.name, error=f"{type(error).__name__}: {error}")
        said = (
            str(w.message) for w in caught if issubclass(w.category, UserWarning | RuntimeWarning)
        )
        return Outcome(member.name, result, warnings=tuple(dict.fromkeys(said)))

    def attempt_all(self, batch: list[Member]) -> list[Outcome]:
        timelines = Timelines()
        return [self.attempt(member, timelines) for member in batch]


def run(
    job: Job, trial: Job, panel: Panel, *, jobs: int, dask: str | None, progress: bool
) -> list[Outcome]:
    """Return each series' outcome, in the table's order.

    The methods check their own options. So when a series is refused, ``trial`` is run on a sound,
    made-up one. If that is refused in the same words, the call is at fault, and the run stops.
    """
    from tqdm import tqdm

    jobs, progress = _check_jobs(jobs), check_flag(progress, "progress")
    with_x = panel.regressors(panel.names[0]) is not None
    mistake = cache(lambda: trial.attempt_all([_sound_series(trial.options["h"], with_x)])[0].error)
    outcomes = []
    with ExitStack() as stack:
        if dask is not None:
            from lswbook.studies.cluster import on_cluster

            stack.enter_context(on_cluster(dask, option="dask=", resumable=False))
        bar = stack.enter_context(
            tqdm(
                total=len(panel),
                desc=job.function.__name__,
                unit=" series",
                delay=_QUIET_SECONDS,
                leave=False,
                disable=not progress,
            )
        )
        if jobs == 1 and dask is None:
            found: Iterator[Outcome] = map(job.attempt, panel, repeat(Timelines()))
        else:
            found = stack.enter_context(closing(_on_workers(job, panel, -1 if dask else jobs)))
        for outcome in found:
            if outcome.refused and outcome.error == mistake():
                raise InputError(outcome.error)
            outcomes.append(outcome)
            bar.update()
    return outcomes


def _on_workers(job: Job, panel: Panel, jobs: int) -> Any:
    from joblib import Parallel, delayed, effective_n_jobs

    size = int(np.clip(len(panel) // (_BATCHES_EACH * effective_n_jobs(jobs)), 1, _LARGEST_BATCH))
    members = iter(panel)
    batches = iter(lambda: list(islice(members, size)), [])
    results = Parallel(jobs, return_as="generator", batch_size=1, max_nbytes=None)(
        delayed(job.attempt_all)(batch) for batch in batches
    )
    try:
        for batch in results:
            yield from batch
    finally:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # joblib's, that a stopped run leaves work undone
            results.close()


def _check_jobs(jobs: object) -> int:
    count = check_integer(jobs, "jobs", -1, limits.JOBS)
    if count == 0:
        raise InputError("jobs is the number of workers, or -1 for one on each core; got 0.")
    return count


def _sound_series(h: int, with_x: bool) -> Member:
    """Return positive, dated values, enough for a backtest of h steps, with nothing to object to."""
    dates = pd.date_range("2000", periods=120 + 2 * h, unit="s")
    noise = pd.DataFrame(np.random.default_rng(0).standard_normal((len(dates), 2)), dates)
    return Member("trial", 100 + noise[0].iloc[:-h], noise[[1]] if with_x else None)
