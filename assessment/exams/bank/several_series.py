"""Questions on the coherence of several series."""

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


@question("Direct and indirect links", "partial-coherence")
def chain_of_three_series(q: Question, v: Values) -> None:
    v.a, v.b = a, b = q.pick(1, 2, -2, 3), q.pick(-1, 1, 2)
    v.W = np.array([[1, 0, 0], [a, 1, 0], [a * b, b, 1]])
    v.S = v.W @ v.W.T
    v.inverse = np.array([[1 + a**2, -a, 0], [-a, 1 + b**2, -b], [0, -b, 1]])
    v.coherences = v.S[0, 1:] / np.sqrt(np.diag(v.S)[1:])
    v.partial = a / np.sqrt((1 + a**2) * (1 + b**2))
    q.stem("""At one scale and time, a multivariate LSW process of three series has the matrix of
        amplitudes

        $$W = <<W>>.$$""")
    q.part(
        BOOKWORK,
        "Define the spectral matrix $S$, the coherence and the partial coherence of series $p$ and $q$.",
        (1, r"$S = WW^\top$, and the coherence is $S^{pq}/\sqrt{S^{pp}S^{qq}}$."),
        (
            1,
            r"""Let $\mathbf Y$ have covariance matrix $S$. The partial coherence is the correlation of
            the errors in the best linear predictors of $Y^p$ and $Y^q$ from the other entries.""",
        ),
    )
    q.part(
        PROOF,
        r"""For any positive definite $S$ with inverse $\Omega$, prove that the partial coherence is
        $-\Omega^{pq}/\sqrt{\Omega^{pp}\Omega^{qq}}$.""",
        (
            2,
            r"""$\mathbf U = \Omega\mathbf Y$ has covariance matrix $\Omega$, and
            $\mathrm E\mathbf U\mathbf Y^\top$ is the identity. So $U^p$ and $U^q$ are uncorrelated with
            the other entries of $\mathbf Y$.""",
        ),
        (
            2,
            r"""Let $M$ be the block of $\Omega$ for $p$ and $q$, and $\mathbf e$ the two errors. Then
            $(U^p, U^q)^\top - M\mathbf e$ is a combination of the other entries and is uncorrelated
            with them, so it is zero.""",
        ),
        (
            2,
            """So the errors have the covariance matrix $M^{-1}MM^{-1} = M^{-1}$, whose correlation is
            as stated. Accept a proof by the inverse of a partitioned matrix.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find the coherence of series 1 with each of the others, and then its partial coherences.",
        (1, "$S = <<S>>$."),
        (1, "The coherences with series 2 and 3 are $<<coherences>>$."),
        (2, r"$\Omega = W^{-\top}W^{-1} = <<inverse>>$."),
        (1, "The partial coherences are $<<partial>>$ and 0."),
    )
    q.part(
        INTERPRETATION,
        "Explain the result for series 1 and 3. Does it show that series 1 drives series 2?",
        (1, "Series 3 is a multiple of series 2 plus its own noise, so the link runs through 2."),
        (1, "No. Many $W$ give this $S$, among them one in which the chain runs the other way."),
    )


@question("Coherence with and without correction", "cross-periodogram", "periodogram-correction")
def correcting_a_coherence(q: Question, v: Values) -> None:
    first, second = q.pick(1, 2), q.pick(-6, -7)
    v.S1 = np.array([[4, first], [first, 4]])
    v.S2 = np.array([[8, second], [second, 8]])
    v.I1, v.I2 = 1.5 * v.S1 + 0.75 * v.S2, 0.75 * v.S1 + 1.75 * v.S2
    v.corrected, v.uncorrected = first / 4, v.I1[0, 1] / v.I1[0, 0]
    v.N, v.variance = q.pick(81, 121, 225), q.pick(4, 6.25)
    v.centre, v.reach = np.arctanh(v.corrected), normal_point(0.975) * (v.variance / v.N) ** 0.5
    v.band = np.tanh(v.centre + v.reach * np.array([-1, 1]))
    q.needs("normal")
    q.stem(r"""Two series are modelled with two Haar scales, for which $A_{11} = \tfrac32$,
        $A_{12} = \tfrac34$ and $A_{22} = \tfrac74$. At one time, the running means of the raw
        cross-periodogram $\mathbf d_{jk}\mathbf d_{jk}^\top$ are

        $$\tilde I_1 = <<I1>>, \qquad \tilde I_2 = <<I2>>.$$""")
    q.part(
        PROOF,
        r"""Prove that a coherence taken from one raw cross-periodogram is $\pm1$, if it is defined, and
        that one taken from a running mean lies in $[-1, 1]$. Why does your proof fail after correction
        by $A^{-1}$?""",
        (
            1,
            "From the raw matrix it is $d^1d^2/(|d^1||d^2|)$, where the superscripts name the series.",
        ),
        (
            2,
            r"""From a mean it is $\sum_kd_k^1d_k^2/\sqrt{\sum_k(d_k^1)^2\sum_k(d_k^2)^2}$, and the
            Cauchy-Schwarz inequality applies.""",
        ),
        (1, "$A^{-1}$ has negative entries, so the result need not be non-negative definite."),
    )
    q.part(
        CALCULATION,
        "Find the uncorrected and the corrected coherence at scale 1.",
        (1, "The uncorrected one is $<<I1[0][1]>>/<<I1[0][0]>> = <<uncorrected>>$."),
        (2, r"$\hat S_1 = (28\tilde I_1 - 12\tilde I_2)/33 = <<S1>>$."),
        (1, "The corrected one is $<<corrected>>$."),
    )
    q.part(
        CALCULATION,
        r"""The window has $N = <<N>>$ values. Fisher's transformation, $\operatorname{artanh}$, of
        the corrected coherence has a variance of about $<<variance>>/N$. Give a 95% band for the
        coherence.""",
        (1, r"$\operatorname{artanh}<<corrected>> = <<centre>>$."),
        (1, r"The reach is $1.96\sqrt{<<variance>>/<<N>>} = <<reach>>$ to each side."),
        (1, r"Taking $\tanh$ of both ends gives $[<<band:3>>]$."),
    )
    q.part(
        INTERPRETATION,
        "Why do the two coherences differ in sign? When would you prefer each?",
        (2, "Scale 2 has more power and a strong negative link, and it leaks into scale 1."),
        (1, "The corrected one when the scales disagree, as here, and the window is long."),
        (1, "The uncorrected one when the window is short, since it is far less noisy."),
    )


@question("An echo", "cross-covariance", "haar-autocorrelation")
def coherence_of_an_echo(q: Question, v: Values) -> None:
    v.delay, v.a = q.pick(2, 4), q.pick(3, 4, -3, -4)
    v.noise = q.pick(25, 100) - v.a**2
    v.strength = v.a / np.sqrt(v.a**2 + v.noise)
    share = v.delay / 2 ** np.arange(1, 6)
    v.Psi = np.where(share <= 0.5, 1 - 3 * share, np.minimum(share - 1, 0))
    v.coherences = v.strength * v.Psi
    q.stem(r"""A multivariate LSW process with constant amplitudes is
        $\mathbf X_t = \sum_{j=1}^J\sum_kW_j\boldsymbol\xi_{jk}\psi_j(t - k)$. All entries of all the
        $\boldsymbol\xi_{jk}$ are uncorrelated, with mean 0 and variance 1. Write
        $\Psi_j(\tau) = \sum_t\psi_j(t)\psi_j(t + \tau)$.""")
    q.part(
        PROOF,
        r"""Find $\operatorname{Cov}(X_t^p, X_{t+\tau}^q)$ for series $p$ and $q$, and prove that it is
        an even function of $\tau$.""",
        (1, "Products of different shocks have mean zero."),
        (2, r"So it is $\sum_jS_j^{pq}\Psi_j(\tau)$, where $S_j = W_jW_j^\top$."),
        (1, r"Putting $t - \tau$ for $t$ in its sum shows that $\Psi_j(\tau) = \Psi_j(-\tau)$."),
    )
    q.part(
        PROOF,
        r"""Now let $U_t$ be white noise of variance 1, and $V_t = aU_{t-L} + Z_t$. The white noise $Z_t$
        has variance $\sigma^2$, and is independent of $U$. Show that the wavelet coefficients of $U$ and
        $V$, at the same time and scale $j$, have the correlation $a\Psi_j(L)/\sqrt{a^2 + \sigma^2}$.""",
        (
            2,
            r"""Both series are white, and the squares of a wavelet sum to 1, so the coefficients have
            the variances 1 and $a^2 + \sigma^2$.""",
        ),
        (
            2,
            r"""$\operatorname{Cov}(U_s, V_t)$ is $a$ if $t = s + L$, and 0 if not. So their covariance
            is $a\sum_s\psi_j(s)\psi_j(s + L)$.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""Evaluate this for Haar scales 1 to 5, with $a = <<a>>$, $L = <<delay>>$ and
        $\sigma^2 = <<noise>>$. With $u = |\tau|/2^j$, $\Psi_j(\tau)$ is $1 - 3u$ up to $u = \tfrac12$,
        then $u - 1$ up to $u = 1$, and then 0.""",
        (1, r"$a/\sqrt{a^2 + \sigma^2} = <<strength>>$."),
        (2, r"$\Psi_j(<<delay>>)$ is $<<Psi>>$."),
        (1, "The correlations are $<<coherences>>$."),
    )
    q.part(
        INTERPRETATION,
        """An analyst sees these values as uncorrected coherences, and reports two opposite mechanisms,
        one fast and one slow. What has gone wrong, and what should she do?""",
        (2, "There is one link, with a delay. By (a) the model lets no series lead another."),
        (1, "Look at the cross-correlations, and shift $V$ back by the delay first."),
    )
