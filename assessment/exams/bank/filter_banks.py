"""Questions on filter banks and coherence."""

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


@question("Coherence in a Haar bank", "bank-synthesis", "coherence-test")
def haar_bank_of_quarters(q: Question, v: Values) -> None:
    v.x = np.array([q.pick(7, 9), q.pick(1, 3), q.pick(-2, -4), q.pick(0, -6)])
    v.sums = np.array([v.x[0] - v.x[1], v.x[2] - v.x[3], v.x @ [1, 1, -1, -1], v.x.sum()])
    v.xi, v.power = v.sums / np.sqrt([2, 2, 4, 4]), v.x @ v.x
    v.periods = q.pick(10, 12, 16)
    v.means = np.array([q.pick(3, 4), 0.5, q.pick(5, 6), q.pick(-1, 1)])
    v.variances = np.array([q.pick(4, 9), 2, q.pick(9, 16), q.pick(40, 50)])
    v.coherence = v.means**2 / (v.means**2 + v.variances)
    v.statistic = v.periods * v.means**2 / v.variances
    v.pattern = v.means[0] * np.array([1, -1, 0, 0]) / np.sqrt(2)
    v.pattern += v.means[2] * np.array([1, 1, -1, -1]) / 2
    q.needs("chi-squared")
    q.stem(r"""The rows of the Haar bank $W$ for quarterly data are $(1, -1, 0, 0)/\sqrt2$,
        $(0, 0, 1, -1)/\sqrt2$, $(1, 1, -1, -1)/2$ and $(1, 1, 1, 1)/2$. A year $\mathbf x$ has the
        coefficients $\boldsymbol\xi = W\mathbf x$. Over $M = <<periods>>$ years, these have the
        following sample means and variances.

        | Waveform $k$ | 1 | 2 | 3 | 4 |
        |---|--:|--:|--:|--:|
        | $\hat\mu_k$ | <<means:|>> |
        | $\hat\sigma_k^2$ | <<variances:|>> |""")
    q.part(
        PROOF,
        r"""For any square $W$ with orthonormal rows, prove that $\mathbf x = W^\top\boldsymbol\xi$ and
        $\|\boldsymbol\xi\|^2 = \|\mathbf x\|^2$.""",
        (1, r"$WW^\top = I$, and $W$ is square, so $W^\top W = I$ too."),
        (1, r"So $W^\top\boldsymbol\xi = W^\top W\mathbf x = \mathbf x$."),
        (1, r"And $\|\boldsymbol\xi\|^2 = \mathbf x^\top W^\top W\mathbf x = \|\mathbf x\|^2$."),
    )
    q.part(
        CALCULATION,
        "Analyse the year $(<<x>>)$, and check the second identity.",
        (2, r"$\boldsymbol\xi = (<<xi>>)$."),
        (1, "Both sums of squares are $<<power>>$."),
    )
    q.part(
        CALCULATION,
        """Estimate the coherence of each waveform, and test it by the chi-squared test of nominal
        size 0.05. Rebuild the mean year from the waveforms that pass.""",
        (2, r"$\hat C_k = \hat\mu_k^2/(\hat\mu_k^2 + \hat\sigma_k^2) = <<coherence:3>>$."),
        (2, r"$Q_k = M\hat\mu_k^2/\hat\sigma_k^2 = <<statistic>>$. Only 1 and 3 exceed 3.84."),
        (2, r"$\hat\mu_1\mathbf w_1 + \hat\mu_3\mathbf w_3 = (<<pattern>>)$."),
    )
    q.part(
        INTERPRETATION,
        """Waveform 4 has much of the power. Why is it of no use far ahead, and when might it help
        next year? Would the same waveforms be expected to pass if years began in April?""",
        (1, "Far ahead the forecast of a coefficient is its mean, and this one may well be zero."),
        (1, "It helps in the short run if its coefficients are correlated from year to year."),
        (1, "No: a wavelet bank depends on how its edges line up with the pattern."),
    )


