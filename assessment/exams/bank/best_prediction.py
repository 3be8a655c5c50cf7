"""Questions on best prediction and best linear prediction."""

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


@question("The prediction equations", "prediction-equations")
def prediction_from_two_values(q: Question, v: Values) -> None:
    v.g = q.pick((10, 6, 2), (10, 6, 1), (5, 3, 1), (6, 4, 1), (6, -4, 2), (9, 6, 2), (9, -6, 3))
    v.mu = q.pick(20, 30, 50)
    v.d = q.pick(-3, -2, 2), q.pick(1, 3, 4)
    v.x = np.add(v.mu, v.d)
    g0, g1, g2 = v.g
    v.a = np.array([g1 * (g0 - g2), g0 * g2 - g1**2]) / (g0**2 - g1**2)
    v.forecast = v.mu + v.a[0] * v.d[1] + v.a[1] * v.d[0]
    v.v2 = g0 - v.a[0] * g1 - v.a[1] * g2
    v.ends = v.forecast + 1.96 * np.sqrt(v.v2) * np.array([-1, 1])
    q.needs("normal")
    q.stem(r"""A stationary series has mean $<<mu>>$ and autocovariances $\gamma(0) = <<g[0]>>$,
        $\gamma(1) = <<g[1]>>$ and $\gamma(2) = <<g[2]>>$. You observe $X_1 = <<x[0]>>$ and
        $X_2 = <<x[1]>>$.""")
    q.part(
        PROOF,
        r"""For any process with mean zero, suppose that $X_{n+1} - \mathbf a_n^\top\mathbf X_n$ is
        uncorrelated with each of $X_1, \dots, X_n$. Prove that no other weights give a smaller mean
        squared error.""",
        (
            1,
            r"""Write other weights as $\mathbf a_n + \mathbf d$. Their error is
            $e - \mathbf d^\top\mathbf X_n$, where $e$ is the error of $\mathbf a_n$.""",
        ),
        (
            2,
            r"""By hypothesis $\mathrm{E}[e\,\mathbf d^\top\mathbf X_n] = 0$, so the mean square is
            $\mathrm{E}e^2 + \mathrm{E}(\mathbf d^\top\mathbf X_n)^2$.""",
        ),
        (1, "The second term is never negative."),
    )
    q.part(
        CALCULATION,
        "Find the best linear prediction of $X_3$, and its mean squared error.",
        (
            2,
            r"""The equations are $<<g[0]>>a_{21} <<g[1]:+>>a_{22} = <<g[1]>>$ and
            $<<g[1]>>a_{21} + <<g[0]>>a_{22} = <<g[2]>>$.""",
        ),
        (1, r"So $a_{21} = <<a[0]>>$ and $a_{22} = <<a[1]>>$."),
        (
            2,
            r"""Centre the data, and put the newest first:
            $\hat X_3 = <<mu>> <<a[0]:+>> \times <<d[1]:()>> <<a[1]:+>> \times <<d[0]:()>>
            = <<forecast>>$.""",
        ),
        (1, r"$v_2 = \gamma(0) - a_{21}\gamma(1) - a_{22}\gamma(2) = <<v2>>$."),
    )
    q.part(
        CALCULATION,
        "Give a 95% prediction interval for $X_3$, if the series is Gaussian.",
        (2, r"$<<forecast>> \pm 1.96\sqrt{<<v2>>} = (<<ends:2>>)$."),
    )
    q.part(
        INTERPRETATION,
        "Which of your answers survive if the series is not Gaussian, and what may be lost?",
        (1, "The weights and $v_2$ use only covariances, so they stand."),
        (1, "A function of the past that is not linear may now predict better."),
        (1, "The interval need not cover 95%, and its coverage may depend on the values seen."),
    )


