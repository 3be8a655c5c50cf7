"""Questions on forecasting ARMA processes."""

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
from assessment.exams.tables import normal_point


@question("Forecasts from the psi weights", "psi-forecast")
def arma11_three_steps(q: Question, v: Values) -> None:
    v.phi, v.theta = q.pick(0.5, 0.6, 0.8), q.pick(0.2, 0.4, 0.7, -0.3)
    v.mu, v.s, v.z, v.d = q.pick(20, 50), q.pick(4, 9, 25), q.pick(-2, 1, 3), q.pick(5, 10, -10)
    v.x = v.mu + v.d
    v.forecasts = v.mu + (v.phi * v.d + v.theta * v.z) * v.phi ** np.arange(3)
    v.psi = np.array([1, v.phi + v.theta, (v.phi + v.theta) * v.phi])
    v.errors = v.s * np.cumsum(v.psi**2)
    v.ends = v.forecasts[2] + 1.96 * np.sqrt(v.errors[2]) * np.array([-1, 1])
    v.g0 = v.s * (1 + v.psi[1] ** 2 / (1 - v.phi**2))
    q.needs("normal")
    q.stem(
        r"""Let $X_t - <<mu>> = <<phi>>(X_{t-1} - <<mu>>) + Z_t <<theta:+>>Z_{t-1}$, with
        independent $N(0, <<s>>)$ shocks. The whole past is known up to time $n$, with $X_n =
        <<x>>$ and $Z_n = <<z>>$."""
    )
    q.part(
        PROOF,
        r"""For a causal, invertible process $X_t = \mu + \sum_{j\ge0}\psi_jZ_{t-j}$ with
        independent shocks, prove that the best forecast of $X_{n+h}$ has the mean squared error
        $\sigma^2\sum_{j<h}\psi_j^2$.""",
        (
            1,
            "By invertibility, the shocks up to time $n$ are functions of the past, and so are known.",
        ),
        (
            1,
            "By causality, later shocks are independent of the past, and have conditional mean zero.",
        ),
        (
            2,
            r"""So the conditional expectation has the error $\sum_{j<h}\psi_jZ_{n+h-j}$, and the
            variances of its terms add.""",
        ),
    )
    q.part(
        CALCULATION,
        "Forecast the next three values.",
        (
            2,
            r"""One step ahead, $<<mu>> + <<phi>> \times <<d:()>> <<theta:+>> \times <<z:()>> =
            <<forecasts[0]>>$.""",
        ),
        (
            2,
            """The gap from the mean then shrinks by the factor $<<phi>>$, to give
            $<<forecasts[1]>>$ and $<<forecasts[2]>>$.""",
        ),
    )
    q.part(
        CALCULATION,
        "Give a 95% prediction interval for $X_{n+3}$.",
        (2, r"$\psi_1 = \phi + \theta = <<psi[1]>>$ and $\psi_2 = \phi\psi_1 = <<psi[2]>>$."),
        (1, r"$\sigma_3^2 = <<s>>(1 + \psi_1^2 + \psi_2^2) = <<errors[2]>>$."),
        (1, r"$<<forecasts[2]>> \pm 1.96\sigma_3 = (<<ends:2>>)$."),
    )
    q.part(
        INTERPRETATION,
        "What happens to the forecast and its mean squared error far ahead? Give numbers, and explain.",
        (
            2,
            r"""They tend to the mean $<<mu>>$ and to $\gamma(0) = \sigma^2\big(1 + \psi_1^2/(1 -
            \phi^2)\big) = <<g0>>$.""",
        ),
        (1, "The weights of the known shocks die away, so the past ceases to help."),
    )


