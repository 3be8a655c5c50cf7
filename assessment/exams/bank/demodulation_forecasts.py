"""Questions on forecasting by demodulation."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("The Cartesian forecast of one band", "cartesian-forecast")
def cartesian_band(q: Question, v: Values) -> None:
    v.a, v.b = (q.pick(4, 6, 8), q.pick(-3, 2, 5)), (q.pick(0.1, 0.2), q.pick(-0.1, 0.05, 0.15))
    v.y, v.phi = (q.pick(-2, 1, 2), q.pick(-2, 2, 3)), q.pick(0.5, 0.6, 0.8)
    v.squares, v.twist = q.pick(80, 100, 120), q.pick(-6, 4, 8)
    v.products = v.phi * v.squares
    v.last = np.add(v.a, v.y) + 20 * np.array(v.b)
    v.z = np.array([np.add(v.a, np.multiply(v.b, 20 + h)) for h in (1, 2)])
    v.z += np.outer([v.phi, v.phi**2], v.y)
    v.adds = 2 * v.z[0, 1], -2 * v.z[1, 0]
    q.stem(r"""A detrended quarterly series $x_1, \dots, x_{20}$ has the demodulate
        $z_t = \sum_k w_kx_{t+k}e^{i\omega(t+k)}$ at $\omega = \pi/2$. Least squares splits it as
        $z_t = a + bt + y_t$, with $a = <<a[0]>> <<a[1]:+>>i$ and $b = <<b[0]>> <<b[1]:+>>i$. Also
        $z_{20} = <<last[0]>> <<last[1]:+x>>i$, $\sum|y_t|^2 = <<squares>>$ and
        $\sum y_t\bar y_{t-1} = <<products>> <<twist:+>>i$.""")
    q.part(
        PROOF,
        r"""Prove that the real $\phi$ which minimises $\sum_t|y_t - \phi y_{t-1}|^2$ is
        $\operatorname{Re}\sum_ty_t\bar y_{t-1}/\sum_t|y_t|^2$. The sums run over all $t$, with
        $y_t = 0$ outside the data. Show that $\phi$ does not depend on which time is called 0.""",
        (
            2,
            r"""The sum is $(1 + \phi^2)\sum|y_t|^2 - 2\phi\operatorname{Re}\sum y_t\bar y_{t-1}$, a
            quadratic in $\phi$ that is least at the stated value.""",
        ),
        (
            1,
            r"""Adding $u$ to every time multiplies each demodulate by $e^{i\omega u}$. Least squares
            is linear, so it does the same to the residuals.""",
        ),
        (1, r"That factor has modulus 1, and cancels in $y_t\bar y_{t-1}$ and in $|y_t|^2$."),
    )
    q.part(
        CALCULATION,
        "Continue the line, and the residual as an AR(1), to forecast $z_{21}$ and $z_{22}$.",
        (1, r"$\phi = <<products>>/<<squares>> = <<phi>>$."),
        (1, r"$y_{20} = z_{20} - a - 20b = <<y[0]>> <<y[1]:+>>i$."),
        (2, r"$\hat z_{21} = a + 21b + \phi y_{20} = <<z[0][0]>> <<z[0][1]:+>>i$."),
        (1, r"$\hat z_{22} = a + 22b + \phi^2y_{20} = <<z[1][0]>> <<z[1][1]:+>>i$."),
    )
    q.part(
        CALCULATION,
        "What does this band add to the forecasts of $x_{21}$ and $x_{22}$?",
        (1, r"It adds $2\operatorname{Re}(\hat z_te^{-i\omega t})$, the 2 standing for $-\omega$."),
        (2, r"Here $e^{-i\omega t}$ is $-i$ and then $-1$, which gives $<<adds>>$."),
    )
    q.part(
        INTERPRETATION,
        """The yearly swing had in fact jumped once, half way through the data, and then stayed
        fixed. How will the forecast fail? Name a simple rival that will not. When would polar
        coordinates be better than Cartesian ones?""",
        (1, "The line takes the jump for steady growth, and the error grows with the horizon."),
        (1, "Seasonal naive, which repeats the latest pattern."),
        (1, "When the frequency is slightly wrong, so that the demodulate travels round a circle."),
    )


@question("Standard errors from past errors", "isotonic", "trend-error")
def errors_without_a_model(q: Question, v: Values) -> None:
    v.q = [q.pick(3, 4, 5), q.pick(10, 11), q.pick(12, 13), q.pick(3, 4), q.pick(16, 18, 20)]
    v.counts = [10, 9, 8, 7, 6]
    v.pair = np.average(v.q[2:4], weights=v.counts[2:4])
    v.block = np.average(v.q[1:4], weights=v.counts[1:4])
    v.v = [v.q[0], v.block, v.block, v.block, v.q[4]]
    v.long_run = q.pick(12, 20, 30)
    v.leverage = 1 / 20 + (23 - 10.5) ** 2 / 665
    v.std_err = np.sqrt(v.block + v.long_run * v.leverage)
    q.stem(r"""A seasonal method removes a straight line from $x_1, \dots, x_{20}$, and is backtested
        on its own past. At step $k$ its $n_k$ errors have the mean square $q_k$.

        | $k$ | 1 | 2 | 3 | 4 | 5 |
        |---|--:|--:|--:|--:|--:|
        | $n_k$ | <<counts:|>> |
        | $q_k$ | <<q:|>> |""")
    q.part(
        CALCULATION,
        r"Find the $v_1 \le \dots \le v_5$ that minimise $\sum_k n_k(q_k - v_k)^2$.",
        (2, r"Steps 3 and 4 are out of order. They pool to $<<pair>>$, with weight 15."),
        (2, r"That is below $q_2$, so steps 2 to 4 pool to $<<block>>$."),
        (1, r"Nothing falls now, and $v = (<<v>>)$."),
    )
    q.part(
        PROOF,
        r"""A polynomial with regressors $\mathbf g_t$ is fitted by least squares, with the design
        matrix $F$. The deviations from it are white noise of variance $V$. Prove that the fitted
        value at any time $t$ has variance $V\ell_t$, where
        $\ell_t = \mathbf g_t^\top(F^\top F)^{-1}\mathbf g_t$.""",
        (
            2,
            r"Its error is $\mathbf g_t^\top(F^\top F)^{-1}F^\top\mathbf Z$, for the noise $\mathbf Z$.",
        ),
        (
            2,
            r"""$F^\top\mathbf Z$ has the covariance matrix $VF^\top F$, so the variance is
            $V\mathbf g_t^\top(F^\top F)^{-1}F^\top F(F^\top F)^{-1}\mathbf g_t = V\ell_t$.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""With $V = <<long_run>>$, add the line's variance to $v_3$, to find a standard error for the
        forecast of $x_{23}$. You may use $\sum_{t=1}^{20}(t - 10.5)^2 = 665$.""",
        (
            2,
            r"With centred time $F^\top F$ is diagonal: $\ell_{23} = 1/20 + 12.5^2/665 = <<leverage>>$.",
        ),
        (1, r"The standard error is $\sqrt{v_3 + V\ell_{23}} = <<std_err>>$."),
    )
    q.part(
        INTERPRETATION,
        """What should $V$ be if the deviations are correlated? Give one reason why this standard
        error may be too large, and one why it may be too small.""",
        (1, r"Their long-run variance, $\sum_l\gamma(l)$."),
        (1, "The past errors already hold some of the trend's error, which is counted twice."),
        (1, "The trend may not be a line, or the future may be rougher than a few recent origins."),
    )


@question("A smoothing recursion", "godfrey-recursion", "filter-spectrum")
def first_order_recursion(q: Question, v: Values) -> None:
    v.a, v.cycle = q.pick(0.5, 0.6, 0.75, 0.8), q.pick(6, 8, 12)
    v.b = 1 - v.a
    v.gain = v.b / np.sqrt(1 - 2 * v.a * np.cos(2 * np.pi / v.cycle) + v.a**2)
    v.delay = 1 / v.b
    v.power, v.phase = q.pick(9, 16, 25), q.pick(1, 2, 2.5)
    v.continued = v.a**2 * np.array([v.power, v.phase])
    v.y = np.sqrt(v.continued[0]) * np.array([np.cos(v.continued[1]), np.sin(v.continued[1])])
    v.other = v.a**2 * (v.phase + 2 * np.pi)
    q.stem(r"""In a simple form of Godfrey's forecast, a real series $u_1, \dots, u_n$ is smoothed by
        $\tilde u_t = <<a>>\,\tilde u_{t-1} + \beta u_{t-1}$. For $t > n$ the term in $\beta$ is left
        out.""")
    q.part(
        PROOF,
        r"""Derive the transfer function of the recursion while the data last. Show that a constant
        passes unchanged only if $\beta = <<b>>$, and use this value from now on.""",
        (1, r"Put $u_t = e^{i\lambda t}$, and try $\tilde u_t = \tilde G(\lambda)e^{i\lambda t}$."),
        (2, r"Then $\tilde G(\lambda) = \beta e^{-i\lambda}/(1 - <<a>>e^{-i\lambda})$."),
        (1, r"$\tilde G(0) = \beta/<<b>>$, which must be 1."),
    )
    q.part(
        CALCULATION,
        "Find the gain for a cycle of $<<cycle>>$ steps, and the delay of a very slow wave.",
        (
            2,
            r"$|\tilde G| = <<b>>/\sqrt{1 - 2 \times <<a>>\cos(2\pi/<<cycle>>) + <<a>>^2} = <<gain>>$.",
        ),
        (
            2,
            r"""To first order $\tilde G(\lambda) = 1 - i\lambda - i\lambda\,<<a>>/<<b>>$, so the delay
            is $<<delay>>$ steps.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""The recursion is applied to the squared modulus and to the unwrapped phase of a
        demodulate's residual $y_t$. At time $n$ their smoothed values are $<<power>>$ and $<<phase>>$.
        Forecast $y_{n+2}$.""",
        (2, r"Each is multiplied by $<<a>>^2$, which gives $<<continued>>$."),
        (
            2,
            r"$\hat y_{n+2} = \sqrt{<<continued[0]>>}\,e^{<<continued[1]:x>>i} = <<y[0]>> <<y[1]:+>>i$.",
        ),
    )
    q.part(
        INTERPRETATION,
        r"""Suppose that the residual had wound once more round the origin, so that the smoothed phase
        was greater by $2\pi$. What changes? Why is this a weakness, and what avoids it?""",
        (1, r"The forecast's phase becomes $<<other>>$, though the present state is the same."),
        (1, "A residual lies near zero, where a little noise decides how often it winds."),
        (1, "Extending the real and imaginary parts, as the Cartesian forecast does."),
    )
