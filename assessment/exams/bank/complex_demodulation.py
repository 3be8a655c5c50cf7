"""Questions on complex demodulation."""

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


@question("Demodulating and remodulating", "remodulation", "fourier-orthogonality")
def quarterly_demodulates(q: Question, v: Values) -> None:
    v.level, v.zigzag = q.pick(40, 50, 80), q.pick(-2, 2, 3)
    v.re, v.im = q.pick((3, 4), (4, 3), (-3, 4), (-4, 3), (-5, 12), (12, 5))
    v.amplitude, v.phase = 2 * np.hypot(v.re, v.im), np.arctan2(v.im, v.re)
    v.peak = 8 + 2 * v.phase / np.pi
    v.x9 = v.level + 2 * v.im - v.zigzag
    v.x5, v.x13 = v.x9 - q.pick(4, 6, 10), v.x9 + q.pick(2, 12, 14)
    v.smoothed = (v.x5 + 14 * v.x9 + v.x13) / 16
    q.stem(r"""A series of period $s$ has the demodulates
        $z_{j,t} = \sum_k w_kx_{t+k}e^{i\omega_j(t+k)}$ at the harmonics $\omega_j = 2\pi j/s$. For a
        real quarterly series, one pass of the weights $(1, 2, 2, 2, 1)/8$, centred on $k = 0$, gives
        $z_{0,9} = <<level>>$, $z_{1,9} = <<re>> + <<im>>i$ and $z_{2,9} = <<zigzag>>$.""")
    q.part(
        PROOF,
        r"""For any $s$ and any weights, prove that
        $\sum_{j=0}^{s-1} z_{j,t}e^{-i\omega_jt} = s\sum_m w_{ms}x_{t+ms}$.""",
        (1, r"The left side is $\sum_k w_kx_{t+k}\sum_j e^{i\omega_jk}$."),
        (
            2,
            r"""The inner sum is geometric, with ratio $e^{2\pi ik/s}$. If $k$ is not a multiple of
            $s$, it is $(1 - e^{2\pi ik})/(1 - e^{2\pi ik/s}) = 0$.""",
        ),
        (1, "If $k = ms$, each of its $s$ terms is 1."),
    )
    q.part(
        CALCULATION,
        r"""Find the local amplitude and phase of the yearly wave at $t = 9$. If they stay fixed, at
        what time between 8 and 12 does that wave peak?""",
        (1, r"The amplitude is $A = 2|z_{1,9}| = <<amplitude>>$."),
        (
            1,
            r"""The phase is $\varphi = \arg z_{1,9} = <<phase>>$ radians. Accept its negative, if
            the wave is written with the phase added.""",
        ),
        (1, r"$A\cos(\pi t/2 - \varphi)$ peaks at $t = 8 + 2\varphi/\pi = <<peak>>$."),
    )
    q.part(
        CALCULATION,
        "Find $x_9$.",
        (1, r"Only $m = 0$ has weight, and $4w_0 = 1$, so the sum in (a) is $x_9$."),
        (1, r"The series is real, so $z_{3,9} = \bar z_{1,9}$. Also $e^{-9i\pi/2} = -i$."),
        (1, r"$x_9 = <<level>> + 2 \times <<im>> - <<zigzag:()>> = <<x9>>$."),
    )
    q.part(
        CALCULATION,
        r"""Given that $x_5 = <<x5>>$ and $x_{13} = <<x13>>$, what would the sum in (a) be at $t = 9$
        after two passes?""",
        (2, r"Convolving the weights with themselves gives $w_0 = 14/64$ and $w_{\pm4} = 1/64$."),
        (1, r"The sum is $(x_5 + 14x_9 + x_{13})/16 = <<smoothed>>$."),
    )
    q.part(
        INTERPRETATION,
        """A colleague demodulates a whole series once, and backtests forecasts made from the
        demodulates at each origin. What is wrong, and what difficulty does the remedy meet?""",
        (1, "The filter looks both ways, so each demodulate holds values from after its origin."),
        (1, "They must be computed afresh at each origin, where the filter does not fit the end."),
    )


