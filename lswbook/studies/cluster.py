"""Sending work to a Dask cluster, for a study or for many series, once it has shown that it can do it."""

from __future__ import annotations

import hashlib
import logging
import threading
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

PATIENCE = 30  # seconds to wait for the scheduler, and then for a worker
_REMEDY = (
    'Run pip install ".[baselines,dask]" in a copy of this repository on every machine of the '
    "cluster and restart it, or leave out {option}."
)


class ClusterError(OSError):
    """A cluster that cannot do the work."""


@cache
def source_digest() -> str:
    """Sum up the package's code. Results from other code must not be stored as ours."""
    package = Path(__file__).parents[1]
    sources = sorted(path.read_text(encoding="utf-8") for path in package.rglob("[!.]*.py"))
    return hashlib.sha256("".join(sources).encode()).hexdigest()


@contextmanager
def on_cluster(address: str, *, option: str = "--dask", resumable: bool = True) -> Iterator[None]:
    """Send joblib's work to the scheduler at this address.

    The messages name the ``option`` that gave it, and say whether stopped work can be resumed.
    """
    from joblib import parallel_config

    try:
        distributed = import_module("distributed")
    except ImportError:
        raise ClusterError(
            f"""{option} needs Dask. Run pip install ".[dask]" in the repository's folder."""
        ) from None
    logging.getLogger("distributed.client").setLevel("CRITICAL")  # we say it without a traceback
    try:
        client = distributed.Client(address, timeout=PATIENCE)
    except (OSError, ValueError, TypeError) as error:
        raise ClusterError(
            f"No Dask scheduler answers at {address}: {error}. "
            f"Correct the address, or leave out {option}."
        ) from None
    with client:
        _await_a_worker(client, option)
        if fault := _unfit_machine(client, option):
            raise ClusterError(fault)
        with _watching(client, option, resumable), parallel_config("dask"):
            yield


def _await_a_worker(client: Any, option: str) -> None:
    try:
        # A task, since some clusters start workers only when there is work.
        client.submit(abs, 0, pure=False).result(timeout=PATIENCE)
    except TimeoutError:
        raise ClusterError(
            f"No worker of the cluster was free within {PATIENCE} seconds. "
            f"Start one, or leave out {option}."
        ) from None


def _unfit_machine(client: Any, option: str) -> str:
    """Name a machine on which the work would stall, or which runs other code, if there is one."""

    # Being local, this function travels whole, and so arrives where there is no lswbook.
    def fault(expected: str) -> str:
        try:
            from lswbook.studies.cluster import source_digest
        except Exception as error:
            return f"cannot import this lswbook ({error})"
        return "" if source_digest() == expected else "has another version of lswbook"

    workers = client.run(fault, source_digest(), on_error="ignore")  # one may have just left
    faults = {f"The worker at {address}": found for address, found in workers.items()}
    faults["The scheduler"] = client.run_on_scheduler(
        fault, source_digest()
    )  # it unpacks the tasks
    remedy = _REMEDY.format(option=option)
    return next((f"{machine} {found}. {remedy}" for machine, found in faults.items() if found), "")


@contextmanager
def _watching(client: Any, option: str, resumable: bool) -> Iterator[None]:
    """Cancel the work if an unfit worker joins or all have left, since joblib would wait for ever."""
    finished, faults = threading.Event(), []
    distributed = import_module("distributed")

    def watch() -> None:
        last_manned = time.monotonic()
        while not finished.wait(PATIENCE / 6):
            with suppress(Exception):  # a lost scheduler cancels the work by itself
                if client.nthreads():
                    last_manned = time.monotonic()
                if time.monotonic() - last_manned > PATIENCE:
                    faults.append(f"The cluster has had no worker for {PATIENCE} seconds.")
                elif fault := _unfit_machine(client, option):
                    faults.append(fault)
                if faults:
                    client.cancel([distributed.Future(key, client) for key in list(client.futures)])

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    except (CancelledError, distributed.KilledWorker) as error:
        cause = faults[0] if faults else f"The cluster dropped the work: {error}"
        after = "The same command carries on where this stopped." if resumable else "Run it again."
        raise ClusterError(f"{cause} {after}") from None
    finally:
        finished.set()
