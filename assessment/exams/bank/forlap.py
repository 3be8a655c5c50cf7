"""Questions on the generalised Yule-Walker equations and FORLAP."""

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


@question("The generalised Yule-Walker equations", "generalised-yule-walker")
def two_lags_under_a_rising_spectrum(q: Question, v: Values) -> None:
    v.S1 = q.pick(4, 8) + q.pick(4, 8) * np.arange(3)
    v.S2, v.x = q.pick(4, 8), [q.pick(-3, 2, 4), q.pick(-5, 1, 3)]
    c0, c1, c2 = v.S1 + v.S2, v.S2 / 4 - (v.S1[:2] + v.S1[1:]) / 4, -v.S2 / 2
    v.B = np.array([[c0[0], c1[0], c2], [c1[0], c0[1], c1[1]], [c2, c1[1], c0[2]]])
    v.b2, v.b1 = weights = np.linalg.solve(v.B[:2, :2], v.B[:2, 2])
    v.forecast, v.error = weights @ v.x, v.B[2, 2] - weights @ v.B[:2, 2]
    v.half = normal_point(0.975) * v.error**0.5
    q.needs("normal")
    q.stem(r"""An LSW process of length $T$ has mean zero and local autocovariance $c(z, \tau)$. It is
        forecast by $\hat X_{n+1} = b_1X_n + \dots + b_pX_{n+1-p}$. Put
        $\mathbf b = (b_p, \dots, b_1, -1)^\top$, and $B_{st} = c\big((s + t)/(2T), s - t\big)$ for
        $s, t = n + 1 - p, \dots, n + 1$.""")
    q.part(
        PROOF,
        r"""Given that $|\operatorname{Cov}(X_s, X_t) - B_{st}| \le K/T$ for these times, prove that
        the mean squared error is within $K(p + 1)\|\mathbf b\|^2/T$ of $\mathbf b^\top B\mathbf b$.""",
        (
            2,
            r"""The error is $\mathbf b^\top(X_{n+1-p}, \dots, X_{n+1})^\top$. Its mean square is
            $\mathbf b^\top\Sigma\mathbf b$, where $\Sigma$ is the exact covariance matrix.""",
        ),
        (1, r"$|\mathbf b^\top(\Sigma - B)\mathbf b| \le (K/T)\big(\sum_s|b_s|\big)^2$."),
        (1, r"By the Cauchy-Schwarz inequality, that square is at most $(p + 1)\|\mathbf b\|^2$."),
    )
    q.part(
        CALCULATION,
        r"""The wavelets are Haar, with two scales. At lags 0, 1 and 2, $\Psi_1$ is
        $1, -\tfrac12, 0$ and $\Psi_2$ is $1, \tfrac14, -\tfrac12$. At times $n - 1$, $n$ and $n + 1$,
        $S_1$ is $<<S1>>$, and it is linear between them. $S_2$ is always $<<S2>>$. Find $B$ for
        $p = 2$.""",
        (1, "The diagonal is $S_1 + S_2$, and the corners are $-S_2/2$."),
        (2, "At lag 1 the entry is $-S_1/2 + S_2/4$, with $S_1$ taken half way between the times."),
        (1, "$B = <<B>>$."),
    )
    q.part(
        CALCULATION,
        r"""Given $X_{n-1} = <<x[0]>>$ and $X_n = <<x[1]>>$, find the weights that minimise
        $\mathbf b^\top B\mathbf b$, and a 95% interval for $X_{n+1}$. The process is Gaussian.""",
        (
            1,
            """$<<B[0][0]>>b_2 <<B[0][1]:+x>>b_1 = <<B[0][2]>>$ and
            $<<B[1][0]:x>>b_2 <<B[1][1]:+x>>b_1 = <<B[1][2]>>$.""",
        ),
        (2, "$b_1 = <<b1>>$ and $b_2 = <<b2>>$, so the forecast is $<<forecast>>$."),
        (1, "The error is $B_{n+1,n+1} - b_1B_{n,n+1} - b_2B_{n-1,n+1} = <<error>>$."),
        (1, r"The interval is $<<forecast>> \pm <<half>>$."),
    )
    q.part(
        INTERPRETATION,
        """Why does the Durbin-Levinson recursion not give these weights? With real data, which
        entries of $B$ are the hardest to estimate?""",
        (1, r"The recursion needs a Toeplitz matrix, and $B$ changes along its diagonals."),
        (1, "Those of the last row and column, which need the spectrum beyond the data."),
    )