@question("Leakage and a drifting phase", "demodulation-gain", "filter-spectrum")
def window_that_misses_the_period(q: Question, v: Values) -> None:
    v.s, v.window = q.pick((12, 9), (12, 15), (10, 7), (8, 11), (10, 13), (8, 5))
    v.level, v.fall = q.pick(50, 100, 200), q.pick(0.4, 0.6, 0.8)
    v.omega = 2 * np.pi / v.s
    v.gain = np.sin(v.window * v.omega / 2) / (v.window * np.sin(v.omega / 2))
    v.ghost = 2 * v.level * abs(v.gain)
    v.ratio = np.log(2 * v.level) / -np.log(abs(v.gain))
    v.passes = int(np.ceil(v.ratio))
    v.cycle = 2 * np.pi / (v.omega + v.fall / 20)
    q.stem(r"""The demodulate of $x$ at frequency $\omega$ is
        $z_t = \sum_k w_kx_{t+k}e^{i\omega(t+k)}$. The filter makes $r$ passes of a centred average of
        $N$ values, with $N$ odd. Its transfer function is $G(\lambda) = \sum_k w_ke^{i\lambda k}$.
        Take $\omega = 2\pi/<<s>>$.""")
    q.part(
        PROOF,
        r"""Prove that $G(\lambda) = \big(\sin(N\lambda/2)/(N\sin(\lambda/2))\big)^r$ for
        $0 < \lambda < 2\pi$.""",
        (
            2,
            r"""For one pass, sum the geometric series over $|k| \le (N-1)/2$:
            $NG(\lambda) = e^{-i\lambda(N-1)/2}(e^{iN\lambda} - 1)/(e^{i\lambda} - 1)$.""",
        ),
        (1, r"Taking out $e^{iN\lambda/2}$ and $e^{i\lambda/2}$ leaves the ratio of the sines."),
        (1, r"Each pass multiplies $e^{i\lambda t}$ by this number, so $r$ passes give its power."),
    )
    q.part(
        CALCULATION,
        """The constant series $x_t = <<level>>$ is demodulated with $N = <<window>>$. What local
        amplitude does one pass report? How many passes bring it below 1?""",
        (1, r"$z_t = <<level>>\,G(\omega)e^{i\omega t}$."),
        (2, r"One pass has $G(\omega) = <<gain>>$, so the amplitude is $2|z_t| = <<ghost>>$."),
        (1, r"We need $r > <<ratio>>$, so $<<passes>>$ passes."),
    )
    q.part(
        CALCULATION,
        r"""For another series, well filtered, the unwrapped phase $\arg z_t$ falls steadily by
        $<<fall>>$ radians in 20 steps. How long is its cycle?""",
        (
            2,
            r"""A wave $A\cos((\omega + \epsilon)t)$ has a demodulate proportional to
            $e^{-i\epsilon t}$, so $\epsilon = <<fall>>/20$.""",
        ),
        (1, r"The cycle takes $2\pi/(\omega + \epsilon) = <<cycle>>$ steps."),
    )
    q.part(
        BOOKWORK,
        """For a seasonal series, why is the window usually a whole number of periods? What does a
        second pass add, and what is gained and lost by a longer window?""",
        (1, "The level and all the other harmonics then fall on zeros of $G$."),
        (1, "A second pass doubles the zeros, so waves that change linearly are separated too."),
        (2, "A longer window lowers the variance, but flattens bends and loses more at the ends."),
    )


@question("The power of a demodulate", "demodulate-power", "changing-spectrum")
def power_of_a_demodulate(q: Question, v: Values) -> None:
    v.theta, v.variance = q.pick(0.5, -0.5, 0.8, -0.4), q.pick(1, 2, 5)
    v.g0, v.g1 = v.variance * (1 + v.theta**2), v.variance * v.theta
    v.power = (3 * v.g0 + 2 * v.g1) / 9
    v.expected, v.truth = 3 * v.power / (2 * np.pi), (v.g0 + v.g1) / (2 * np.pi)
    v.n, v.a, v.b = q.pick(99, 199), q.pick(1, 2), q.pick(0.01, 0.02, 0.03)
    v.average, v.later = v.a + v.b * (v.n + 1) / 2, v.a + v.b * (v.n + 11)
    q.stem(r"""A series with mean zero has the demodulate $z_t = \sum_k w_kX_{t+k}e^{i\omega(t+k)}$,
        for symmetric weights with $G(\lambda) = \sum_k w_ke^{i\lambda k}$. Its spectrum at $\omega$
        is estimated by $\hat f_t = |z_t|^2/(2\pi\sum_k w_k^2)$. For a stationary series,
        $\gamma(k) = \int_{-\pi}^\pi e^{i\lambda k}f(\lambda)\,d\lambda$.""")
    q.part(
        PROOF,
        r"""For a stationary series, prove that
        $\mathrm{E}|z_t|^2 = \int_{-\pi}^\pi G(\lambda - \omega)^2f(\lambda)\,d\lambda$.""",
        (2, r"$\mathrm{E}z_t\bar z_t = \sum_{k,l} w_kw_le^{i\omega(k-l)}\gamma(l - k)$."),
        (1, r"This is $\int\sum_{k,l} w_kw_le^{i(\lambda - \omega)(l-k)}f(\lambda)\,d\lambda$."),
        (1, r"The double sum is $|G(\lambda - \omega)|^2$, and $G$ is real by symmetry."),
    )
    q.part(
        CALCULATION,
        r"""Let $X_t = Z_t <<theta:+>>Z_{t-1}$, for white noise $Z_t$ of variance $<<variance>>$. Take
        $\omega = \pi/3$ and $w_{-1} = w_0 = w_1 = 1/3$. Find $\mathrm{E}\hat f_t$ and $f(\omega)$, and
        say why they differ.""",
        (1, r"$\gamma(0) = <<g0>>$ and $\gamma(1) = <<g1>>$."),
        (2, r"$\mathrm{E}|z_t|^2 = (3\gamma(0) + 4\gamma(1)\cos\omega)/9 = <<power>>$."),
        (1, r"$\sum w_k^2 = 1/3$, so $\mathrm{E}\hat f_t = <<expected>>$."),
        (1, r"$f(\omega) = (\gamma(0) + 2\gamma(1)\cos\omega)/2\pi = <<truth>>$."),
        (1, "The estimate averages the spectrum over a band, which is wide for so short a filter."),
    )
    q.part(
        CALCULATION,
        r"""Another series has the changing spectrum $f_t(\omega) = <<a>> + <<b>>t$ at one frequency.
        What does a smoothed periodogram of its first $<<n>>$ values estimate there? What is the
        truth 11 steps after they end?""",
        (2, r"The average over time, $<<a>> + <<b>>(<<n>> + 1)/2 = <<average>>$."),
        (1, r"The truth is $<<later>>$."),
    )
    q.part(
        INTERPRETATION,
        "How could demodulation do better in (c), and at what price?",
        (1, r"Fit a line to $\hat f_t$ over time, and continue it."),
        (1, "The line has more variance than the average, a pure loss where nothing changes."),
    )
