"""Turning the ``methods`` of a backtest, names and functions alike, into one kind of object."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

from lswbook.core import limits
from lswbook.core.checks import as_list, check_choice
from lswbook.core.errors import InputError
from lswbook.core.forecast import Forecast
from lswbook.core.history import History
from lswbook.evaluation.options import share_options
from lswbook.evaluation.regressors import with_regressors
from lswbook.methods import METHODS, forecast

Method: TypeAlias = str | Callable[..., Forecast]
Methods: TypeAlias = Method | Iterable[Method] | Mapping[str, Method]


@dataclass(frozen=True)
class Forecaster:
    """A method with its options filled in.

    ``ours`` marks the package's methods, whose `InputError` means that the call is wrong.
    """

    run: Callable[..., Forecast]
    ours: bool
    named: bool = False
    has_regressors: bool = False


def resolve(
    methods: Methods,
    options: Mapping[str, Any],
    fill: str | None = None,
    history: History | None = None,
) -> dict[str, Forecaster]:
    """Label each method, and hand each named one the options that it takes.

    Given the ``history``, any regressors are checked against it now, and cut at each origin.
    """
    labelled = _labelled(methods)
    if not labelled:
        raise InputError('methods is empty. Name at least one, as in methods=["ar", "naive"].')
    names = [
        check_choice(method, "method", METHODS)
        for method in labelled.values()
        if isinstance(method, str)
    ]
    options, regressors = dict(options), options.get("X")
    if any(map(_takes_regressors, labelled.values())):
        options.pop("X", None)
    shares = share_options(names, options, fill)
    forecasters = {}
    for label, method in labelled.items():
        if isinstance(method, str):
            forecaster = Forecaster(partial(METHODS[method], **shares[method]), True, named=True)
        else:
            forecaster = _function(
                label, method, regressors is not None and _takes_regressors(method)
            )
        # A function's own X stands, even if it is None. Ours can be cut; another's is its affair.
        own = method.keywords if isinstance(method, partial) else {}
        given = own.get("X", regressors) if _takes_regressors(method) else None
        if given is not None and history is not None:
            run = forecaster.run
            if forecaster.ours or "X" not in own:
                run = with_regressors(run, given, history)
            forecaster = replace(forecaster, run=run, has_regressors=True)
        forecasters[label] = forecaster
    return forecasters


def _takes_regressors(method: Method) -> bool:
    if isinstance(method, str) or _is_ours(method):
        return True
    try:
        return "X" in inspect.signature(method).parameters
    except (TypeError, ValueError):  # `_function` says what is wrong with it
        return False


def _is_ours(function: Callable[..., Forecast]) -> bool:
    inner = function.func if isinstance(function, partial) else function
    return any(inner is known for known in (forecast, *METHODS.values()))


def _labelled(methods: Methods) -> dict[str, Method]:
    if isinstance(methods, Mapping):
        pairs = [(str(label), method) for label, method in methods.items()]
    else:
        many = isinstance(methods, Iterable) and not isinstance(methods, str)
        listed: Any = methods if many else [methods]
        pairs = [
            (_label(method), method)
            for method in as_list(listed, "methods", limits.BACKTEST_METHODS)
        ]
    labelled: dict[str, Method] = {}
    for label, method in pairs:
        unique, copies = label, 1
        while unique in labelled:
            copies += 1
            unique = f"{label} ({copies})"
        labelled[unique] = method
    return labelled


def _label(method: Any) -> str:
    if isinstance(method, str):
        return method
    if isinstance(method, partial):
        settings = ", ".join(f"{key}={value!r}" for key, value in method.keywords.items())
        return f"{_label(method.func)}({settings})" if settings else _label(method.func)
    return str(getattr(method, "__name__", type(method).__name__)).strip("<>")


def _function(label: str, function: Callable[..., Forecast], given_x: bool) -> Forecaster:
    if not callable(function):
        raise InputError(
            f"A method is a name or a function f(y, h) that returns a Forecast; got a "
            f"{type(function).__name__}. Pass the function itself, without calling it."
        )
    try:
        inspect.signature(function).bind("y", "h", **({"X": None} if given_x else {}))
    except (TypeError, ValueError) as error:
        raise InputError(
            f"Method {label!r} cannot be called as f(y, h): {error}. It must take the past and the "
            "horizon; fix any other arguments with functools.partial."
        ) from None
    if _is_ours(function):  # it can be told which values were filled
        return Forecaster(function, ours=True)
    return Forecaster(lambda past, h, **more: function(past.to_series(), h, **more), ours=False)
