"""Executing the chapters side by side, into the cache that the website's build reads."""

from __future__ import annotations

import hashlib
import os
import shutil
import site
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib.metadata import distributions
from pathlib import Path
from tempfile import TemporaryDirectory

from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from myst_nb.core.read import read_myst_markdown_notebook
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat import NotebookNode
from traitlets.config import Config

from booktools.contents import BUILD, ROOT, BookError, Page, package_files
from booktools.labels import figure_of


def cache_folder() -> Path:
    """Return the cache for the package as it is now.

    The cache itself notices only a change in a chapter's code. Naming it after the package's files
    and the installed libraries makes a change in those run every chapter again.
    """
    digest = hashlib.sha256()
    for path in package_files():
        digest.update(path.relative_to(ROOT).as_posix().encode() + path.read_bytes())
    digest.update((ROOT / "pyproject.toml").read_bytes() + Path(__file__).read_bytes())
    # Not all of sys.path: importing setuptools adds the libraries that it carries within it.
    installed = distributions(path=[*site.getsitepackages(), site.getusersitepackages()])
    digest.update(repr(sorted({f"{d.name} {d.version}" for d in installed})).encode())
    return BUILD / "executed" / digest.hexdigest()[:16]


def read_code(page: Page) -> NotebookNode:
    """Read a page just as the website's build does, so that the cache recognises it."""
    return read_myst_markdown_notebook(page.path.read_text(encoding="utf-8"))


@contextmanager
def executing(pages: list[Page], folder: Path) -> Iterator[None]:
    """Run each page that the cache does not hold, while the ``with`` block does other work.

    At the end of the block, wait for them all, report every failure, and then raise.
    """
    for stale in folder.parent.glob("[0-9a-f]" * len(folder.name)):
        if stale != folder:
            shutil.rmtree(stale, ignore_errors=True)  # one that is in use can wait
    cache = get_cache(folder)
    waiting = []
    for page in pages:
        try:
            cache.match_cache_notebook(read_code(page))
        except KeyError:
            waiting.append(page)
    failures = []
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        jobs = [(page, pool.submit(execute, page)) for page in waiting]
        try:
            yield
        except BaseException:
            pool.shutdown(cancel_futures=True)
            raise
        for page, job in jobs:
            try:
                bundle = CacheBundleIn(job.result(), str(page.path))
                cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
            except (CellExecutionError, CellTimeoutError, BookError) as error:
                print(f"FAILED {page.docname}\n{error}", file=sys.stderr, flush=True)
                failures.append(page.docname)
    if failures:
        raise BookError(f"These pages did not run cleanly: {', '.join(failures)}.")


def execute(page: Page) -> NotebookNode:
    """Run one page. A warning, or a picture without a caption, is a failure too."""
    notebook, start = read_code(page), time.perf_counter()
    with TemporaryDirectory() as sockets:
        config = Config()
        if os.name == "posix":  # private sockets, so that kernels do not race for ports
            config.KernelManager.update(transport="ipc", ip=f"{sockets}/kernel")
        resources = {"metadata": {"path": page.path.parent}}
        # Timings would go into the cells' metadata, and the cache would not know them again.
        client = NotebookClient(
            notebook, timeout=600, resources=resources, config=config, record_timing=False
        )
        client.extra_arguments = ["--InlineBackend.figure_format=retina"]  # sharp enough to print
        client.shutdown_kernel = "immediate"  # it has nothing to save
        # The kernels already share the cores between them.
        environment = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        environment.pop("MPLBACKEND", None)  # any other than the kernel's would hide the figures
        client.execute(env=environment)
    for cell in notebook.cells:
        outputs = cell.get("outputs", [])
        for output in outputs:
            if output.get("name") == "stderr" and "font cache" not in output.text:
                raise BookError(f"This cell printed a warning:\n{cell.source}\n{output.text}")
        pictures = sum("image/png" in output.get("data", {}) for output in outputs)
        if pictures != bool(figure_of(cell)):
            raise BookError(f"This cell needs one caption for one picture:\n{cell.source}")
    print(f"Ran {page.docname} in {time.perf_counter() - start:.0f} s", flush=True)
    return notebook
