"""Questions on estimating a spectrum that changes."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)
from assessment.exams.tables import chi_squared_point


@question("Correcting a periodogram", "periodogram-correction", "a-invertible")
def correcting_a_periodogram(q: Question, v: Values) -> None:
    v.x = np.array([q.pick(1, 2), q.pick(6, 7), q.pick(2, 3), q.pick(5, 6), q.pick(0, 1), 4])
    v.I1 = np.diff(v.x) ** 2 / 2
    v.I2 = (v.x[:-3] + v.x[1:-2] - v.x[2:-1] - v.x[3:]) ** 2 / 4
    v.means = np.array([v.I1.mean(), v.I2.mean()])
    v.S = np.array([[28, -12], [-12, 24]]) @ v.means / 33
    v.c = np.array([v.S.sum(), v.S @ [-0.5, 0.25]])
    v.rho = v.c[1] / v.c[0]
    q.stem(r"""You observe $<<x>>$, and fit a Haar LSW model with two scales and a constant spectrum.
        The autocorrelation wavelet $\Psi_1$ is $1, -\tfrac12$ at lags 0 and 1, and $\Psi_2$ is
        $1, \tfrac14, -\tfrac12, -\tfrac14$ at lags 0 to 3. Let
        $A_{jl} = \sum_\tau\Psi_j(\tau)\Psi_l(\tau)$.""")
    q.part(
        CALCULATION,
        "Find the raw periodogram for the wavelets that lie within the data, and its mean at each scale.",
        (2, "Scale 1 has $(x_k - x_{k+1})^2/2 = <<I1>>$, with mean $<<means[0]>>$."),
        (
            2,
            "Scale 2 has $(x_k + x_{k+1} - x_{k+2} - x_{k+3})^2/4 = <<I2>>$, with mean $<<means[1]>>$.",
        ),
    )
    q.part(
        PROOF,
        r"""Prove that $A$ is positive definite for any number $J$ of Haar scales. You may use that
        $\psi_j$ has length $2^j$.""",
        (1, r"$\mathbf a^\top A\mathbf a = \sum_\tau(\sum_j a_j\Psi_j(\tau))^2$."),
        (
            2,
            r"""Let $m$ be the coarsest scale with $a_m \ne 0$. At lag $2^m - 1$ every finer $\Psi_j$
            is zero.""",
        ),
        (
            1,
            r"The bracket there is $a_m\Psi_m(2^m - 1) = -a_m2^{-m} \ne 0$, so the sum is positive.",
        ),
    )
    q.part(
        CALCULATION,
        """Find the corrected estimate of the spectrum, and the autocovariance that it gives at
        lags 0 and 1.""",
        (
            2,
            r"Counting negative lags, $A_{11} = \tfrac32$, $A_{12} = \tfrac34$ and $A_{22} = \tfrac74$.",
        ),
        (2, r"Solving $A\hat{\mathbf S} = (<<means>>)^\top$ gives $\hat S_1, \hat S_2 = <<S>>$."),
        (
            1,
            r"""$\hat c(0) = \hat S_1 + \hat S_2 = <<c[0]>>$ and
            $\hat c(1) = -\hat S_1/2 + \hat S_2/4 = <<c[1]>>$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        "What is wrong with this estimate for forecasting? Give a remedy, and its price.",
        (
            1,
            r"""$\hat S_2$ is negative, so $\hat c$ need not be non-negative definite, and an error
            variance may be negative. Here the autocorrelation at lag 1 is $<<rho>>$.""",
        ),
        (1, "Replace negative powers by zero. That biases the variance upwards."),
    )


