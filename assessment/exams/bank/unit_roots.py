"""Questions on trends, unit roots and seasonal ARIMA."""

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


@question("Testing for a unit root", "dickey-fuller", "kpss")
def unit_root_tests(q: Question, v: Values) -> None:
    v.n, v.xx, v.beta = q.pick(102, 202), q.pick(400, 900), -q.pick(0.05, 0.08, 0.12, 0.2)
    v.variance = q.pick(1, 2.25)
    v.xy = v.beta * v.xx
    v.yy = v.variance * (v.n - 2) + v.beta * v.xy
    v.error = np.sqrt(v.variance / v.xx)
    v.statistic, v.phi = v.beta / v.error, 1 + v.beta
    v.verdict = "rejected" if v.statistic < -2.86 else "not rejected"
    v.d = np.array(
        q.pick((-2, -1, 0, 1, 2), (-3, -1, 1, 0, 3), (1, -2, 2, -1, 0), (2, 1, 1, -1, -3))
    )
    v.y, v.sums, v.g0 = v.d + 5, np.cumsum(v.d), v.d @ v.d / 5
    v.kpss = v.sums @ v.sums / (25 * v.g0)
    q.stem(
        r"""The steps $\Delta Y_t$ of a series are regressed on a constant and $Y_{t-1}$, with
        <<n>> pairs. About their means, the levels have the sum of squares $<<xx>>$, the steps
        $<<yy:2>>$, and the sum of their products is $<<xy>>$. The 5% point of the Dickey-Fuller
        distribution is $-2.86$."""
    )
    q.part(
        BOOKWORK,
        r"""Show how an AR(1) with mean $\mu$ leads to this regression, and state the hypotheses
        of the Dickey-Fuller test.""",
        (
            2,
            r"""Subtracting $Y_{t-1}$ gives $\Delta Y_t = a + \beta Y_{t-1} + Z_t$, with $\beta =
            \phi - 1$ and $a = -\beta\mu$.""",
        ),
        (
            1,
            r"""The null hypothesis is a unit root, $\beta = 0$. The alternative is stationarity,
            $\beta < 0$.""",
        ),
    )
    q.part(
        CALCULATION,
        "Carry out the test at 5%.",
        (1, r"$\hat\beta = <<xy>>/<<xx>> = <<beta>>$."),
        (
            2,
            r"""The residual variance is $(<<yy:2>> - <<xy:()>>^2/<<xx>>)/(<<n>> - 2) =
            <<variance>>$, so the standard error is $<<error>>$.""",
        ),
        (2, r"$\text{DF} = <<statistic>>$, and a unit root is <<verdict>>."),
    )
    q.part(
        INTERPRETATION,
        """Why is a normal table wrong here, however long the series? Does a failure to reject
        show that there is a unit root?""",
        (
            2,
            """Under the null hypothesis the regressor is a random walk, whose averages never
            settle. The limit is a function of Brownian motion, and lies to the left of the
            normal.""",
        ),
        (1, r"No: the test has little power against a stationary series with $\phi$ near 1."),
    )
    q.part(
        CALCULATION,
        """Find the KPSS statistic, with no lags, of the short series $<<y>>$. What is this test's
        null hypothesis, and which values reject it?""",
        (1, "The running sums of the deviations from the mean are $<<sums>>$."),
        (2, r"$\hat V = \hat\gamma(0) = <<g0>>$, so $\sum S_t^2/(n^2\hat V) = <<kpss>>$."),
        (1, "Stationarity, which large values reject."),
    )


