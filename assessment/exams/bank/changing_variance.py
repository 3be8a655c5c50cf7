"""Questions on changing variance."""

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


@question("Forecasting with GARCH", "garch-forecast", "value-at-risk")
def garch_variance_forecast(q: Question, v: Values) -> None:
    v.a1, v.b1 = q.pick((0.1, 0.8), (0.15, 0.8), (0.2, 0.7), (0.05, 0.9), (0.1, 0.7))
    v.r, v.mean = v.a1 + v.b1, q.pick(1, 2)
    v.a0 = v.mean * (1 - v.r)
    v.today, v.x, v.h = q.pick(1.5, 2, 3), q.pick(-3, -4, 5), q.pick(5, 10)
    v.next = v.a0 + v.a1 * v.x**2 + v.b1 * v.today
    v.later = v.mean + v.r ** (v.h - 1) * (v.next - v.mean)
    v.half_life, v.risk = np.log(0.5) / np.log(v.r), 2.326 * np.sqrt(v.next)
    q.needs("normal")
    q.stem(
        r"""Daily returns, in per cent, follow $X_t = \sigma_tZ_t$, with independent standard
        normal shocks and $\sigma_t^2 = <<a0>> + <<a1>>X_{t-1}^2 + <<b1>>\sigma_{t-1}^2$. Today
        $\sigma_n^2 = <<today>>$ and $X_n = <<x>>$."""
    )
    q.part(
        PROOF,
        r"""In any GARCH(1,1) model with $r = \alpha_1 + \beta_1 < 1$, let $v_h$ be the
        expectation of $\sigma_{n+h}^2$ given the values up to time $n$. Prove that $v_h =
        \bar\sigma^2 + r^{h-1}(\sigma_{n+1}^2 - \bar\sigma^2)$, where $\bar\sigma^2 = \alpha_0/(1
        - r)$.""",
        (
            2,
            r"""$\sigma_{n+h+1}^2 = \alpha_0 + (\alpha_1Z_{n+h}^2 + \beta_1)\sigma_{n+h}^2$. The
            bracket has mean $r$ and is independent of all that came before, so $v_{h+1} =
            \alpha_0 + rv_h$.""",
        ),
        (
            2,
            r"""Subtracting $\bar\sigma^2 = \alpha_0 + r\bar\sigma^2$ shows that the gap shrinks
            by $r$ at each step, from $v_1 = \sigma_{n+1}^2$, which is known.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find tomorrow's variance, and its 99% value at risk.",
        (
            2,
            r"""$\sigma_{n+1}^2 = <<a0>> + <<a1>> \times <<x:()>>^2 + <<b1>> \times <<today>> =
            <<next>>$.""",
        ),
        (2, r"The value at risk is $2.326\,\sigma_{n+1}$, a loss of <<risk:2>>%."),
    )
    q.part(
        CALCULATION,
        """Forecast the variance of the return <<h>> days ahead, and find the half-life of a
        disturbance to the variance.""",
        (1, r"$r = <<r>>$ and $\bar\sigma^2 = <<mean>>$."),
        (2, "$v_{<<h>>} = <<mean>> + <<r>>^{<<h>> - 1}(<<next>> - <<mean>>) = <<later>>$."),
        (1, r"The half-life is $\log(1/2)/\log r = <<half_life:2>>$ days."),
    )
    q.part(
        INTERPRETATION,
        """Is that later return normal, given today's data? How would an exponentially weighted
        average of the squares forecast its variance?""",
        (
            2,
            """No. Its variance depends on shocks still to come, so it is a mixture of normals,
            with heavier tails. A far quantile needs simulation.""",
        ),
        (1, "By its forecast for tomorrow, since nothing pulls that back to a mean."),
    )


@question("White noise with heavy tails", "garch-moments")
def arch1_moments(q: Question, v: Values) -> None:
    v.a1, v.mean = q.pick(0.2, 0.3, 0.4, 0.5), q.pick(1, 2, 5)
    v.a0 = v.mean * (1 - v.a1)
    v.fourth = (v.a0**2 + 2 * v.a0 * v.a1 * v.mean) / (1 - 3 * v.a1**2)
    v.kurtosis, v.rho = 3 * v.fourth / v.mean**2, (v.a1, v.a1**2)
    q.stem(
        r"""The ARCH(1) process $X_t = \sigma_tZ_t$ has $\sigma_t^2 = \alpha_0 +
        \alpha_1X_{t-1}^2$, with $\alpha_0 = <<a0>>$ and $\alpha_1 = <<a1>>$. Each $Z_t$ is
        standard normal, and independent of the past. You may assume that the process is strictly
        stationary, with a finite fourth moment."""
    )
    q.part(
        PROOF,
        r"Prove that $X_t$ is white noise, with the variance $\alpha_0/(1 - \alpha_1)$.",
        (
            2,
            r"""For $k \ge 1$, $Z_t$ is independent of $\sigma_t$ and of $\sigma_tX_{t-k}$. So
            $\mathrm{E}X_t = 0$ and $\mathrm{E}X_tX_{t-k} = 0$.""",
        ),
        (2, r"The variance is $v = \mathrm{E}\sigma_t^2 = \alpha_0 + \alpha_1v$."),
    )
    q.part(
        CALCULATION,
        r"Find its kurtosis, working from the equation for $\sigma_t^2$.",
        (1, r"$v = <<mean>>$, and $\mathrm{E}X_t^4 = 3\mathrm{E}\sigma_t^4$."),
        (
            3,
            r"""Squaring gives $\mathrm{E}\sigma_t^4 = \alpha_0^2 + 2\alpha_0\alpha_1v +
            3\alpha_1^2\mathrm{E}\sigma_t^4$, so $\mathrm{E}\sigma_t^4 = <<fourth>>$.""",
        ),
        (1, r"The kurtosis is $\mathrm{E}X_t^4/v^2 = <<kurtosis>>$."),
    )
    q.part(
        CALCULATION,
        "Find the autocorrelations of $X_t^2$ at lags 1 and 2.",
        (
            2,
            r"""$X_t^2 = \alpha_0 + \alpha_1X_{t-1}^2 + \xi_t$, where $\xi_t = \sigma_t^2(Z_t^2 -
            1)$ is white noise. So the squares are an AR(1).""",
        ),
        (1, "The autocorrelations are $<<rho>>$."),
    )
    q.part(
        INTERPRETATION,
        """Why are the tails heavy, when the shocks are normal? What would the best linear
        predictor and its usual interval get wrong?""",
        (1, "The series mixes calm days with rough ones."),
        (
            2,
            """Its forecast of zero is right. But its interval has one width, which is too narrow
            after a large value and too wide after a small one.""",
        ),
    )


@question("A variance that drifts", "ewma", "spurious-clustering", "garch-moments")
def drift_that_imitates_clustering(q: Question, v: Values) -> None:
    v.discount, v.start = q.pick(0.8, 0.9, 0.95), q.pick(1, 2)
    v.x = q.pick(3, -4, 2), q.pick(1, -1, 0.5)
    v.first = v.discount * v.start + (1 - v.discount) * v.x[0] ** 2
    v.second = v.discount * v.first + (1 - v.discount) * v.x[1] ** 2
    v.memory, v.high, v.calm = 1 / (1 - v.discount), q.pick(5, 6, 9), q.pick(0.5, 0.75, 0.8)
    v.m1, v.m2 = v.calm + (1 - v.calm) * v.high, v.calm + (1 - v.calm) * v.high**2
    v.rho, v.kurtosis = (v.m2 - v.m1**2) / (3 * v.m2 - v.m1**2), 3 * v.m2 / v.m1**2
    q.stem(
        r"""The values $X_t$, for $t = 1, \dots, T$, are independent and normal, with mean zero
        and variance $v(t/T)$. The variance is forecast by $s_{t+1}^2 = \lambda s_t^2 + (1 -
        \lambda)X_t^2$."""
    )
    q.part(
        CALCULATION,
        r"""With $\lambda = <<discount>>$ and $s_1^2 = <<start>>$, find $s_3^2$ after the values
        $<<x>>$. What is the memory $N$?""",
        (2, "$s_2^2 = <<first>>$ and $s_3^2 = <<second>>$."),
        (1, r"$N = 1/(1 - \lambda) = <<memory>>$."),
    )
    q.part(
        PROOF,
        r"""Let $v$ be Lipschitz with constant $C_L$, and constant before time 0. Let the recursion
        run from the infinite past. Prove that the bias of $s_t^2$, as an estimate of $v(t/T)$, is
        at most $C_LN/T$ in size. Why not make $N$ as small as possible?""",
        (
            1,
            r"$X_{t-j}^2$ has the weight $w_j = (1 - \lambda)\lambda^{j-1}$, and these add up to 1.",
        ),
        (2, r"Its mean is within $C_Lj/T$ of $v(t/T)$, and $\sum_jjw_j = N$."),
        (1, "The variance is of order $1/N$, so a short memory is noisy."),
    )
    q.part(
        CALCULATION,
        """Now let $v(z) = 1$ for $z < <<calm>>$, and $v(z) = <<high>>$ from there on. For large
        $T$, find the sample kurtosis, and the sample autocorrelation of the squares at a fixed
        lag.""",
        (
            2,
            r"""Over time, $X_t^2$ averages $\int v = <<m1>>$ and $X_t^2X_{t+k}^2$ averages $\int
            v^2 = <<m2>>$. $X_t^4$ averages three times that.""",
        ),
        (1, r"The kurtosis is $3\int v^2/(\int v)^2 = <<kurtosis>>$."),
        (
            2,
            r"""The autocorrelation is $\big(\int v^2 - (\int v)^2\big)/\big(3\int v^2 - (\int
            v)^2\big) = <<rho>>$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        "What would a GARCH(1,1) model fitted to this series report, and what is the lesson?",
        (
            2,
            """The squares are equally correlated at every lag, which it can imitate only by a
            persistence near 1.""",
        ),
        (
            1,
            "Heavy tails and correlated squares do not prove feedback: these values are independent.",
        ),
    )


@question("A time-varying autoregression", "local-stationarity", "tvar")
def frozen_autoregression(q: Question, v: Values) -> None:
    v.top, v.length = q.pick(0.6, 0.8, 0.9), q.pick(200, 400, 1000)
    v.z = q.pick(0.125, 0.25)
    v.t, v.mirror, v.fall = v.z * v.length, (1 - v.z) * v.length, 2 * v.top
    v.phi = v.top - v.fall * v.z
    v.c = v.phi ** np.arange(2) / (1 - v.phi**2)
    v.f = 1 / (2 * np.pi * (1 - v.phi * np.array([1, -1])) ** 2)
    q.stem(
        r"""Let $X_t = \phi(t/T)X_{t-1} + Z_t$, with $\sigma^2 = 1$, $T = <<length>>$ and $\phi(z)
        = <<top>> - <<fall>>z$ on $[0, 1]$. Before time 0 the coefficient stays at $<<top>>$, and
        the process is causal."""
    )
    q.part(
        BOOKWORK,
        r"What is rescaled time, and why does the theory of such processes use it?",
        (1, "It is $z = t/T$, and change is described by fixed functions of $z$."),
        (
            2,
            """A longer future says nothing about a given time. But as $T$ grows here, more values
            fall near each $z$, so local quantities can be estimated consistently.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""At $t = <<t>>$, find the local autocovariance at lags 0 and 1, and the time-varying
        spectral density at $\omega = 0$ and $\pi$.""",
        (1, r"Freeze the process at $z = <<z>>$, where $\phi = <<phi>>$."),
        (2, r"$c(z, k) = \phi^{|k|}/(1 - \phi^2)$ gives $<<c>>$."),
        (2, r"$f(z, \omega) = 1/\big(2\pi|1 - \phi e^{-i\omega}|^2\big)$ gives $<<f>>$."),
    )
    q.part(
        PROOF,
        r"""Let $d_t = \operatorname{Var}X_t - c_t$, where $c_t$ is the local variance at time
        $t$. Show that $d_t = \phi(t/T)^2(d_{t-1} + c_{t-1} - c_t)$, and deduce that $d_t$ is at
        most of order $1/T$.""",
        (
            2,
            r"""With $\phi = \phi(t/T)$, $\operatorname{Var}X_t = \phi^2\operatorname{Var}X_{t-1}
            + 1$ and $c_t = \phi^2c_t + 1$. Subtract.""",
        ),
        (
            2,
            r"""$|\phi| \le b = <<top>>$, so $|c_{t-1} - c_t| \le K/T$ for some $K$. From $d_0 =
            0$, induction gives $|d_t| \le (K/T)\,b^2/(1 - b^2)$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        """Compare the series near $t = <<t>>$ and near $t = <<mirror>>$. What would a stationary
        AR(1), fitted to all of it, find?""",
        (
            2,
            """The local variances are equal, but the coefficients have opposite signs. The series
            drifts at first and zigzags later.""",
        ),
        (1, "A coefficient near zero, which misses the dependence at both ends."),
    )
