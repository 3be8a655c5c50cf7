"""Questions on comparing methods by simulation."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("Common paths", "common-paths")
def two_methods_on_common_paths(q: Question, v: Values) -> None:
    v.a = np.array([q.pick(3, 4), q.pick(6, 7), q.pick(9, 10), q.pick(13, 15)])
    v.d = np.array([q.pick(0, 1), q.pick(1, 2), 1, q.pick(2, 3)])
    v.b, v.mean = v.a + v.d, v.d.mean()
    v.s2 = [x.var(ddof=1) for x in (v.d, v.a, v.b)]
    v.paired, v.apart = np.sqrt(v.s2[0] / 4), np.sqrt((v.s2[1] + v.s2[2]) / 4)
    v.sigma, v.rho, v.target = q.pick(2, 3), q.pick(0.8, 0.9, 0.95), 0.1
    v.separate = 2 * v.sigma**2 / v.target**2
    v.common = v.separate * (1 - v.rho)
    q.stem(r"""Two methods forecast the last 20 values of the same four simulated paths. These are
        their mean interval scores.

        | Path | 1 | 2 | 3 | 4 |
        |---|--:|--:|--:|--:|
        | Method A | <<a:|>> |
        | Method B | <<b:|>> |""")
    q.part(
        CALCULATION,
        """Estimate by how much B's expected score exceeds A's, with a Monte Carlo standard error.
        What error would you have given had the two rows come from separate paths?""",
        (1, "The differences are $<<d>>$, with the mean $<<mean>>$."),
        (
            2,
            r"Their sample variance is $<<s2[0]>>$, so the error is $\sqrt{<<s2[0]>>/4} = <<paired:2>>$.",
        ),
        (2, r"For separate paths it is $\sqrt{(<<s2[1]>> + <<s2[2]>>)/4} = <<apart:2>>$."),
    )
    q.part(
        PROOF,
        r"""Two methods' scores on a path each have the variance $\sigma^2$, and their correlation
        is $\rho$. Derive the variance of the difference of their means over $R$ common paths, and
        over $R$ separate paths for each.""",
        (2, r"On one common path, the difference has the variance $2\sigma^2 - 2\rho\sigma^2$."),
        (1, r"The paths are independent, so the mean has the variance $2\sigma^2(1 - \rho)/R$."),
        (1, r"Scores on separate paths are independent, which gives $2\sigma^2/R$."),
    )
    q.part(
        CALCULATION,
        r"""If $\sigma = <<sigma>>$ and $\rho = <<rho>>$, what $R$ gives a standard error of
        $<<target>>$ in each design?""",
        (2, r"On common paths, $R = 2\sigma^2(1 - \rho)/<<target>>^2 = <<common>>$."),
        (1, "On separate paths, $R = <<separate>>$."),
    )
    q.part(
        INTERPRETATION,
        """A referee suggests treating the 80 forecasts as the sample, to get a smaller error. Why
        not? You then learn that A was tuned on other paths of this same process. Does that
        matter?""",
        (
            1,
            "Forecasts on one path share their data and are dependent, so the error would be too small.",
        ),
        (
            2,
            """The comparison is still unbiased for this process. But it flatters A as a guide to
            other series, and more paths cannot mend that.""",
        ),
    )


@question("One number for many models", "geometric-mean")
def one_number_for_three_models(q: Question, v: Values) -> None:
    v.oracle = np.array([q.pick(2, 4), 5, q.pick(50, 100)])
    v.ratios = np.array([[q.pick(1.1, 1.2), q.pick(1.1, 1.2), 1.3], [q.pick(1.5, 1.8), 1.6, 1.1]])
    v.scores, v.relative = v.ratios * v.oracle, np.array([0.02, q.pick(0.03, 0.04), 0.06])
    v.errors, v.plain = v.relative * v.scores[0], v.scores.mean(axis=1)
    v.G = v.ratios.prod(axis=1) ** (1 / 3)
    v.se = v.G[0] / 3 * np.sqrt(v.relative @ v.relative)
    q.stem(r"""A simulation gives these mean interval scores on three models, whose paths are
        independent. Let $G$ be the geometric mean, over the models, of a method's score divided
        by the oracle score.

        | Model | 1 | 2 | 3 |
        |---|--:|--:|--:|
        | Oracle score | <<oracle:|>> |
        | Method A | <<scores[0]:|>> |
        | Its Monte Carlo error | <<errors:|>> |
        | Method B | <<scores[1]:|>> |""")
    q.part(
        CALCULATION,
        "Rank the methods by the plain mean of their scores, and by $G$. Why do the rankings differ?",
        (1, "The plain means are $<<plain:2>>$, so B leads."),
        (
            2,
            "The ratios are $<<ratios[0]>>$ and $<<ratios[1]>>$. So $G$ is $<<G:3>>$, and A leads.",
        ),
        (1, "Model 3 has much the largest scale, and decides the plain mean."),
    )
    q.part(
        PROOF,
        """Prove that the ranking by $G$ is the same whatever positive numbers replace the oracle
        scores. Show by an example that this fails for the arithmetic mean of the ratios.""",
        (
            2,
            r"""With scores $A_m$ and $B_m$ on $K$ models, the divisors cancel in $G_A/G_B =
            \prod_m(A_m/B_m)^{1/K}$.""",
        ),
        (
            2,
            """Take the scores $(1, 4)$ and $(4, 1)$. Divided by the first pair, their means are 1
            and $17/8$. Divided by the second, they are $17/8$ and 1. Accept any valid example.""",
        ),
    )
    q.part(
        CALCULATION,
        """Taking the oracle scores as exact, derive an approximate standard error for $G$, and
        evaluate it for A.""",
        (1, r"A small error $e_m$ in the score $V_m$ changes $\log V_m$ by about $e_m/V_m$."),
        (
            2,
            r"""By independence, $\log G$ has the variance $\frac19\sum_m(e_m/V_m)^2$. The error of
            $G$ is about $G$ times that of $\log G$.""",
        ),
        (1, "The $e_m/V_m$ are $<<relative>>$, which gives $<<se:3>>$."),
    )
    q.part(
        INTERPRETATION,
        """The oracle knows the model's parameters at every time. Can a method's mean score in such
        a table be below the oracle score? Does a ratio of 1.3 show that a better method exists?""",
        (
            1,
            "Yes, by chance. The oracle score bounds an expectation, and not a mean over a few paths.",
        ),
        (
            2,
            """No. Any method must learn the parameters from the data, and just after a change it
            cannot. The bound need not be within reach.""",
        ),
    )
