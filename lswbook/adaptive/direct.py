"""Direct forecasts: a regression for each far step, on what has happened so many steps later.

The experts are judged one step ahead, which says little about who will be right in fifty. A long
series holds the evidence for that, and these regressions read it.
"""

from __future__ import annotations

import numpy as np

from lswbook.adaptive.constants import Constants
from lswbook.adaptive.experts import SMALLEST_VARIANCE
from lswbook.core.checks import Floats, Integers
from lswbook.core.quick import diff, mean
from lswbook.linear.arma import autoregress_rows

MEMORIES = (1, 2, 8, 32, 128, 512)  # of the regressors, which are discounted sums of past changes
SPANS = 8  # a step is tested only if the series holds this many stretches of its length
SHORTEST_MEMORY = 40  # of the recent squared errors


def tested_steps(n: int, h: int) -> Integers:
    """Return the steps 2, 4, 8, ... that n values can test, up to the first that reaches h."""
    doublings = min((n // SPANS).bit_length() - 1, (h - 1).bit_length())
    return 2 ** np.arange(1, doublings + 1)


def direct_forecasts(
    x: Floats, steps: Integers, constants: Constants
) -> tuple[Floats, Floats, Floats]:
    """Regress x[t + k] - x[t] on what was known at t, for each step k.

    Return the forecasts, their standard errors and their leverages.
    """
    c, n = constants, len(x)
    # Each sum says how far x stands above a smoothed level with that memory.
    decays = np.array([1 - 1 / m for m in MEMORIES if m <= n / 2])
    changes = diff(x)[None].repeat(len(decays), axis=0)
    regressors = autoregress_rows(decays, changes).T  # row t is known at time t + 1
    problems = [(k, regressors[:-k], x[k + 1 :] - x[1:-k]) for k in steps.tolist()]
    matrices = np.array([design.T.dot(design) for _, design, _ in problems])
    diagonals = matrices.reshape(len(steps), -1)[:, :: len(decays) + 1]
    diagonals += c.direct_ridge / n * steps[:, None] * diagonals + SMALLEST_VARIANCE  # the ridge
    inverses, present = np.linalg.inv(matrices), regressors[-1]
    centres, variances = [], []
    for inverse, (k, design, target) in zip(inverses, problems, strict=True):
        slopes = inverse.dot(target.dot(design))
        squares = (target - design.dot(slopes)) ** 2 + SMALLEST_VARIANCE
        ages = (1 - 1 / max(SPANS * k, SHORTEST_MEMORY)) ** np.arange(len(squares) - 1.0, -1, -1)
        overall, recent = mean(squares), ages.dot(squares) / ages.sum()
        centres.append(x[-1] + present.dot(slopes))
        variances.append(
            overall * (recent / overall) ** c.direct_recent * (1 + len(slopes) * k / n)
        )
    return np.array(centres), c.direct_scale * np.sqrt(variances), inverses @ present @ present


def blend_with_direct(
    x: Floats, centre: Floats, std_err: Floats, steps: Integers, constants: Constants
) -> tuple[Floats, Floats]:
    """Move the pool's forecasts towards the direct ones, the more so the more evidence there is."""
    if not steps.size:
        return centre, std_err
    c = constants
    direct_centre, direct_std_err, leverages = direct_forecasts(x, steps, c)
    # The evidence is the number of separate stretches, and less if the present is unlike them.
    spans = 1 / (steps / len(x) + leverages)
    moves = (direct_centre - centre[steps - 1]) * spans / (spans + c.direct_centre)
    widenings = np.log(direct_std_err / std_err[steps - 1]) * spans / (spans + c.direct_spread)
    # Step 1 stays as it is. Between tested steps we interpolate, and beyond the last we hold.
    every, known = np.log(np.arange(1, len(centre) + 1)), np.log([1, *steps.tolist()])
    return (
        centre + np.interp(every, known, [0, *moves.tolist()]),
        std_err * np.exp(np.interp(every, known, [0, *widenings.tolist()])),
    )
