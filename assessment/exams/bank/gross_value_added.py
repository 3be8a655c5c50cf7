"""Questions on the case study of gross value added. Their numbers are invented."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)
from assessment.exams.tables import normal_point


@question("From second differences to levels", "undifferencing")
def levels_from_second_differences(q: Question, v: Values) -> None:
    v.phi, v.sigma, v.x = q.pick(-0.4, -0.5, -0.6), q.pick(2, 3, 5), q.pick(-10, -5, 5, 10)
    start, growth = q.pick(200, 300), q.pick(12, 14, 16)
    v.y = np.cumsum([start, growth, growth + v.x])
    v.differences = v.x * v.phi ** np.arange(1, 4)
    v.growth = growth + v.x + v.differences.cumsum()
    v.levels = v.y[-1] + v.growth.cumsum()
    v.weights = np.array([3 + 2 * v.phi + v.phi**2, 2 + v.phi, 1])
    v.std_err = v.sigma * np.linalg.norm(v.weights)
    v.variances = v.sigma**2 * np.cumsum(v.phi ** np.arange(0, 6, 2))
    v.careless = np.sqrt(v.variances @ [9, 4, 1])
    q.stem(r"""An economy's quarterly output is $Y_t$, and $X_t = Y_t - 2Y_{t-1} + Y_{t-2}$. Forecasts
        of $X$ from time $n$ have the errors $e_1, e_2, \dots$, outcome minus forecast. Forecasts of $Y$
        are built from them by the same relation.""")
    q.part(
        PROOF,
        r"Prove that the error in $Y_{n+h}$ is $\sum_{i=1}^h(h + 1 - i)e_i$.",
        (
            2,
            r"""The growth $Y_{n+k} - Y_{n+k-1}$ is the last known growth plus
            $X_{n+1} + \dots + X_{n+k}$, so its error is $e_1 + \dots + e_k$.""",
        ),
        (2, r"Add these over $k = 1, \dots, h$. Each $e_i$ appears $h + 1 - i$ times."),
    )
    q.part(
        CALCULATION,
        r"""Suppose that $X_t = <<phi>>X_{t-1} + Z_t$, for white noise of standard deviation
        $<<sigma>>$. The last three levels are $<<y>>$. Forecast the next three.""",
        (1, "$X_n = <<x>>$, so the forecasts of $X$ are $<<differences>>$."),
        (1, "Those of the growth are $<<growth>>$."),
        (1, "Those of the level are $<<levels:2>>$."),
    )
    q.part(
        CALCULATION,
        """Find the standard error of the third forecast. What would you get by treating $e_1$, $e_2$
        and $e_3$ as uncorrelated, each with its true variance?""",
        (1, r"With $\phi = <<phi>>$, $e_1 = Z_{n+1}$ and $e_i = Z_{n+i} + \phi e_{i-1}$."),
        (2, "$3e_1 + 2e_2 + e_3 = <<weights[0]>>Z_{n+1} + <<weights[1]>>Z_{n+2} + Z_{n+3}$."),
        (1, "The standard error is $<<std_err>>$."),
        (
            1,
            "The variances $<<variances>>$, weighted by 9, 4 and 1, give $<<careless>>$: too much.",
        ),
    )
    q.part(
        INTERPRETATION,
        """One analyst backtests one-step intervals for $X$, and another the matching intervals for
        $Y$. Will they find the same coverage and interval score? And at two steps?""",
        (
            2,
            "At one step, yes: interval and outcome are both shifted by the known $2Y_n - Y_{n-1}$.",
        ),
        (1, "At two steps, no: the errors are $e_2$ and $2e_1 + e_2$."),
    )


@question("Intervals under a growing variance", "growing-variance", "interval-score")
def variance_that_compounds(q: Question, v: Values) -> None:
    v.g, v.windows = q.pick(1.02, 1.03, 1.04), np.array([q.pick(16, 20), q.pick(160, 200)])
    v.ratios = np.sqrt(v.windows * (v.g - 1) / (1 - v.g**-v.windows))
    v.point = normal_point(0.975) / v.ratios[1]
    v.narrow, v.wide = 2, q.pick(4, 5)
    v.outcomes = np.array([1, q.pick(-3, 3), q.pick(-1, 0), q.pick(2.5, -3.5), q.pick(-30, -40)])
    halves = np.array([[v.narrow], [v.wide]])
    v.scores = 2 * halves + 40 * np.maximum(abs(v.outcomes) - halves, 0)
    v.means, v.calm = v.scores.mean(axis=1), v.scores[:, :4].mean(axis=1)
    q.needs("normal")
    q.stem(r"""The one-step errors $e_t$ of a forecaster are Gaussian, with mean zero and variance
        $\sigma^2g^t$, where $g > 1$. She estimates the variance of $e_{n+1}$ by the mean $\hat v$ of
        $e_n^2, \dots, e_{n+1-M}^2$.""")
    q.part(
        PROOF,
        r"""Prove that $r^2 = \operatorname{Var}e_{n+1}/\mathrm E\hat v$ equals
        $M(g - 1)/(1 - g^{-M})$, and that it increases with $M$.""",
        (1, r"$\mathrm E\hat v = \sigma^2g^{n+1}M^{-1}\sum_{k=1}^Mg^{-k}$."),
        (2, "The geometric sum is $(1 - g^{-M})/(g - 1)$, which gives the formula."),
        (1, "$1/r^2$ is the mean of $M$ falling terms, so each further term lowers it."),
    )
    q.part(
        CALCULATION,
        r"""For $g = <<g>>$, find $r$ with $M = <<windows[0]>>$ and with $M = <<windows[1]>>$. Ignoring
        the noise in $\hat v$, write the coverage of the longer window's 95% interval in terms of the
        normal distribution function $\Phi$. Is it above 80%?""",
        (2, "$r$ is $<<ratios[0]>>$ and $<<ratios[1]>>$."),
        (1, r"The coverage is $2\Phi(1.96/r) - 1 = 2\Phi(<<point:3>>) - 1$."),
        (1, "No: 80% would need $1.282$."),
    )
    q.part(
        CALCULATION,
        r"""In five other quarters, method A gives the 95% interval $[-<<narrow>>, <<narrow>>]$ each time,
        and method B gives $[-<<wide>>, <<wide>>]$. The outcomes are $<<outcomes>>$, the last in a
        crisis. Find each method's mean interval score, with and without the crisis.""",
        (1, "The score is the width, plus $2/0.05 = 40$ times the distance by which it misses."),
        (1, "A scores $<<scores[0]>>$, and B $<<scores[1]>>$."),
        (2, "The means are $<<means>>$ with the crisis, and $<<calm>>$ without."),
    )
    q.part(
        INTERPRETATION,
        """A wavelet method scores half as much as a stationary model on a series whose variance
        grows, over fifty quarters that include one crisis. What would you ask for before crediting the
        wavelets? Give three things.""",
        (1, "A simple rival that follows the variance: a short window, an EWMA or GARCH."),
        (1, "The scores without the crisis, since one event can rule a mean."),
        (1, "A measure of the noise in the gap, such as a Diebold-Mariano test."),
    )


