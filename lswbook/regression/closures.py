"""Holidays and flags on which a series is always zero, as when a shop is shut.

No effect that adds can say so, for the loss is whatever the day would have brought.
"""

from __future__ import annotations

from dataclasses import replace
from math import comb, log

import numpy as np

from lswbook.core.checks import Floats
from lswbook.core.history import Mask
from lswbook.regression.calendar import IN_LIEU, holiday_marks
from lswbook.regression.design import Design

FEWEST_ZEROS = 3
BY_CHANCE = 1e-4  # the most that the chance of so many zeros may be, were they like other times


def closures(design: Design, values: Floats, observed: Mask, cycle: int) -> dict[str, Mask]:
    """Return the steps at which the series will be zero, by the name of each cause.

    ``cycle`` is the longest whole seasonal period, or 1.
    """
    n, zero = len(values), values == 0
    if values[observed].min() != 0:
        return {}

    def always_zero(mark: Mask) -> bool:
        return bool(zero[mark[:n] & observed].all())

    def proven(mark: Mask, choices: int = 1) -> bool:
        count, others = np.sum(mark[:n] & observed), zero[~mark[:n] & observed]
        chance = log(choices) + count * log((others.sum() + 1) / (len(others) + 1))
        return bool(count >= FEWEST_ZEROS and chance < log(BY_CHANCE))

    found = {}
    for name, column in zip(design.names, design.columns.T, strict=False):
        if len(levels := np.unique(column[:n][observed])) == 2:
            for level in levels:
                if always_zero(mark := column == level) and proven(mark):
                    found[f"{name!r} is {level:g}"] = mark
    # A holiday that fell on a Sunday, or in a long closure, would have been zero anyway.
    padded = np.pad(zero | ~observed, cycle, constant_values=True)
    observed = observed & ~(zero & padded[:n] & padded[-n:])
    marks = holiday_marks(design)
    seen = [name for name, mark in marks.items() if (mark[:n] & observed).any()]
    shut = [name for name in seen if always_zero(marks[name])]
    if shut and proven(np.any([marks[name] for name in shut], axis=0), comb(len(seen), len(shut))):
        if set(seen) - set(shut) <= {IN_LIEU}:  # then a holiday not yet seen will be no different
            shut += [name for name in marks if name not in seen and name != IN_LIEU]
        found |= {f"it is {name}": marks[name] for name in shut}
    return {cause: mark[n:] for cause, mark in found.items() if mark[n:].any()}


def bridged_like(design: Design, raw: Floats, values: Floats, cycle: int) -> Design:
    """Give each closed season the row of the last open time, if ``values`` were given its value.

    The default method does that to the ``raw`` series. A Sunday then holds Saturday's effects.
    """
    n, least = len(raw), raw == raw.min()
    season = np.arange(n + design.h) % cycle
    copied = least & np.append(False, values[1:] == values[:-1])
    lifted = np.bincount(season[:n], copied & (values > values.min()), cycle) > 0
    closed = lifted[season] & np.append(copied, np.ones(design.h, bool))
    last_open = np.maximum.accumulate(np.where(closed, 0, np.arange(len(season))))
    return replace(design, columns=design.columns[last_open])
