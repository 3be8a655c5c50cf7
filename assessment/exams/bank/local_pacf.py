"""Questions on local partial autocorrelation."""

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


@question("A weight and a partial correlation", "weight-and-partial")
def weight_and_partial(q: Question, v: Values) -> None:
    v.G, v.F = q.pick((1, 4), (1, 9), (4, 9), (4, 16))
    v.partial = q.pick(0.5, -0.5)
    v.middle, v.back, v.ahead = q.pick(4, 8), q.pick(0.5, -0.5), q.pick(0.5, 1.5)
    v.cross = v.partial * np.sqrt(v.F * v.G)
    slopes = np.array([v.back, 1, v.ahead])
    left = np.array([[v.G, 0, v.cross], [0, 0, 0], [v.cross, 0, v.F]])
    v.cov = v.middle * np.outer(slopes, slopes) + left
    v.weight = v.cross / v.G
    v.near, v.error = v.ahead - v.weight * v.back, v.F * (1 - v.partial**2)
    q.stem(r"""Let $F$ and $G$ be the errors of the best linear predictors of $X_3$ and of $X_1$ from
        $X_2$. The three values have mean zero, and covariance matrix

        $$<<cov>>.$$""")
    q.part(
        PROOF,
        r"""For any positive definite covariance matrix, prove that the weight of $X_1$ in the best linear
        predictor of $X_3$ from $X_1$ and $X_2$ is $r = \operatorname{Cov}(F, G)/\operatorname{Var}G$.""",
        (
            1,
            "$F - rG$ is uncorrelated with $X_2$, as $F$ and $G$ are, and with $G$, by the choice of $r$.",
        ),
        (1, "So it is uncorrelated with $X_1$, which is $G$ plus a multiple of $X_2$."),
        (
            1,
            "It is $X_3$ less a combination of $X_1$ and $X_2$, and so is the best predictor's error.",
        ),
        (1, "In that predictor $X_1$ appears only through $rG$."),
    )
    q.part(
        CALCULATION,
        "Find the partial correlation of $X_1$ and $X_3$.",
        (2, "The weights on $X_2$ are $<<ahead>>$ for $X_3$, and $<<back>>$ for $X_1$."),
        (
            2,
            r"""$\operatorname{Var}F = <<F>>$, $\operatorname{Var}G = <<G>>$ and
            $\operatorname{Cov}(F, G) = <<cross>>$.""",
        ),
        (1, "The partial correlation is $<<partial>>$."),
    )
    q.part(
        CALCULATION,
        "Hence find the best linear predictor of $X_3$ from both values, and its mean squared error.",
        (1, "$r = <<weight>>$."),
        (
            1,
            """The predictor is $<<ahead>>X_2 + rG$, with weights $<<weight>>$ on $X_1$ and $<<near>>$
            on $X_2$.""",
        ),
        (1, r"The error is $\operatorname{Var}F - r^2\operatorname{Var}G = <<error>>$."),
    )
    q.part(
        INTERPRETATION,
        """Why do the weight and the partial correlation differ here? Why are they close for a long LSW
        series? Does it matter which we use to ask whether $X_1$ is needed?""",
        (
            1,
            "The forward and backward errors have unequal variances, which stationarity would forbid.",
        ),
        (
            1,
            "Three successive values have covariances within $O(1/T)$ of those of a stationary process.",
        ),
        (1, "No: they vanish together."),
    )


