"""Questions on spectral analysis."""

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


@question("The gain of a filter", "filter-spectrum", "aliasing")
def three_point_filter(q: Question, v: Values) -> None:
    v.side = q.pick(0.3, 0.35, 0.4)
    v.middle, v.twice = 1 - 2 * v.side, 2 * v.side
    v.size, v.period = q.pick(5, 10, 20), q.pick(6, 8, 12)
    v.transfer = v.middle + v.twice * np.cos(2 * np.pi / v.period)
    v.out, v.top = v.size * v.transfer, v.middle - v.twice
    v.zero = np.arccos(-v.middle / v.twice)
    v.removed = 2 * np.pi / v.zero
    v.every = v.period + q.pick(-1, 1)
    v.seen = v.every * v.period
    q.stem(
        r"A series is smoothed by the filter $Y_t = <<side>>X_{t-1} + <<middle>>X_t + <<side>>X_{t+1}$."
    )
    q.part(
        PROOF,
        r"""A filter has real, summable weights $w_k$. Define its transfer function $G$, and prove
        that it turns $\cos\omega t$ into $|G(\omega)|\cos(\omega t + \arg G(\omega))$.""",
        (1, r"$G(\omega) = \sum_kw_ke^{-ik\omega}$."),
        (
            2,
            r"The wave $e^{i\omega t}$ becomes $\sum_kw_ke^{i\omega(t-k)} = G(\omega)e^{i\omega t}$.",
        ),
        (1, "The weights are real, so we may take the real parts of both waves."),
    )
    q.part(
        CALCULATION,
        """Find $G$ for this filter. What becomes of a wave of amplitude <<size>> and period
        <<period>>, and of one of period 2? Which period is removed?""",
        (1, r"$G(\omega) = <<middle>> + <<twice>>\cos\omega$."),
        (
            2,
            r"$G(2\pi/<<period>>) = <<transfer>>$, so the amplitude becomes $<<out>>$, with no delay.",
        ),
        (1, r"$G(\pi) = <<top>>$, so a wave of period 2 is shrunk and turned upside down."),
        (2, r"$G$ vanishes at $\omega = <<zero>>$, which is a period of $<<removed>>$."),
    )
    q.part(
        CALCULATION,
        """The wave of period <<period>> is recorded only once in every <<every>> steps. What
        period does it seem to have, in the original steps?""",
        (
            2,
            """It makes $<<every>>/<<period>>$ cycles between records. Whole cycles and the sign
            cannot be seen, so its alias makes $1/<<period>>$ of a cycle.""",
        ),
        (1, "That is a period of <<period>> records, or <<seen>> steps."),
    )
    q.part(
        INTERPRETATION,
        "An analyst differences a series, smooths it heavily, and finds a cycle. Why be wary?",
        (
            1,
            """A filter multiplies the spectrum by its squared gain, and these two together pass
            only a band of frequencies.""",
        ),
        (1, "So even white noise would come out with a peak."),
    )