@question("Two kinds of trend", "beveridge-nelson", "undifferencing")
def permanent_effect_of_a_shock(q: Question, v: Values) -> None:
    v.theta, v.drift, v.s = q.pick(-0.6, -0.4, 0.5, 0.2), q.pick(0.5, 1.5, 2), q.pick(1, 4)
    v.y, v.z, v.h = q.pick(100, 200), q.pick(2, -2, 3), q.pick(5, 10, 20)
    v.effect = 1 + v.theta
    v.forecast = v.y + v.h * v.drift + v.theta * v.z
    v.long_run = v.s * v.effect**2
    v.error = v.s + (v.h - 1) * v.long_run
    v.ends = v.forecast + 1.96 * np.sqrt(v.error) * np.array([-1, 1])
    q.needs("normal")
    q.stem(
        r"""Let $\Delta Y_t = \delta + Z_t + \theta Z_{t-1}$, with $\delta = <<drift>>$, $\theta =
        <<theta>>$ and independent $N(0, <<s>>)$ shocks. At the origin, $Y_n = <<y>>$ and $Z_n =
        <<z>>$."""
    )
    q.part(
        PROOF,
        r"""Show that $Y_t = Y_0 + \delta t + (1 + \theta)(Z_1 + \dots + Z_t) + C_t - C_0$, for a
        stationary process $C_t$ that you should find.""",
        (
            2,
            r"""$Z_t + \theta Z_{t-1} = (1 + \theta)Z_t + C_t - C_{t-1}$, with $C_t = -\theta
            Z_t$, which is stationary.""",
        ),
        (2, "Add up the steps from time 1 to time $t$. The $C$'s cancel in pairs."),
    )
    q.part(
        CALCULATION,
        "Find the lasting effect of a shock of size 1, and the long-run variance of the steps.",
        (1, r"The effect is $\psi(1) = 1 + \theta = <<effect>>$."),
        (1, r"$V = \sigma^2\psi(1)^2 = <<long_run>>$."),
    )
    q.part(
        CALCULATION,
        "Forecast $Y_{n+<<h>>}$, with a 95% interval.",
        (2, r"The forecast is $Y_n + <<h>>\delta + \theta Z_n = <<forecast>>$."),
        (
            2,
            r"""The last future shock has weight 1 and the others $1 + \theta$, so the mean
            squared error is $\sigma^2 + (<<h>> - 1)V = <<error>>$.""",
        ),
        (1, "The interval is $(<<ends:2>>)$."),
    )
    q.part(
        INTERPRETATION,
        r"""What kind of series would $Y_t$ be if $\theta = -1$? How would its distant forecasts
        and intervals differ, and what does a fitted $\theta$ near $-1$ suggest?""",
        (1, "A line plus white noise: it is trend-stationary."),
        (
            2,
            r"""Shocks would fade, so forecasts would return to the line. The intervals would stop
            widening, where these grow like $\sqrt h$.""",
        ),
        (1, "That the series has been overdifferenced."),
    )


@question("The airline model", "airline-model")
def quarterly_airline_model(q: Question, v: Values) -> None:
    v.theta, v.seasonal = q.pick(-0.5, -0.4, -0.2), q.pick(-0.5, -0.6, -0.8)
    v.y = np.array([50, 62, 71, 55, 54]) + q.picks(5, 0, 1, 2, 4)
    v.z = np.array(q.picks(5, -2, -1, 1, 2))
    v.r1, v.r4 = v.theta / (1 + v.theta**2), v.seasonal / (1 + v.seasonal**2)
    v.r3, v.both = v.r1 * v.r4, v.theta * v.seasonal
    v.acf = v.r1, 0, v.r3, v.r4, v.r3, 0
    v.x = v.theta * v.z[4] + v.seasonal * v.z[1] + v.both * v.z[0]
    v.base = v.y[4] + v.y[1] - v.y[0]
    v.forecast, v.shares = v.base + v.x, (1 + v.theta, 1 + v.seasonal)
    q.stem(r"""A quarterly series follows $(1 - B)(1 - B^4)Y_t = (1 + \theta B)(1 + \Theta
        B^4)Z_t$, with $\theta = <<theta>>$ and $\Theta = <<seasonal>>$. Write $X_t$ for the left
        side. The latest values and shocks are these.

        | $t$ | $n - 4$ | $n - 3$ | $n - 2$ | $n - 1$ | $n$ |
        |---|--:|--:|--:|--:|--:|
        | $Y_t$ | <<y:|>> |
        | $Z_t$ | <<z:|>> |""")
    q.part(
        PROOF,
        r"""Show that $X_t$ has $\rho(1) = \theta/(1 + \theta^2)$, $\rho(4) = \Theta/(1 +
        \Theta^2)$ and $\rho(3) = \rho(5) = \rho(1)\rho(4)$.""",
        (1, r"$X_t = Z_t + \theta Z_{t-1} + \Theta Z_{t-4} + \theta\Theta Z_{t-5}$."),
        (1, r"The squared weights add up to $\gamma(0)/\sigma^2 = (1 + \theta^2)(1 + \Theta^2)$."),
        (
            3,
            r"""The products of weights that are 1 apart add up to $\theta(1 + \Theta^2)$, and
            those 4 apart to $\Theta(1 + \theta^2)$. At 3 and at 5 apart there is only
            $\theta\Theta$. Now divide.""",
        ),
    )
    q.part(
        CALCULATION,
        "Evaluate the ACF of $X_t$ at lags 1 to 6.",
        (2, r"$<<acf>>$."),
    )
    q.part(
        CALCULATION,
        "Forecast $Y_{n+1}$.",
        (
            2,
            r"""The forecast of $X_{n+1}$ is $\theta Z_n + \Theta Z_{n-3} + \theta\Theta Z_{n-4} =
            <<x>>$.""",
        ),
        (
            2,
            "$Y_{n+1} = X_{n+1} + Y_n + Y_{n-3} - Y_{n-4}$, and the last three terms give $<<base>>$.",
        ),
        (1, "The forecast is $<<forecast>>$."),
    )
    q.part(
        INTERPRETATION,
        r"""What do $\Theta = -1$ and $\Theta = 0$ say about the seasonal pattern? Why can this
        model's forecasts keep rising, though it has no drift?""",
        (
            2,
            """At $-1$ the seasonal factors cancel, and the pattern is fixed. At 0 only last
            year's pattern counts.""",
        ),
        (
            1,
            """$(1 - z)(1 - z^4)$ has two roots at 1, so the forecasts continue a line set by the
            latest values.""",
        ),
    )