@question("The frozen PACF", "frozen-pacf", "frozen-definite")
def frozen_pacf_of_two_scales(q: Question, v: Values) -> None:
    v.a, v.b, v.z = q.pick(16, 48, 64), q.pick(16, 64, 96), q.pick(0.25, 0.5, 0.75)
    v.S = np.array([v.a * (1 - v.z) ** 2, v.b * v.z**2])
    v.c = v.S @ np.array([[1, -0.5, 0], [1, 0.25, -0.5]])
    v.rho = v.c[1:] / v.c[0]
    v.second = (v.rho[1] - v.rho[0] ** 2) / (1 - v.rho[0] ** 2)
    v.N = int((1.96 / v.second) ** 2) + 1
    q.needs("normal")
    q.stem(r"""A Haar LSW process has two scales, with $S_1(z) = <<a>>(1 - z)^2$ and $S_2(z) = <<b>>z^2$.
        At lags 0, 1 and 2, $\Psi_1$ is $1, -\tfrac12, 0$ and $\Psi_2$ is $1, \tfrac14, -\tfrac12$.""")
    q.part(
        PROOF,
        r"""For any LSW process with $S_j(z) > 0$ for some $j$, prove that the $n \times n$ matrix
        $\Gamma$ with entries $c(z, s - t)$ is positive definite.""",
        (1, r"$\mathbf u^\top\Gamma\mathbf u = \sum_j S_j(z)\sum_{s,t}u_su_t\Psi_j(s - t)$."),
        (1, r"The inner sum is $\|\mathbf u * \psi_j\|^2$, the squared length of a convolution."),
        (
            2,
            r"""For $\mathbf u \ne \mathbf 0$ the convolution is not zero: its first non-zero entry is
            the product of theirs. So no term is negative, and one is positive.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find the PACF at lags 1 and 2 of the process frozen at $z = <<z>>$.",
        (2, r"The spectrum is $<<S>>$, so $c(z, \tau)$ is $<<c>>$ at lags 0 to 2."),
        (1, r"$\alpha_z(1) = \rho(1) = <<rho[0]>>$."),
        (2, r"$\alpha_z(2) = (\rho(2) - \rho(1)^2)/(1 - \rho(1)^2) = <<second>>$."),
    )
    q.part(
        BOOKWORK,
        "Define the windowed estimator of the local PACF, and the local order that it gives.",
        (1, "It is the sample PACF of the $N$ values centred on time $zT$, about their own mean."),
        (
            1,
            r"The order is the largest lag searched whose estimate is outside $\pm1.96/\sqrt N$, or 0.",
        ),
    )
    q.part(
        CALCULATION,
        r"How long must the window be for $\alpha_z(2)$ to lie outside the 95% band?",
        (2, r"$N > (1.96/\alpha_z(2))^2$, so at least about $<<N>>$."),
    )
    q.part(
        INTERPRETATION,
        "Why not take a far longer window? Give one reason about bias, and one about the order.",
        (1, "It mixes times whose correlations differ, and the band ignores that bias."),
        (
            1,
            "The frozen process is a moving average, whose PACF never cuts off, so the order would grow.",
        ),
    )


@question("A burst in the window", "local-order", "effective-window")
def burst_in_the_window(q: Question, v: Values) -> None:
    v.N, v.burst, v.factor = q.pick(100, 120, 144), q.pick(10, 16, 20), q.pick(3, 4)
    v.pacf = np.array([q.pick(0.58, -0.62, 0.66), q.pick(0.11, -0.09), 0.05, 0.04, -0.07])
    v.order = q.pick(3, 4)
    v.pacf[v.order - 1] = q.pick(0.22, -0.24)
    v.band = 1.96 / np.sqrt(v.N)
    v.sums = v.N - v.burst + v.burst * v.factor ** np.array([2, 4])
    v.effective = v.sums[0] ** 2 / v.sums[1]
    v.wide, v.chance = 1.96 / np.sqrt(v.effective), 1 - 0.95**4
    q.needs("normal")
    q.stem(
        r"The sample PACF of the last $N = <<N>>$ values of a series is $<<pacf>>$ at lags 1 to 5."
    )
    q.part(
        CALCULATION,
        """Find the local order, using the 95% band. If the series were a Gaussian AR(1), about how often
        would this search give an order above 1?""",
        (2, r"The band is $\pm<<band>>$. The largest lag outside it is <<order>>."),
        (
            2,
            r"The four idle lags are nearly independent, so the chance is $1 - 0.95^4 = <<chance:2>>$.",
        ),
    )
    q.part(
        PROOF,
        r"""Let $X_1, \dots, X_N$ be independent, with mean zero and standard deviations $\sigma_t$ that
        mostly vary little from one step to the next. Show that $\sum_tX_tX_{t+1}/\sum_tX_t^2$ has variance
        about $1/N_{\text{eff}}$, where $N_{\text{eff}} = (\sum_t\sigma_t^2)^2/\sum_t\sigma_t^4$. Prove
        that $N_{\text{eff}} \le N$.""",
        (
            1,
            "The products have mean zero, and are uncorrelated: any two leave a lone factor of mean zero.",
        ),
        (
            1,
            r"So the numerator has variance $\sum_t\sigma_t^2\sigma_{t+1}^2 \approx \sum_t\sigma_t^4$.",
        ),
        (1, r"The denominator is near its mean, $\sum_t\sigma_t^2$."),
        (
            2,
            r"By the Cauchy-Schwarz inequality, $(\sum_t 1 \cdot \sigma_t^2)^2 \le N\sum_t\sigma_t^4$.",
        ),
    )
    q.part(
        CALCULATION,
        r"""In the last <<burst>> values the standard deviation was <<factor>> times as large as before.
        Find $N_{\text{eff}}$, and the order that it gives when used for the band at every lag.""",
        (2, r"$N_{\text{eff}} = <<sums[0]>>^2/<<sums[1]>> = <<effective:1>>$."),
        (2, r"The band is $\pm<<wide:2>>$. Only lag 1 lies outside it, so the order is 1."),
    )
    q.part(
        INTERPRETATION,
        """The estimate at lag 1, plotted against time, later shows a flat stretch as long as the window,
        with abrupt ends. Is that a regime?""",
        (1, "Probably not: the same few large values dominate every window that holds them."),
        (
            1,
            "Look at the variance, and try another window: the stretch will change its length to match.",
        ),
    )
