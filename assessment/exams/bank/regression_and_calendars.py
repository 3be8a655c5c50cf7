"""Questions on regression and calendars."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("Generalised least squares", "prais-winsten", "regression-forecast")
def promotion_with_ar1_errors(q: Question, v: Values) -> None:
    v.phi, v.s = q.pick(0.6, 0.8), q.pick(1, 4)
    v.f = np.array(q.pick((1, 0, 0, 1), (1, 0, 1, 1), (1, 1, 0, 1)))
    v.y = q.pick(5, 10) * v.f + [0, *q.picks(3, -1, 1, 2, 3)]
    v.first = np.sqrt(1 - v.phi**2)
    v.fs, v.ys = (np.append(v.first * x[0], x[1:] - v.phi * x[:-1]) for x in (v.f, v.y))
    v.ff, v.fy = v.fs @ v.fs, v.fs @ v.ys
    v.beta, v.c = v.fy / v.ff, v.s / v.ff
    v.e = v.y[3] - v.beta
    v.forecast, v.g = v.beta + v.phi * v.e, 1 - v.phi
    v.error = v.s + v.g**2 * v.c
    q.stem(
        r"""On four days, sales exceed their usual level by $y = <<y>>$. The indicator of a
        promotion is $f = <<f>>$. The model is $Y_t = \beta f_t + X_t$, where $X_t$ is a causal
        AR(1) with $\phi = <<phi>>$ and $\sigma^2 = <<s>>$."""
    )
    q.part(
        PROOF,
        r"""Show that $X_1^* = \sqrt{1 - \phi^2}\,X_1$ and $X_t^* = X_t - \phi X_{t-1}$, for $t
        \ge 2$, are uncorrelated with variance $\sigma^2$.""",
        (1, r"For $t \ge 2$, $X_t^* = Z_t$, which is white noise."),
        (
            1,
            r"$\operatorname{Var}X_1 = \sigma^2/(1 - \phi^2)$, so $X_1^*$ has the variance $\sigma^2$.",
        ),
        (1, "By causality $X_1$ is uncorrelated with all later shocks."),
    )
    q.part(
        CALCULATION,
        r"Find the generalised least squares estimate of $\beta$, and its variance.",
        (3, "Whitening gives $f^* = <<fs>>$ and $y^* = <<ys>>$."),
        (2, r"$\hat\beta = \sum f^*y^*/\sum f^{*2} = <<fy>>/<<ff>> = <<beta>>$."),
        (1, r"Its variance is $C = \sigma^2/\sum f^{*2} = <<c>>$."),
    )
    q.part(
        CALCULATION,
        r"""The promotion continues on day 5. Forecast $Y_5$, and find the mean squared error,
        allowing for the error in $\hat\beta$.""",
        (
            2,
            r"""The last residual is $e_4 = <<e>>$, so the forecast is $\hat\beta + \phi e_4 =
            <<forecast>>$.""",
        ),
        (
            2,
            r"""With $g = f_5 - \phi f_4 = <<g>>$, the mean squared error is $\sigma^2 + g^2C =
            <<error>>$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        "You learn that the shop runs promotions when sales have been poor. Why does that matter?",
        (
            1,
            """The regressor then depends on past errors, and the model assumes that they are
            independent.""",
        ),
        (1, r"So $\hat\beta$ may be biased, and need not measure the promotion's effect."),
    )


