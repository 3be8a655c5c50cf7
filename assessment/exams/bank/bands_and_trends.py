"""Questions on bands for a local estimate, and on trends."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)
from assessment.exams.tables import normal_point


@question("A band for a local power", "periodogram-variance", "periodogram-inconsistent")
def band_for_a_running_mean(q: Question, v: Values) -> None:
    v.m, v.estimate = q.pick(17, 25, 33, 49), q.pick(2, 4, 5, 8)
    v.delta = (3 * v.m - 1) ** 0.5 / v.m
    v.std_err, v.reach = v.delta * v.estimate, normal_point(0.975) * v.delta
    v.normal = v.estimate * (1 + v.reach * np.array([-1, 1]))
    v.skewed = v.estimate * np.exp(v.reach * np.array([-1, 1]))
    q.needs("normal")
    q.stem(r"""Within a window, $X_t$ is Gaussian white noise of variance $\sigma^2$. Its finest Haar
        coefficients are $d_k = (X_k - X_{k+1})/\sqrt2$, and $\tilde I$ is the mean of $m$ successive
        values of $d_k^2$.""")
    q.part(
        PROOF,
        r"""Let $U$ and $W$ be jointly normal, with mean zero and positive variances. Prove that
        $\operatorname{Cov}(U^2, W^2) = 2\operatorname{Cov}(U, W)^2$. You may use
        $\mathrm EU^4 = 3(\mathrm EU^2)^2$.""",
        (
            2,
            r"""Write $W = aU + R$, with $a = \operatorname{Cov}(U, W)/\operatorname{Var}U$. Then $R$ is
            uncorrelated with $U$, and so independent of it.""",
        ),
        (1, "In $W^2 = a^2U^2 + 2aUR + R^2$, the last two terms are uncorrelated with $U^2$."),
        (1, r"That leaves $a^2\operatorname{Var}U^2 = 2a^2(\operatorname{Var}U)^2$, as required."),
    )
    q.part(
        PROOF,
        r"Show that $\operatorname{Var}\tilde I = (3m - 1)\sigma^4/m^2$.",
        (
            1,
            r"The $d_k$ have covariance $\sigma^2$ at gap 0, $-\sigma^2/2$ at gap 1, and 0 beyond.",
        ),
        (1, r"So their squares have covariances $2\sigma^4$ and $\sigma^4/2$."),
        (
            2,
            "There are $m$ ordered pairs at gap 0 and $2(m - 1)$ at gap 1. Add, and divide by $m^2$.",
        ),
    )
    q.part(
        CALCULATION,
        r"""With $m = <<m>>$ we find $\tilde I = <<estimate>>$. Give a 95% interval for $\sigma^2$ that
        treats $\tilde I$ as normal, and one that treats $\log\tilde I$ as normal. In both, estimate
        the standard error by putting $\tilde I$ for $\sigma^2$.""",
        (1, r"The standard error is $<<std_err>>$, a share $\delta = <<delta>>$ of the estimate."),
        (1, r"The first is $\tilde I(1 \pm 1.96\delta) = [<<normal:2>>]$."),
        (1, r"By the delta method, $\log\tilde I$ has standard error $\delta$."),
        (1, r"The second is $\tilde Ie^{\pm1.96\delta} = [<<skewed:2>>]$."),
    )
    q.part(
        INTERPRETATION,
        """On which side does the first interval usually miss, and why? Give one feature of daily
        returns that would make both intervals cover too seldom.""",
        (
            2,
            "It lies below the truth: an estimate that is too low also has too low a standard error.",
        ),
        (
            1,
            r"Heavy tails, under which $\operatorname{Var}U^2$ exceeds $2(\operatorname{Var}U)^2$.",
        ),
    )


@question("A spectrum under a trend", "differenced-periodogram", "periodogram-correction")
def spectrum_from_differences(q: Question, v: Values) -> None:
    v.slope, v.S = q.pick(0.02, 0.05, 0.1), np.array([q.pick(2, 4, 6), q.pick(2, 4, 8)])
    v.D = np.array([[5, 1.5], [1.5, 2.5]])
    v.means = v.D @ v.S
    v.bound = 16 / v.slope**2
    v.scale = int(np.log2(v.bound) / 3) + 1
    q.stem(r"""Let $Y_t = a + bt + X_t$, where $X_t$ is a Haar LSW process with a constant spectrum
        $S_l$, and so the autocovariance $c = \sum_lS_l\Psi_l$. Put
        $A^L_{jl} = \sum_\tau\Psi_j(\tau)\Psi_l(\tau - L)$, and $A = A^0$. You may use the fact that the
        periodogram of a stationary series with autocovariance $\gamma$ has the mean
        $\sum_\tau\Psi_j(\tau)\gamma(\tau)$ at scale $j$.""")
    q.part(
        PROOF,
        "Show that the line adds $b^22^{3j-4}$ to the mean of the periodogram of $Y$ at scale $j$.",
        (
            2,
            """Pair each time in the wavelet's first half with the one $2^{j-1}$ later. Each of the
            $2^{j-1}$ pairs gives $-b2^{j-1}2^{-j/2}$, so the line's coefficient is $-b2^{3j/2-2}$.""",
        ),
        (
            1,
            "The coefficient of $X$ has mean zero, so the cross term drops out of the mean square.",
        ),
    )
    q.part(
        CALCULATION,
        "If $b = <<slope>>$, from which scale on does the line add more than 1?",
        (1, "We need $8^j > <<bound>>$, which holds from $j = <<scale>>$."),
    )
    q.part(
        PROOF,
        r"""Prove that the periodogram of $Y_t - Y_{t-1}$ has the mean $\sum_lD_{jl}S_l$, where
        $D = 2(A - A^1)$.""",
        (1, "The line becomes the constant $b$, which no wavelet sees."),
        (2, r"The differences have the autocovariance $2c(\tau) - c(\tau - 1) - c(\tau + 1)$."),
        (1, r"Summing against $\Psi_j$ gives $2A$, less $A^L$ at $L = 1$ and at $L = -1$."),
        (1, r"The last two are equal, because every $\Psi_j$ is even."),
    )
    q.part(
        CALCULATION,
        r"""There are two scales. From lag 0, $\Psi_1$ is $1, -\tfrac12$ and $\Psi_2$ is
        $1, \tfrac14, -\tfrac12, -\tfrac14$, so $A_{11} = \tfrac32$, $A_{12} = \tfrac34$ and
        $A_{22} = \tfrac74$. The periodogram of the differences averages $<<means[0]>>$ and
        $<<means[1]>>$. Estimate the spectrum.""",
        (2, r"$A^1_{11} = -1$, $A^1_{12} = A^1_{21} = 0$ and $A^1_{22} = \tfrac12$."),
        (1, "$D = <<D>>$."),
        (1, r"Solving gives $\hat S_1 = <<S[0]>>$ and $\hat S_2 = <<S[1]>>$."),
    )
    q.part(
        INTERPRETATION,
        "Why is this estimate poor at coarse scales? Name another way to deal with the trend.",
        (1, "Differencing leaves little of a slow wave, so the correction magnifies the noise."),
        (1, "Use a wavelet with two or more vanishing moments, or fit the trend and remove it."),
    )


