"""Questions on fitting ARMA models."""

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


@question("Three ways to fit an AR(1)", "likelihood", "ar1-estimators")
def ar1_from_four_values(q: Question, v: Values) -> None:
    x = v.x = np.array([q.pick(1, 2), q.pick(2, 3), q.pick(3, 4), q.pick(5, 6)]) * q.pick(1, -1)
    v.products, v.early, v.all = x[1:] @ x[:-1], x[:-1] @ x[:-1], x @ x
    v.squares, v.walker = v.products / v.early, v.products / v.all
    v.phi = q.pick(0.6, 0.8)
    v.u = np.append(x[0], x[1:] - v.phi * x[:-1])
    v.keep = 1 - v.phi**2
    v.sum = v.keep * x[0] ** 2 + v.u[1:] @ v.u[1:]
    v.gain = 2 * np.log(v.all / v.sum) + np.log(v.keep) / 2
    q.stem(r"""A causal Gaussian AR(1) with mean zero is fitted to the values $<<x>>$. With
        innovations $u_t$ of variance $\sigma^2r_{t-1}$, and $S = \sum u_t^2/r_{t-1}$, the log
        likelihood is

        $$\ell = -\frac n2\log(2\pi\sigma^2) - \frac12\sum_{t=1}^n\log r_{t-1} - \frac{S}{2\sigma^2}.$$""")
    q.part(
        PROOF,
        r"Show that maximum likelihood minimises $n\log S - \log(1 - \phi^2)$ over $\phi$.",
        (
            2,
            r"""The derivative in $\sigma^2$ is $(S - n\sigma^2)/(2\sigma^4)$, which changes from
            positive to negative at $S/n$.""",
        ),
        (1, r"$r_0 = 1/(1 - \phi^2)$, and every later $r_t$ is 1."),
        (
            1,
            r"""At $\sigma^2 = S/n$, therefore, $-2\ell$ is $n\log S - \log(1 - \phi^2)$ plus a
            constant.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""By how much does the log likelihood at $\phi = <<phi>>$ exceed that at $\phi = 0$,
        each with its best $\sigma^2$?""",
        (1, r"At $\phi = 0$, $S = \sum x_t^2 = <<all>>$."),
        (
            2,
            r"""At $\phi = <<phi>>$ the innovations are $<<u>>$. The first square has the weight
            $<<keep>>$, so $S = <<sum>>$.""",
        ),
        (2, r"The excess is $2\log(<<all>>/<<sum>>) + \tfrac12\log <<keep>> = <<gain:2>>$."),
    )
    q.part(
        CALCULATION,
        r"Find the conditional least squares and Yule-Walker estimates of $\phi$, subtracting no mean.",
        (
            2,
            r"""Least squares gives $\sum x_tx_{t-1}/\sum_{t<n}x_t^2 = <<products>>/<<early>> =
            <<squares>>$.""",
        ),
        (1, "Yule-Walker adds $x_n^2$ to the denominator, and gives $<<walker>>$."),
    )
    q.part(
        INTERPRETATION,
        """Comment on these estimates. Could maximum likelihood behave like least squares here?
        Would the choice matter in a long series?""",
        (1, "The least squares estimate exceeds 1, so its model is not causal."),
        (1, r"No: the term $-\log(1 - \phi^2)$ is a barrier at $\pm1$."),
        (
            1,
            r"""Hardly: the three differ by end effects of order $1/n$, and their common error is
            of order $1/\sqrt n$.""",
        ),
    )


@question("Standard errors of an ARMA(1,1)", "standard-errors")
def nearly_cancelling_roots(q: Question, v: Values) -> None:
    v.phi, v.theta = q.pick((0.6, -0.5), (0.5, -0.4), (-0.5, 0.6), (0.4, -0.3), (-0.4, 0.5))
    v.n = q.pick(100, 120, 150)
    v.j = 1 / np.array([[1 - v.phi**2, 1 + v.phi * v.theta], [1 + v.phi * v.theta, 1 - v.theta**2]])
    v.det = v.j[0, 0] * v.j[1, 1] - v.j[0, 1] ** 2
    v.errors = np.sqrt(np.diag(v.j)[::-1] / v.det / v.n)
    v.alone = np.sqrt((1 - v.phi**2) / v.n)
    v.half = 1.96 * v.errors[0]
    q.needs("normal")
    q.stem(
        r"""The model $X_t = \phi X_{t-1} + Z_t + \theta Z_{t-1}$ is fitted to $n = <<n>>$ values
        by maximum likelihood, giving $\hat\phi = <<phi>>$ and $\hat\theta = <<theta>>$. In large
        samples the estimates have the covariance matrix $J^{-1}/n$. Here $\sigma^2J$ is the
        covariance matrix of $(A_t, M_t)$, where $A_t = \phi A_{t-1} + Z_t$ and $M_t = -\theta
        M_{t-1} + Z_t$."""
    )
    q.part(
        PROOF,
        r"""Show that $J$ has the diagonal entries $1/(1 - \phi^2)$ and $1/(1 - \theta^2)$, and
        the other entries $1/(1 + \phi\theta)$.""",
        (1, r"$A_t = \sum_{j\ge0}\phi^jZ_{t-j}$ and $M_t = \sum_{j\ge0}(-\theta)^jZ_{t-j}$."),
        (
            3,
            r"""The shocks are uncorrelated, so the entries are the geometric series
            $\sum\phi^{2j}$, $\sum\theta^{2j}$ and $\sum(-\phi\theta)^j$.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""Find both standard errors, and a 95% confidence interval for $\phi$. Keep at least
        five figures in your working.""",
        (2, r"$J = <<j:4>>$, with determinant $<<det>>$."),
        (
            2,
            r"""The standard errors are $\sqrt{J_{22}/(n\det J)} = <<errors[0]:3>>$ and
            $\sqrt{J_{11}/(n\det J)} = <<errors[1]:3>>$.""",
        ),
        (1, r"The interval is $<<phi>> \pm <<half:2>>$."),
    )
    q.part(
        CALCULATION,
        r"What would the standard error of the same $\hat\phi$ have been in an AR(1)?",
        (
            2,
            r"$J$ is then its first entry alone, which gives $\sqrt{(1 - \phi^2)/n} = <<alone:4>>$.",
        ),
    )
    q.part(
        INTERPRETATION,
        "Explain the difference, and say what you would do next.",
        (
            2,
            r"""The factors $1 - \phi B$ and $1 + \theta B$ nearly cancel. Every model with
            $\theta = -\phi$ is white noise, so the likelihood has a ridge and the coefficients
            are hardly identifiable.""",
        ),
        (
            1,
            """The normal approximation is itself unreliable here, and the interval leaves the
            causal region.""",
        ),
        (1, "Lower both orders, and compare with white noise by a criterion such as the AICc."),
    )


@question("Choosing and checking a model", "order-selection", "ljung-box")
def criteria_and_residuals(q: Question, v: Values) -> None:
    v.n = q.pick(40, 50, 60)
    v.l = -q.pick(70, 80, 95) + np.cumsum([0, q.pick(1.6, 1.7, 3.2), q.pick(0.3, 0.6)])
    v.k = np.array([3, 4, 5])
    v.aicc, v.bic = -2 * v.l + 2 * v.k * v.n / (v.n - v.k - 1), -2 * v.l + v.k * np.log(v.n)
    names = ["AR(1)", "ARMA(1,1)", "ARMA(2,1)"]
    v.by_aicc, v.by_bic = names[np.argmin(v.aicc)], names[np.argmin(v.bic)]
    v.rho = np.array(
        [q.pick(0.05, -0.05), q.pick(0.1, -0.1), q.pick(0.1, -0.15), q.pick(0.15, -0.2, 0.4), 0.1]
    )
    v.statistic = v.n * (v.n + 2) * np.sum(v.rho**2 / (v.n - np.arange(1, 6)))
    v.point = chi_squared_point(0.95, 3)
    v.verdict = "rejected" if v.statistic > v.point else "not rejected"
    q.needs("chi-squared")
    q.stem(r"""Three models, each with a mean, are fitted to the same <<n>> values.

        | Model | AR(1) | ARMA(1,1) | ARMA(2,1) |
        |---|--:|--:|--:|
        | Maximised log likelihood $\hat\ell$ | <<l:|>> |""")
    q.part(
        BOOKWORK,
        r"Define the AICc and the BIC. Why not simply take the largest $\hat\ell$?",
        (
            2,
            r"With $k$ parameters they are $-2\hat\ell + 2kn/(n - k - 1)$ and $-2\hat\ell + k\log n$.",
        ),
        (
            1,
            """A larger model never fits worse, but its spare coefficients fit accidents and harm
            its forecasts.""",
        ),
    )
    q.part(
        CALCULATION,
        "Which model does each criterion choose?",
        (1, "With the mean and the variance, $k = <<k>>$."),
        (2, "The AICc is $<<aicc:2>>$, and chooses the <<by_aicc>>."),
        (2, "The BIC is $<<bic:2>>$, and chooses the <<by_bic>>."),
    )
    q.part(
        CALCULATION,
        """The residuals of the ARMA(1,1) have the autocorrelations $<<rho>>$ at lags 1 to 5.
        Carry out the Ljung-Box test at 5%.""",
        (2, r"$Q = n(n+2)\sum\hat\rho(j)^2/(n - j) = <<statistic:2>>$."),
        (1, "Two coefficients were fitted, which leaves 3 degrees of freedom."),
        (1, "The critical value is $<<point>>$, so the model is <<verdict>>."),
    )
    q.part(
        INTERPRETATION,
        """A colleague uses 5 degrees of freedom. What does that do to his test? Name two faults
        that even the right test does not look for.""",
        (1, "Fitting has already made the residuals look whiter, so he rejects too seldom."),
        (
            2,
            """Any two of: a changing variance; outliers or heavy tails; correlation beyond lag 5;
            dependence that is not linear.""",
        ),
    )


@question("Two estimators of an MA(1)", "ma1-estimators", "conditional-shocks", "standard-errors")
def ma1_by_moments_and_squares(q: Question, v: Values) -> None:
    v.rho, v.n = q.pick(0.3, 0.4, 0.45, -0.3, -0.4), q.pick(100, 200, 300)
    v.theta = 2 * v.rho / (1 + np.sqrt(1 - 4 * v.rho**2))
    v.other = 1 / v.theta
    v.trial, v.x = 0.5 * np.sign(v.rho), [q.pick(2, 4), *q.picks(3, -2, 1, 3)]
    v.z = [v.x[0]]
    for x in v.x[1:]:
        v.z.append(x - v.trial * v.z[-1])
    v.sum = np.sum(np.square(v.z))
    v.error = np.sqrt((1 - v.trial**2) / v.n)
    q.stem(
        r"""The model $X_t = Z_t + \theta Z_{t-1}$ is to be fitted to <<n>> values, whose first
        sample autocorrelation is $<<rho>>$."""
    )
    q.part(
        PROOF,
        r"""Show that $|\rho(1)| \le 1/2$ for every $\theta$, and that $\theta$ and $1/\theta$
        give the same ACF.""",
        (1, r"$\rho(1) = \theta/(1 + \theta^2)$, and later autocorrelations are zero."),
        (2, r"$(1 - |\theta|)^2 \ge 0$ gives $1 + \theta^2 \ge 2|\theta|$."),
        (
            1,
            r"""With $1/\theta$ for $\theta$, multiply above and below by $\theta^2$ to get the
            same ratio.""",
        ),
    )
    q.part(
        CALCULATION,
        r"Estimate $\theta$ by the method of moments, and justify your choice of root.",
        (2, r"The roots of $<<rho>>(1 + \theta^2) = \theta$ are $<<theta>>$ and $<<other>>$."),
        (1, "Take the first, which is invertible. The other describes the same covariances."),
    )
    q.part(
        CALCULATION,
        r"""The series begins $<<x>>$. What do these values contribute to the conditional sum of
        squares at $\theta = <<trial>>$?""",
        (2, r"From $z_0 = 0$, the recursion $z_t = x_t - \theta z_{t-1}$ gives $<<z>>$."),
        (1, "Their squares add up to $<<sum>>$."),
    )
    q.part(
        CALCULATION,
        r"The whole sum is least at $\theta = <<trial>>$. Give the standard error of this estimate.",
        (2, r"As for maximum likelihood, it is $\sqrt{(1 - \theta^2)/n} = <<error>>$."),
    )
    q.part(
        INTERPRETATION,
        r"""Which estimate do you prefer, and why? Would you trust that formula for the standard
        error at $\hat\theta = 0.98$?""",
        (
            2,
            """Least squares. A moving average does not keep all its information in the first
            sample autocorrelation, so the moment estimate has a larger variance, even in long
            series.""",
        ),
        (1, "No: estimates pile up at the boundary, where the formula claims almost no error."),
    )
