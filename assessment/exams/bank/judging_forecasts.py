"""Questions on judging forecasts."""

import numpy as np

from assessment.exams.question import (
    BOOKWORK,
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)
from assessment.exams.tables import chi_squared_point


@question("The interval score", "interval-score", "proper-quantiles")
def two_interval_forecasters(q: Question, v: Values) -> None:
    v.level = q.pick(80, 90)
    v.rate = 200 / (100 - v.level)
    v.centre = np.array([20, 22, 21, 24, 23]) + q.pick(0, 10, 30)
    v.e = np.array([q.pick(1, -1), q.pick(3, 4), 0, q.pick(-7, -6, 8), q.pick(1, -1)])
    v.x, v.half = v.centre + v.e, (2, q.pick(9, 10, 12))
    v.misses = np.maximum(abs(v.e) - v.half[0], 0)[[1, 3]]
    v.scores = 2 * v.half[0] + v.rate * v.misses.sum() / 5, 2 * v.half[1]
    v.verdict = ["Bea is better", "They tie", "Ann is better"][
        1 + int(np.sign(v.scores[1] - v.scores[0]))
    ]
    v.spread = 100 * np.sqrt(v.level / 100 * (1 - v.level / 100) / 5)
    q.stem(r"""Ann and Bea make the same point forecasts. For <<level>>% intervals, Ann adds $\pm
        <<half[0]>>$ and Bea $\pm <<half[1]>>$.

        | Time | 1 | 2 | 3 | 4 | 5 |
        |---|--:|--:|--:|--:|--:|
        | Forecast | <<centre:|>> |
        | Outcome | <<x:|>> |""")
    q.part(
        BOOKWORK,
        r"""Define the interval score of $[l, u]$ at nominal coverage $1 - \alpha$, and say what
        it means for a score to be proper.""",
        (
            2,
            r"For the outcome $x$ it is $(u - l) + \frac2\alpha(l - x)_+ + \frac2\alpha(x - u)_+$.",
        ),
        (1, "No report has a smaller expected score than the truthful one."),
    )
    q.part(
        CALCULATION,
        "Find each forecaster's coverage and mean interval score. Who is better on this score?",
        (1, "Ann covers 60%, and Bea 100%."),
        (
            3,
            r"""The fine is $<<rate>>$ a unit, and Ann misses by $<<misses[0]>>$ and
            $<<misses[1]>>$. She scores $4 + <<rate>>(<<misses[0]>> + <<misses[1]>>)/5 =
            <<scores[0]>>$.""",
        ),
        (1, "Bea pays only for width, and scores $<<scores[1]>>$. <<verdict>>."),
    )
    q.part(
        PROOF,
        r"""The outcome $X$ has a finite mean and a continuous, strictly increasing distribution
        function $F$. Prove that the expected score is least over $u$ where $F(u) = 1 - \alpha/2$.""",
        (1, r"The terms in $u$ have the expectation $k(u) = u + \frac2\alpha\mathrm{E}(X - u)_+$."),
        (
            2,
            r"""$\mathrm{E}(X - u)_+ = \int_u^\infty(1 - F(y))\,dy$, so $k'(u) = 1 -
            \frac2\alpha(1 - F(u))$.""",
        ),
        (1, r"This increases, and passes through zero where $F(u) = 1 - \alpha/2$."),
    )
    q.part(
        INTERPRETATION,
        """How much does coverage over five forecasts tell us? Why is coverage alone a poor judge
        even over many?""",
        (
            2,
            r"""Little. An ideal forecaster's hits are binomial, so her coverage has the standard
            deviation $\sqrt{\alpha(1 - \alpha)/5}$, or <<spread:0>> percentage points.""",
        ),
        (1, "It ignores the widths, the sizes of the misses and their timing."),
    )


