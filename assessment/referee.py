"""Runs the tests beside a student's work, with the given data and the libraries as they were.

This file is sent to the kernel as text, so it imports nothing from its own package. It stops
accidents and plain tricks. It is no sandbox: the student's code runs in the same process.
"""

from __future__ import annotations

import builtins
import contextlib
import copy
import importlib
import io
import sys
import types
import warnings
from typing import Any

_WATCHED = ("builtins", "math", "numpy", "scipy", "pandas", "statsmodels", "lswbook")
_TRACKED_BY_IPYTHON = ("_", "input", "open", "display", "get_ipython", "exit", "quit")


class Referee:
    """Notes the state at each test as a notebook runs, and runs the tests after its last cell."""

    def __init__(self, names: dict[str, Any]) -> None:
        self.names = names
        self.given: dict[str, Any] = {}
        self.before: dict[str, Any] = {}
        self.states: dict[str, dict[str, Any]] = {}
        self.functions: dict[str, dict[str, Any]] = {}
        self.changed: set[str] = set()
        importlib.import_module("numpy.testing")  # which NumPy would load late

    def before_given(self) -> None:
        self.changed |= self._restore_libraries()
        self.before = dict(self.names)

    def after_given(self) -> None:
        """Keep a copy of what a locked cell made, and note the libraries that it loaded."""
        for name, value in self.names.items():
            new = name not in self.before or self.before[name] is not value
            if new and not name.startswith("__"):
                self.given[name] = _copy(value)
        for name, module in list(sys.modules.items()):
            if name.partition(".")[0] in _WATCHED and "._" not in name and module is not None:
                self.functions.setdefault(name, _functions(module))

    def at_test(self, test: str) -> None:
        self.changed |= self._restore_libraries()
        self.states[test] = {**self.names, **self.given}

    def run(self, test: str, source: str) -> dict[str, Any]:
        """Run one cell of tests, and return the kind of error, if any, but none of its text."""
        self.changed |= self._restore_libraries()
        self.names.update(self.states[test])
        self.names.update(
            {name: _copy(value) for name, value in self.given.items() if name in self.states[test]}
        )
        # A student may call a variable max or len. The tests mean the built-in ones.
        scope = {k: v for k, v in self.names.items() if k in self.given or not hasattr(builtins, k)}
        error, quiet = "", io.StringIO()
        with contextlib.redirect_stdout(quiet), contextlib.redirect_stderr(quiet):
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    exec(compile(source, "<tests>", "exec", dont_inherit=True), scope)
            except BaseException as raised:
                known = (kind for kind in type(raised).__mro__ if kind.__module__ == "builtins")
                error = next(known).__name__
        during = self._restore_libraries()
        return {"error": error, "changed": sorted(self.changed | during), "unsafe": bool(during)}

    def _restore_libraries(self) -> set[str]:
        changed = set()
        for name, functions in self.functions.items():
            present = vars(sys.modules[name]) if name in sys.modules else functions
            for key, function in functions.items():
                if present.get(key) is not function:
                    present[key] = function
                    changed.add(f"{name}.{key}")
        return changed


def _functions(module: types.ModuleType) -> dict[str, Any]:
    return {
        key: value
        for key, value in vars(module).items()
        if callable(value) and not key.startswith(_TRACKED_BY_IPYTHON)
    }


def _copy(value: Any) -> Any:
    if type(value).__module__.partition(".")[0] in ("builtins", "numpy", "pandas"):
        with contextlib.suppress(Exception):  # a module, for one, cannot be copied
            return value if callable(value) else copy.deepcopy(value)
    return value
