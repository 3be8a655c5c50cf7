"""Questions on Yule-Walker on a moving window."""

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


@question("Localised weights by hand", "localised-yule-walker", "iterated-weights")
def localised_weights_by_hand(q: Question, v: Values) -> None:
    window = q.pick((1, 2, 2, 1), (1, 2, 3, 2), (2, -1, 2, -1), (1, -2, 3, -2), (1, 3, 1, -1))
    part = q.pick(1, -1) * np.array(window)
    v.x = np.array([*q.picks(3, -4, -3, 3, 4), *part])
    v.g = np.array([part[k:] @ part[: 4 - k] / 4 for k in range(3)])
    v.a = np.linalg.solve([[v.g[0], v.g[1]], [v.g[1], v.g[0]]], v.g[1:])
    v.two = np.array([v.a[0] ** 2 + v.a[1], v.a[0] * v.a[1]])
    v.forecast = v.two @ part[:1:-1]
    q.stem(r"A series with mean zero has the values $x_1, \dots, x_7 = <<x>>$.")
    q.part(
        CALCULATION,
        r"""At the origin $n = 7$, with a window of $N = 4$, find the localised autocovariances at
        lags 0 to 2, and the localised Yule-Walker weights of order 2.""",
        (
            2,
            r"""Both factors lie in the window, no mean is removed, and the divisor is 4. So
            $\hat\gamma(0), \hat\gamma(1), \hat\gamma(2) = <<g>>$.""",
        ),
        (
            1,
            r"""The equations are $<<g[0]:x>>a_1 <<g[1]:+x>>a_2 = <<g[1]>>$ and $<<g[1]:x>>a_1
            <<g[0]:+x>>a_2 = <<g[2]>>$.""",
        ),
        (2, r"So $\hat a_1 = <<a[0]>>$ and $\hat a_2 = <<a[1]>>$."),
    )
    q.part(
        PROOF,
        r"""An autoregression with weights $a_1, \dots, a_p$ is run $h$ steps forward, by feeding
        back its forecasts. Prove that the result is $\sum_ia_i^{(h)}X_{n+1-i}$, where $a_i^{(1)} =
        a_i$, $a_{p+1}^{(h)} = 0$ and $a_i^{(h)} = a_ia_1^{(h-1)} + a_{i+1}^{(h-1)}$.""",
        (
            2,
            r"""One step multiplies $(X_n, \dots, X_{n-p+1})^\top$ by the companion matrix $C$,
            with the weights in its first row and ones below its diagonal. So the $h$-step weights
            are the first row of $C^h$.""",
        ),
        (
            2,
            r"""That is the first row of $C^{h-1}$ times $C$, whose column $i$ has $a_i$ in place 1
            and, if $i < p$, a one in place $i + 1$. Accept a direct induction.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find the two-step weights of your predictor, and its forecast of $X_9$.",
        (2, r"They are $\hat a_1^2 + \hat a_2 = <<two[0]>>$ and $\hat a_1\hat a_2 = <<two[1]>>$."),
        (1, "The first multiplies $x_7$ and the second $x_6$, which gives $<<forecast:3>>$."),
    )
    q.part(
        INTERPRETATION,
        """A colleague applies this predictor, with a window of 40, to temperatures that stay near
        290 kelvin. What goes wrong at short and at long horizons, and what should she do?""",
        (1, "No mean is removed, so the weights describe the level, and not the correlations."),
        (1, "The fit is causal, so the forecasts fall at once, and tend to zero kelvin."),
        (1, "She should subtract a mean of past values first, and add it back to the forecast."),
    )


@question("The best window", "excess-error", "best-window")
def best_window_for_a_drift(q: Question, v: Values) -> None:
    v.phi, v.slope, v.T = q.pick(0.2, 0.5, -0.4, 0.7), q.pick(0.5, 0.8, 1), q.pick(400, 600, 2000)
    v.b = v.slope**2 / (4 * (1 - v.phi**2))
    v.best = (v.T**2 / (2 * v.b)) ** (1 / 3)
    v.costs = [100 * (1 / N + v.b * (N / v.T) ** 2) for N in (v.best, 2 * v.best)]
    q.stem(
        r"""Let $X_t = \phi(t/T)X_{t-1} + Z_t$, where $|\phi| < 1$ and the shocks are independent,
        with mean 0 and variance 1. The series is causal. We forecast $X_{n+1}$ by $aX_n$. Write
        $\phi$ for the coefficient at time $n + 1$, and $\phi'$ for its slope in rescaled time."""
    )
    q.part(
        PROOF,
        r"""Prove that for fixed $a$ the mean squared prediction error (MSPE) is $1 + (a -
        \phi)^2\,\mathrm{E}X_n^2$.""",
        (1, r"The error is $Z_{n+1} + (\phi - a)X_n$."),
        (
            2,
            """$X_n$ is a function of earlier shocks, so $Z_{n+1}$ is independent of it. That shock
            has mean zero, so the cross term vanishes.""",
        ),
    )
    q.part(
        BOOKWORK,
        r"""Now $a$ is the Yule-Walker estimate from the last $N$ values, where $N$ is large but
        small beside $T$. Explain, naming each approximation, why $\operatorname{MSPE} \approx 1 +
        \frac1N + \frac{\phi'^2}{1 - \phi^2}\big(\frac N{2T}\big)^2$.""",
        (1, r"As for a stationary AR(1), the variance of $a$ is about $(1 - \phi^2)/N$."),
        (
            2,
            r"""The estimate aims at the average autocovariances over the window, which are nearly
            those at its middle, $N/2$ steps ago. So its bias is about $-\phi'N/(2T)$.""",
        ),
        (
            1,
            r"""Treat $a$ as independent of $X_n$, and multiply the variance plus the squared bias
            by $\mathrm{E}X_n^2 \approx 1/(1 - \phi^2)$.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""Take $\phi = <<phi>>$, $\phi' = <<slope>>$ and $T = <<T>>$. Find the best window. By
        what percentage does the MSPE exceed 1 there, and at twice that window?""",
        (
            2,
            r"""The cost is $1/N + <<b>>(N/T)^2$, which is convex. Its derivative vanishes where
            $N^3 = T^2/(2 \times <<b>>)$.""",
        ),
        (1, "So the best window is about <<best:0>>."),
        (2, "The costs are <<costs[0]:2>>% and <<costs[1]:2>>%."),
    )
    q.part(
        INTERPRETATION,
        """In practice the window is chosen by the empirical MSPE of recent forecasts. Why not by
        the formula? What do your two costs say about the difficulty, and the importance, of that
        choice?""",
        (1, r"The formula needs $\phi'$, which is harder to estimate than $\phi$."),
        (1, "The costs differ by far less than the noise of a mean of a few dozen squared errors."),
        (
            1,
            "So the best window will seldom be found, but missing it by a factor of 2 costs little.",
        ),
    )


@question("A storm in the window", "window-average", "excess-error")
def storm_in_the_window(q: Question, v: Values) -> None:
    v.old, v.new = q.pick(-0.5, -0.2, -0.4), q.pick(0.5, 0.6, 0.8)
    v.loud, v.calm, v.N = q.pick(9, 16, 25), q.pick(60, 80, 90), 100
    v.stormy = v.N - v.calm
    v.c0 = (v.stormy * v.loud + v.calm) / v.N
    v.c1 = (v.stormy * v.loud * v.old + v.calm * v.new) / v.N
    v.a = v.c1 / v.c0
    v.errors = [1 - 2 * a * v.new + a**2 for a in (v.a, 0, v.new)]
    q.stem(
        r"""A series with mean zero was an AR(1) with the coefficient $<<old>>$ and
        $\operatorname{Var}X_t = <<loud>>$. For the last <<calm>> steps it has been an AR(1) with
        the coefficient $<<new>>$ and $\operatorname{Var}X_t = 1$. Ignore sampling noise, and the
        few steps in which one regime gives way to the other."""
    )
    q.part(
        PROOF,
        r"""A window holds the share $s_j$ of its values from regime $j$, which has the coefficient
        $\phi_j$ and the variance $c_j$. Show that the localised Yule-Walker weight of order 1 aims
        at a weighted mean of the $\phi_j$, and give the weights.""",
        (
            2,
            r"""A localised autocovariance aims at the average of the local one over the window:
            $\sum_js_jc_j$ at lag 0, and $\sum_js_jc_j\phi_j$ at lag 1.""",
        ),
        (
            2,
            r"""The weight is their ratio, so $\phi_j$ counts for $s_jc_j/\sum_is_ic_i$. These are
            not negative, and add up to 1.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find the weight $a$ at which a window of <<N>> values aims now.",
        (2, "The average autocovariances are $<<c0>>$ at lag 0 and $<<c1>>$ at lag 1."),
        (1, "So $a = <<a>>$."),
    )
    q.part(
        CALCULATION,
        """Find the mean squared error of the forecast $aX_n$ of the next value. Compare it with
        those of the null predictor, and of a window of <<calm>> values.""",
        (
            2,
            r"""The present autocovariances are 1 and $<<new>>$, so the error is $1 - 2 \times
            <<new>>a + a^2$.""",
        ),
        (1, "That is $<<errors[0]:3>>$."),
        (1, "The null predictor has $a = 0$, and the error 1."),
        (1, "The shorter window aims at $<<new>>$, and has the least error, $<<errors[2]>>$."),
    )
    q.part(
        INTERPRETATION,
        """Describe the plot of the empirical mean squared error against the window that you would
        expect for this series, now allowing for sampling noise.""",
        (1, "It falls at first, as the cost of estimation, about $1/N$ of the error, shrinks."),
        (
            2,
            """Near $N = <<calm>>$ it climbs steeply, since each value from the storm counts as
            <<loud>> calm ones. It then levels off, above the null line.""",
        ),
    )
