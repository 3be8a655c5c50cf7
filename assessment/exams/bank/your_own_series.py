"""Questions on gaps, and on forecasts of many series."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("Filling a gap", "fills", "leakage")
def filling_a_gap_of_two(q: Question, v: Values) -> None:
    start, rise = q.pick(40, 50, 60), q.pick(3, 6, -3)
    v.last = start + np.array([0, q.pick(20, 25), q.pick(32, 38), rise])
    v.ends = start + q.pick(5, 8) + np.array([0, q.pick(9, 12)])
    v.linear, v.line = (np.linspace(x[0], x[-1], 4)[1:3] for x in (v.ends, v.last))
    v.bends = v.last[1:3] - v.line
    v.seasonal = v.linear + v.bends
    v.g, v.block = q.pick(2, 3, 4), q.pick(10, 20)
    v.touched, v.reported = v.g + 1, 1 - v.g / v.block
    q.stem(
        r"""Last year's four quarterly sales were $<<last>>$. This year's first and fourth quarters
        were $<<ends[0]>>$ and $<<ends[1]>>$, and the two between are missing."""
    )
    q.part(
        CALCULATION,
        """Find the linear fill of the gap. Find also the seasonal fill, which adds to it last
        year's departures from the line across the same quarters.""",
        (1, "The linear fill is $<<linear>>$."),
        (2, "Last year's line gives $<<line>>$, so the departures are $<<bends>>$."),
        (1, "The seasonal fill is $<<seasonal>>$."),
    )
    q.part(
        PROOF,
        r"""Another series is a random walk, with independent steps of mean 0 and variance 1. A gap
        of $g$ values is filled linearly. Prove that on the filled series, $g + 1$ of the naive
        one-step forecasts have the mean squared error $1/(g + 1)$. Prove also that no forecast of
        the true walk from its past has a mean squared error below 1.""",
        (
            2,
            """The naive errors are the steps. Each of the $g + 1$ filled steps is the mean of the
            $g + 1$ true ones, and so has mean 0 and variance $1/(g + 1)$.""",
        ),
        (
            3,
            r"""For any function $f$ of the past, $X_t - f = Z_t + (X_{t-1} - f)$. The new step
            $Z_t$ has mean 0 and is independent of the bracket, so the mean square is at least 1.""",
        ),
    )
    q.part(
        CALCULATION,
        """A long stretch of this walk has one gap of <<g>> values in every <<block>>. It is filled
        first, and the naive method is then backtested at every origin. What mean squared error
        will be reported?""",
        (
            2,
            """In each <<block>> steps, the <<touched>> that touch the gap have a total mean square
            of 1, and the others have 1 each.""",
        ),
        (
            1,
            "So the report is $1 - <<g>>/<<block>> = <<reported>>$, which no real forecast achieves.",
        ),
    )
    q.part(
        INTERPRETATION,
        """Which origins may a fair one-step backtest use? Even at those, why will a method that
        takes the filled values for data have intervals that are too short?""",
        (
            2,
            """Those at which the value is observed, so that no fill has seen the future, and the
            outcome is observed too, so that no guess is scored.""",
        ),
        (1, "Filled values are smoother than real ones, so it underestimates the variance."),
    )
