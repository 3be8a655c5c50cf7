"""Questions on the choice between a stationary and a local predictor."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("The two-stage rule", "two-stage-rule", "winners-curse")
def two_stage_rule_by_hand(q: Question, v: Values) -> None:
    v.ps, v.pl, column = q.pick(1, 2), q.pick(1, 2), q.pick(1, 2)
    v.window, v.delta = 40 * column, q.pick(0.05, 0.1)
    # A row for each order from 1, and a column for all the data and for each window.
    v.first = np.array([q.picks(3, 2.2, 2.25, 2.3, 2.4) for _ in range(2)])
    v.second = np.array([q.picks(3, 2.05, 2.1, 2.3) for _ in range(2)])
    v.first[v.ps - 1, 0], v.first[v.pl - 1, column] = 2.1, q.pick(1.7, 1.75, 1.8)
    v.stationary, v.local = q.pick(2.04, 2.16, 2.3, 2.4), 2
    v.second[v.ps - 1, 0], v.second[v.pl - 1, column] = v.stationary, v.local
    v.second[2 - v.pl, 3 - column] = 1.6  # the best on the second set, which is not selected
    v.ratio = v.stationary / v.local
    v.winner = "local" if v.ratio >= 1 + v.delta else "stationary"
    v.K, v.gap = q.pick(3, 4, 5), q.pick(0.2, 0.4)
    v.low, v.high = 2 - v.gap, 2 + v.gap
    v.least = v.low + 2 * v.gap / 2**v.K
    q.stem(r"""Six Yule-Walker predictors have these empirical mean squared errors on two
        successive validation sets, $V_1$ and $V_2$.

        | Set | Order | All the data | Window 40 | Window 80 |
        |---|--:|--:|--:|--:|
        | $V_1$ | 1 | <<first[0]:|>> |
        | $V_1$ | 2 | <<first[1]:|>> |
        | $V_2$ | 1 | <<second[0]:|>> |
        | $V_2$ | 2 | <<second[1]:|>> |""")
    q.part(
        CALCULATION,
        r"""Apply the two-stage rule of Kley, Preuss and Fryzlewicz, with the margin $\delta =
        <<delta>>$. Which predictor makes the forecast?""",
        (
            2,
            """$V_1$ selects the stationary predictor of order <<ps>>, and the local one of order
            <<pl>> with the window <<window>>.""",
        ),
        (1, "On $V_2$, the ratio of their errors is $<<stationary>>/<<local>> = <<ratio>>$."),
        (1, r"The local one needs at least $1 + \delta$, so the <<winner>> one is used."),
    )
    q.part(
        PROOF,
        r"""Empirical errors $L_1, \dots, L_K$ have the expectations $\mu_1, \dots, \mu_K$, and the
        least is $L_{j^*}$. The errors $L'_j$ have the same expectations, and are independent of
        the first set. Prove that $\mathrm{E}L_{j^*} \le \min_j\mu_j \le \mathrm{E}L'_{j^*}$.""",
        (2, r"For each $j$, $L_{j^*} \le L_j$, so $\mathrm{E}L_{j^*} \le \mu_j$."),
        (
            2,
            r"""Given the first set, $j^*$ is fixed, and by independence $L'_{j^*}$ has the
            expectation $\mu_{j^*}$.""",
        ),
        (1, r"That is at least $\min_j\mu_j$, and so is its expectation."),
    )
    q.part(
        CALCULATION,
        r"""Let $K = <<K>>$, and let all the errors of both sets be independent, each being
        $<<low>>$ or $<<high>>$ with equal chances. Find $\mathrm{E}L_{j^*}$ and
        $\mathrm{E}L'_{j^*}$.""",
        (
            2,
            r"""The least is $<<high>>$ only if all are, which has the chance $2^{-<<K>>}$. So
            $\mathrm{E}L_{j^*} = <<least>>$.""",
        ),
        (1, r"Every $\mu_j$ is 2, so $\mathrm{E}L'_{j^*} = 2$."),
    )
    q.part(
        INTERPRETATION,
        """Why would a comparison on $V_1$ alone favour the local side? If the rule chooses the
        stationary side, may we conclude that the series is stationary?""",
        (1, "The local side has more entries, so luck lowers its least error by more."),
        (
            2,
            """No. Under gentle change, the bias of a long fit can cost less than the noise of a
            short one. Accept also that the variance may change, or that the verdict is noisy.""",
        ),
    )