@question("Least squares with correlated errors", "ols-variance", "spurious-regression")
def inflated_t_ratio(q: Question, v: Values) -> None:
    v.a, v.phi = q.pick(0.75, 0.8, 0.9), q.pick(0.7, 0.8, 0.9)
    v.error = q.pick(0.1, 0.2, 0.5)
    v.ratio = q.pick(2.5, 3, 8)
    v.b, v.product, v.watson = v.ratio * v.error, v.a * v.phi, 2 * (1 - v.phi)
    v.factor = (1 + v.product) / (1 - v.product)
    v.true = v.error * np.sqrt(v.factor)
    v.right = v.b / v.true
    v.verdict = "still" if v.right > 1.96 else "no longer"
    q.needs("normal")
    q.stem(
        r"""The model $Y_t = \beta f_t + X_t$ is fitted to a long series by ordinary least
        squares. The software prints $b = <<b>>$, a standard error of $<<error>>$, and a
        Durbin-Watson statistic of $<<watson>>$. The regressor has $\rho_f(j) =
        \sum_tf_tf_{t+|j|}/\sum_tf_t^2 \approx <<a>>^{|j|}$. The errors are stationary, with mean
        zero, and independent of it."""
    )
    q.part(
        PROOF,
        r"""With the regressor held fixed, prove that $b$ is unbiased, with the variance
        $\big(\gamma(0)/\sum_tf_t^2\big)\sum_{|j|<n}\rho(j)\rho_f(j)$.""",
        (
            2,
            r"""$b = \sum f_tY_t/\sum f_t^2 = \beta + \sum f_tX_t/\sum f_t^2$, and the last term
            has mean zero.""",
        ),
        (1, r"Its variance is $\sum_{s,t}f_sf_t\gamma(s - t)\big/\big(\sum f_t^2\big)^2$."),
        (
            2,
            r"""The terms with $s - t = j$ add up to $\gamma(0)\rho(j)\rho_f(j)\sum f_t^2$. Sum
            over $j$.""",
        ),
    )
    q.part(
        CALCULATION,
        """Take the errors to be an AR(1). Estimate its coefficient, correct the standard error,
        and say whether the slope is significant at 5%.""",
        (2, r"The Durbin-Watson statistic is about $2(1 - \hat\rho(1))$, so $\hat\phi = <<phi>>$."),
        (
            2,
            r"""The variance is too small by the factor $\sum_j <<product>>^{|j|} = (1 +
            <<product>>)/(1 - <<product>>) = <<factor>>$.""",
        ),
        (
            2,
            r"""The standard error becomes $<<true>>$, and the $t$-ratio falls from $<<ratio>>$ to
            $<<right:2>>$. The slope is <<verdict>> significant.""",
        ),
    )
    q.part(
        INTERPRETATION,
        """Now let $Y_t$ and $f_t$ be independent random walks. What happens to the usual test of
        the slope as the series grow? What should be done, and when is a regression between such
        levels meaningful?""",
        (
            2,
            r"""The sample correlation does not tend to zero, and the $t$-ratio grows like $\sqrt
            n$. The chance of a false finding tends to 1.""",
        ),
        (1, "Regress differences on differences."),
        (
            1,
            r"""When series with unit roots are cointegrated, so that some $Y_t - \beta f_t$ is
            stationary.""",
        ),
    )