@question("A periodogram by hand", "periodogram", "fourier-orthogonality")
def periodogram_of_six_values(q: Question, v: Values) -> None:
    v.x = np.array(
        [q.pick(6, 8), q.pick(1, 3), q.pick(2, 4), q.pick(7, 9), q.pick(0, 2), q.pick(1, 5)]
    )
    v.folded = v.x[:3] + v.x[3:]
    v.real, v.imaginary = (
        v.folded[2] - (v.folded[0] + v.folded[1]) / 2,
        (v.folded[1] - v.folded[0]) / 2,
    )
    v.power = (v.real**2 + 3 * v.imaginary**2) / 6
    v.ordinate, v.amplitude = v.power / (2 * np.pi), 2 * np.sqrt(v.power / 6)
    v.total = np.sum((v.x - v.x.mean()) ** 2)
    v.share = 200 * v.power / v.total
    q.stem(
        r"""For data $x_1, \dots, x_n$ and $\omega_j = 2\pi j/n$, let $J(\omega_j) =
        n^{-1/2}\sum_tx_te^{-it\omega_j}$. The periodogram is $I(\omega_j) =
        |J(\omega_j)|^2/2\pi$. You observe the six values $<<x>>$."""
    )
    q.part(
        PROOF,
        r"Prove that, for $0 < j < n$, adding a constant to the data does not change $I(\omega_j)$.",
        (
            2,
            r"""$z = e^{-i\omega_j}$ has $z^n = 1$ and $z \ne 1$, so $\sum_{t=1}^nz^t = z(1 -
            z^n)/(1 - z) = 0$.""",
        ),
        (1, r"A constant adds a multiple of this sum to $J(\omega_j)$."),
    )
    q.part(
        CALCULATION,
        """Find the periodogram at the period 3, and the amplitude of the wave of that period in
        the data.""",
        (
            2,
            r"""At $\omega_2 = 2\pi/3$ the factors are $(-1 - i\sqrt3)/2$, $(-1 + i\sqrt3)/2$ and
            1, twice over. They multiply the totals $<<folded>>$.""",
        ),
        (
            2,
            r"""So $\sqrt6\,J = <<real>> <<imaginary:+x>>i\sqrt3$, $|J|^2 = <<power>>$ and $I =
            <<ordinate>>$.""",
        ),
        (1, r"The amplitude is $2|J|/\sqrt n = <<amplitude>>$."),
    )
    q.part(
        CALCULATION,
        "What share of the sample variance belongs to that period?",
        (
            2,
            r"""By Parseval's identity, the $|J(\omega_j)|^2$ for $j \ne 0$ add up to $\sum(x_t -
            \bar x)^2 = <<total>>$.""",
        ),
        (1, "Both $j = 2$ and $j = 4$ belong to the period 3, so its share is <<share:1>>%."),
    )
    q.part(
        BOOKWORK,
        r"""State the distribution of $I(\omega_j)/f(\omega_j)$ in large samples, for $0 <
        \omega_j < \pi$. Is the periodogram consistent, and what can be done about it?""",
        (2, "The ratios are nearly independent, and exponential with mean 1."),
        (
            1,
            "No: each ordinate has a standard deviation as large as its mean, however long the series.",
        ),
        (1, "Average over neighbouring frequencies, blocks or orthogonal tapers."),
    )


