"""Record what a release promises: its public names, and objects that it pickled. See README.md."""

import argparse
import ast
import dataclasses
import gzip
import inspect
import io
import json
import pickle
import pkgutil
import sys
import textwrap
import warnings
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

import lswbook as lb
from lswbook.cli.arguments import parser
from lswbook.exercises.catalogue import EXERCISES

HERE = Path(__file__).parent
_SPECIAL_METHODS = ("__call__", "__getitem__", "__iter__", "__len__")
_NEED_AN_EXTRA = ("arima", "ets", "garch")


def address(thing):
    return f"{thing.__module__}:{thing.__qualname__}"


def signature(function):
    """Return the arguments as Python source, with no annotations and ... for an odd default."""

    def plain(parameter):
        if parameter.default is not parameter.empty:
            try:
                ast.literal_eval(repr(parameter.default))
            except (SyntaxError, ValueError):
                parameter = parameter.replace(default=...)
        return parameter.replace(annotation=parameter.empty)

    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([plain(parameter) for parameter in parameters]))


def fields(cls):
    """Return the public fields of a dataclass or a named tuple, in order."""
    if dataclasses.is_dataclass(cls):
        return [field.name for field in dataclasses.fields(cls) if not field.name.startswith("_")]
    return list(getattr(cls, "_fields", ()))


def members(cls):
    """Return the public methods, properties and attributes, with those that are set on self."""
    names = set()
    for owner in cls.__mro__:
        if owner.__module__.startswith("lswbook"):
            names.update(vars(owner))
            for node in ast.walk(ast.parse(textwrap.dedent(inspect.getsource(owner)))):
                if isinstance(node, ast.Attribute) and ast.unparse(node.value) == "self":
                    names.add(node.attr)
    return sorted(name for name in names if not name.startswith("_") or name in _SPECIAL_METHODS)


def flags():
    """Return each subcommand's flags."""
    commands = next(a for a in parser()._actions if isinstance(a, argparse._SubParsersAction))
    parsers = {"lswbook": parser(), **commands.choices}
    return {
        name: [flag for action in command._actions for flag in action.option_strings]
        for name, command in parsers.items()
    }


def pages(book):
    """Return the address of each page of the site."""
    toc = yaml.safe_load((book / "_toc.yml").read_text(encoding="utf-8"))
    return [toc["root"], *(page["file"] for part in toc["parts"] for page in part["chapters"])]


def describe(book):
    """Describe the package that is imported, and the book in this folder."""
    packages = [found.name for found in pkgutil.walk_packages(lb.__path__, "lswbook.")]
    modules = [import_module(name) for name in ("lswbook", *packages) if "__main__" not in name]
    exports = {module.__name__: module.__all__ for module in modules if hasattr(module, "__all__")}
    public = [getattr(sys.modules[module], name) for module in exports for name in exports[module]]
    things = {
        address(thing): thing
        for thing in [*public, *lb.METHODS.values()]
        if callable(thing) and getattr(thing, "__module__", "").startswith("lswbook")
    }
    classes = {name: cls for name, cls in sorted(things.items()) if inspect.isclass(cls)}
    for name, cls in classes.items():
        for member in members(cls):
            if inspect.isroutine(method := getattr(cls, member, None)) and callable(method):
                things[f"{name}.{member}"] = method
    errors = {name: cls for name, cls in classes.items() if issubclass(cls, BaseException)}
    signatures = {name: signature(things[name]) for name in sorted(things) if name not in errors}
    return {
        "exports": {module: " ".join(names) for module, names in exports.items()},
        # A class with private fields is made by the package alone.
        "signatures": {name: text for name, text in signatures.items() if ", _" not in text},
        "errors": {name: address(cls.__base__) for name, cls in errors.items()},
        "fields": {name: " ".join(fields(cls)) for name, cls in classes.items() if fields(cls)},
        "members": {
            name: " ".join(others)
            for name, cls in classes.items()
            if (others := [member for member in members(cls) if member not in fields(cls)])
        },
        "methods": {name: address(function) for name, function in lb.METHODS.items()},
        "exercises": {name: exercise.signature for name, exercise in EXERCISES.items()},
        "flags": {command: " ".join(names) for command, names in flags().items()},
        "pages": pages(book),
    }


class PortablePickler(pickle.Pickler):
    """Store an index as a call of its public constructor, which every pandas can repeat."""

    def reducer_override(self, thing):
        if isinstance(thing, pd.RangeIndex):
            return pd.RangeIndex, (thing.start, thing.stop, thing.step)
        if isinstance(thing, pd.Index):
            return pd.Index, (thing.tolist(),)
        if isinstance(thing, pd.Series):
            return pd.Series, (thing.to_numpy(), thing.index, None, thing.name)
        if isinstance(thing, pd.DataFrame):
            return pd.DataFrame, (thing.to_dict("list"), thing.index)
        return NotImplemented


def fragile(y, h):
    if len(y) == 45:
        raise ArithmeticError("a fit that fails")
    return lb.Forecast(np.full(h, y.mean()), y.std())


def specimens():
    """Return forecasts and a backtest, each beside the numbers that it gave."""
    y = lb.datasets.load("uk_gas").to_numpy()[:48]
    forecasts = {"custom": lb.Forecast([1.0, 2.0], [0.5, 1.5])}
    for name, function in lb.METHODS.items():
        if name not in _NEED_AN_EXTRA:
            options = {"period": 4} if "period" in inspect.signature(function).parameters else {}
            forecasts[name] = lb.forecast(y, 3, name, **options)
    with warnings.catch_warnings(action="ignore", category=lb.ForecastWarning):
        backtest = lb.backtest(y, ["ar", fragile], h=2, last=12)
    return {
        # Each is pickled apart, so that one that no longer opens does not hide the others.
        "forecasts": {
            name: (dumps(forecast), forecast.to_frame(80).to_dict("list"))
            for name, forecast in forecasts.items()
        },
        "backtest": (
            dumps(backtest),
            backtest.summary([80, 95], baseline="ar").to_dict("list"),
            backtest.diagnostics("ar").pit.tolist(),
        ),
    }


def dumps(thing):
    file = io.BytesIO()
    PortablePickler(file, protocol=4).dump(thing)
    return file.getvalue()


if __name__ == "__main__":
    description = describe(Path(lb.__file__).parent.parent / "book")
    earlier = json.loads((HERE / "released_api.json").read_text(encoding="utf-8"))
    for kind, old in earlier.items():  # what has moved keeps its old address too
        new = description[kind]
        description[kind] = old | new if isinstance(old, dict) else list(dict.fromkeys(old + new))
    text = json.dumps(description, indent=1) + "\n"
    (HERE / "released_api.json").write_text(text, encoding="utf-8", newline="\n")
    data = gzip.compress(dumps(specimens()), mtime=0)
    (HERE / f"pickled_by_{lb.__version__}.gz").write_bytes(data)