@question("A series that was differenced", "undifferencing", "bonferroni")
def forecasts_of_a_level(q: Question, v: Values) -> None:
    v.phi, v.s = q.pick(0.4, 0.5, 0.6, 0.8), q.pick(1, 4, 9)
    v.last, v.step = q.pick(100, 120, 150), q.pick(5, 10, -5)
    v.before = v.last - v.step
    v.changes = v.step * v.phi ** np.arange(1, 3)
    v.levels = v.last + np.cumsum(v.changes)
    v.error, v.wrong = v.s * (1 + (1 + v.phi) ** 2), v.s * (2 + v.phi**2)
    v.shared = v.s * v.phi
    v.level = q.pick(80, 90)
    v.each = (100 + v.level) / 2
    v.z = normal_point((100 + v.each) / 200)
    v.half = v.z * np.sqrt([v.s, v.error])
    q.needs("normal")
    q.stem(
        r"""The changes $X_t = Y_t - Y_{t-1}$ of a price follow $X_t = <<phi>>X_{t-1} + Z_t$, with
        independent $N(0, <<s>>)$ shocks. The last two prices are $Y_{n-1} = <<before>>$ and $Y_n
        = <<last>>$."""
    )
    q.part(
        CALCULATION,
        "Forecast $Y_{n+1}$ and $Y_{n+2}$, and find the mean squared errors.",
        (
            2,
            """From $X_n = <<step>>$ the changes are forecast as $<<changes>>$, and so the prices
            as $<<levels>>$.""",
        ),
        (1, "The first error is $Z_{n+1}$, with mean square $<<s>>$."),
        (2, r"The second is $Z_{n+2} + (1 + \phi)Z_{n+1}$, with mean square $<<error>>$."),
    )
    q.part(
        INTERPRETATION,
        """A colleague gets $<<wrong>>$ for the second mean squared error. What has he done, and
        what has he left out?""",
        (1, "He has added the mean squared errors of the two changes."),
        (
            2,
            r"""Those errors share $Z_{n+1}$. He has left out twice their covariance,
            $2\phi\sigma^2 = 2 \times <<shared>>$, so his interval is too narrow.""",
        ),
    )
    q.part(
        PROOF,
        r"""Prove that $H$ intervals, each of coverage $1 - \alpha/H$, all hold together with
        probability at least $1 - \alpha$. When is that bound very cautious?""",
        (
            2,
            r"""The chance of a union is at most the sum of the chances, so some interval misses
            with probability at most $H \cdot \alpha/H$.""",
        ),
        (
            1,
            """When the errors are strongly correlated, so that misses come together and are
            counted many times.""",
        ),
    )
    q.part(
        CALCULATION,
        "Give a band that holds both prices with probability at least <<level>>%.",
        (2, "Each interval needs <<each>>% coverage, so the multiplier is $<<z>>$."),
        (
            2,
            r"The band is $<<levels[0]>> \pm <<half[0]:2>>$ and $<<levels[1]>> \pm <<half[1]:2>>$.",
        ),
    )


@question("Truncated forecasts", "truncation", "conditional-shocks")
def truncated_arma11(q: Question, v: Values) -> None:
    v.phi, v.theta = q.pick(0.5, 0.6, 0.8), q.pick(0.4, 0.5, -0.2)
    v.x = [q.pick(2, 5), q.pick(-1, 3, 4), q.pick(1, 6)]
    v.z = [v.x[0]]
    for t in (1, 2):
        v.z.append(v.x[t] - v.phi * v.x[t - 1] - v.theta * v.z[-1])
    v.forecasts = (v.phi * v.x[2] + v.theta * v.z[2]) * np.array([1, v.phi])
    v.pi = -(v.phi + v.theta) * (-v.theta) ** np.arange(3)
    q.stem(
        r"""The process $X_t = \phi X_{t-1} + Z_t + \theta Z_{t-1}$ has $\phi = <<phi>>$ and
        $\theta = <<theta>>$. Only $X_1, X_2, X_3 = <<x>>$ have been seen."""
    )
    q.part(
        CALCULATION,
        """Setting all values and shocks before time 1 to zero, estimate the three shocks, and
        forecast $X_4$ and $X_5$.""",
        (
            3,
            r"The recursion $\tilde Z_t = X_t - \phi X_{t-1} - \theta\tilde Z_{t-1}$ gives $<<z>>$.",
        ),
        (
            2,
            r"""The forecasts are $\phi X_3 + \theta\tilde Z_3 = <<forecasts[0]>>$, and $\phi$
            times that, $<<forecasts[1]>>$.""",
        ),
    )
    q.part(
        PROOF,
        r"""For any $|\theta| < 1$, show that $Z_t = \sum_{j\ge0}\pi_jX_{t-j}$, with $\pi_0 = 1$
        and $\pi_j = -(\phi + \theta)(-\theta)^{j-1}$ for $j \ge 1$.""",
        (
            2,
            r"""$\pi(z) = (1 - \phi z)/(1 + \theta z) = (1 - \phi z)\sum_{j\ge0}(-\theta z)^j$,
            which converges absolutely for $|z| \le 1$.""",
        ),
        (
            2,
            r"""For $j \ge 1$ the coefficient of $z^j$ is $(-\theta)^j - \phi(-\theta)^{j-1}$, as
            required.""",
        ),
    )
    q.part(
        CALCULATION,
        "Use these weights to check your forecast of $X_4$.",
        (2, r"$\pi_1, \pi_2, \pi_3 = <<pi>>$."),
        (1, r"$-\pi_1X_3 - \pi_2X_2 - \pi_3X_1 = <<forecasts[0]>>$, as before."),
    )
    q.part(
        INTERPRETATION,
        "When does truncation lose much, and what should then be used?",
        (
            2,
            r"""The weights left out fall like $|\theta|^n$. So it loses much when the series is
            short or $|\theta|$ is near 1, and fails when $|\theta| > 1$.""",
        ),
        (
            1,
            "The exact predictor, from the innovations algorithm, whose cost is of the same order.",
        ),
    )