@question("Best and best linear", "conditional-expectation")
def quadratic_dependence(q: Question, v: Values) -> None:
    v.b, v.c, v.s = q.pick(0.5, 0.8, 1.5, 2), q.pick(0.5, 1.5, 2), q.pick(1, 2, 3)
    v.x = q.pick(-2, 2, 3)
    v.best, v.linear = v.b * v.x + v.c * (v.x**2 - 1), v.b * v.x
    v.v1 = 2 * v.c**2 + v.s
    q.stem(r"""Let $X_1 \sim N(0, 1)$ and $X_2 = <<b>>X_1 + <<c>>(X_1^2 - 1) + Z$, where
        $Z \sim N(0, <<s>>)$ is independent of $X_1$. You may use $\mathrm{E}X_1^4 = 3$.""")
    q.part(
        PROOF,
        r"""Prove that, for any variables with finite variances, $m = \mathrm{E}(X_2 \mid X_1)$ has the
        least mean squared error of all predictors $g = g(X_1)$.""",
        (1, r"Split the error as $X_2 - g = (X_2 - m) + (m - g)$."),
        (
            2,
            r"""Since $m - g$ is a function of $X_1$, the cross term is
            $\mathrm{E}[(m - g)\,\mathrm{E}(X_2 - m \mid X_1)] = 0$.""",
        ),
        (
            1,
            r"""So $\operatorname{MSPE}(g) = \mathrm{E}(X_2 - m)^2 + \mathrm{E}(m - g)^2$, which is
            least at $g = m$.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find the best prediction of $X_2$ when $X_1 = <<x>>$, and the best predictor's MSPE.",
        (2, r"$m = <<b>>X_1 + <<c>>(X_1^2 - 1)$, which is $<<best>>$ here."),
        (1, r"Its error is $Z$, so the MSPE is $<<s>>$."),
    )
    q.part(
        CALCULATION,
        "Do the same for the best linear predictor.",
        (
            2,
            r"""Both means are zero and $\mathrm{E}X_1^3 = 0$, so
            $a_{11} = \mathrm{E}X_1X_2 / \mathrm{E}X_1^2 = <<b>>$.""",
        ),
        (1, r"The prediction is $<<linear>>$."),
        (
            2,
            r"""The error is $<<c>>(X_1^2 - 1) + Z$ and $\operatorname{Var}X_1^2 = 2$, so
            $v_1 = 2 \times <<c>>^2 + <<s>> = <<v1>>$.""",
        ),
    )
    q.part(
        BOOKWORK,
        """Name a family of processes for which the two predictors agree. Why is this pair not in it,
        and what plot of many such pairs would show that?""",
        (1, "Gaussian processes with mean zero."),
        (1, "$X_1$ is normal, but the pair is not jointly normal: its conditional mean is curved."),
        (1, "A scatter plot of $X_2$ against $X_1$ would show a parabola."),
    )


@question("Gaussian conditioning", "gaussian-conditioning")
def conditioning_without_stationarity(q: Question, v: Values) -> None:
    v.s = np.array([q.pick(2, 4), 5, q.pick(8, 10)])
    v.r = q.pick(0.6, 0.8, -0.6, -0.8)
    v.cov = np.outer(v.s, v.s) * v.r ** abs(np.subtract.outer(range(3), range(3)))
    v.mu = np.array([10, 12, 14]) + q.pick(0, 10, 30)
    v.x = v.mu[0] + q.pick(-3, 2, 3)
    v.slope = v.cov[0, 1:] / v.cov[0, 0]
    v.mean = v.mu[1:] + v.slope * (v.x - v.mu[0])
    v.left = v.cov[1:, 1:] - np.outer(v.slope, v.cov[0, 1:])
    v.change, v.spread = v.mean[1] - v.mean[0], np.trace(v.left) - 2 * v.left[0, 1]
    v.ends = v.change + 1.645 * np.sqrt(v.spread) * np.array([-1, 1])
    q.needs("normal")
    q.stem(r"""The values $X_1, X_2, X_3$ are jointly normal, with means $<<mu>>$ and covariance matrix

        $$<<cov>>.$$""")
    q.part(
        PROOF,
        r"""Let $U$ and $V$ be jointly normal with mean zero, and let $b = \operatorname{Cov}(U,
        V)/\operatorname{Var}V$. By considering $R = U - bV$, find the distribution of $U$ given
        $V$.""",
        (1, r"$\operatorname{Cov}(R, V) = \operatorname{Cov}(U, V) - b\operatorname{Var}V = 0$."),
        (1, "$R$ and $V$ are jointly normal, so being uncorrelated they are independent."),
        (
            2,
            r"""Given $V$, then, $U = bV + R$ is normal with mean $bV$ and variance
            $\operatorname{Var}R = \operatorname{Var}U - b^2\operatorname{Var}V$.""",
        ),
    )
    q.part(
        CALCULATION,
        "You observe $X_1 = <<x>>$. Find the conditional mean and covariance matrix of $(X_2, X_3)$.",
        (
            1,
            r"The coefficients $\Sigma_{12}\Sigma_{22}^{-1}$ on $X_1 - <<mu[0]>>$ are $<<slope>>$.",
        ),
        (2, "The conditional means are $<<mean>>$."),
        (2, r"$\Sigma_{11} - \Sigma_{12}\Sigma_{22}^{-1}\Sigma_{21} = <<left>>$."),
    )
    q.part(
        CALCULATION,
        "Hence give a 90% prediction interval for the change $X_3 - X_2$.",
        (1, "Its mean is $<<change>>$."),
        (
            2,
            r"""Its variance is $<<left[0][0]>> + <<left[1][1]>> - 2 \times <<left[0][1]:()>> =
            <<spread>>$.""",
        ),
        (1, r"The interval is $<<change>> \pm 1.645\sqrt{<<spread>>} = (<<ends:2>>)$."),
    )
    q.part(
        INTERPRETATION,
        """This process is not stationary. Why did that not matter here, and why does it matter in
        practice?""",
        (1, "Prediction needs only the means and covariances, which were given."),
        (
            1,
            "In practice they must be estimated from one path, which needs them to repeat over time.",
        ),
    )


@question("A singular covariance matrix", "singular-covariance")
def level_and_zigzag(q: Question, v: Values) -> None:
    v.a, v.b = q.pick((3, 1), (4, 1), (3, 2), (1, 4), (7, 3), (2, 6), (9, 1))
    v.x = q.pick(2, 4, 5, -3)
    v.even, v.odd = v.a + v.b, v.a - v.b
    v.weight = v.odd / v.even
    v.forecast, v.v1 = v.weight * v.x, v.even * (1 - v.weight**2)
    q.stem(
        r"""Let $X_t = L + (-1)^tC$, where $L$ and $C$ are uncorrelated, with mean zero and
        variances $<<a>>$ and $<<b>>$. Write $\Gamma_n$ for the covariance matrix of $n$
        successive values."""
    )
    q.part(
        CALCULATION,
        """Show that the process is stationary. Find the best linear prediction of $X_2$ from $X_1
        = <<x>>$, and its mean squared error.""",
        (
            2,
            r"""The mean is zero, and $\operatorname{Cov}(X_{t+k}, X_t) = <<a>> <<b:+x>>(-1)^k$ is
            free of $t$. It is $<<even>>$ at even lags and $<<odd>>$ at odd ones.""",
        ),
        (2, r"$a_{11} = \gamma(1)/\gamma(0) = <<weight>>$, so $\hat X_2 = <<forecast>>$."),
        (1, r"$v_1 = \gamma(0)(1 - a_{11}^2) = <<v1>>$."),
    )
    q.part(
        CALCULATION,
        r"""Show that $\Gamma_3$ is singular. Find all the best weights for predicting $X_4$ from
        $X_3, X_2, X_1$, and the mean squared error.""",
        (1, "$X_3 = X_1$, so the first and last rows are equal."),
        (1, "$X_4 = X_2$, so $v_3 = 0$."),
        (
            2,
            """The error must hold neither $L$ nor $C$, so $a_{31} + a_{32} + a_{33} = 1$ and
            $a_{32} - a_{31} - a_{33} = 1$. The weights are $(c, 1, -c)$ for any $c$.""",
        ),
    )
    q.part(
        PROOF,
        r"""Prove that $\Gamma_n$ is positive definite for every causal ARMA process with
        $\sigma^2 > 0$.""",
        (
            1,
            r"""Take $Y = c_1X_1 + \dots + c_mX_m$ with $c_m \ne 0$. We must show that
            $\operatorname{Var}Y > 0$.""",
        ),
        (
            2,
            r"""By causality only $X_m$ holds the shock $Z_m$, and $\psi_0 = 1$. So $Z_m$ has the
            coefficient $c_m$ in $Y$.""",
        ),
        (1, r"The shocks are uncorrelated, so $\operatorname{Var}Y \ge c_m^2\sigma^2$."),
    )
    q.part(
        INTERPRETATION,
        """Two programs report different weights in (b). Should their user worry? What does this
        process lack that an ARMA process has?""",
        (1, "No: every solution of the prediction equations gives the same forecast."),
        (1, "It receives no fresh shock at each step, so its past fixes its future."),
    )
