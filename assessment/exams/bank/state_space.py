"""Questions on state space and exponential smoothing."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("The Kalman filter with a gap", "kalman-filter")
def local_level_with_a_gap(q: Question, v: Values) -> None:
    v.noise, v.step, v.start = q.pick(
        (6, 3, 12), (8, 3, 24), (12, 2, 24), (4, 3, 4), (6, 1, 12), (10, 5, 10)
    )
    v.mu = q.pick(20, 50)
    v.x = v.mu + q.pick(6, -6, 12), v.mu + q.pick(-5, 2, 15)
    v.k1 = v.start / (v.start + v.noise)
    v.m1, v.p1 = v.mu + v.k1 * (v.x[0] - v.mu), (1 - v.k1) * v.start
    v.before = v.p1 + 2 * v.step
    v.k3 = v.before / (v.before + v.noise)
    v.m3, v.p3 = v.m1 + v.k3 * (v.x[1] - v.m1), (1 - v.k3) * v.before
    v.error = v.p3 + 2 * v.step + v.noise
    q.stem(
        r"""In the local level model $X_t = M_t + N_t$, $M_{t+1} = M_t + V_t$, the noises have the
        variances $\sigma_N^2 = <<noise>>$ and $\sigma_V^2 = <<step>>$. The first level has mean
        $<<mu>>$ and variance $<<start>>$, and all are uncorrelated. You observe $X_1 = <<x[0]>>$
        and $X_3 = <<x[1]>>$, but $X_2$ is missing."""
    )
    q.part(
        PROOF,
        r"""The best linear prediction $\hat M$ of $M_t$ from earlier values has the error
        variance $\Sigma$. Show that, as an estimate of $M_t$, $\hat M + k(X_t - \hat M)$ has the
        least mean squared error when $k = \Sigma/(\Sigma + \sigma_N^2)$, and that this error is $(1
        - k)\Sigma$.""",
        (1, r"The error is $(1 - k)(M_t - \hat M) - kN_t$."),
        (
            1,
            r"Its terms are uncorrelated, so its mean square is $(1 - k)^2\Sigma + k^2\sigma_N^2$.",
        ),
        (
            2,
            r"""This is least where $k\sigma_N^2 = (1 - k)\Sigma$, which gives $k$. The value
            there is $(1 - k)^2\Sigma + k(1 - k)\Sigma = (1 - k)\Sigma$.""",
        ),
    )
    q.part(
        CALCULATION,
        "Use the Kalman filter to estimate $M_3$, and give the error variance.",
        (2, "At time 1 the gain is $<<k1>>$. The level moves to $<<m1>>$, with variance $<<p1>>$."),
        (
            2,
            r"""There is no update at time 2. Two predictions leave the level alone, and raise its
            variance by $2\sigma_V^2$ to $<<before>>$.""",
        ),
        (2, "At time 3 the gain is $<<k3>>$. The level moves to $<<m3>>$, with variance $<<p3>>$."),
    )
    q.part(
        CALCULATION,
        "Forecast $X_5$, and give the mean squared error.",
        (
            2,
            r"""The forecast is $<<m3>>$, with the mean squared error $<<p3>> + 2\sigma_V^2 +
            \sigma_N^2 = <<error>>$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        """How did the gap affect the last gain? Would it matter if $X_2$ was lost because it was
        too large for the gauge?""",
        (1, "It raised it: less was known about the level, so the new value counted for more."),
        (
            2,
            """Yes. Skipping the update assumes that a gap tells us nothing. This one says that
            the level was high, so the filter's estimate would be too low.""",
        ),
    )


