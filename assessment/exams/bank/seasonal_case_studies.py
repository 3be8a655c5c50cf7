"""Questions on the seasonal case studies."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("Errors of level and of shape", "level-and-shape")
def level_hides_shape(q: Question, v: Values) -> None:
    v.levels = np.array([q.pick(3, 4, 5), q.pick(7, 8, 10)])
    shapes = [q.pick((1, -2, 2, -1), (2, 0, -1, -1)), q.pick((3, -1, -2, 0), (-2, 2, 1, -1))]
    v.errors = v.levels[:, None] + np.array(shapes)
    v.level, v.shape = np.mean(v.levels**2), np.mean(np.square(shapes))
    v.rmse = np.sqrt(v.level + v.shape)
    v.worse = q.pick(30, 40, 50)
    v.rival = np.sqrt(v.level + (1 + v.worse / 100) ** 2 * v.shape)
    v.excess = 100 * (v.rival / v.rmse - 1)
    v.halved = np.sqrt(v.level / 4 + v.shape), np.sqrt(v.level + v.shape / 4)
    q.stem(r"""A method forecasts two years of a quarterly series by a trend plus a seasonal pattern.
        Its errors are $<<errors[0]>>$ in the first year, and $<<errors[1]>>$ in the second. The error
        of *level* $\delta_t$ is the mean error in the year of $t$, and the error of *shape* $e_t$ is
        what is left.""")
    q.part(
        PROOF,
        r"""For any errors over whole periods, prove that the mean squared error is the mean of
        $\delta_t^2$ plus the mean of $e_t^2$.""",
        (1, r"Squaring $\delta_t + e_t$ gives these two terms and the mean of $2\delta_te_t$."),
        (1, "In each period the $e_t$ are deviations from their mean, and sum to zero."),
        (1, r"There $\delta_t$ is constant, so each period adds nothing to the cross term."),
    )
    q.part(
        CALCULATION,
        "Find the two parts, and the RMSE.",
        (2, "The levels are $<<levels>>$, with mean square $<<level>>$."),
        (1, "The errors of shape have mean square $<<shape>>$."),
        (1, "The RMSE is $<<rmse>>$."),
    )
    q.part(
        CALCULATION,
        """A rival has the same errors of level, and errors of shape that are $<<worse>>$% larger. By
        what percentage is its RMSE larger? What would the first method's RMSE be with half its errors
        of level, or with half its errors of shape?""",
        (2, "The rival's RMSE is $<<rival>>$, which is $<<excess:1>>$% larger."),
        (
            2,
            "Halving the level gives $<<halved[0]>>$, and halving the shape gives $<<halved[1]>>$.",
        ),
    )
    q.part(
        INTERPRETATION,
        """A study fits the trend to all the data, test years included, and compares the two methods
        on what is left. What can it fairly claim, and what not? How would you detect such a leak in
        someone's program, and what should an honest interval include?""",
        (1, "It compares the models of the pattern, since both have the same advantage."),
        (1, "Its errors are too small for forecasts, and overstate the relative gap between them."),
        (1, "Alter the test years, and see whether any forecast of the original series changes."),
        (1, "The error of the fitted trend, which grows with the horizon."),
    )


@question("A trend that has seen the test set", "leakage", "trend-error")
def leaking_line(q: Question, v: Values) -> None:
    start, slope = q.pick(10, 20, 30), q.pick(2, 3, 4)
    v.y = start + slope * np.arange(1, 6) + np.array([1, -1, -1, 1, -q.pick(5, 10, -5)])
    v.middle, v.slope = v.y[:4].mean(), slope
    v.honest = v.middle + 2.5 * slope
    v.mean, v.tilt = v.y.mean(), v.y @ np.arange(-2, 3) / 10
    v.leaked = v.mean + 2 * v.tilt
    v.errors = v.y[4] - np.array([v.honest, v.leaked])
    v.variance = q.pick(2, 4, 6)
    v.std_err = np.sqrt(2.5 * v.variance)
    q.stem(r"""The yearly averages of a seasonal series are $<<y>>$, at $t = 1, \dots, 5$. The first
        four are the training set, and the last is the test set. The *training trend* is fitted by
        least squares to the training set, and the *full-sample trend* to both sets.""")
    q.part(
        CALCULATION,
        "Fit both trends as straight lines, and find the error of each at $t = 5$.",
        (2, "The training trend is $<<middle>> + <<slope>>(t - 2.5)$."),
        (2, "The full-sample trend is $<<mean>> <<tilt:+>>(t - 3)$."),
        (1, "The errors are $<<errors>>$."),
    )
    q.part(
        PROOF,
        """For any data and any degree of polynomial, prove that the full-sample trend's sum of
        squared errors on the test set is at most the training trend's.""",
        (1, "On both sets together, the full-sample trend has the smaller sum, by its definition."),
        (1, "On the training set alone, the training trend has the smaller sum, likewise."),
        (2, "Subtracting the second inequality from the first leaves the claim for the test set."),
    )
    q.part(
        CALCULATION,
        """Suppose that the averages are a line plus white noise of variance $<<variance>>$. Find the
        standard error of the training trend as a forecast of year 5.""",
        (2, r"The leverage is $\ell_5 = 1/4 + 2.5^2/5 = 1.5$."),
        (1, r"With the new year's noise, it is $\sqrt{<<variance>>(1 + \ell_5)} = <<std_err>>$."),
    )
    q.part(
        INTERPRETATION,
        """An analyst tries training trends of degree 1 and 2, and reports the one with the smaller
        test error. Is that free of leakage? What should be done? Why may (c) still be too small?""",
        (1, "No: the choice carries information from the test set."),
        (1, "Choose on a validation set within the training years, afresh at each origin."),
        (
            1,
            "It allows for error in a line's coefficients, but not for the trend's not being a line.",
        ),
    )