@question("The spectrum and the forecast error", "arma-spectrum", "kolmogorov")
def arma11_spectrum(q: Question, v: Values) -> None:
    v.phi, v.theta = q.pick(
        (0.5, 0.4), (0.6, 0.2), (0.8, -0.4), (-0.5, -0.2), (-0.6, 0.2), (-0.8, 0.4)
    )
    v.s, v.scale = q.pick(1, 2, 4), q.pick(2, 3)
    v.top, v.bottom = (1 + v.theta**2, 2 * v.theta), (1 + v.phi**2, -2 * v.phi)
    cosines = np.array([1, 0, -1])
    v.heights = v.s * (v.top[0] + v.top[1] * cosines) / (v.bottom[0] + v.bottom[1] * cosines)
    v.where, v.look = ("low", "moves smoothly") if v.phi > 0 else ("high", "zigzags")
    v.error = v.scale**2 * v.s
    q.stem(
        r"""Let $X_t = <<phi>>X_{t-1} + Z_t <<theta:+>>Z_{t-1}$ be causal, with $\sigma^2 = <<s>>$
        and spectral density $f$. Kolmogorov's formula says that the least one-step mean squared
        error of a linear forecast is $2\pi\exp\big(\frac1{2\pi}\int_{-\pi}^\pi\log
        f(\omega)\,d\omega\big)$."""
    )
    q.part(
        CALCULATION,
        r"Find $2\pi f(\omega)$ in terms of $\cos\omega$, and evaluate it at $0$, $\pi/2$ and $\pi$.",
        (1, r"$2\pi f(\omega) = \sigma^2|\theta(e^{-i\omega})|^2/|\phi(e^{-i\omega})|^2$."),
        (
            2,
            r"""That is $<<s:x>>(<<top[0]>> <<top[1]:+x>>\cos\omega)/(<<bottom[0]>>
            <<bottom[1]:+x>>\cos\omega)$.""",
        ),
        (2, "Its values are $<<heights>>$."),
    )
    q.part(
        INTERPRETATION,
        "What would a plot of the series look like?",
        (2, "The power lies at <<where>> frequencies, so the series <<look>>."),
    )
    q.part(
        PROOF,
        r"""Show that $\int_{-\pi}^\pi\log|1 - ce^{-i\omega}|^2\,d\omega = 0$ for $|c| < 1$. Hence
        check the formula for this process.""",
        (2, r"The integrand is $-2\operatorname{Re}\sum_{k\ge1}c^ke^{-ik\omega}/k$."),
        (1, "The series converges uniformly, and each term integrates to zero."),
        (
            2,
            r"""$\log f$ is $\log(\sigma^2/2\pi)$ plus one such term and minus another. So the
            formula gives $\sigma^2$, as it should for a causal, invertible process.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find that least mean squared error for $Y_t = X_t + <<scale>>X_{t-1}$.",
        (
            2,
            r"""The filter multiplies $f$ by $|1 + <<scale>>e^{-i\omega}|^2 = <<scale>>^2\,|1 +
            e^{-i\omega}/<<scale>>|^2$, and the logarithm of the last factor integrates to zero.""",
        ),
        (1, r"So the error is $<<scale>>^2\sigma^2 = <<error>>$."),
    )


@question("A smoothed periodogram", "periodogram", "spectrum-interval", "taper")
def band_for_a_spectrum(q: Question, v: Values) -> None:
    v.k, v.n, v.j = q.pick(3, 5), q.pick(120, 240, 360), q.pick(10, 12, 15)
    v.ordinates = np.array(q.picks(v.k, 1.5, 3, 4.5, 7.5, 12))
    v.estimate, v.freedom = v.ordinates.mean(), 2 * v.k
    v.points = np.array([chi_squared_point(p, v.freedom) for p in (0.975, 0.025)])
    v.ends = v.freedom * v.estimate / v.points
    v.period, v.width = v.n / v.j, 2 * np.pi * v.k / v.n
    q.needs("chi-squared")
    q.stem(
        r"""A stationary series has $n = <<n>>$ values. At the $K = <<k>>$ Fourier frequencies
        centred on $\omega_j = 2\pi j/n$, with $j = <<j>>$, its periodogram is $<<ordinates>>$.
        Treat each ordinate as $f(\omega_j)$ times an independent exponential variable with mean
        1."""
    )
    q.part(
        PROOF,
        r"""Show that their average $\hat f$ has mean $f$ and variance $f^2/K$, and that $2K\hat
        f/f$ is $\chi^2_{2K}$.""",
        (2, "Each ordinate has mean $f$ and variance $f^2$, and they are independent."),
        (
            2,
            r"""Twice an exponential with mean 1 is $\chi^2_2$, and the degrees of freedom of
            independent terms add.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""Estimate $f(\omega_j)$, with a 95% confidence interval. Give the period that it refers
        to, and the bandwidth.""",
        (1, r"$\hat f = <<estimate>>$."),
        (
            3,
            r"""The points of $\chi^2_{<<freedom>>}$ are $<<points[1]>>$ and $<<points[0]>>$.
            Dividing $<<freedom>>\hat f$ by each gives $(<<ends:2>>)$.""",
        ),
        (
            2,
            r"The period is $n/j = <<period>>$ steps, and the bandwidth is $2\pi K/n = <<width>>$.",
        ),
    )
    q.part(
        INTERPRETATION,
        "What is gained and lost by a larger $K$? How should $K$ grow with $n$?",
        (
            2,
            """The variance falls, but peaks are lowered and troughs filled. The interval ignores
            that bias.""",
        ),
        (1, r"For consistency, $K \to \infty$ while $K/n \to 0$."),
    )
    q.part(
        BOOKWORK,
        """The spectrum has a very high peak at a distant frequency. How can that mislead this
        estimate, and what is the remedy?""",
        (
            1,
            """The side lobes of the spectral window leak power from the peak, so the estimate is
            too high.""",
        ),
        (1, "Taper or prewhiten the data. More averaging does not help."),
    )