@question("The steady state", "steady-gain", "exponential-smoothing", "kalman-filter")
def steady_gain(q: Question, v: Values) -> None:
    v.noise, v.step = np.array(q.pick((20, 1), (12, 1), (2, 1), (10, 9), (5, 16))) * q.pick(1, 2, 5)
    v.eta = v.step / v.noise
    v.alpha = (np.sqrt(v.eta**2 + 4 * v.eta) - v.eta) / 2
    v.variance, v.theta = v.noise / (1 - v.alpha), v.alpha - 1
    v.start = q.pick(40, 100)
    v.x = v.start + np.array([q.pick(10, 20), q.pick(-10, -5, 15)])
    v.first = v.start + v.alpha * (v.x[0] - v.start)
    v.second = v.first + v.alpha * (v.x[1] - v.first)
    v.rho = -1 / (2 + v.eta)
    q.stem(
        r"""A local level model has $X_t = M_t + N_t$ and $M_{t+1} = M_t + V_t$, for uncorrelated
        white noises with $\sigma_N^2 = <<noise>>$ and $\sigma_V^2 = <<step>>$. Put $\eta =
        \sigma_V^2/\sigma_N^2$. The Kalman gain is $k_t = p_t/(1 + p_t)$, where $p_t =
        \Sigma_{t|t-1}/\sigma_N^2$."""
    )
    q.part(
        PROOF,
        r"""Show that $p_{t+1} = p_t/(1 + p_t) + \eta$. Given that the gain tends to a limit
        $\alpha$, show that $\alpha^2/(1 - \alpha) = \eta$.""",
        (
            2,
            r"""The update multiplies the variance by $1 - k_t = 1/(1 + p_t)$, and the prediction
            adds $\sigma_V^2$.""",
        ),
        (
            2,
            r"""In the limit $p = \alpha + \eta$ and $p = \alpha/(1 - \alpha)$. Subtracting
            $\alpha$ from the second gives the result.""",
        ),
    )
    q.part(
        CALCULATION,
        r"Find $\alpha$, and the limit of the variance of the one-step errors.",
        (
            2,
            r"""$\eta = <<eta>>$, and the positive root of $\alpha^2 + \eta\alpha - \eta = 0$ is
            $<<alpha>>$.""",
        ),
        (1, r"The variance is $\sigma_N^2(1 + p) = \sigma_N^2/(1 - \alpha) = <<variance>>$."),
    )
    q.part(
        CALCULATION,
        """In this steady state the level is estimated at <<start>>. The next two values are
        $<<x>>$. Forecast the value after them, and name the rule that you have used.""",
        (2, "The level moves to $<<first>>$, and then to $<<second>>$, which is the forecast."),
        (1, "Simple exponential smoothing."),
    )
    q.part(
        CALCULATION,
        """Find the lag-one autocorrelation of $X_t - X_{t-1}$. Which ARIMA model gives the same
        forecasts?""",
        (
            2,
            r"""The change is $V_{t-1} + N_t - N_{t-1}$, so $\rho(1) = -\sigma_N^2/(\sigma_V^2 +
            2\sigma_N^2) = <<rho>>$.""",
        ),
        (1, r"ARIMA(0,1,1), with $\theta = \alpha - 1 = <<theta>>$."),
    )
    q.part(
        INTERPRETATION,
        "Why can no choice of gain deal well with both a false reading and a true jump in the level?",
        (
            2,
            """The filter is linear, so moves by the same share of any surprise. An outlier calls
            for a small share, and a jump for a large one.""",
        ),
    )


@question("Holt-Winters and its intervals", "holt-winters", "psi-forecast")
def holt_winters_step(q: Question, v: Values) -> None:
    v.alpha, v.beta, v.gamma = q.pick(0.3, 0.4, 0.6), q.pick(0.05, 0.1), q.pick(0.2, 0.3)
    v.level, v.slope, v.s = q.pick(80, 120, 200), q.pick(1, 2, 3), q.pick(4, 5)
    v.season = np.array(q.pick((-8, 4, 10, -6), (12, -2, -6, -4), (5, 9, -4, -10)))
    v.e = q.pick(-10, -5, 5, 10)
    v.expected = v.level + v.slope + v.season[0]
    v.x = v.expected + v.e
    v.new = np.array([v.level + v.slope, v.slope, v.season[0]]) + v.e * np.array(
        [v.alpha, v.beta, v.gamma]
    )
    v.forecasts = v.new[0] + np.array([3, 4]) * v.new[1] + [v.season[3], v.new[2]]
    v.psi = v.alpha + v.beta * np.arange(1, 4)
    v.error = v.s**2 * (1 + v.psi @ v.psi)
    v.half = 1.96 * np.sqrt(v.error)
    q.needs("normal")
    q.stem(r"""A quarterly series follows the ETS(A,A,A) model, with independent $N(0, <<s>>^2)$
        errors $e_t$:

        $$\begin{aligned} X_t &= l_{t-1} + b_{t-1} + c_{t-4} + e_t, & l_t &= l_{t-1} + b_{t-1} +
        \alpha e_t, \\ b_t &= b_{t-1} + \beta e_t, & c_t &= c_{t-4} + \gamma e_t. \end{aligned}$$

        Here $\alpha = <<alpha>>$, $\beta = <<beta>>$ and $\gamma = <<gamma>>$. At time $n - 1$
        the level is $<<level>>$ and the slope $<<slope>>$. The effects $c_{n-4}, \dots, c_{n-1}$
        are $<<season>>$. Then $X_n = <<x>>$ arrives.""")
    q.part(
        CALCULATION,
        "Update the state, and forecast $X_{n+3}$ and $X_{n+4}$.",
        (1, "The forecast of $X_n$ was $<<expected>>$, so $e_n = <<e>>$."),
        (2, "$l_n = <<new[0]>>$, $b_n = <<new[1]>>$ and $c_n = <<new[2]>>$."),
        (
            2,
            """The forecasts are $l_n + 3b_n + c_{n-1} = <<forecasts[0]>>$ and $l_n + 4b_n + c_n =
            <<forecasts[1]>>$.""",
        ),
    )
    q.part(
        PROOF,
        r"""Show that, for $j \ge 1$, an error $e_t$ adds $\psi_je_t$ to $X_{t+j}$, where $\psi_j
        = \alpha + j\beta$, plus $\gamma$ if 4 divides $j$.""",
        (
            1,
            r"""The equations are linear, so we may follow one error alone. It adds $\alpha e_t$
            to the level for good.""",
        ),
        (
            2,
            r"""It adds $\beta e_t$ to the slope for good, and the slope has been added $j$ times
            by $X_{t+j}$.""",
        ),
        (
            1,
            r"It adds $\gamma e_t$ to one seasonal effect, which is seen again only after whole years.",
        ),
    )
    q.part(
        CALCULATION,
        "Give a 95% prediction interval for $X_{n+4}$.",
        (
            2,
            r"""$\psi_1, \psi_2, \psi_3 = <<psi>>$, so the error has the variance $<<s>>^2(1 +
            \psi_1^2 + \psi_2^2 + \psi_3^2) = <<error>>$.""",
        ),
        (1, r"The interval is $<<forecasts[1]>> \pm <<half:2>>$."),
    )
    q.part(
        INTERPRETATION,
        """What would damping the trend do to distant forecasts? Give two reasons why the interval
        may be too narrow in practice.""",
        (1, "Their trend would level off, and not climb for ever."),
        (
            2,
            """It allows for no error in the parameters or the first state, and none in the choice
            of model. Errors that are not normal, or that grow, also count.""",
        ),
    )


