"""The default method: its stages, in order, round the combination of experts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, Unpack

import numpy as np

from lswbook.adaptive.closed import Closed
from lswbook.adaptive.combination import combine
from lswbook.adaptive.constants import TUNED, Constants
from lswbook.adaptive.counts import Counts
from lswbook.adaptive.details import AdaptiveDetails
from lswbook.adaptive.direct import blend_with_direct, tested_steps
from lswbook.adaptive.experts import MEMORY
from lswbook.adaptive.outliers import Outliers
from lswbook.adaptive.pattern import MOST_PERIODS, moving_average
from lswbook.adaptive.periods import candidate_periods, given_periods
from lswbook.adaptive.pool import on_changes
from lswbook.adaptive.power import choose_power
from lswbook.adaptive.seasonal_variance import SeasonalVariance
from lswbook.adaptive.seasons import Seasons
from lswbook.adaptive.stalls import Recent, Stalled
from lswbook.adaptive.tails import Tails
from lswbook.core import limits
from lswbook.core.checks import Floats, check_choice, check_flag
from lswbook.core.distribution import Gaussian
from lswbook.core.errors import InputError
from lswbook.core.fit import Fit
from lswbook.core.forecast import Forecast
from lswbook.core.forecast_errors import ErrorModel
from lswbook.core.history import History, SeriesLike
from lswbook.core.limits import check_size
from lswbook.core.period import Periods
from lswbook.stages.difference import Differences, check_differences
from lswbook.stages.gaps import whole_period
from lswbook.stages.missing import runs_for
from lswbook.stages.pipeline import Pipeline, SharedOptions
from lswbook.stages.regress import Regress
from lswbook.stages.rescale import Rescale
from lswbook.stages.stage import Stage
from lswbook.stages.transform import Transform

MINIMUM_LENGTH = 5
READ = 1024  # values, or `MOST_PERIODS` of the longest period if that is more


def forecast_adaptive(
    y: SeriesLike,
    h: int = 1,
    *,
    period: Periods = None,
    logs: bool | Literal["auto"] = "auto",
    differences: Differences = "auto",
    center: bool = True,
    **shared: Unpack[SharedOptions],
) -> Forecast:
    """Forecast by many simple local models, weighted by how well each has lately done. Needs 5 values.

    It deals by itself with trends, several seasons, outliers, shifts, zeros, changing variance,
    skew and heavy tails. The forecast's ``summary()`` says which of these it met.

    Parameters
    ----------
    y : list, array or Series
    h : int
        How many steps ahead.
    period : float or sequence of float, optional
        The lengths of the seasonal cycles, such as 12, 365.25 or (24, 168), or 1 for none. By
        default the day, week and year are read from the dates; with no dates, a period is sought in
        the values. Each is used only if the series holds over two such cycles, and they agree.
    logs : bool or "auto"
        Work on the logarithm, and return the median. "auto" chooses between the series, its
        logarithm and, under a floor, its square root, unless ``center`` is False.
    differences : {0, 1, 2, "auto"}
        "auto" lets experts on the levels compete with experts on the changes.
    center : bool
        Pass False if the series, after any differencing, is known to have mean zero.
    **shared
        The options of every method: see `lswbook.forecast`.

    Returns
    -------
    Forecast
        Its ``details`` are `AdaptiveDetails`.

    See Also
    --------
    lswbook.forecast : Calls this by default.
    lswbook.backtest : Compare it with other methods on your series.

    Notes
    -----
    The experts are autoregressions fitted by discounted least squares. Their weights follow a
    variant of the fixed share rule, which caps each loss and so lacks that rule's guarantee.
    :chapter:`combining-forecasters` gives every formula and constant. The constants were tuned on
    the test processes A to M and on real collections, so results on those flatter it.

    References
    ----------
    Herbster and Warmuth (1998), for fixed share.

    Examples
    --------
    >>> import lswbook as lb
    >>> fc = forecast_adaptive(lb.datasets.load("airline"), h=12)
    >>> fc.details.logs, fc.details.periods, fc.details.experts.family[0]
    (True, (12,), 'changes')
    """
    pipeline = Pipeline("adaptive", y, h, MINIMUM_LENGTH, **shared)
    return Adaptive(pipeline, TUNED, period, logs, differences, center).run()


class Adaptive:
    """One forecast by the default method. The arguments are those of `forecast_adaptive`."""

    def __init__(
        self,
        pipeline: Pipeline,
        constants: Constants,
        period: Periods = None,
        logs: bool | Literal["auto"] = "auto",
        differences: Differences = "auto",
        center: bool = True,
    ) -> None:
        self.pipeline, self.constants = pipeline, constants
        pipeline.regresses_first = False  # effects add on the transformed scale
        self.regress: Regress | None = None
        self.differences, self.center = check_differences(differences), check_flag(center, "center")
        if isinstance(logs, str):
            check_choice(logs, "logs", ("auto",))
        self.logs = None if isinstance(logs, str) else check_flag(logs, "logs")
        given = None if period is None else given_periods(period)
        for length in given or ():
            pipeline.use_period(length)
        self.periods = candidate_periods(self.history, given, search=center)
        if self.history.fill_period is None:
            pipeline.fill_by(whole_period(self.periods[:1]))
        self.shortest = round(self.periods[0]) if self.periods else 1
        self.read = max([READ, *(round(MOST_PERIODS * length) for length in self.periods)])
        check_size(
            500 * len(self.periods) * min(self.read, len(self.history)) * runs_for(self.history),
            limits.OPERATIONS,
            "The operations for the seasonal patterns",
            "Give fewer periods.",
        )
        if self.logs and self.history.evidence()[-self.read :].min() <= 0:
            raise InputError(
                "logs=True needs positive values, and the series has some that are not. "
                "Pass logs=False."
            )

    @property
    def history(self) -> History:
        """The series, with any gaps as the pipeline has last filled them."""
        return self.pipeline.history

    def run(self) -> Forecast:
        """Return the forecast."""
        return self.pipeline.run(self._stages, self._fit)

    def _stages(self) -> Iterator[Stage]:
        past = self.history
        yield from (Recent(self.read, past), Stalled(past), Closed(self.periods, past))
        self.counts = Counts(past)
        if self.pipeline.floor.lower == 0 and self.center:
            yield self.counts
        self.transform, self.rescale = Transform(self._power), Rescale(self.center)
        yield self.transform
        for regress in self.pipeline.regression(self.periods, self.transform):
            self.regress = regress
            yield regress
        if self.counts.active:
            # Here a large value among small ones is no outlier, and the law is already chosen.
            self.pipeline.reruns = 0  # and its variance comes from the observed values
            self.seasons = Seasons(self.periods, replace(self.constants, season_clip=1e9))
        else:
            self.seasons = Seasons(self.periods, self.constants)
            yield Tails(self.constants, past)
            yield Outliers(
                self.history, self.seasons.left_out, self.shortest, self.center, self.constants
            )
            yield SeasonalVariance(self.seasons)
        yield from (self.seasons, self.rescale)

    def _power(self, values: Floats) -> float:
        lowest = self.history.values[-len(values) :].min()  # closed seasons included
        if self.logs is not None or self.counts.active or not self.center or lowest < 0:
            return 0.0 if self.logs else 1.0
        whole = [p for p in self.periods if p % 1 == 0 and len(values) >= 3 * p]
        period, floored = round(max([self.shortest, *whole])), self.pipeline.floor.lower is not None
        # A square root implies a floor, so it is offered only under one.
        design, columns = self.pipeline.design, None
        if design is not None and design.names:
            columns = self.pipeline.refill(design.past[:, : len(design.names)])
        return choose_power(values, period, floored, bool(lowest > 0), self.constants, columns)

    def _fit(self, x: Floats, h: int) -> Fit:
        c, counts, patterns = self.constants, self.counts.active, self.seasons.patterns
        steps = tested_steps(len(x), h if self.differences == "auto" and not counts else 1)
        scored = None if self.history.observed is None else self.history.scored(len(x))
        reach = int(steps.max(initial=h))
        pooled = combine(x, reach, self.differences, self.center, counts, c, scored)
        centre, std_err = blend_with_direct(x, pooled.centre, pooled.std_err, steps, c)
        # A series that repeats itself exactly still has its rounding.
        std_err = np.maximum(
            std_err, 1e-12 * np.abs(self.transform.values).max() / self.rescale.scale
        )
        errors = ErrorModel(pooled.psi[:h], pooled.lasting[:h, None]).with_std_err(std_err[:h])

        found = tuple(int(p.period) if p.period % 1 == 0 else p.period for p in patterns)
        testable = [period for period in found if 2 * period <= len(pooled.residuals)]
        self.pipeline.period = max([self.shortest, *testable])
        first_steps = self.rescale.mean + self.rescale.scale * pooled.first_steps
        if self.regress is not None:
            first_steps = first_steps + self.regress.future[0]
        times = self.history.timeline.index
        details = AdaptiveDetails(
            self.transform.power == 0,
            round(found[0]) if found else 1,
            self.differences,
            pooled.weights[0],
            pooled.weights[1],
            self.transform.back(first_steps + sum(pattern.future[0] for pattern in patterns)),
            times if len(times) <= MEMORY else times[-MEMORY:],
            periods=found,
        )
        share = pooled.weights[0, :, -1] @ on_changes(self.differences)
        note = (
            f"Combined {len(first_steps)} simple models by their recent scores. Those that model "
            f"the changes, and not the level, hold {share:.0%} of the weight."
        )
        level = moving_average(x, min(max(details.period, 5), len(x) - 2))
        return Fit(
            Gaussian(centre[:h], errors),
            details,
            pooled.residuals,
            pooled.shocks,
            parts={"level": np.concatenate([level, centre[:h]])},
            notes=(note,),
        )