@question("Harmonic regression", "harmonics", "fourier-orthogonality")
def one_harmonic(q: Question, v: Values) -> None:
    v.years, v.s = q.pick(4, 5, 10), q.pick(4, 9, 16)
    v.n = 4 * v.years
    a, b = q.pick((3, 4), (-4, 3), (8, -6), (-5, 12), (6, 8))
    v.level, v.a, v.b, v.amplitude = q.pick(30, 50), a, b, np.hypot(a, b)
    v.means = v.level + np.array([b, -a, -b, a]) + q.pick(1, -1, 2) * np.array([-1, 1, -1, 1])
    v.forecast = v.level + b
    v.error = v.s * (1 + 3 / v.n)
    q.stem(
        r"""The model $Y_t = \mu + A\cos(\pi t/2) + C\sin(\pi t/2) + Z_t$, with white noise of
        variance $\sigma^2 = <<s>>$, is fitted by least squares to $n = <<n>>$ quarterly values.
        Time 1 is a first quarter. The means of the four quarters are $<<means>>$."""
    )
    q.part(
        PROOF,
        """Show that the three regressors are orthogonal, and that each wave has the sum of
        squares $n/2$.""",
        (1, r"Over each year the cosine is $0, -1, 0, 1$, and the sine is $1, 0, -1, 0$."),
        (
            2,
            """Each sums to zero, their product is always zero, and each has two squares of 1 in
            every four values.""",
        ),
    )
    q.part(
        CALCULATION,
        r"Estimate $\mu$, $A$ and $C$, and the amplitude of the seasonal wave.",
        (1, r"By orthogonality each is found alone. $\hat\mu$ is the overall mean, $<<level>>$."),
        (
            3,
            r"""$\hat A = (<<means[3]>> - <<means[1]>>)/2 = <<a>>$ and $\hat C = (<<means[0]>> -
            <<means[2]>>)/2 = <<b>>$.""",
        ),
        (1, r"The amplitude is $(\hat A^2 + \hat C^2)^{1/2} = <<amplitude>>$."),
    )
    q.part(
        CALCULATION,
        "Forecast $Y_{n+1}$. Find the mean squared error, allowing for the error in the coefficients.",
        (1, r"The forecast is $\hat\mu + \hat C = <<forecast>>$."),
        (
            2,
            r"""The two estimates are uncorrelated, with variances $\sigma^2/n$ and $2\sigma^2/n$.
            So the mean squared error is $\sigma^2(1 + 3/n) = <<error>>$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        """Which one further regressor would make the fit equal the quarterly means? For a yearly
        pattern in daily data, give two advantages of harmonics over indicators, and one thing
        that they miss.""",
        (1, "$(-1)^t$."),
        (2, "They need few coefficients, and the period need not be a whole number."),
        (1, "Sharp or moving effects, such as holidays."),
    )


@question("Shrinking the effects of holidays", "shrinkage", "ex-ante")
def shrunken_holidays(q: Question, v: Values) -> None:
    v.effects = np.array([q.pick(-12, -10, -14), q.pick(6, 8), q.pick(-2, 2, 4), q.pick(-6, 4)])
    v.seen, v.s = q.pick(2, 4), q.pick(36, 48, 64)
    v.v, v.square = v.s / v.seen, np.mean(v.effects**2)
    v.tau = v.square - v.v
    v.share = v.tau / v.square
    v.shrunk, v.error = v.share * v.effects[0], v.share * v.v
    v.slope, v.spread = q.pick(2, 3), q.pick(1.5, 2)
    v.extra = (v.slope * v.spread) ** 2
    q.stem(
        r"""Daily sales are a known level, plus the effects of holidays, plus white noise of
        variance $<<s>>$. Four holidays have each been seen <<seen>> times, and their mean
        departures from the level are $\hat\beta_j = <<effects>>$. Treat the true effects
        $\beta_j$ as independent $N(0, \tau^2)$ variables, independent of the noise."""
    )
    q.part(
        PROOF,
        r"""Write $v$ for the variance of $\hat\beta_j - \beta_j$. Prove that $\mathrm{E}(c\hat\beta_j
        - \beta_j)^2$ is least at $c = \tau^2/(\tau^2 + v)$, and is then below both $v$ and
        $\tau^2$.""",
        (
            2,
            r"""The error is $c(\hat\beta_j - \beta_j) - (1 - c)\beta_j$, whose mean square is
            $c^2v + (1 - c)^2\tau^2$.""",
        ),
        (1, r"This is convex, and its derivative vanishes where $cv = (1 - c)\tau^2$."),
        (
            2,
            r"""The least value is $\tau^2v/(\tau^2 + v)$, which is either of $v$ and $\tau^2$
            times a factor below 1.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""Estimate $\tau^2$. Hence shrink the first holiday's effect, and estimate the mean
        squared error of the result.""",
        (1, "$v = <<s>>/<<seen>> = <<v>>$."),
        (
            2,
            r"""Since $\mathrm{E}\hat\beta_j^2 = \tau^2 + v$, take $\hat\tau^2 = <<square>> -
            <<v>> = <<tau>>$.""",
        ),
        (
            2,
            """$c = <<share>>$, which gives the effect $<<shrunk>>$, with the mean squared error
            $cv = <<error>>$.""",
        ),
    )
    q.part(
        CALCULATION,
        """Temperature is added to the model, with the known coefficient <<slope>>. Its forecast
        is unbiased, with an independent error of standard deviation <<spread>>. What does that
        error add to the mean squared error of a forecast of sales?""",
        (2, r"$\beta^2\Omega = <<slope>>^2 \times <<spread>>^2 = <<extra>>$."),
    )
    q.part(
        INTERPRETATION,
        """A backtest of the model is given each day's true temperature. What is such a forecast
        called, and what is it good and bad for?""",
        (1, "An ex post forecast."),
        (
            2,
            """It tests the regression apart from the weather forecast. But it could not have been
            made at the time, so it overstates the real accuracy.""",
        ),
    )
