"""Questions on Durbin-Levinson and partial autocorrelation."""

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


@question("Three steps of the recursion", "durbin-levinson", "error-variances")
def recursion_to_order_three(q: Question, v: Values) -> None:
    a, b, c = v.pacf = q.pick(0.5, -0.5), q.pick(-0.6, -0.2, 0.2, 0.4), q.pick(0.25, -0.25, 0.5)
    v.v = q.pick(100, 200) * np.cumprod([1, 1 - a**2, 1 - b**2, 1 - c**2])
    v.two = np.array([a * (1 - b), b])
    v.three = np.append(v.two - c * v.two[::-1], c)
    g1, g2 = a * v.v[0], b * v.v[1] + a**2 * v.v[0]
    v.g = v.v[0], g1, g2, c * v.v[2] + v.two @ [g2, g1]
    v.x = q.picks(3, -10, -5, 5, 10, 20)
    v.forecast = v.three @ v.x[::-1]
    v.share = 100 * c**2
    q.stem(r"A stationary process with mean zero has $\gamma(0), \dots, \gamma(3) = <<g>>$.")
    q.part(
        BOOKWORK,
        """State the Durbin-Levinson recursion for the weights $a_{nk}$ and the mean squared
        errors $v_n$.""",
        (
            2,
            r"""From $v_0 = \gamma(0)$, $a_{nn} = \big(\gamma(n) - \sum_{k<n}
            a_{n-1,k}\gamma(n-k)\big)/v_{n-1}$.""",
        ),
        (1, "$a_{nk} = a_{n-1,k} - a_{nn}a_{n-1,n-k}$ for $k < n$."),
        (1, "$v_n = v_{n-1}(1 - a_{nn}^2)$."),
    )
    q.part(
        CALCULATION,
        "Run it to order 3.",
        (1, "$a_{11} = <<pacf[0]>>$ and $v_1 = <<v[1]>>$."),
        (
            3,
            r"""$a_{22} = (<<g[2]>> - <<pacf[0]:()>> \times <<g[1]:()>>)/<<v[1]>> = <<pacf[1]>>$,
            so $a_{21} = <<two[0]>>$ and $v_2 = <<v[2]>>$.""",
        ),
        (
            3,
            r"""$a_{33} = (<<g[3]>> - <<two[0]:()>> \times <<g[2]:()>> - <<two[1]:()>> \times
            <<g[1]:()>>)/<<v[2]>> = <<pacf[2]>>$, so $a_{31} = <<three[0]>>$, $a_{32} =
            <<three[1]>>$ and $v_3 = <<v[3]>>$.""",
        ),
    )
    q.part(
        CALCULATION,
        "Predict $X_4$ from $X_1, X_2, X_3 = <<x>>$.",
        (
            2,
            r"""The first weight goes with the newest value: $\hat X_4 = a_{31}X_3 + a_{32}X_2 +
            a_{33}X_1 = <<forecast>>$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        "Could this be a causal AR(2) process? How much does the third value help?",
        (1, "No: an AR(2) would have $a_{33} = 0$."),
        (
            1,
            """It removes the share $a_{33}^2$, or <<share>>%, of the mean squared error that two
            values leave.""",
        ),
    )


@question("The PACF of an autoregression", "pacf-cutoff", "ar-prediction")
def ar2_from_its_correlations(q: Question, v: Values) -> None:
    r1, phi2 = q.pick(0.4, 0.5, 0.6, 0.8), q.pick(-0.5, -0.25, 0.25, 0.5)
    v.phi = np.array([r1 * (1 - phi2), phi2])
    v.rho = r1, v.phi @ [r1, 1]
    v.rho3 = v.phi @ v.rho[::-1]
    v.g0 = q.pick(10, 20, 50)
    v.variance = v.g0 * (1 - v.phi @ v.rho)
    q.stem(
        r"""A causal AR(2) process has $\gamma(0) = <<g0>>$, $\rho(1) = <<rho[0]>>$ and $\rho(2) =
        <<rho[1]>>$."""
    )
    q.part(
        BOOKWORK,
        r"""Define the partial autocorrelation $\alpha(n)$ as a correlation, and say where it
        appears in the best linear predictor.""",
        (
            2,
            r"""It is the correlation between the errors of the best linear predictors of
            $X_{n+1}$ and of $X_1$ from $X_2, \dots, X_n$.""",
        ),
        (1, "It is $a_{nn}$, the weight of the oldest of $n$ values."),
    )
    q.part(
        PROOF,
        r"""Prove that a causal AR($p$) process has $\alpha(p) = \phi_p$, and $\alpha(n) = 0$ for
        $n > p$. You may assume that the best weights are unique.""",
        (
            1,
            r"""For $n \ge p$, try the predictor $\phi_1X_n + \dots + \phi_pX_{n+1-p}$. Its error
            is $Z_{n+1}$.""",
        ),
        (
            2,
            r"By causality this is uncorrelated with $X_1, \dots, X_n$, so the predictor is the best.",
        ),
        (1, r"The last of its $n$ weights is $\phi_p$ if $n = p$, and otherwise zero."),
    )
    q.part(
        CALCULATION,
        r"Find $\phi_1$, $\phi_2$, the variance of the shocks, and $\rho(3)$.",
        (2, r"$\phi_2 = \big(\rho(2) - \rho(1)^2\big)/\big(1 - \rho(1)^2\big) = <<phi[1]>>$."),
        (1, r"$\phi_1 = \rho(1)(1 - \phi_2) = <<phi[0]>>$."),
        (2, r"$\sigma^2 = \gamma(0)\big(1 - \phi_1\rho(1) - \phi_2\rho(2)\big) = <<variance>>$."),
        (1, r"$\rho(3) = \phi_1\rho(2) + \phi_2\rho(1) = <<rho3>>$."),
    )
    q.part(
        INTERPRETATION,
        "How would plots of the ACF and the PACF tell this process from an MA(2)?",
        (1, "Here the PACF stops after lag 2, while the ACF dies away gradually."),
        (1, "For an MA(2) the ACF stops after lag 2, and the PACF does not."),
    )


@question("Two rules for the order", "order-selection", "error-variances")
def order_from_sample_pacf(q: Question, v: Values) -> None:
    v.n = q.pick(100, 120, 150)
    v.pacf = [
        q.pick(0.6, 0.7, 0.8),
        q.pick(-0.4, -0.3, 0.3),
        *q.picks(3, 0.02, -0.04, 0.05, -0.06),
        q.pick(0.2, -0.2, 0.3),
    ]
    v.band = 1.96 / np.sqrt(v.n)
    v.by_band = 1 + np.flatnonzero(np.abs(v.pacf) > v.band)[-1]
    v.aic = np.cumsum(v.n * np.log(1 - np.square(v.pacf)) + 2)
    v.by_aic = 1 + np.argmin(v.aic)
    v.lags = q.pick(12, 15, 25)
    v.idle = v.lags - 2
    v.alarm = 1 - 0.95**v.idle
    q.needs("normal")
    q.stem(r"""A series of $n = <<n>>$ values has this sample PACF.

        | Lag $k$ | 1 | 2 | 3 | 4 | 5 | 6 |
        |---|--:|--:|--:|--:|--:|--:|
        | $\hat\alpha(k)$ | <<pacf:|>> |""")
    q.part(
        BOOKWORK,
        r"""State the large-sample distribution of $\hat\alpha(k)$ beyond the order of a causal
        autoregression with independent, identically distributed shocks. Which order does the
        resulting 95% band choose here?""",
        (1, "The values are nearly independent and $N(0, 1/n)$."),
        (
            2,
            r"The band is $\pm 1.96/\sqrt n = \pm <<band>>$. The last lag outside it is <<by_band>>.",
        ),
    )
    q.part(
        PROOF,
        r"""With $\operatorname{AIC}(p) = n\log\hat v_p + 2p$, show that order $p$ beats order $p
        - 1$ roughly when $|\hat\alpha(p)| > \sqrt{2/n}$.""",
        (1, r"By Durbin-Levinson, $\hat v_p = \hat v_{p-1}(1 - \hat\alpha(p)^2)$."),
        (
            2,
            r"""So the AIC changes by $n\log(1 - \hat\alpha(p)^2) + 2 \approx 2 -
            n\hat\alpha(p)^2$, which is negative under that condition.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""Find $\operatorname{AIC}(p) - \operatorname{AIC}(0)$ for $p = 1, \dots, 6$, without
        that approximation. Which order does the AIC choose?""",
        (1, r"Add up $n\log(1 - \hat\alpha(k)^2) + 2$ over $k \le p$."),
        (3, "The totals are $<<aic:1>>$."),
        (1, "The least is at order <<by_aic>>."),
    )
    q.part(
        INTERPRETATION,
        """Suppose that the true order is 2, and that the band is used on <<lags>> lags. Find the
        chance that it chooses too high an order. Why is the AIC less often misled by a distant
        spike?""",
        (
            2,
            "Each of <<idle>> lags has a 5% chance, which gives $1 - 0.95^{<<idle>>} = <<alarm:3>>$.",
        ),
        (
            2,
            """To reach the spike, the AIC must pay 2 for each idle lag before it. The band judges
            every lag alone.""",
        ),
    )


@question("Predicting backwards", "backward-prediction", "ar-prediction")
def backcasting(q: Question, v: Values) -> None:
    v.phi = np.array([q.pick(0.6, 0.9, 1.2), q.pick(-0.5, -0.6)])
    v.s, v.mu = q.pick(4, 9, 16), q.pick(40, 60)
    v.d = q.pick(5, 10, -10), q.pick(4, -4, 8)
    v.x = np.add(v.mu, v.d)
    v.back = v.mu + v.phi @ v.d
    v.rho = v.phi[0] / (1 - v.phi[1])
    v.alone, v.v1 = v.mu + v.rho * v.d[0], v.s / (1 - v.phi[1] ** 2)
    q.stem(
        r"""A causal process satisfies $X_t - <<mu>> = <<phi[0]>>(X_{t-1} - <<mu>>)
        <<phi[1]:+>>(X_{t-2} - <<mu>>) + Z_t$, with $\sigma^2 = <<s>>$. The record of $X_1$ has
        been lost, but $X_2 = <<x[0]>>$ and $X_3 = <<x[1]>>$."""
    )
    q.part(
        PROOF,
        r"""For any stationary process with mean zero, prove that the best linear predictor of
        $X_1$ from $X_2, \dots, X_{n+1}$ has the weights and the mean squared error of that of
        $X_{n+1}$ from $X_n, \dots, X_1$.""",
        (
            2,
            r"""Since $\gamma(-k) = \gamma(k)$, both $(X_1, \dots, X_{n+1})$ and $(X_{n+1}, \dots,
            X_1)$ have the covariance matrix with entries $\gamma(i - j)$.""",
        ),
        (
            2,
            """The equations for predicting a vector's first entry from its others, and the least
            error, depend on that matrix alone.""",
        ),
    )
    q.part(
        CALCULATION,
        "Estimate $X_1$ from $X_2$ and $X_3$, and give the mean squared error.",
        (
            1,
            r"""Forwards, the weights on two values are $\phi_1$ and $\phi_2$, with the nearer
            value first.""",
        ),
        (
            2,
            r"""So the estimate is $<<mu>> + <<phi[0]>> \times <<d[0]:()>> <<phi[1]:+>> \times
            <<d[1]:()>> = <<back>>$.""",
        ),
        (1, r"Its mean squared error is $v_2 = \sigma^2 = <<s>>$."),
    )
    q.part(
        CALCULATION,
        "Do the same from $X_2$ alone.",
        (2, r"From $\rho(1) = \phi_1 + \phi_2\rho(1)$, the weight is $\rho(1) = <<rho>>$."),
        (1, "The estimate is $<<alone>>$."),
        (2, r"Since $v_2 = v_1(1 - \phi_2^2)$, the mean squared error is $v_1 = <<v1>>$."),
    )
    q.part(
        INTERPRETATION,
        "A series rises slowly and falls abruptly, again and again. Can its ACF show this? Explain.",
        (1, "No: run backwards it rises abruptly and falls slowly, yet has the same ACF."),
        (
            1,
            "So linear prediction cannot use the asymmetry, though a rule that is not linear might.",
        ),
    )
