"""Questions on the LSW model."""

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


@question("From a spectrum to a forecast", "haar-autocorrelation", "lsw-definition")
def spectrum_to_forecast(q: Question, v: Values) -> None:
    v.a, v.b, v.e = q.pick(16, 32), q.pick(2, 4), q.pick(64, 128)
    v.z, v.x = q.pick(0.25, 0.5, 0.75), q.pick(-4, 3, 5)
    v.S = np.array([v.a * (1 - v.z) ** 2, v.b, v.e * v.z**2])
    v.c = np.array([v.S.sum(), v.S @ [-1 / 2, 1 / 4, 5 / 8]])
    v.rho = v.c[1] / v.c[0]
    v.forecast, v.error = v.rho * v.x, v.c[0] * (1 - v.rho**2)
    q.stem(r"""A Haar LSW process has three scales, with $S_1(z) = <<a>>(1 - z)^2$, $S_2(z) = <<b>>$
        and $S_3(z) = <<e>>z^2$.""")
    q.part(
        BOOKWORK,
        "Define a locally stationary wavelet process with $J$ scales, and its spectrum.",
        (
            1,
            r"""$X_{t,T} = \sum_{j=1}^J\sum_k w_{jk}\psi_j(t - k)\xi_{jk}$, with uncorrelated shocks
            of mean 0 and variance 1.""",
        ),
        (1, r"The amplitudes are not random, and $|w_{jk} - W_j(k/T)| \le C/T$."),
        (1, "Each $W_j$ is bounded and Lipschitz, and $S_j = W_j^2$."),
    )
    q.part(
        PROOF,
        r"""Prove that the Haar autocorrelation wavelet is $\Psi_j(\tau) = 1 - 3\tau/2^j$ for
        $0 \le \tau \le 2^{j-1}$.""",
        (
            1,
            r"""$\psi_j(t)\psi_j(t + \tau)$ is $2^{-j}$ if both times lie in the same half of the
            wavelet, and $-2^{-j}$ if they lie in different halves.""",
        ),
        (1, r"Each half holds $2^{j-1} - \tau$ pairs, and $\tau$ pairs straddle the middle."),
        (1, r"The sum is $2^{-j}(2^j - 2\tau - \tau)$."),
    )
    q.part(
        CALCULATION,
        "Find the local autocovariance at $z = <<z>>$, at lags 0 and 1.",
        (1, "The spectrum there is $<<S>>$."),
        (1, r"$c(z, 0) = \sum_j S_j(z) = <<c[0]>>$."),
        (2, r"$\Psi_j(1) = -\tfrac12, \tfrac14, \tfrac58$, so $c(z, 1) = <<c[1]>>$."),
    )
    q.part(
        CALCULATION,
        """At that time $X_t = <<x>>$. Taking $T$ to be large, predict $X_{t+1}$ linearly from this
        value alone, and give the mean squared error.""",
        (2, "The weight is $c(z, 1)/c(z, 0) = <<rho>>$, and the prediction $<<forecast>>$."),
        (1, "The error is $c(z, 0) - c(z, 1)^2/c(z, 0) = <<error>>$."),
    )
    q.part(
        INTERPRETATION,
        "Describe how a path looks near its start and near its end.",
        (1, "At first scale 1 dominates: neighbours are negatively correlated, and it zigzags."),
        (
            1,
            "At the end scale 3 dominates: it makes larger swings, of about 8 to 16 steps a cycle.",
        ),
    )


