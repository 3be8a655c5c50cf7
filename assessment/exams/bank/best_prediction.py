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
        (1, r"""Write other weights as $\mathbf a_n + \mathbf d$. Their error is
            $e - \mathbf d^\top\mathbf X_n$, where $e$ is the error of $\mathbf a_n$."""),
        (2, r"""By hypothesis $\mathrm{E}[e\,\mathbf d^\top\mathbf X_n] = 0$, so the mean square is
            $\mathrm{E}e^2 + \mathrm{E}(\mathbf d^\top\mathbf X_n)^2$."""),
        (1, "The second term is never negative."),
    )  # fmt: skip
    q.part(
        CALCULATION,
        "Find the best linear prediction of $X_3$, and its mean squared error.",
        (2, r"""The equations are $<<g[0]>>a_{21} <<g[1]:+>>a_{22} = <<g[1]>>$ and
            $<<g[1]>>a_{21} + <<g[0]>>a_{22} = <<g[2]>>$."""),
        (1, r"So $a_{21} = <<a[0]>>$ and $a_{22} = <<a[1]>>$."),
        (2, r"""Centre the data, and put the newest first:
            $\hat X_3 = <<mu>> <<a[0]:+>> \times <<d[1]:()>> <<a[1]:+>> \times <<d[0]:()>>
            = <<forecast>>$."""),
        (1, r"$v_2 = \gamma(0) - a_{21}\gamma(1) - a_{22}\gamma(2) = <<v2>>$."),
    )  # fmt: skip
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
        (2, r"""Since $m - g$ is a function of $X_1$, the cross term is
            $\mathrm{E}[(m - g)\,\mathrm{E}(X_2 - m \mid X_1)] = 0$."""),
        (1, r"""So $\operatorname{MSPE}(g) = \mathrm{E}(X_2 - m)^2 + \mathrm{E}(m - g)^2$, which is
            least at $g = m$."""),
    )  # fmt: skip
    q.part(
        CALCULATION,
        "Find the best prediction of $X_2$ when $X_1 = <<x>>$, and the best predictor's MSPE.",
        (2, r"$m = <<b>>X_1 + <<c>>(X_1^2 - 1)$, which is $<<best>>$ here."),
        (1, r"Its error is $Z$, so the MSPE is $<<s>>$."),
    )
    q.part(
        CALCULATION,
        "Do the same for the best linear predictor.",
        (2, r"""Both means are zero and $\mathrm{E}X_1^3 = 0$, so
            $a_{11} = \mathrm{E}X_1X_2 / \mathrm{E}X_1^2 = <<b>>$."""),
        (1, r"The prediction is $<<linear>>$."),
        (2, r"""The error is $<<c>>(X_1^2 - 1) + Z$ and $\operatorname{Var}X_1^2 = 2$, so
            $v_1 = 2 \times <<c>>^2 + <<s>> = <<v1>>$."""),
    )  # fmt: skip
    q.part(
        BOOKWORK,
        """Name a family of processes for which the two predictors agree. Why is this pair not in it,
        and what plot of many such pairs would show that?""",
        (1, "Gaussian processes with mean zero."),
        (1, "$X_1$ is normal, but the pair is not jointly normal: its conditional mean is curved."),
        (1, "A scatter plot of $X_2$ against $X_1$ would show a parabola."),
    )