@question("Is the win luck?", "diebold-mariano", "leakage")
def diebold_mariano_two_steps(q: Question, v: Values) -> None:
    v.m, v.g0 = q.pick(50, 100), q.pick(4, 9, 16)
    v.g1 = v.g0 * q.pick(0.4, 0.45, 0.5)
    v.mean = -round(np.sqrt(v.g0 / v.m) * q.pick(2.2, 2.4, 3.5), 2)
    v.long_run = v.g0 + 2 * v.g1
    v.statistic, v.naive = v.mean / np.sqrt(v.long_run / v.m), v.mean / np.sqrt(v.g0 / v.m)
    v.verdict = "A is significantly better" if abs(v.statistic) > 1.96 else "the gap could be luck"
    q.needs("normal")
    q.stem(
        r"""Methods A and B forecast two steps ahead from each of $m = <<m>>$ successive origins.
        Let $d_t$ be A's squared error minus B's. Its sample mean is $\bar d = <<mean>>$, and its
        sample autocovariances are $<<g0>>$ at lag 0 and $<<g1>>$ at lag 1."""
    )
    q.part(
        BOOKWORK,
        """Describe the rolling-origin backtest that gives such errors. Why should $d_t$ be
        correlated at lag 1?""",
        (
            2,
            """At each origin the method gets the past alone and makes all its choices afresh. Its
            forecast is compared with the value two steps later.""",
        ),
        (1, "Two-step errors from neighbouring origins share a shock."),
    )
    q.part(
        PROOF,
        r"""Suppose that $d_t$ is stationary and uncorrelated beyond lag 1. Show that
        $m\operatorname{Var}\bar d \to \gamma_d(0) + 2\gamma_d(1)$.""",
        (
            2,
            r"""Of the $m^2$ covariances in the variance of the sum, $m$ are $\gamma_d(0)$, $2(m -
            1)$ are $\gamma_d(1)$, and the rest are zero.""",
        ),
        (1, r"So $m\operatorname{Var}\bar d = \gamma_d(0) + 2(1 - 1/m)\gamma_d(1)$."),
    )
    q.part(
        CALCULATION,
        """Carry out a two-sided Diebold-Mariano test at 5%, with no correction for small samples.
        What would a test that ignored the correlation have found?""",
        (1, r"$\hat V = <<g0>> + 2 \times <<g1>> = <<long_run>>$."),
        (3, r"$\bar d\big/\sqrt{\hat V/m} = <<statistic:2>>$. Against $\pm1.96$, <<verdict>>."),
        (
            2,
            r"""With $<<g0>>$ for $\hat V$ the statistic is $<<naive:2>>$, which is significant
            and overstates the evidence.""",
        ),
    )
    q.part(
        INTERPRETATION,
        """You learn that A worked on a series from which a trend, fitted to the whole record, had
        been removed. What is wrong, and how would you test a program for this fault?""",
        (
            2,
            """Later values shaped the trend, so they leak into A's forecasts and flatter them.
            The trend must be fitted afresh at each origin.""",
        ),
        (
            1,
            """Change the last raw values, run everything again, and check that no earlier
            forecast moves.""",
        ),
    )