@question("The distance from a tie", "distance-from-tie", "excess-error")
def distance_from_a_tie(q: Question, v: Values) -> None:
    v.phi, v.delta = q.pick(0.6, 0.8), q.pick(0.05, 0.1, 0.15)
    v.weights = np.array([q.pick(0.1, 0.2, 0.3), v.phi - q.pick(0.05, 0.1)])
    v.null = 1 / (1 - v.phi**2)
    v.M = 1 + (v.weights - v.phi) ** 2 * v.null
    v.gaps = np.subtract.outer([v.null, v.M[0]], (1 + v.delta) * np.array([v.null, v.M[1]]))
    v.q = abs(v.gaps).min()
    v.epsilon = v.q / (2 + v.delta)
    q.stem(
        r"""Over the second validation set and the test set, a series behaves as an AR(1) with the
        coefficient $\phi = <<phi>>$ and shocks of variance 1. Without sampling noise, a fit of
        order 1 to all the data would give the weight $<<weights[0]>>$, and a fit to the only
        window on offer would give $<<weights[1]>>$. Each side may also take order 0. The two-stage
        rule forecasts one step ahead, with the margin $\delta = <<delta>>$."""
    )
    q.part(
        CALCULATION,
        "Find the theoretical mean squared errors of order 0, and of the two fits of order 1.",
        (1, r"Order 0 has the error $\gamma(0) = 1/(1 - \phi^2) = <<null>>$."),
        (1, r"The weight $a$ has the error $1 + (a - \phi)^2\gamma(0)$."),
        (2, "That is $<<M[0]>>$ for the stationary fit, and $<<M[1]>>$ for the local one."),
    )
    q.part(
        CALCULATION,
        r"""The distance from a tie, $q(\delta)$, is the least value of $|M_s - (1 +
        \delta)M_\ell|$, where $M_s$ is the theoretical error of any stationary predictor and
        $M_\ell$ that of any local one. Find it.""",
        (
            3,
            """With stationary order 0, the differences are $<<gaps[0]:3>>$ for local orders 0 and
            1. With stationary order 1 they are $<<gaps[1]:3>>$.""",
        ),
        (1, r"So $q(\delta) = <<q:3>>$."),
    )
    q.part(
        PROOF,
        r"""On both sets, every empirical error is within $\varepsilon$ of its theoretical one.
        Prove that if $(2 + \delta)\varepsilon < q(\delta)$, the rule's comparison of any selected
        pair comes out the same on both sets.""",
        (
            1,
            r"The rule asks for the sign of the empirical version of $D = M_s - (1 + \delta)M_\ell$.",
        ),
        (2, r"On either set, that is within $\varepsilon + (1 + \delta)\varepsilon$ of $D$."),
        (1, r"This is less than $q(\delta) \le |D|$, so on both sets it has the sign of $D$."),
    )
    q.part(
        INTERPRETATION,
        r"""How small must $\varepsilon$ be here? Is that likely with 50 targets in each set, if
        the shocks are Gaussian? What does the result guarantee when $\delta = 0$?""",
        (1, r"It must be below $q(\delta)/(2 + \delta) = <<epsilon:3>>$."),
        (
            1,
            r"""Unlikely: a mean of 50 squared errors has a standard deviation of about
            $\sqrt{2/50} = 0.2$, or more.""",
        ),
        (1, "Nothing. The two predictors of order 0 tie, so $q(0) = 0$."),
    )