@question("Exact and local covariances", "lsw-covariance")
def exact_and_local_covariance(q: Question, v: Values) -> None:
    v.a, v.b, v.T = q.pick(1, 2, 4), q.pick(4, 8, 12), q.pick(20, 40)
    v.t = v.T // q.pick(2, 4)
    v.squares = v.a + v.b * (v.t - np.arange(4)) / v.T
    v.exact = np.array([v.squares.mean(), -v.squares[:2].sum() / 4])
    v.local, v.bound = v.squares[0] * np.array([1, -0.5]), 3 * v.b / v.T
    v.gaps = abs(v.exact - v.local)
    q.stem(r"""Let $X_t = \sum_k w_k\psi(t - k)\xi_k$ for $t = 1, \dots, T$. The $\xi_k$ are
        uncorrelated, with mean 0 and variance 1. The wavelet $\psi$ is zero outside
        $0, \dots, L - 1$, its squares sum to 1, and $\Psi$ is its autocorrelation wavelet. The
        amplitudes have $w_k^2 = S(k/T)$, where $|S(z) - S(z')| \le K|z - z'|$.""")
    q.part(
        PROOF,
        r"""Prove that $|\operatorname{Cov}(X_t, X_{t+\tau}) - S(t/T)\Psi(\tau)| \le K(L - 1)/T$.""",
        (
            2,
            r"""Products of different shocks have mean zero, so the covariance is
            $\sum_k w_k^2\psi(t - k)\psi(t + \tau - k)$.""",
        ),
        (1, r"With $S(t/T)$ in place of $w_k^2$, this sum is $S(t/T)\Psi(\tau)$."),
        (1, r"Only $0 \le t - k \le L - 1$ counts, and there $|w_k^2 - S(t/T)| \le K(L - 1)/T$."),
        (2, r"By the Cauchy-Schwarz inequality, $\sum_k|\psi(t - k)\psi(t + \tau - k)| \le 1$."),
    )
    q.part(
        CALCULATION,
        r"""Take $\psi = (1, 1, -1, -1)/2$, $S(z) = <<a>> + <<b>>z$ on $[0, 1]$, $T = <<T>>$ and
        $t = <<t>>$. Find $\operatorname{Var}X_t$ and $\operatorname{Cov}(X_t, X_{t+2})$ exactly.""",
        (1, r"$w_t^2, \dots, w_{t-3}^2$ are $<<squares>>$."),
        (1, "The variance is their mean, $<<exact[0]>>$."),
        (2, "The covariance is $-(w_t^2 + w_{t-1}^2)/4 = <<exact[1]>>$."),
    )
    q.part(
        CALCULATION,
        "Compare both with the local autocovariance at $z = t/T$, and with the bound.",
        (1, r"$\Psi(0) = 1$ and $\Psi(2) = -\tfrac12$, so the local values are $<<local>>$."),
        (1, "The gaps are $<<gaps>>$, within the bound $3K/T = <<bound>>$."),
    )
    q.part(
        INTERPRETATION,
        """Suppose instead that $S$ has one jump. What becomes of the approximation as $T$ grows, and
        for whom does that matter?""",
        (1, "Just after the jump the error does not shrink, however large $T$ is."),
        (1, "Only $L - 1$ times are affected, so a description of the past suffers little."),
        (1, "It matters to a forecaster who stands just after the jump."),
    )


@question("White noise and a bump", "white-noise-spectrum", "haar-limits")
def white_noise_and_a_bump(q: Question, v: Values) -> None:
    v.noise, v.bump = q.pick(8, 16, 24), q.pick(4, 8, 12)
    v.second = v.noise / 4 + v.bump
    v.c = v.bump * np.array([1, 0.25, -0.5, -0.25]) + [v.noise, 0, 0, 0]
    v.phi = q.pick(-0.6, -0.7, -0.8)
    q.stem(r"""The Haar autocorrelation wavelets are $\Psi_j = 2\Lambda_{j-1} - \Lambda_j$, where
        $\Lambda_j(\tau) = \max(1 - |\tau|/2^j, 0)$. A spectrum that is constant in time gives the
        autocovariance $c(\tau) = \sum_j S_j\Psi_j(\tau)$.""")
    q.part(
        PROOF,
        r"""Prove that $S_j = \sigma^22^{-j}$ for $j = 1, \dots, J$ gives the autocovariance of white
        noise, to within $\sigma^22^{-J}$ at every lag.""",
        (1, r"$2^{-j}\Psi_j = 2^{-(j-1)}\Lambda_{j-1} - 2^{-j}\Lambda_j$."),
        (1, r"The sum telescopes, to $\Lambda_0 - 2^{-J}\Lambda_J$."),
        (2, r"$\Lambda_0$ is 1 at lag 0 and zero at other integers, and $0 \le \Lambda_J \le 1$."),
    )
    q.part(
        CALCULATION,
        r"""With infinitely many scales, $S_2 = <<second>>$ and $S_j = <<noise>>/2^j$ for every other
        $j$. Find $c(\tau)$ at all lags.""",
        (2, r"This is white noise of variance $<<noise>>$, plus the power $<<bump>>$ at scale 2."),
        (1, r"$\Psi_2$ is $1, \tfrac14, -\tfrac12, -\tfrac14$ at lags 0 to 3."),
        (2, r"So $c$ is $<<c>>$ at lags 0 to 3, symmetric, and zero for $|\tau| \ge 4$."),
    )
    q.part(
        PROOF,
        "Show that no Haar spectrum gives the autocovariance of an AR(1) with coefficient $<<phi>>$.",
        (1, r"$\Psi_j(1) = 1 - 3/2^j \ge -\tfrac12$."),
        (1, r"No $S_j$ is negative, so $c(1) \ge -c(0)/2$."),
        (1, "The AR(1) has $c(1) = <<phi>>c(0)$, which is less."),
    )
    q.part(
        INTERPRETATION,
        """A report says: "The spectrum is the same at all six scales, so the series is white noise."
        Comment, with the sign of the autocorrelation at lag 1.""",
        (1, "Wrong: the spectrum of white noise halves from each scale to the next."),
        (2, r"The autocorrelation is the mean of the $\Psi_j(1)$, about a half, and so positive."),
    )