@question("Logarithms and seasons", "back-transform", "centred-average")
def seasonal_logarithms(q: Question, v: Values) -> None:
    v.logs = (
        np.array([4.0, 4.3, 4.6, 4.1, 4.2]) + np.array(q.picks(5, 0, 0.04, 0.08)) + q.pick(0, 1)
    )
    v.trend = v.logs @ [1, 2, 2, 2, 1] / 8
    v.rest = v.logs[2] - v.trend
    v.excess = 100 * np.expm1(v.rest)
    v.mu, v.s = v.logs[4] + q.pick(0.3, 0.4), q.pick(0.2, 0.3, 0.4)
    v.median, v.mean = np.exp(v.mu), np.exp(v.mu + v.s**2 / 2)
    v.ends = np.exp(v.mu + 1.96 * v.s * np.array([-1, 1]))
    q.needs("normal")
    q.stem(
        r"""A firm's sales $Y_t$ have swings that grow with their level. The logarithms of five
        successive quarters are $<<logs:2>>$."""
    )
    q.part(
        PROOF,
        r"""Write down the centred moving average for quarterly data. Prove that it returns $a +
        \delta t$ from $a + \delta t + c_t$, where $c_t$ has period 4 and sums to zero over a
        year.""",
        (
            1,
            r"""Its weights on the times $t - 2, \dots, t + 2$ are $\frac18, \frac14, \frac14,
            \frac14, \frac18$.""",
        ),
        (
            2,
            r"""They add up to 1, which keeps $a + \delta t$. They are symmetric, so the terms
            $\pm\delta j$ cancel.""",
        ),
        (
            1,
            r"""The two ends are the same quarter, so each quarter has the weight $\frac14$, and
            the $c_t$ cancel.""",
        ),
    )
    q.part(
        CALCULATION,
        """Estimate the trend of the logarithms in the third quarter. By what percentage did sales
        then exceed their trend?""",
        (2, "The centred average is $<<trend:3>>$."),
        (1, "The logarithm is $<<rest:3>>$ above it, so sales were <<excess:1>>% above."),
    )
    q.part(
        CALCULATION,
        r"""A model says that a future $\log Y$ is $N(<<mu>>, <<s>>^2)$. Find the median and the
        mean of $Y$, and a central 95% interval.""",
        (1, r"The median is $e^{\mu} = <<median:1>>$."),
        (2, r"The mean is $e^{\mu + \sigma_h^2/2} = <<mean:1>>$."),
        (2, r"Quantiles map back, so the interval is $e^{\mu \pm 1.96\sigma_h} = (<<ends:1>>)$."),
    )
    q.part(
        INTERPRETATION,
        """The firm adds up such forecasts over many products. Should it add medians or means? Why
        is the centred average of little help in forecasting?""",
        (2, "Means, which add. Each median lies below its mean, so a sum of medians is too low."),
        (1, "It needs two later values, so gives no trend at the end of the series."),
    )
