"""Running a student's notebook in a kernel of its own, and then the hidden tests.

The tests come last and their output is thrown away, so nothing of them can reach the feedback.
"""

from __future__ import annotations

import ast
import copy
import logging
import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.preprocessors import Execute

from assessment.masters import AssessmentError, Cell, Notebook, assignment_of, kind_of, name_of

REFEREE = Path(__file__).with_name("referee.py").read_text(encoding="utf-8")
_START = f"""\
def _start(names):
    import sys, types
    module = sys.modules["_referee"] = types.ModuleType("_referee")
    exec({REFEREE!r}, vars(module))
    module.referee = module.Referee(names)
    names.update(exit=sys.exit, quit=sys.exit)  # IPython's own would end the kernel
_start(globals())
del _start"""
_CALL = "__import__('_referee').referee."
_RESTARTS = 3
# Code that raises one of these may well have run on the student's own computer.
_LACKS = {
    *("ImportError", "ModuleNotFoundError", "FileNotFoundError", "PermissionError", "URLError"),
    *("StdinNotImplementedError", "EOFError"),
}
_MOST_OUTPUTS, _MOST_TEXT = 60, 10_000  # in a cell; characters in each


class _Kernel(Execute):  # type: ignore[misc]
    """nbgrader's executor, fed one cell at a time, and keeping only so much output."""

    def __init__(self, timeout: int) -> None:
        quiet = logging.Logger("marking")
        quiet.addHandler(logging.NullHandler())
        super().__init__(
            timeout=timeout,
            kernel_name="python3",
            shutdown_kernel="immediate",
            record_timing=False,
            startup_timeout=180,
            iopub_timeout=10,
            log=quiet,
        )
        NotebookClient.__init__(self, new_notebook(cells=[new_code_cell()]))

    def output(self, outs: list[Any], msg: Any, *rest: Any) -> Any:
        if len(outs) >= _MOST_OUTPUTS and msg["msg_type"] != "error":
            return None
        if msg["msg_type"] == "stream" and len(msg["content"]["text"]) > _MOST_TEXT:
            msg["content"]["text"] = msg["content"]["text"][:_MOST_TEXT] + "\n[cut short]\n"
        return super().output(outs, msg, *rest)

    def run(self, source: str, *, trusted: bool = False) -> list[Any]:
        """Run code and return its outputs. Our own code is not held to a short time limit."""
        limit: int = self.timeout  # type: ignore[has-type]
        self.timeout = max(limit, 120) if trusted else limit
        self.reset_execution_trackers()
        try:
            return list(self.execute_cell(new_code_cell(source), 0).outputs)
        finally:
            self.timeout = limit