@question("A matrix that is no covariance matrix", "held-matrix", "frozen-definite")
def leaping_spectrum(q: Question, v: Values) -> None:
    v.now, v.x = q.pick(1, 2, 4), q.pick(-3, -2, 2, 5)
    v.next = v.now * q.pick(15, 19, 23)
    v.off = -(v.now + v.next) / 4
    v.weight, v.claim = v.off / v.now, v.next - v.off**2 / v.now
    v.held = v.next * np.array([[1, -0.5], [-0.5, 1]])
    v.forecast, v.error = -v.x / 2, 0.75 * v.next
    v.half = normal_point(0.95) * v.error**0.5
    q.needs("normal")
    q.stem(r"""A series of mean zero is forecast from its last value, with one Haar scale, so that
        $\hat c_t(0) = \hat S_t$ and $\hat c_t(1) = -\hat S_t/2$. The matrix $\hat B$ has $\hat c_n(0)$
        and $\hat c_{n+1}(0)$ on its diagonal, and the mean of $\hat c_n(1)$ and $\hat c_{n+1}(1)$ off
        it.""")
    q.part(
        PROOF,
        r"""Let $\hat S_n > 0$ and $\hat S_{n+1} = r\hat S_n$. Prove that $\hat B$ is positive
        definite if and only if $|r - 7| < 4\sqrt3$.""",
        (1, "The first entry is positive, so it is so exactly when the determinant is positive."),
        (2, r"The determinant is $\hat S_n^2\{r - (1 + r)^2/16\}$."),
        (1, "That is positive when $r^2 - 14r + 1 < 0$, or $(r - 7)^2 < 48$."),
    )
    q.part(
        CALCULATION,
        r"""Let $\hat S_n = <<now>>$ and $\hat S_{n+1} = <<next>>$. Find the weight that solves the
        generalised Yule-Walker equation, and the mean squared error that $\hat B$ claims. Comment.""",
        (1, "The entry off the diagonal is $<<off>>$, so the weight is $<<weight>>$."),
        (1, "The claim is $<<next>> - <<off:()>>^2/<<now>> = <<claim>>$."),
        (1, r"No mean square is negative: $\hat B$ is not a covariance matrix."),
    )
    q.part(
        PROOF,
        r"""With any wavelets $\psi_j$ and any number of scales, the *held matrix* has the entries
        $\sum_j\max(\hat S_{j,n+1}, 0)\Psi_j(s - t)$. Prove that it is non-negative definite.""",
        (1, r"$\Psi_j(s - t) = \sum_k\psi_j(s - k)\psi_j(t - k)$."),
        (
            2,
            r"""So $\sum_{s,t}a_sa_t\Psi_j(s - t) = \sum_k\big(\sum_sa_s\psi_j(s - k)\big)^2 \ge 0$ for
            all $a_s$. Accept a stationary process that is shown to have these covariances.""",
        ),
        (1, "The held matrix is a sum of such matrices, with weights that are not negative."),
    )
    q.part(
        CALCULATION,
        "Use the held matrix to give a 90% Gaussian interval for $X_{n+1}$, if $X_n = <<x>>$.",
        (1, r"It is $<<held>>$, so the weight is $-\tfrac12$ and the error $<<error>>$."),
        (1, r"The interval is $<<forecast>> \pm <<half>>$."),
    )
    q.part(
        INTERPRETATION,
        """Forecasts many steps ahead also use the held matrix. What do their intervals then assume,
        and which way will they err if the variance goes on rising?""",
        (1, "That the future is stationary, with the latest estimate of the spectrum."),
        (1, "They will be too short, and more so at each step."),
    )


@question("FORLAP's order and window", "forlap", "local-order", "log-score")
def order_and_window(q: Question, v: Values) -> None:
    v.pacf = np.array(q.picks(6, -0.17, -0.08, 0.05, 0.11, 0.21))
    v.p = q.pick(3, 4, 5)
    v.pacf[[0, v.p - 1]] = q.pick(-0.48, 0.55), q.pick(-0.31, 0.28)
    v.band = normal_point(0.975) / 8
    v.errors = np.array([q.pick(-1, 1), q.pick(-2, 2, 3), q.pick(-2, 1, 4, -5)])
    v.short, v.long = np.array([4, 5, q.pick(8, 10)]), np.full(3, q.pick(2, 4))
    v.terms = np.array([np.log(claim) + v.errors**2 / claim for claim in (v.short, v.long)])
    v.scores = v.terms @ [0.25, 0.5, 1]
    v.winner = ("short", "long")[np.argmin(v.scores)]
    q.needs("normal")
    q.stem("FORLAP forecasts a locally stationary wavelet process from its last $p$ values.")
    q.part(
        BOOKWORK,
        "State the steps of FORLAP, from a series of mean zero to a one-step interval.",
        (1, "The order $p$ is the largest significant lag of the local PACF at the series' end."),
        (1, "Smooth the wavelet periodogram, forward to time $n + 1$, and correct it by $A^{-1}$."),
        (1, r"Fill $\hat B$ with the local autocovariances $\sum_j\hat S_{jt}\Psi_j(\tau)$."),
        (
            1,
            r"""Solve the generalised Yule-Walker equations, and take a Gaussian interval of variance
            $\mathbf b^\top\hat B\mathbf b$.""",
        ),
    )
    q.part(
        CALCULATION,
        "The sample PACF of the last 64 values is $<<pacf:2>>$ at lags 1 to 6. Find $p$, testing at 5%.",
        (1, r"The band is $\pm1.96/\sqrt{64} = \pm<<band>>$."),
        (1, "The largest lag outside it is $p = <<p>>$, though lag 2 is inside."),
    )
    q.part(
        PROOF,
        r"""An error $e$ has $\mathrm Ee^2 = \sigma^2 > 0$, and a forecaster claims the variance $v$.
        Prove that the mean of $\log v + e^2/v$ is least at $v = \sigma^2$, and only there.""",
        (1, r"The mean is $\log v + \sigma^2/v$, whose derivative is $(v - \sigma^2)/v^2$."),
        (2, r"That is negative below $\sigma^2$ and positive above, so the minimum is global."),
    )
    q.part(
        CALCULATION,
        r"""Two windows for the periodogram happen to give the same last three errors,
        $<<errors>>$, oldest first. The short one claimed the variances $<<short>>$, and the long one
        $<<long>>$. Score each by the sum of $\log v + e^2/v$, with weights $\tfrac14, \tfrac12, 1$.
        Which is chosen?""",
        (1, "The short window's terms are $<<terms[0]:3>>$."),
        (1, "The long window's are $<<terms[1]:3>>$."),
        (2, "The scores are $<<scores[0]:2>>$ and $<<scores[1]:2>>$: the <<winner>> window wins."),
    )
    q.part(
        INTERPRETATION,
        "Why not choose the window by its squared errors alone?",
        (1, "Multiplying the spectrum by a constant changes no weight, and so no error."),
        (1, "So squared errors cannot see a wrong variance, and following it is the main gain."),
    )