@question("Dating a jump", "step-gain")
def dating_a_jump(q: Question, v: Values) -> None:
    v.date, level, height = q.pick(3, 4, 5), q.pick(3, 5, 10), q.pick(-6, 6, 12)
    noise = q.pick([1, -1, 0, 0, 1, -1], [-1, 1, 0, 0, 2, -2], [2, -2, 0, 0, -1, 1])
    v.y = level + 6 + height * (np.arange(1, 7) >= v.date) + np.array(noise)
    v.r, after = v.y - v.y.mean(), np.array([4, 3, 2])
    v.sums = np.array([v.r[-n:].sum() for n in after])
    v.gains = v.sums**2 / (after - after**2 / 6)
    v.before, v.after = v.r @ v.r, v.r @ v.r - v.gains.max()
    v.fall, v.charge = 6 * np.log(v.before / v.after), 3 * np.log(6)
    q.stem(r"""A trend is fitted to $T$ values by least squares. The residuals are $\mathbf r$, and the
        columns of $Q$ are an orthonormal basis of the regressors.""")
    q.part(
        PROOF,
        r"""Prove that a further regressor $\mathbf u$, outside their span, lowers the sum of squares
        by $G = (\mathbf u^\top\mathbf r)^2/(\|\mathbf u\|^2 - \|Q^\top\mathbf u\|^2)$.""",
        (
            2,
            r"""$\mathbf w = \mathbf u - QQ^\top\mathbf u$ is orthogonal to the old regressors, and with
            them spans the same space as $\mathbf u$ does.""",
        ),
        (
            1,
            r"So the fall is that of projecting on it, $(\mathbf w^\top\mathbf r)^2/\|\mathbf w\|^2$.",
        ),
        (
            1,
            r"$Q^\top\mathbf r = \mathbf 0$ gives $\mathbf w^\top\mathbf r = \mathbf u^\top\mathbf r$.",
        ),
        (1, r"By Pythagoras, $\|\mathbf w\|^2 = \|\mathbf u\|^2 - \|Q^\top\mathbf u\|^2$."),
    )
    q.part(
        CALCULATION,
        """A constant is fitted to $<<y>>$. Find $G$ for a step that starts at time 3, 4 or 5, and date
        the jump.""",
        (1, "The residuals are $<<r>>$."),
        (1, "A step over the last $n$ values has the denominator $n - n^2/6$."),
        (2, "The residuals from each date on add to $<<sums>>$, so the gains are $<<gains>>$."),
        (1, "The step starts at time $<<date>>$."),
    )
    q.part(
        CALCULATION,
        r"""A fit with $M$ jumps and the sum of squares $R$ is scored by $T\log(R/T) + 3M\log T$. Is the
        jump kept?""",
        (1, "$R$ falls from $<<before>>$ to $<<after>>$."),
        (
            1,
            "The first term falls by $<<fall>>$, more than the charge of $<<charge>>$. It is kept.",
        ),
    )
    q.part(
        INTERPRETATION,
        """Why is a jump charged more than one coefficient? What goes wrong if the noise is strongly and
        positively correlated, and what is the remedy?""",
        (1, "Its date is the best of about $T$, so even pure noise gives a large gain."),
        (1, "Slow swells of the noise are taken for jumps."),
        (1, "Fit an autoregression to the noise, and whiten the series and every regressor."),
    )
