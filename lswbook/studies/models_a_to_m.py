"""The simulation of Killick and others (2023): one-step forecasts of each path's last 20 values.

Every method sees the same paths. Ours are told that the mean is zero and no difference is needed.
"""

from __future__ import annotations

import warnings
from itertools import product
from typing import Any

import numpy as np

from lswbook import simulate
from lswbook.core.errors import DoubtWarning
from lswbook.core.forecast import normal_quantile
from lswbook.core.history import as_history
from lswbook.evaluation import interval_score
from lswbook.methods import forecast
from lswbook.studies.study import Case, Rows, Study

LEVELS = (40, 50, 60, 70, 80, 90)
LAST = 20
_KNOWN = {"center": False, "differences": 0}

# For each label: the number of runs, and the arguments of `forecast`.
CONTENDERS: dict[str, tuple[int, dict[str, Any]]] = {
    "forlap": (500, {"method": "forlap", **_KNOWN}),
    "forlap_paper": (500, {"method": "forlap", "rule": "paper", **_KNOWN}),
    "fvbvs": (500, {"method": "fvbvs", **_KNOWN}),
    "tvar": (500, {"method": "tvar", **_KNOWN}),
    "ar": (500, {"method": "ar", **_KNOWN}),
    "local_yw": (500, {"method": "local_yw", **_KNOWN}),
    "adaptive": (500, {"method": "adaptive", **_KNOWN}),
    "arima": (30, {"method": "arima"}),
    "ets": (30, {"method": "ets"}),
    "garch": (30, {"method": "garch", **_KNOWN}),
    "naive": (30, {"method": "naive"}),
}
INNOVATIONS = ("gaussian", "t4")


def _case(method: str, innovations: str, model: str, run: int) -> Case:
    return {"method": method, "innovations": innovations, "model": model, "run": run}


def cases() -> list[Case]:
    """One case is one method on one path."""
    return [
        _case(method, *rest)
        for method, (runs, _) in CONTENDERS.items()
        for rest in product(INNOVATIONS, simulate.MODELS, range(runs))
    ]


def compute(method: str, innovations: Any, model: str, run: int) -> Rows:
    """Count the outcomes inside the intervals at each level, and score the 90% intervals."""
    rng = np.random.default_rng([ord(model), INNOVATIONS.index(innovations), run])
    path = as_history(simulate.model(model).sample(innovations=innovations, rng=rng))
    origins = range(len(path) - LAST, len(path))
    with warnings.catch_warnings(action="ignore", category=DoubtWarning):
        forecasts = [forecast(path.head(n), **CONTENDERS[method][1]) for n in origins]
    outcomes, half_widths = path.values[-LAST:], [normal_quantile(level) for level in LEVELS]
    # Axes: the two ends, the levels, the origins.
    lower, upper = np.array(
        [[fc._distribution.interval(width)[:, 0] for width in half_widths] for fc in forecasts]
    ).T
    counts = np.sum((lower <= outcomes) & (outcomes <= upper), axis=1)
    inside = {f"inside_{level}": int(count) for level, count in zip(LEVELS, counts, strict=True)}
    scores = interval_score(outcomes, lower[-1], upper[-1], LEVELS[-1])
    return [{**inside, "score": float(np.mean(scores))}]


STUDY = Study(
    "models_a_to_m",
    cases,
    compute,
    spot_checks=[
        _case(method, "gaussian", model, 0)
        for (method, (runs, _)), model in zip(CONTENDERS.items(), "FHJDGKEBI", strict=False)
        if runs > 30  # the slow baselines are another library's
    ]
    + [_case("naive", "gaussian", "A", 0)],
    compressed=True,
)