@question("A coefficient that walks", "walking-coefficients", "kalman-filter")
def walking_coefficient(q: Question, v: Values) -> None:
    v.phi, v.p, v.step = q.pick(0.2, 0.4, 0.5), q.pick(0.04, 0.05, 0.25), q.pick(0.01, 0.02)
    v.x = q.pick(2, 4, -2), q.pick(3, -2, 2)
    v.u, v.v = v.x[1] - v.phi * v.x[0], v.p * v.x[0] ** 2 + 1
    v.k = v.p * v.x[0] / v.v
    v.new, v.after = v.phi + v.k * v.u, v.p / v.v
    v.forecast, v.error = v.new * v.x[1], (v.after + v.step) * v.x[1] ** 2 + 1
    q.stem(
        r"""Let $X_t = \phi_tX_{t-1} + N_t$ and $\phi_{t+1} = \phi_t + V_t$, with independent
        noises $N_t \sim N(0, 1)$ and $V_t \sim N(0, <<step>>)$. Given the values up to $X_{n-1} =
        <<x[0]>>$, the coefficient $\phi_n$ is normal, with mean $<<phi>>$ and variance $\Sigma =
        <<p>>$. Then $X_n = <<x[1]>>$ arrives."""
    )
    q.part(
        CALCULATION,
        r"Use the Kalman filter to find the new mean and variance of $\phi_n$.",
        (2, r"The innovation is $<<u>>$, with the variance $v = \Sigma X_{n-1}^2 + 1 = <<v>>$."),
        (2, r"The gain is $k = \Sigma X_{n-1}/v = <<k>>$, so the mean becomes $<<new>>$."),
        (1, r"The variance becomes $\Sigma - vk^2 = <<after>>$."),
    )
    q.part(
        CALCULATION,
        "Forecast $X_{n+1}$, and give the variance of the error.",
        (1, r"The forecast is $<<new>> \times <<x[1]:()>> = <<forecast>>$."),
        (2, r"The variance is $(<<after>> + <<step>>)X_n^2 + 1 = <<error>>$."),
    )
    q.part(
        PROOF,
        r"""Show that an update adds $X_{n-1}^2$ to the reciprocal of the variance. What follows
        in a long stationary series if $V_t = 0$?""",
        (
            2,
            r"""$\Sigma - vk^2 = \Sigma(v - \Sigma X_{n-1}^2)/v = \Sigma/v$, whose reciprocal is
            $1/\Sigma + X_{n-1}^2$.""",
        ),
        (
            2,
            r"""The reciprocal then grows like $\sum X_t^2$, so the variance and the gain tend to
            zero. The filter is least squares on all the past, and never forgets.""",
        ),
    )
    q.part(
        INTERPRETATION,
        """On a real series this model has a much higher likelihood than a fixed AR(1). Must the
        coefficient have moved? What would you plot?""",
        (
            2,
            """No. Its shocks have one variance, so a walking coefficient is the only account that
            it can give of a stretch of large shocks.""",
        ),
        (1, "The standardised innovations against time, to see whether their spread changes."),
    )