@question("How much to smooth", "periodogram-inconsistent", "bandwidth")
def how_much_to_smooth(q: Question, v: Values) -> None:
    v.S, v.m = q.pick(2, 4, 8), q.pick(35, 71, 141)
    v.r = v.S * np.array([1.5, -1, 0.25])
    v.raw, v.total = 2 * v.r[0] ** 2, 2 * v.r**2 @ [1, 2, 2]
    v.smoothed, v.worth = v.total / v.m, v.m * v.raw / v.total
    v.a, v.b, v.T = q.pick(20, 40, 100), q.pick(5, 10), q.pick(500, 1000)
    v.best = (v.b * v.T**2 / (2 * v.a)) ** (1 / 3)
    q.stem(r"""Let $I_k = d_k^2$ be the raw periodogram at scale 1 of a Gaussian Haar LSW process, where
        $d_k = (X_k - X_{k+1})/\sqrt2$. In (b) and (c) the spectrum is $S_1 = <<S>>$ at all times, and
        zero at other scales, so that $X_t = \sqrt{S_1/2}\,(\xi_t - \xi_{t-1})$ for independent
        standard normal $\xi_t$.""")
    q.part(
        PROOF,
        r"""Let $U$ and $V$ be jointly normal with mean zero. Prove that
        $\operatorname{Cov}(U^2, V^2) = 2\operatorname{Cov}(U, V)^2$. You may use that a $\chi^2_1$
        variable has variance 2.""",
        (
            1,
            r"""Write $V = aU + R$, with $a = \operatorname{Cov}(U, V)/\operatorname{Var}U$ and $R$
            independent of $U$.""",
        ),
        (
            1,
            r"""Both $UR$ and $R^2$ are uncorrelated with $U^2$, so the covariance is
            $a^2\operatorname{Var}U^2$.""",
        ),
        (1, r"And $\operatorname{Var}U^2 = 2(\operatorname{Var}U)^2$."),
    )
    q.part(
        CALCULATION,
        "Find the autocovariance $r$ of $d_k$, and the mean and variance of $I_k$. Is $I_k$ consistent?",
        (
            2,
            r"""$d_k = \sqrt{S_1}\,(2\xi_k - \xi_{k-1} - \xi_{k+1})/2$, so $r$ is $<<r>>$ at lags 0 to
            2, and then zero.""",
        ),
        (1, r"$\mathrm{E}I_k = r(0) = <<r[0]>>$ and $\operatorname{Var}I_k = 2r(0)^2 = <<raw>>$."),
        (1, "No: the variance does not fall as the series grows."),
    )
    q.part(
        CALCULATION,
        """Find the approximate variance of the mean of <<m>> successive values of $I_k$. How many
        independent values would be as good?""",
        (
            2,
            r"""It is about $2\sum_\tau r(\tau)^2/<<m>> = <<total>>/<<m>> = <<smoothed>>$, with
            negative lags counted.""",
        ),
        (
            1,
            r"That is the variance of a mean of $<<raw>>/<<smoothed>> = <<worth:1>>$ independent values.",
        ),
    )
    q.part(
        CALCULATION,
        """For another process, a running mean of bandwidth $s$ has mean squared error
        $<<a>>(s/T)^2 + <<b>>/s$. Name the two terms, and find the best $s$ for $T = <<T>>$.""",
        (1, "They are the squared bias, from the change within the window, and the variance."),
        (
            2,
            r"The derivative is zero when $s^3 = <<b>>T^2/(2 \times <<a>>)$, so $s$ is about $<<best:0>>$.",
        ),
    )
    q.part(
        INTERPRETATION,
        "Give two reasons why the smoothed periodogram is least reliable at the last time.",
        (
            1,
            "Half of the window is missing, which about doubles the variance. Accept a one-sided bias.",
        ),
        (1, "The wavelets overhang the data, so values must be invented."),
    )


@question("Is it stationary?", "priestley-subba-rao", "shuffle-test")
def table_of_log_spectra(q: Question, v: Values) -> None:
    v.block = np.array(q.pick((-7, -2, 9), (8, -1, -7), (-6, -3, 9), (9, -1, -8))) / 10
    twist = np.array(q.pick((1, -2, 1), (2, 0, -2), (-1, 3, -2))) / 10
    v.left = np.outer(twist, [1, -1])
    v.shape = np.array([q.pick(2.5, 3), q.pick(1.2, 1.5)])
    v.Y = v.block[:, None] + v.shape + v.left
    v.time, v.interaction = 2 * v.block @ v.block / 0.221, np.sum(v.left**2) / 0.221
    v.point = chi_squared_point(0.95, 2)
    v.B, v.above = q.pick(99, 199), q.pick(14, 19, 23)
    v.p = (v.above + 1) / (v.B + 1)
    q.needs("chi-squared")
    q.stem(r"""A series is cut into three blocks. The table gives the logarithm of a multitaper estimate
        of its spectral density at two frequencies. Treat the errors as independent and normal, with
        variance $0.221$.

        | Block | Low frequency | High frequency |
        |---|---|---|
        | 1 | <<Y[0]:|>> |
        | 2 | <<Y[1]:|>> |
        | 3 | <<Y[2]:|>> |""")
    q.part(
        CALCULATION,
        """Find Priestley and Subba Rao's sums of squares for time and for interaction. Test each at
        5%, and say what has changed.""",
        (
            2,
            r"The block means less the grand mean are $<<block>>$, so $Q_{\text{time}} = <<time>>$.",
        ),
        (
            2,
            r"""Removing the means of rows and columns leaves $<<left>>$, so
            $Q_{\text{int}} = <<interaction>>$.""",
        ),
        (1, "Each has 2 degrees of freedom. Only the first exceeds $<<point>>$."),
        (
            1,
            "The size of the series seems to change. There is no evidence that its correlations do.",
        ),
    )
    q.part(
        CALCULATION,
        r"""An autoregression is fitted, and $B = <<B>>$ series are rebuilt from shuffles of its
        residuals. Of these, <<above>> have a $Q_{\text{time}}$ at least as large as that of the data.
        Find the $p$-value.""",
        (2, "The data count as one more series, so it is $(<<above>> + 1)/(<<B>> + 1) = <<p>>$."),
    )
    q.part(
        PROOF,
        r"""Suppose that the true autoregression is used, and that its shocks are independent and
        identically distributed, and independent of the starting values. Prove that this $p$-value is at
        most $\alpha$ with probability at most $\alpha$.""",
        (1, "The residuals are the shocks, and given their values every order is equally likely."),
        (1, "So the data are one more shuffle, and the $B + 1$ statistics are exchangeable."),
        (
            2,
            r"""At most $\alpha(B + 1)$ of them can have a $p$-value of $\alpha$ or less, and each is as
            likely as any other to be among those.""",
        ),
    )
    q.part(
        INTERPRETATION,
        """Suggest why (a) and (b) disagree. Had (b) rejected too, would that prove the series not
        stationary?""",
        (
            1,
            "Heavy tails: one large shock looks like a rise in variance, and (a) assumes normality.",
        ),
        (1, "Shuffling keeps that shock, so the new series have large statistics too."),
        (1, "No. Shuffling breaks up clusters, so a stationary GARCH process is often rejected."),
    )
