"""Questions on forecasting with the coherent components."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("A periodic autoregression", "periodic-ar", "cyclostationary")
def day_and_night(q: Question, v: Values) -> None:
    v.phi = q.pick(0.4, 0.5, -0.5), q.pick(1.2, 1.5, 0.8)
    v.shocks, v.mu = (q.pick(2, 4), q.pick(1, 3)), (q.pick(20, 30), q.pick(8, 12))
    v.y = q.pick(-4, 2, 5)
    v.x, v.product = v.mu[1] + v.y, v.phi[0] * v.phi[1]
    v.deviations = v.y * np.cumprod([*v.phi, v.phi[0]])
    v.forecasts = v.deviations + np.array([*v.mu, v.mu[0]])
    v.added = v.phi[1] ** 2 * v.shocks[0] + v.shocks[1]
    v.errors = v.shocks[0], v.added, v.phi[0] ** 2 * v.added + v.shocks[0]
    v.night = v.added / (1 - v.product**2)
    v.day = v.phi[0] ** 2 * v.night + v.shocks[0]
    q.stem(r"""A series alternates between day (season 0) and night (season 1), with the means
        $<<mu>>$. Its deviations from them follow the PAR(1) model
        $Y_t = \phi_{\tau(t)}Y_{t-1} + Z_t$, with $\phi_0 = <<phi[0]>>$ and $\phi_1 = <<phi[1]>>$. The
        shocks are independent, with variance $<<shocks[0]>>$ by day and $<<shocks[1]>>$ by night. The
        last value, at night, was $<<x>>$.""")
    q.part(
        CALCULATION,
        "Forecast the next three values, and find the variances of the errors.",
        (
            2,
            r"From $<<y>>$, multiply by $\phi_0$, $\phi_1$ and $\phi_0$ in turn: $<<deviations>>$.",
        ),
        (1, "Adding the means gives $<<forecasts>>$."),
        (2, r"From 0, $v_t = \phi_\tau^2v_{t-1} + \sigma_\tau^2$ gives $<<errors>>$."),
    )
    q.part(
        PROOF,
        r"""Prove that the deviations at night form an AR(1). Deduce a condition on $\phi_0$ and
        $\phi_1$ under which the model has a causal cyclostationary solution.""",
        (
            2,
            r"Substituting, $Y_1(m) = \phi_1\phi_0Y_1(m-1) + \phi_1Z_0(m) + Z_1(m)$ in period $m$.",
        ),
        (1, "The last two terms are independent between periods, with a constant variance."),
        (
            2,
            r"""If $|\phi_0\phi_1| < 1$, this has a causal stationary solution. Then
            $Y_0(m) = \phi_0Y_1(m-1) + Z_0(m)$, so the pairs are stationary in $m$ too.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find the variance of the series by night and by day.",
        (2, r"By night it is $<<added>>/(1 - <<product:()>>^2) = <<night>>$."),
        (1, r"By day it is $<<phi[0]:()>>^2 \times <<night>> + <<shocks[0]>> = <<day>>$."),
    )
    q.part(
        INTERPRETATION,
        """For hourly data, why is a PAR(1) seldom better than the seasonal mean a day ahead? What
        does High-C carry from one day to the next instead?""",
        (1, "It passes on only the last value, times a product of 24 coefficients, which is tiny."),
        (1, "The coefficients of the coherent waveforms, which describe the whole day's shape."),
    )