@question("The cost of a negative power", "haar-limits", "clipping")
def clipping_a_strong_zigzag(q: Question, v: Values) -> None:
    v.c0, v.rho = q.pick(15, 30, 60), q.pick(-0.6, -0.65, -0.7, -0.8)
    v.c1 = v.rho * v.c0
    v.S = np.array([v.c0 - 4 * v.c1, 2 * v.c0 + 4 * v.c1]) / 3
    v.best, v.claim = v.c0 * (1 - v.rho**2), 0.75 * v.S[0]
    v.true = 1.25 * v.c0 + v.c1
    v.rho2 = v.rho**2
    v.lagged = v.c0 * (1.25 * v.rho + (1 + v.rho2) / 2)
    v.correlation = v.lagged / v.true
    q.stem(r"""The second differences $X_t$ of an economic series follow an AR(1) with mean zero,
        variance $<<c0>>$ and coefficient $<<rho>>$. They are modelled with two Haar scales, for which
        $c(0) = S_1 + S_2$ and $c(1) = -S_1/2 + S_2/4$.""")
    q.part(
        PROOF,
        r"""Prove that if neither power is negative, and $c(0) > 0$, then
        $-\tfrac12 \le c(1)/c(0) \le \tfrac14$.""",
        (
            2,
            r"The ratio is a weighted mean of $-\tfrac12$ and $\tfrac14$, with weights $S_j/c(0)$.",
        ),
    )
    q.part(
        CALCULATION,
        "Find the powers that match the variance of $X_t$ and its autocovariance at lag 1.",
        (1, "$S_1 + S_2 = <<c0>>$ and $-S_1/2 + S_2/4 = <<c1>>$."),
        (2, "$S_1 = <<S[0]>>$ and $S_2 = <<S[1]>>$."),
    )
    q.part(
        CALCULATION,
        """The negative power is set to zero. Find the weight of the forecast of order 1, the mean
        squared error that it claims, and its true mean squared error. Compare with the best possible.""",
        (2, r"The weight is $-\tfrac12$, and the claim is $\tfrac34S_1 = <<claim>>$."),
        (
            2,
            r"""The error $e_{t+1} = X_{t+1} + X_t/2$ has variance
            $\tfrac54\gamma(0) + \gamma(1) = <<true>>$.""",
        ),
        (1, r"The best is $\gamma(0)(1 - \rho(1)^2) = <<best>>$."),
    )
    q.part(
        CALCULATION,
        "Find the correlation between successive errors of the clipped forecast.",
        (
            2,
            r"""Their covariance is
            $\tfrac54\gamma(1) + \tfrac12\gamma(0) + \tfrac12\gamma(2) = <<lagged>>$.""",
        ),
        (1, "The correlation is $<<correlation>>$."),
    )
    q.part(
        INTERPRETATION,
        "Would a check of coverage reveal the fault in the weight? What would?",
        (1, "No. The claim exceeds the true error, so the intervals just look cautious."),
        (1, "The autocorrelations of the standardised errors, or a Ljung-Box test of them."),
    )