@question("Errors that move together", "psi-forecast", "bootstrap")
def total_of_three_forecasts(q: Question, v: Values) -> None:
    v.phi = np.array([q.pick(0.8, 1.1, 1.2), q.pick(-0.3, -0.4, -0.5)])
    v.s, v.x = q.pick(1, 4), [q.pick(2, -2, 4), q.pick(5, 10)]
    path = list(v.x)
    for _ in range(3):
        path.append(v.phi @ [path[-1], path[-2]])
    v.forecasts, v.total = path[2:], sum(path[2:])
    v.psi = [1, v.phi[0], v.phi[0] ** 2 + v.phi[1]]
    v.correlation = v.psi[1] / np.hypot(1, v.psi[1])
    v.sums = np.cumsum(v.psi)
    v.error = v.s * v.sums @ v.sums
    q.stem(
        r"""A shop's weekly sales, less their mean, follow $X_t = <<phi[0]>>X_{t-1}
        <<phi[1]:+>>X_{t-2} + Z_t$. The shocks are independent and identically distributed, with
        $\sigma^2 = <<s>>$. The last values are $X_{n-1} = <<x[0]>>$ and $X_n = <<x[1]>>$."""
    )
    q.part(
        CALCULATION,
        "Forecast the total $X_{n+1} + X_{n+2} + X_{n+3}$.",
        (2, "Feeding each forecast back into the equation gives $<<forecasts>>$."),
        (1, "The total is $<<total>>$."),
    )
    q.part(
        CALCULATION,
        """Write the three forecast errors in terms of shocks. Find the correlation of the first
        two, and the mean squared error of the total.""",
        (
            2,
            r"""$\psi_1 = <<psi[1]>>$ and $\psi_2 = \phi_1^2 + \phi_2 = <<psi[2]>>$. The errors
            are $Z_{n+1}$, $Z_{n+2} + \psi_1Z_{n+1}$ and $Z_{n+3} + \psi_1Z_{n+2} +
            \psi_2Z_{n+1}$.""",
        ),
        (2, r"The correlation is $\psi_1/\sqrt{1 + \psi_1^2} = <<correlation>>$."),
        (
            2,
            r"""The total's error is $Z_{n+3} + <<sums[1]>>Z_{n+2} + <<sums[2]>>Z_{n+1}$, with
            mean square $<<error>>$.""",
        ),
    )
    q.part(
        BOOKWORK,
        """Describe how the bootstrap would give a 95% interval for the total, from the model's
        residuals.""",
        (1, r"Centre the residuals, and scale them to the variance $\sigma^2$."),
        (
            2,
            """Draw three with replacement as the future shocks, and add the errors that they
            imply to the forecasts.""",
        ),
        (1, "Repeat thousands of times, and take the 2.5% and 97.5% quantiles of the totals."),
    )
    q.part(
        INTERPRETATION,
        "Name one fault of a Gaussian interval that this mends, and one that it does not.",
        (1, "It follows shocks that are skewed or have heavy tails."),
        (
            1,
            "It still treats the coefficients as known, and future shocks as like past ones (either).",
        ),
    )