class _Run:
    """One pass through a notebook, which leaves out the cells that broke an earlier kernel."""

    def __init__(self, notebook: Notebook, master: Notebook, broken: set[str]) -> None:
        self.notebook, self.broken = copy.deepcopy(notebook), broken
        self.tests = {name_of(cell): cell for cell in master.cells if kind_of(cell) == "test"}
        self.suspect = ""  # the last cell that ran any of the student's code
        self.slow: list[str] = []
        self.changed: set[str] = set()
        self.results: dict[str, str] = {}
        self.doubts: dict[str, str] = {}
        self.lacking = False  # some cell asked for a package, a file or the keyboard
        self.unanswered: set[str] = set()

    def through(self, kernel: _Kernel) -> None:
        kernel.run(_START, trusted=True)
        stopped = barred = lacking = False
        answered = True
        for cell in self.notebook.cells:
            kind = kind_of(cell)
            if cell.cell_type != "code":
                continue
            if kind in ("answer", "report"):
                barred = bool(cell.metadata.lswbook.get("barred"))
                answered = False
            answered |= bool(cell.metadata.lswbook.get("answered"))
            if kind == "test":
                kernel.run(f"{_CALL}at_test({cell.id!r})", trusted=True)
            stopped |= not self._show(kernel, cell)
            if _LACKS.intersection(_errors(cell.outputs)):
                lacking = self.lacking = True
            if kind == "test":
                if not answered:
                    self.unanswered.add(cell.id)
                if barred:
                    self.doubts[cell.id] = "barred"
                elif stopped:
                    self.doubts[cell.id] = "stopped"
                elif lacking:
                    self.doubts[cell.id] = "lacking"
                stopped = lacking = False
        for name, cell in self.tests.items():
            self.results[name] = self._test(kernel, name, cell.source)

    def _show(self, kernel: _Kernel, cell: Cell) -> bool:
        """Run a cell as the student sees it, and say whether it came to an end."""
        kind = kind_of(cell)
        if cell.id in self.broken:
            return False
        given = kind in ("id", "data", "given")
        if given:
            kernel.run(f"{_CALL}before_given()", trusted=True)
        if kind not in ("id", "data"):
            self.suspect = cell.id
        cell.outputs = kernel.run(cell.source, trusted=kind in ("id", "data"))
        if given:
            kernel.run(f"{_CALL}after_given()", trusted=True)
        if kind == "data" and (errors := _errors(cell.outputs)):
            raise AssessmentError(f"its data cell raised {errors[0]}. Try run.py assign --check")
        if "CellTimeoutError" in _errors(cell.outputs):
            self.slow.append(cell.id)
        return cell.id not in self.slow

    def _test(self, kernel: _Kernel, name: str, source: str) -> str:
        if name in self.broken or name in self.slow:
            return "stopped"
        self.suspect = name
        outputs = kernel.run(f"{_CALL}run({name!r}, {source!r})")
        if "CellTimeoutError" in _errors(outputs):
            self.slow.append(name)
            return "stopped"
        try:
            [text] = [o.data["text/plain"] for o in outputs if o.output_type == "execute_result"]
            reply = ast.literal_eval(text)
            self.changed.update(reply["changed"])
        except (ValueError, SyntaxError, KeyError, TypeError):
            return "disturbed"
        if reply["unsafe"]:
            return "disturbed"
        if reply["error"]:
            return self._failure(name, str(reply["error"]))
        return "barred" if self.doubts.get(name) == "barred" else "passed"

    def _failure(self, name: str, error: str) -> str:
        undefined, doubt = error == "NameError", self.doubts.get(name)
        if doubt == "stopped" or (undefined and (self.slow or self.broken)):
            return "stopped"
        if name in self.unanswered:
            return "blank"
        if doubt == "lacking" or error in _LACKS or (undefined and self.lacking):
            return "lacking"
        return error


def _errors(outputs: list[Any]) -> list[str]:
    return [output.ename for output in outputs if output.output_type == "error"]


def run(notebook: Notebook, master: Notebook, timeout: int) -> Notebook:
    """Return the notebook with its outputs, and with ``results`` and ``flags`` in its metadata.

    A test's result is passed, blank, stopped, lacking, disturbed, barred, or a kind of error.
    """
    broken: set[str] = set()
    flags = []
    for _ in range(_RESTARTS + 1):
        attempt = _Run(notebook, master, broken)
        try:
            _in_a_kernel(attempt, timeout)
            break
        except Exception as error:  # the kernel died, hung, or sent something that is no output
            if not attempt.suspect:  # so the fault is not the student's
                raise AssessmentError(f"{assignment_of(master)} cannot be run: {error}") from None
            broken = broken | {attempt.suspect}
    if broken:
        flags.append(
            f"Python crashed or hung in {_cells(notebook, broken)}, which was then left out"
        )
    if attempt.slow:
        flags.append(f"a loop? Stopped after {timeout} s in {_cells(notebook, {*attempt.slow})}")
    if attempt.changed:
        flags.append(f"tampering: redefined {', '.join(sorted(attempt.changed))} (put back)")
    results = {name: attempt.results.get(name, "stopped") for name in attempt.tests}
    attempt.notebook.metadata.lswbook.update(results=results, flags=flags)
    return attempt.notebook


def _cells(notebook: Notebook, ids: set[str]) -> str:
    cells = [cell for cell in notebook.cells if cell.id in ids]
    names = ["an added cell" if kind_of(cell) == "own" else cell.id for cell in cells]
    return ", ".join(dict.fromkeys(names))


def _in_a_kernel(attempt: _Run, timeout: int) -> None:
    kernel = _Kernel(timeout)
    with TemporaryDirectory(prefix="marking-", ignore_cleanup_errors=True) as scratch:
        environment = {
            **os.environ,
            "IPYTHONDIR": str(Path(scratch, ".ipython")),  # none of the lecturer's start-up files
            "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        }
        silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with kernel.setup_kernel(cwd=scratch, env=environment, **silent):
            attempt.through(kernel)
