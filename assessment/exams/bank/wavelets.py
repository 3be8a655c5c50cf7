"""Questions on wavelets."""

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


@question("Shrinkage by hand", "haar-transform", "universal-threshold")
def haar_shrinkage_of_eight(q: Question, v: Values) -> None:
    low, jump = q.pick(3, 4, 6), q.pick(4, 5, 7)
    means = np.array([low, low + q.pick(-1, 1), low + 1, low + 1 + jump])
    v.half = np.array([q.pick(-1, 1), q.pick(-3, 3), 0, q.pick(-1, 1)])
    v.x = np.column_stack([means + v.half, means - v.half]).ravel()
    v.d1, v.d2, v.a2 = np.sqrt(2) * v.half, means[::2] - means[1::2], means[::2] + means[1::2]
    v.energies = 2 * v.half @ v.half, v.d2 @ v.d2, v.a2 @ v.a2
    v.energy, v.height = sum(v.energies), np.sqrt(2 * np.log(8))
    v.pairs = np.array([v.a2[0] / 2, v.a2[0] / 2, *means[2:]])
    v.fit = np.repeat(v.pairs, 2) + v.half[1] * np.array([0, 0, 1, -1, 0, 0, 0, 0])
    q.stem(r"""The $T = 8$ values $<<x>>$ are a signal plus independent normal noise of mean 0 and
        variance 1. The finest Haar wavelet is $(1, -1)/\sqrt2$.""")
    q.part(
        CALCULATION,
        "Find the Haar discrete wavelet transform with two scales, and check that it keeps the energy.",
        (2, r"The details at scale 1 are $\sqrt2\,(<<half>>)$."),
        (2, "At scale 2 the details are $<<d2>>$, and the scaling coefficients $<<a2>>$."),
        (
            1,
            r"""$<<energies[0]>> + <<energies[1]>> + <<energies[2]>> = <<energy>>$, which is
            $\sum_t x_t^2$.""",
        ),
    )
    q.part(
        PROOF,
        r"""Let $Z_1, \dots, Z_T$ be standard normal, with $T \ge 2$, and $\lambda = \sqrt{2\log T}$.
        Prove that $\Pr(\max_t|Z_t| > \lambda) \le 1/\sqrt{\pi\log T}$.""",
        (
            2,
            r"""Since $u/\lambda \ge 1$ in the tail, $\Pr(|Z_t| > \lambda) \le
            \frac{2}{\sqrt{2\pi}}\int_\lambda^\infty\frac u\lambda e^{-u^2/2}\,du
            = \frac{2e^{-\lambda^2/2}}{\lambda\sqrt{2\pi}}$.""",
        ),
        (1, r"As $e^{-\lambda^2/2} = 1/T$, this is $1/(T\sqrt{\pi\log T})$."),
        (1, "The chance that any of $T$ events happens is at most the sum of their chances."),
    )
    q.part(
        CALCULATION,
        r"Estimate the signal by hard thresholding of the details at this $\lambda$.",
        (1, r"$\lambda = \sqrt{2\log 8} = <<height>>$."),
        (1, "Only $<<d1[1]>>$ at scale 1 and $<<d2[1]>>$ at scale 2 survive."),
        (2, "Inverting scale 2 gives the pairs the means $<<pairs>>$. The estimate is $<<fit>>$."),
    )
    q.part(
        INTERPRETATION,
        """A colleague denoises a long series in this way, and then backtests a forecaster on the
        result. Why will the errors mislead?""",
        (1, "The estimate at a time uses later values, so the forecaster has seen the future."),
        (1, "The targets have lost their noise too. Real forecasts will have larger errors."),
    )