@question("Scoring a distribution", "pinball", "crps", "proper-quantiles")
def scores_of_a_discrete_forecast(q: Question, v: Values) -> None:
    v.values = np.cumsum([q.pick(0, 1, 2), q.pick(1, 2), q.pick(3, 4)])
    v.chances = np.array(q.pick((0.2, 0.5, 0.3), (0.5, 0.3, 0.2), (0.4, 0.4, 0.2), (0.3, 0.4, 0.3)))
    v.x, v.p = v.values[1] + q.pick(1, 2), q.pick(0.6, 0.9)
    v.cdf = np.cumsum(v.chances)
    v.quantile = v.values[np.argmax(v.cdf >= v.p)]
    v.loss = max(v.p * (v.x - v.quantile), (1 - v.p) * (v.quantile - v.x))
    v.gaps = np.array([v.cdf[0], v.cdf[1], 1 - v.cdf[1]])
    v.lengths = np.diff([*v.values[:2], v.x, v.values[2]])
    v.crps = v.lengths @ v.gaps**2
    q.stem(r"""A forecaster gives this distribution $F$ to tomorrow's number of orders. The
        outcome is <<x>>.

        | Orders | <<values:|>> |
        |---|--:|--:|--:|
        | Probability | <<chances:|>> |""")
    q.part(
        CALCULATION,
        "Find her quantile at $p = <<p>>$, and its pinball loss.",
        (
            1,
            r"$F$ takes the values $<<cdf>>$. The least $c$ with $F(c) \ge <<p>>$ is $<<quantile>>$.",
        ),
        (2, "The loss is $p(x - c)_+ + (1 - p)(c - x)_+ = <<loss>>$."),
    )
    q.part(
        CALCULATION,
        "Find the continuous ranked probability score (CRPS) of her forecast.",
        (
            1,
            "It is the integral of the squared gap between $F$ and a step from 0 to 1 at the outcome.",
        ),
        (2, "The gap is $<<gaps>>$ on intervals of lengths $<<lengths>>$."),
        (1, "The score is $<<crps>>$."),
    )
    q.part(
        PROOF,
        """Let the outcome have the distribution function $G$, and let $F$ and $G$ have finite
        means. Prove that reporting $F$ has an expected CRPS at least as large as reporting $G$.""",
        (1, "At each $y$, the step is 1 with probability $G(y)$, and otherwise 0."),
        (2, "Its mean squared distance from $F(y)$ is $(F(y) - G(y))^2 + G(y)(1 - G(y))$."),
        (
            2,
            r"""Integrate over $y$. The second term has a finite integral that is free of $F$, so
            the excess is $\int(F - G)^2\,dy \ge 0$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        """Why would the log score be of little use here? A warehouse cares only about very large
        orders: which score should it use, and why?""",
        (
            1,
            """She gave the outcome no probability, so the log score is infinite, however near she
            came. Accept that her forecast has no density.""",
        ),
        (
            2,
            """The pinball loss at a high $p$. The CRPS listens mostly to the middle of a
            distribution, and barely punishes a wrong tail.""",
        ),
    )


@question("Counting breaches", "pit", "kupiec")
def breaches_of_a_quantile(q: Question, v: Values) -> None:
    v.m, v.p = q.pick((200, 0.05), (400, 0.05), (1000, 0.01), (500, 0.02))
    v.due = v.m * v.p
    v.k = round(v.due) + q.pick(3, 5, 12, 14)
    v.terms = 2 * v.k * np.log(v.k / v.due), 2 * (v.m - v.k) * np.log((v.m - v.k) / (v.m - v.due))
    v.statistic, v.spread = sum(v.terms), np.sqrt(v.due * (1 - v.p))
    v.verdict = "rejected" if v.statistic > chi_squared_point(0.95, 1) else "not rejected"
    q.needs("chi-squared")
    q.stem(
        r"""Each day a forecaster gives the next return $X_t$ a distribution function $F_t$, which
        is continuous and strictly increasing. In <<m>> days, the return fell below her quantile
        at $p = <<p>>$ on <<k>> days."""
    )
    q.part(
        PROOF,
        """Suppose that each $F_t$ is the true distribution of $X_t$ given the past. Prove that
        the values $R_t = F_t(X_t)$ are independent and uniform on $(0, 1)$.""",
        (2, r"Given the past, $F_t$ is fixed, and $P(R_t \le u) = P(X_t \le F_t^{-1}(u)) = u$."),
        (
            2,
            """This does not depend on the past, so $R_t$ is uniform and independent of it. The
            earlier $R$'s are functions of that past.""",
        ),
    )
    q.part(
        CALCULATION,
        """What would the distribution of the number of breaches then be? Give its mean and
        standard deviation.""",
        (
            1,
            """A breach is the event $R_t < p$, so the number is binomial with parameters <<m>>
            and <<p>>.""",
        ),
        (2, r"Its mean is $<<due>>$, and its standard deviation $\sqrt{mp(1 - p)} = <<spread>>$."),
    )
    q.part(
        CALCULATION,
        "Carry out Kupiec's likelihood ratio test at 5%.",
        (
            2,
            r"""$\text{LR} = 2k\log\frac{k}{mp} + 2(m - k)\log\frac{m - k}{m - mp}$, for $k$
            breaches in $m$ days.""",
        ),
        (2, "The terms are $<<terms:2>>$, and the statistic is $<<statistic:2>>$."),
        (1, r"The critical value of $\chi^2_1$ is 3.84, so her quantiles are <<verdict>>."),
    )
    q.part(
        INTERPRETATION,
        """A histogram of her $R_t$ is shaped like a U. What does that say? What fault would both
        it and the test miss?""",
        (2, "Too many outcomes land in both tails, so her distributions are too narrow."),
        (1, "Breaches that come in clusters, since both ignore the order in time."),
    )