@question("A High-C forecast", "var-yule-walker", "high-c-forecast")
def high_c_with_two_waveforms(q: Question, v: Values) -> None:
    v.r0 = np.diag([q.pick(10, 20), q.pick(10, 20)])
    v.phi = np.array([[q.pick(0.5, 0.6), q.pick(0.2, 0.3)], [q.pick(-0.2, -0.4), q.pick(0.4, 0.5)]])
    v.r1 = v.phi @ v.r0
    v.sigma = v.r0 - v.phi @ v.r1.T
    v.mu, v.noise = np.array([q.pick(20, 30), q.pick(8, 12)]), q.pick(2, 4, 6)
    v.eta = v.mu + np.array([q.pick(-4, 4), q.pick(2, 6)])
    v.kept = np.array([[1, 1, 1, 1], [1, 1, -1, -1]]) / 2
    v.x = v.eta @ v.kept + q.pick(1, 2) * np.array([1, -1, 0, 0])
    v.next = v.mu + v.phi @ (v.eta - v.mu)
    v.forecast, v.limit = v.next @ v.kept, v.mu @ v.kept
    v.variance = v.sigma.sum() / 4 + v.noise / 2
    q.stem(r"""A quarterly series follows the High-C model. The coherent waveforms are
        $(1, 1, 1, 1)/2$ and $(1, 1, -1, -1)/2$. Their coefficients $\boldsymbol\eta(m)$ are a causal
        VAR(1), with matrix $\Phi$, shock covariance $\Sigma$ and mean $(<<mu>>)$. With
        $R(l) = \operatorname{Cov}(\boldsymbol\eta(m+l), \boldsymbol\eta(m))$,

        $$R(0) = <<r0>>, \qquad R(1) = <<r1>>.$$

        The other waveforms are $(1, -1, 0, 0)/\sqrt2$ and $(0, 0, 1, -1)/\sqrt2$. Their coefficients
        are independent noise of mean zero and variance $<<noise>>$. The last year was $(<<x>>)$.""")
    q.part(
        PROOF,
        r"Prove that $\Phi = R(1)R(0)^{-1}$ and $\Sigma = R(0) - \Phi R(1)^\top$.",
        (1, r"By causality, the shock of year $m$ is uncorrelated with $\boldsymbol\eta(m-1)$."),
        (1, r"The covariance of the model with $\boldsymbol\eta(m-1)$ is then $R(1) = \Phi R(0)$."),
        (
            2,
            r"That with $\boldsymbol\eta(m)$ is $R(0) = \Phi R(-1) + \Sigma$, and $R(-1) = R(1)^\top$.",
        ),
    )
    q.part(
        CALCULATION,
        "Forecast next year's four values. To what do the forecasts of later years tend?",
        (1, r"$\Phi = <<phi>>$."),
        (1, "The last year has the coherent coefficients $(<<eta>>)$."),
        (2, r"Their forecast is $(<<next>>)$, and synthesis gives $(<<forecast>>)$."),
        (1, "The limit is the synthesis of the mean, $(<<limit>>)$."),
    )
    q.part(
        CALCULATION,
        "Find the variance of the error for next year's first quarter.",
        (2, r"$\Sigma = <<sigma>>$."),
        (
            2,
            r"""Both coherent waveforms are $1/2$ there, and one other is $1/\sqrt2$. The variance is
            $(\Sigma_{11} + 2\Sigma_{12} + \Sigma_{22})/4 + <<noise>>/2 = <<variance>>$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        "Give two reasons why a freak quarter does little lasting harm to this forecast.",
        (1, "Part of it lies in waveforms that are forecast by zero."),
        (1, r"The rest dies away as $\Phi^h$, whereas a seasonal random walk would keep it."),
    )


@question("When to leave a waveform out", "reduced-mean")
def waveforms_worth_keeping(q: Question, v: Values) -> None:
    v.periods = q.pick(4, 5, 8)
    v.means = np.array([q.pick(4, 6), q.pick(2, 3), q.pick(0.5, 1), 0])
    v.variances = np.array([q.pick(4, 8), q.pick(4, 6), q.pick(10, 20), q.pick(8, 12)])
    v.costs = v.variances / v.periods
    v.full, v.best = v.costs.sum(), v.costs[:2].sum() + v.means[2] ** 2
    v.noise = v.variances.sum()
    v.mse = (v.noise + np.array([v.full, v.best])) / 4
    v.enough = v.variances[2] / v.means[2] ** 2
    q.stem(r"""A quarterly series has independent years. In an orthonormal bank, their coefficients
        have these true means and variances.

        | Waveform $k$ | 1 | 2 | 3 | 4 |
        |---|--:|--:|--:|--:|
        | $\mu_k$ | <<means:|>> |
        | $\sigma_k^2$ | <<variances:|>> |

        From $M = <<periods>>$ years, the *reduced mean* estimates the mean year by
        $\sum_{k\in\mathcal C}\hat\mu_k\mathbf w_k$, for a fixed set $\mathcal C$ and sample means
        $\hat\mu_k$.""")
    q.part(
        PROOF,
        r"""Prove that its expected squared error, summed over the seasons, is
        $\sum_{k\in\mathcal C}\sigma_k^2/M + \sum_{k\notin\mathcal C}\mu_k^2$.""",
        (2, "The waveforms are orthonormal, so the squared error is the sum of the coefficients'."),
        (1, r"For $k \in \mathcal C$, $\hat\mu_k$ is unbiased, with variance $\sigma_k^2/M$."),
        (1, r"Otherwise the estimate is 0, and its squared error is $\mu_k^2$."),
    )
    q.part(
        CALCULATION,
        r"""Find the best $\mathcal C$ and its error, and the error of the full seasonal mean. With how
        many years would another waveform join the best set?""",
        (2, r"The $\sigma_k^2/M$ are $<<costs>>$. Only waveforms 1 and 2 have a larger $\mu_k^2$."),
        (2, "That set has the error $<<best>>$, and the full mean has $<<full>>$."),
        (1, r"Waveform 3 joins once $M > \sigma_3^2/\mu_3^2 = <<enough>>$, and 4 never does."),
    )
    q.part(
        CALCULATION,
        """Use each estimate to forecast next year. Find its mean squared error, averaged over the four
        quarters.""",
        (2, r"Next year is independent of the estimate, and adds $\sum_k\sigma_k^2 = <<noise>>$."),
        (
            1,
            "Dividing by 4 gives $<<mse[0]>>$ for the full mean and $<<mse[1]>>$ for the reduced one.",
        ),
    )
    q.part(
        INTERPRETATION,
        r"""In practice a waveform is kept if $Q_k = M\hat\mu_k^2/\hat\sigma_k^2$ exceeds a threshold.
        Why does (a) no longer apply? For which patterns is a high threshold good, and for which
        bad?""",
        (
            1,
            r"""The set now depends on the data: a waveform with no mean is kept just when
            $\hat\mu_k$ is most wrong.""",
        ),
        (1, "It is good for a sparse pattern, with a few large means and the rest zero."),
        (1, "It is bad for many means of two or three standard errors, which it throws away."),
    )