@question("A filter of length four", "mirror-filter", "vanishing-moments")
def filter_of_length_four(q: Question, v: Values) -> None:
    first, second = q.pick((3, 6), (2, 6), (3, -1), (2, -1), (6, 3), (6, 2), (-1, 3), (-1, 2))
    v.h = np.array([first, second, 5 - first, 5 - second])
    v.g = v.h[::-1] * [1, -1, 1, -1]
    v.j, v.slope = q.pick(3, 4, 5), q.pick(2, 5, 10)
    v.length, v.moment = 3 * (2**v.j - 1) + 1, np.arange(4) @ v.g
    v.detail = v.slope * v.moment / np.sqrt(50)
    q.stem(r"""Let $(h(0), \dots, h(3)) = (<<h>>)/(5\sqrt2)$. The mirror of a filter of even length
        $N$ is $g(u) = (-1)^uh(N - 1 - u)$. The wavelets are $\psi_1 = g$ and
        $\psi_{j+1}(t) = \sum_u h(t - 2u)\psi_j(u)$.""")
    q.part(
        BOOKWORK,
        "State the conditions on an orthonormal low-pass filter, and check them for this $h$.",
        (1, r"$\sum_u h(u) = \sqrt2$. Here it is $10/(5\sqrt2)$."),
        (1, r"$\sum_u h(u)^2 = 1$. Here it is $50/50$."),
        (
            1,
            r"""$\sum_u h(u)h(u + 2m) = 0$ for $m \ne 0$. Here
            $<<h[0]>> \times <<h[2]:()>> + <<h[1]:()>> \times <<h[3]:()>> = 0$.""",
        ),
    )
    q.part(
        PROOF,
        "Prove that the mirror of any filter of even length is orthogonal to every even shift of it.",
        (1, r"$\sum_u g(u)h(u + 2m) = \sum_u(-1)^uh(N - 1 - u)h(u + 2m)$."),
        (2, "The terms $u$ and $u' = N - 1 - 2m - u$ hold the same two values of $h$."),
        (1, "Since $u + u'$ is odd, they are distinct, have opposite signs, and cancel."),
    )
    q.part(
        CALCULATION,
        r"Find $g$, and the length of $\psi_{<<j>>}$.",
        (1, r"$g = (<<g>>)/(5\sqrt2)$."),
        (
            2,
            "Each scale turns a length $L$ into $2(L - 1) + 4$. From $L_1 = 4$, $L_{<<j>>} = <<length>>$.",
        ),
    )
    q.part(
        CALCULATION,
        r"""Find the details $d_{1k} = \sum_t x_t\psi_1(t - k)$ of the line $x_t = 7 + <<slope>>t$.
        How many vanishing moments has this wavelet?""",
        (1, r"Since $g$ sums to zero, $d_{1k} = <<slope>>\sum_u u\,g(u)$ for every $k$."),
        (1, r"That is $<<slope>> \times <<moment:()>>/(5\sqrt2) = <<detail>>$."),
        (1, "The first moment is not zero, so there is only one."),
    )
    q.part(
        INTERPRETATION,
        "Give one gain and one cost of choosing a wavelet with many vanishing moments.",
        (
            1,
            "Smooth stretches give small details, so the transform is sparser. Accept cleaner octaves.",
        ),
        (1, "The filter is longer, so it is vaguer about time and overhangs the ends further."),
    )


@question("Variance scale by scale", "wavelet-gains")
def variance_by_scale(q: Question, v: Values) -> None:
    v.phi = q.pick(0.5, -0.5, 0.6, 0.8, -0.8)
    v.g = q.pick(5, 10, 20) * v.phi ** np.arange(4)
    v.d1 = v.g[0] - v.g[1]
    v.d2, v.a2 = v.g @ [1, 0.5, -1, -0.5], v.g @ [1, 1.5, 1, 0.5]
    v.shares = np.array([v.d1 / 2, v.d2 / 4, v.a2 / 4])
    v.period = q.pick(6, 12, 24, 48)
    v.scale = int(np.log2(v.period))
    q.stem(r"""A stationary series has autocovariances $<<g>>$ at lags 0 to 3. Its non-decimated Haar
        coefficients $d_{1k}$, $d_{2k}$ and $a_{2k}$ have the weights $(1, -1)/\sqrt2$,
        $(1, 1, -1, -1)/2$ and $(1, 1, 1, 1)/2$.""")
    q.part(
        CALCULATION,
        "Find the variances of the three coefficients.",
        (1, r"$\operatorname{Var}d_{1k} = \gamma(0) - \gamma(1) = <<d1>>$."),
        (
            2,
            r"$\operatorname{Var}d_{2k} = \gamma(0) + \gamma(1)/2 - \gamma(2) - \gamma(3)/2 = <<d2>>$.",
        ),
        (
            2,
            r"$\operatorname{Var}a_{2k} = \gamma(0) + 3\gamma(1)/2 + \gamma(2) + \gamma(3)/2 = <<a2>>$.",
        ),
    )
    q.part(
        CALCULATION,
        """Use them to share the variance of the series among scale 1, scale 2 and the smooth
        remainder. What fractions would white noise give?""",
        (
            2,
            r"""The weights are $\tfrac12, \tfrac14, \tfrac14$, which give $<<shares>>$, with sum
            $<<g[0]>>$.""",
        ),
        (1, "For white noise the three variances are equal, so the fractions are the weights."),
    )
    q.part(
        PROOF,
        r"""Let $h$ be any orthonormal low-pass filter, of length $N$, and
        $g(u) = (-1)^uh(N - 1 - u)$. Prove that their transfer functions satisfy
        $|\mathcal H(\omega)|^2 + |\mathcal G(\omega)|^2 = 2$.""",
        (1, r"$|\mathcal H(\omega)|^2 = \sum_\tau e^{-i\tau\omega}\sum_u h(u)h(u + \tau)$."),
        (1, r"For $g$, the term at lag $\tau$ is the same times $(-1)^\tau$."),
        (
            2,
            "On adding, odd lags cancel. By orthonormality the even ones vanish, but for 2 at lag 0.",
        ),
    )
    q.part(
        INTERPRETATION,
        """A cycle with a period of <<period>> steps is added. In whose ideal passband does it lie?
        Why will other scales change too, and how could that be lessened?""",
        (1, "Scale $j$ stands for periods from $2^j$ to $2^{j+1}$, so scale <<scale>>."),
        (1, "The gains of Haar wavelets overlap widely, and are far from ideal boxes."),
        (1, "A longer Daubechies filter separates the octaves better."),
    )
