"""Questions on combining forecasters."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("Fixed share and its regret", "fixed-share", "log-score")
def fixed_share_by_hand(q: Question, v: Values) -> None:
    v.alpha = q.pick(0.1, 0.2)
    v.f = np.array([[q.pick(0.3, 0.4, 0.7), 0.1], [q.pick(0.05, 0.1), q.pick(0.4, 0.5, 0.6)]])
    v.w, v.mixture = [np.full(2, 0.5)], []
    for f in v.f:
        v.mixture.append(v.w[-1] @ f)
        v.w.append((1 - v.alpha) * v.w[-1] * f / v.mixture[-1] + v.alpha / 2)
    v.regret = np.log(v.f[0, 0] * v.f[1, 1] / np.prod(v.mixture))
    v.bound = np.log(4 / v.alpha)
    q.stem(r"""Expert $k$ gives the density $f_{k,t}$ to the value that occurs at time $t$. Fixed
        share starts from the prior weights $w^0_k$, forecasts with $f_t = \sum_kw_{k,t}f_{k,t}$,
        and updates by

        $$w_{k,t+1} = (1 - \alpha)\frac{w_{k,t}f_{k,t}}{f_t} + \alpha w^0_k .$$""")
    q.part(
        CALCULATION,
        r"""Two experts have equal priors, and $\alpha = <<alpha>>$. Their densities are $<<f[0]>>$
        at time 1, and $<<f[1]>>$ at time 2. Find $f_1$, $f_2$ and the weights for time 3.""",
        (2, "$f_1 = <<mixture[0]>>$, and the weights for time 2 are $<<w[1]>>$."),
        (2, "$f_2 = <<mixture[1]>>$, and the weights for time 3 are $<<w[2]:3>>$."),
    )
    q.part(
        PROOF,
        r"""A sequence of experts $k_1, \dots, k_n$ is made of $R$ unbroken runs, whose experts are
        $j_1, \dots, j_R$. By considering $W_{k,t} = w_{k,t}f_1\cdots f_{t-1}$, prove that

        $$f_1\cdots f_n \ge w^0_{j_1}\cdots w^0_{j_R}\,\alpha^{R-1}(1 - \alpha)^{n-R}
        f_{k_1,1}\cdots f_{k_n,n} .$$""",
        (
            2,
            r"""$\sum_jW_{j,t}f_{j,t} = f_1\cdots f_t$, so the update gives $W_{k,t+1} = (1 -
            \alpha)W_{k,t}f_{k,t} + \alpha w^0_k\sum_jW_{j,t}f_{j,t}$.""",
        ),
        (
            2,
            r"""No term is negative. So $W_{k_{t+1},t+1}$ is at least $W_{k_t,t}f_{k_t,t}$ times $1
            - \alpha$ if the sequence stays, or times $\alpha w^0_{k_{t+1}}$ if it switches.""",
        ),
        (
            2,
            r"""Start from $W_{k_1,1} = w^0_{j_1}$, stay $n - R$ times, switch $R - 1$ times, and
            end with $f_1\cdots f_n \ge W_{k_n,n}f_{k_n,n}$.""",
        ),
    )
    q.part(
        CALCULATION,
        """For the data of (a), find the regret in total log score against the sequence that uses
        expert 1 and then expert 2, and the bound on it that (b) gives.""",
        (2, r"The regret is $\log\big(f_{1,1}f_{2,2}/(f_1f_2)\big) = <<regret:2>>$."),
        (1, r"With $n = R = 2$, the bound is $2\log2 + \log(1/\alpha) = <<bound:2>>$."),
    )
    q.part(
        INTERPRETATION,
        r"""When does $\alpha = 0$ do badly? Does the bound promise that the forecasts are good?""",
        (1, "When the best expert changes: one that was long poor needs about as long to recover."),
        (1, "No. It compares the mixture with the experts, and they may all be bad."),
    )


@question("Why averaging helps", "ambiguity", "shared-shocks")
def averaging_three_experts(q: Question, v: Values) -> None:
    v.w = np.array(q.pick((0.5, 0.3, 0.2), (0.6, 0.2, 0.2), (0.4, 0.4, 0.2)))
    v.guesses = q.pick(10, 20) + np.array([0, q.pick(2, 4), q.pick(-5, -3, 7)])
    v.x = v.guesses[0] + q.pick(-1, 3, 5)
    v.mean = v.w @ v.guesses
    v.error, v.drawn = (v.x - v.mean) ** 2, v.w @ (v.x - v.guesses) ** 2
    v.disagreement = v.w @ (v.guesses - v.mean) ** 2
    v.variance, v.rho, v.K = q.pick(2, 4, 5), q.pick(0.5, 0.6, 0.8), q.pick(4, 5, 10)
    v.pooled, v.limit = v.variance * (v.rho + (1 - v.rho) / v.K), v.variance * v.rho
    q.stem(
        r"""Expert $k$ forecasts $\hat x_k$. Weights $w_k \ge 0$ add up to 1, and the combined
        forecast is $\hat x = \sum_kw_k\hat x_k$."""
    )
    q.part(
        PROOF,
        r"""Prove that $(x - \hat x)^2 = \sum_kw_k(x - \hat x_k)^2 - \sum_kw_k(\hat x_k - \hat
        x)^2$ for every outcome $x$.""",
        (
            2,
            r"Square $x - \hat x_k = (x - \hat x) - (\hat x_k - \hat x)$, and take the weighted sum.",
        ),
        (2, r"The cross term is a multiple of $\sum_kw_k(\hat x_k - \hat x)$, which is zero."),
    )
    q.part(
        CALCULATION,
        """Three experts forecast $<<guesses>>$, and have the weights $<<w>>$. The outcome is
        $<<x>>$. Find each of the three terms in (a).""",
        (2, r"$\hat x = <<mean>>$, so its squared error is $<<error>>$."),
        (2, "The two sums are $<<drawn>>$ and $<<disagreement>>$."),
    )
    q.part(
        CALCULATION,
        r"""The errors of $K$ experts have mean zero and variance $<<variance>>$, and every two
        have the correlation $<<rho>>$. Find the mean squared error of their plain average for $K =
        <<K>>$, and its limit as $K$ grows.""",
        (
            2,
            r"""The sum of the errors has $K$ variances $\sigma^2$ and $K(K - 1)$ covariances
            $\rho\sigma^2$. So their mean has the variance $\sigma^2(\rho + (1 - \rho)/K)$.""",
        ),
        (2, "That is $<<pooled>>$, and the limit is $<<limit>>$."),
    )
    q.part(
        INTERPRETATION,
        """A colleague concludes from (a) that the combination beats every expert, and that adding
        a wild expert must help, since it raises the disagreement. Answer both claims. What kind
        of expert is worth adding?""",
        (1, "It beats an expert drawn at random with these weights, and may lose to the best."),
        (1, "A wild expert raises the first sum too, and usually by more."),
        (
            1,
            "One that is about as accurate as the rest, with errors little correlated with theirs.",
        ),
    )


@question("Every order from one factor", "all-orders", "cholesky")
def every_order_from_one_factor(q: Question, v: Values) -> None:
    v.L = np.array([[q.pick(4, 5), 0], [q.pick(2, 3, -2), q.pick(2, 4)]])
    v.u, v.v = np.array([q.pick(2, 3), q.pick(1, -1)]), np.array([0.5, q.pick(0.25, -0.5)])
    v.M, v.r, v.x = v.L @ v.L.T, v.L @ v.u, v.L @ v.v
    v.S, v.C = q.pick(20, 24), 10
    v.forecasts, v.least = np.cumsum(v.u * v.v), v.S - np.cumsum(v.u**2)
    v.leverages = np.cumsum(v.v**2)
    v.variances = v.least / v.C * (1 + v.leverages)
    q.stem(r"""An autoregression of order $p$ is fitted by discounted least squares. Its
        coefficients minimise $Q(\mathbf a) = S - 2\mathbf a^\top\mathbf r + \mathbf a^\top
        M\mathbf a$, where $M$ is positive definite. The vector $\mathbf x$ holds the last $p$
        values, newest first. A lower order $m$ uses the first $m$ entries of $\mathbf r$ and
        $\mathbf x$, and the top left block of $M$. Let $M = LL^\top$ with $L$ lower triangular,
        $\mathbf r' = L^{-1}\mathbf r$ and $\mathbf x' = L^{-1}\mathbf x$.""")
    q.part(
        PROOF,
        r"""Prove that for every order $m \le p$ the forecast is $\sum_{j \le m}r'_jx'_j$, and the
        least value of $Q$ is $S - \sum_{j \le m}(r'_j)^2$.""",
        (
            2,
            r"""$Q = S - \|\mathbf r'\|^2 + \|L^\top\mathbf a - \mathbf r'\|^2$, which is
            least where $L^\top\mathbf a = \mathbf r'$. Accept the normal equations.""",
        ),
        (
            1,
            r"The forecast is $\mathbf x^\top\mathbf a = \sum_jr'_jx'_j$. That settles $m = p$.",
        ),
        (
            2,
            r"""As $L$ is lower triangular, its top left block is the factor of that of $M$, and
            the first $m$ entries of $\mathbf r'$ and $\mathbf x'$ depend on nothing outside it.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""Let $M = <<M>>$, $\mathbf r = (<<r>>)$ and $\mathbf x = (<<x>>)$. Find the forecasts
        of orders 1 and 2.""",
        (1, "$L = <<L>>$."),
        (2, r"Forward substitution gives $\mathbf r' = (<<u>>)$ and $\mathbf x' = (<<v>>)$."),
        (1, "The forecasts are $<<forecasts>>$."),
    )
    q.part(
        CALCULATION,
        r"""The error variance is taken to be $\min Q/C$ times one plus the leverage $\mathbf
        x^\top M^{-1}\mathbf x$. Find it for both orders, if $S = <<S>>$ and $C = <<C>>$.""",
        (
            2,
            r"""The least values are $<<least>>$. The leverages, $\sum_{j \le m}(x'_j)^2$, are
            $<<leverages>>$.""",
        ),
        (1, "The variances are $<<variances>>$."),
    )
    q.part(
        INTERPRETATION,
        r"""Why would $\min Q$ be a poor basis for weighting the orders? What is a better one?""",
        (2, "It never rises with the order, since it is measured on the data that made the fit."),
        (1, "The log score of each order's past forecasts, made before their outcomes were seen."),
    )