@question("Testing a Fourier pair", "coherence-test", "hotelling")
def correlated_fourier_pair(q: Question, v: Values) -> None:
    v.periods, v.rho = q.pick(9, 16), q.pick(0.6, 0.7, 0.8)
    v.t = np.array(q.pick((2, 1.8), (2.1, 1.5), (1.8, 1.8), (1.6, 2)))
    v.deviations = np.array([q.pick(3, 6), q.pick(1.5, 3)])
    v.means, v.variances = v.t * v.deviations / np.sqrt(v.periods), v.deviations**2
    v.statistic = v.t @ v.t
    v.hotelling = (v.statistic - 2 * v.rho * v.t.prod()) / (1 - v.rho**2)
    v.p = (1 + v.hotelling / (v.periods - 1)) ** (1 - v.periods / 2)
    v.limit_variance = 4 * (1 + v.rho**2)
    q.needs("chi-squared")
    q.stem(r"""Over $M = <<periods>>$ periods, the cosine and sine coefficients of one frequency have
        the sample means $<<means>>$, variances $<<variances>>$ and correlation $\hat\rho = <<rho>>$.
        Write $t_{\cos}$ and $t_{\sin}$ for their values of $\sqrt M\hat\mu/\hat\sigma$, and
        $Q = t_{\cos}^2 + t_{\sin}^2$.""")
    q.part(
        CALCULATION,
        "Does the frequency pass the chi-squared test of coherence, at the nominal size 0.05?",
        (2, r"The ratios are $<<t>>$, so $Q = <<statistic>>$."),
        (1, "This exceeds 5.99, the point for two degrees of freedom, so it passes."),
    )
    q.part(
        PROOF,
        r"""Let the periods be independent and identically distributed, with both means zero, finite
        variances and correlation $\rho$. Prove that $Q$ tends in distribution to
        $(1 + \rho)Z_1^2 + (1 - \rho)Z_2^2$, for independent standard normal $Z_1$ and $Z_2$. Find the
        mean and variance of this limit when $\rho = <<rho>>$.""",
        (
            2,
            r"""By the central limit theorem and Slutsky's theorem, the two ratios tend jointly to
            standard normal variables with correlation $\rho$.""",
        ),
        (
            1,
            r"Their sum and difference are uncorrelated, so independent, with variances $2(1 \pm \rho)$.",
        ),
        (1, r"And $Q = \frac12(t_{\cos} + t_{\sin})^2 + \frac12(t_{\cos} - t_{\sin})^2$."),
        (1, r"The mean is 2, and the variance is $4(1 + \rho^2) = <<limit_variance>>$."),
    )
    q.part(
        CALCULATION,
        r"""Compute Hotelling's $T^2 = M\hat{\boldsymbol\mu}^\top\hat\Sigma^{-1}\hat{\boldsymbol\mu}$,
        and repeat the test. For independent Gaussian periods with mean zero,
        $\mathrm{P}(T^2 > u) = (1 + u/(M - 1))^{-(M-2)/2}$.""",
        (2, r"$T^2 = (Q - 2\hat\rho\,t_{\cos}t_{\sin})/(1 - \hat\rho^2) = <<hotelling>>$."),
        (2, "The p-value is $<<p:3>>$, so the frequency does not pass."),
    )
    q.part(
        INTERPRETATION,
        "Give two reasons why the tests disagree, and one fault that they share.",
        (1, r"The correlation gives $Q$ a heavier tail than $\chi^2_2$, whose variance is 4."),
        (1, "With few periods, the estimated variances make the tail heavier still."),
        (1, "Both pass too much if the coefficients are positively correlated between periods."),
    )


@question("The bank of least entropy", "karhunen-loeve", "cyclostationary")
def entropy_of_two_banks(q: Question, v: Values) -> None:
    a, b, cross = q.pick((9, 3, 4), (10, 4, 4), (13, 5, 3), (14, 6, 3), (12, 6, 4), (11, 3, 3))
    v.moments = q.pick(1, 2, 3) * np.array([[a, cross], [cross, b]])
    half, trace = v.moments[0, 1], np.trace(v.moments)
    v.haar = trace / 2 + np.array([half, -half])
    v.eigenvalues = trace / 2 + np.hypot(half, v.moments[0, 0] - trace / 2) * np.array([1, -1])
    shares = np.array([v.haar, v.eigenvalues]) / trace
    v.shares, v.entropy = shares, -np.sum(shares * np.log(shares), axis=1)
    v.effective = np.exp(v.entropy)
    q.stem(r"""A series has period 2. Its periods $\mathbf x(m)$ are independent and identically
        distributed, with mean zero and $\mathrm{E}\,\mathbf x\mathbf x^\top = <<moments>>$. If the
        orthonormal waveforms $\mathbf w_k$ of a bank have the shares $P_k$ of the power, its entropy is
        $H = -\sum_kP_k\log P_k$.""")
    q.part(
        BOOKWORK,
        "Define a cyclostationary process. Is this series cyclostationary? Is it stationary?",
        (1, "Its means and covariances do not change when all times are shifted by one period."),
        (
            1,
            "This one is, but it is not stationary, since the two seasons have different variances.",
        ),
    )
    q.part(
        CALCULATION,
        r"""Find $H$ and the effective number of waveforms for the bank $(1, 1)/\sqrt2$,
        $(1, -1)/\sqrt2$, and for the Karhunen-Loève bank.""",
        (2, "The first has the powers $<<haar>>$, and so the shares $<<shares[0]>>$."),
        (2, "The second has the eigenvalues $<<eigenvalues>>$, and so the shares $<<shares[1]>>$."),
        (
            2,
            "The entropies are $<<entropy>>$, and the effective numbers $e^H$ are $<<effective>>$.",
        ),
    )
    q.part(
        PROOF,
        r"""For any period, prove that no bank has less entropy than the one made of the orthonormal
        eigenvectors $\mathbf u_l$ of $\mathrm{E}\,\mathbf x\mathbf x^\top$.""",
        (
            2,
            r"""Let that bank have the shares $P^*_l$. Expanding $\mathbf w_k$ in the $\mathbf u_l$
            gives $P_k = \sum_l(\mathbf w_k^\top\mathbf u_l)^2P^*_l$.""",
        ),
        (1, "Both bases are orthonormal, so the squares sum to 1 over $l$, and also over $k$."),
        (
            2,
            r"""$f(x) = -x\log x$ is concave, so Jensen's inequality gives
            $f(P_k) \ge \sum_l(\mathbf w_k^\top\mathbf u_l)^2f(P^*_l)$. Sum over $k$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        """Will the bank of least entropy forecast the next period of this series better? What else
        counts against it?""",
        (1, "No: every waveform is incoherent and has no memory, so the best forecast is 0."),
        (1, "In practice its waveforms must be estimated, from few periods."),
    )
