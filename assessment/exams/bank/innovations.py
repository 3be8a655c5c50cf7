"""Questions on the innovations algorithm."""

import numpy as np

from assessment.exams.question import (
    CALCULATION,
    INTERPRETATION,
    PROOF,
    Question,
    Values,
    question,
)


@question("The algorithm on three values", "innovations-algorithm", "innovations-uncorrelated")
def innovations_of_three_values(q: Question, v: Values) -> None:
    v.v = q.pick(4, 8), q.pick(4, 12, 16), q.pick(4, 9, 16)
    v.t11, v.t22, v.t21 = q.pick(0.5, -0.5, 1.5), q.pick(1, -0.5, 1.5), q.pick(0.5, -0.5, 1.5)
    weights = np.array([[1, 0, 0], [v.t11, 1, 0], [v.t22, v.t21, 1]])
    v.cov = weights * v.v @ weights.T
    v.x = q.pick(2, 4, -2), q.pick(5, 7, -5)
    v.second = v.t11 * v.x[0]
    v.u = v.x[1] - v.second
    v.third = v.t21 * v.u + v.t22 * v.x[0]
    q.stem(r"""The values $X_1, X_2, X_3$ have mean zero and the covariance matrix

        $$<<cov>>.$$""")
    q.part(
        PROOF,
        "Define the innovations of a process with mean zero, and prove that they are uncorrelated.",
        (
            1,
            r"""$U_t = X_t - \hat X_t$, where $\hat X_t$ is the best linear predictor from $X_1,
            \dots, X_{t-1}$ and $\hat X_1 = 0$.""",
        ),
        (1, r"$U_s$ is a linear combination of $X_1, \dots, X_s$."),
        (
            2,
            """For $t > s$, the prediction equations make $U_t$ uncorrelated with each of those,
            and so with $U_s$.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""Use the innovations algorithm to find $v_0$, $\theta_{11}$, $v_1$, $\theta_{22}$,
        $\theta_{21}$ and $v_2$.""",
        (
            2,
            r"""$v_0 = <<v[0]>>$, $\theta_{11} = \kappa(2,1)/v_0 = <<t11>>$ and $v_1 = \kappa(2,2)
            - \theta_{11}^2v_0 = <<v[1]>>$.""",
        ),
        (1, r"$\theta_{22} = \kappa(3,1)/v_0 = <<t22>>$."),
        (2, r"$\theta_{21} = \big(\kappa(3,2) - \theta_{11}\theta_{22}v_0\big)/v_1 = <<t21>>$."),
        (1, r"$v_2 = \kappa(3,3) - \theta_{22}^2v_0 - \theta_{21}^2v_1 = <<v[2]>>$."),
    )
    q.part(
        CALCULATION,
        "Predict $X_3$ from $X_1 = <<x[0]>>$ and $X_2 = <<x[1]>>$.",
        (1, r"$U_1 = <<x[0]>>$ and $\hat X_2 = <<second>>$, so $U_2 = <<u>>$."),
        (2, r"$\hat X_3 = \theta_{21}U_2 + \theta_{22}U_1 = <<third>>$."),
    )
    q.part(
        INTERPRETATION,
        "Why could Durbin-Levinson not be used here? Would a huge value of $U_2$ have changed $v_2$?",
        (1, "It needs a stationary process, and this matrix is not constant along its diagonals."),
        (
            1,
            "No: the variances come from the matrix alone, so bad forecasts never widen the intervals.",
        ),
    )


@question("A moving average that is not invertible", "ma1-innovations", "banded-innovations")
def ma1_beyond_invertibility(q: Question, v: Values) -> None:
    v.theta, v.s = q.pick(2, -2, 3, -3), q.pick(1, 2, 4)
    v.x = q.pick(5, 10, -5), q.pick(4, -3, 6)
    v.g0, v.g1 = v.s * (1 + v.theta**2), v.s * v.theta
    v.v, v.weights, v.hat = [v.g0], [], [0]
    for x in v.x:
        v.weights.append(v.g1 / v.v[-1])
        v.hat.append(v.weights[-1] * (x - v.hat[-1]))
        v.v.append(v.g0 - v.g1 * v.weights[-1])
    v.limit, v.twin = v.s * v.theta**2, 1 / v.theta
    q.stem(
        r"""Let $X_t = Z_t <<theta:+>>Z_{t-1}$ with $\sigma^2 = <<s>>$. Write its predictor in
        terms of the innovations, as $\hat X_{n+1} = \sum_{j=1}^n\theta_{nj}U_{n+1-j}$."""
    )
    q.part(
        PROOF,
        r"Prove that $\theta_{nj} = 0$ for $j > 1$, and that $\theta_{n1} = \gamma(1)/v_{n-1}$.",
        (
            1,
            r"""The innovations are uncorrelated, so $\theta_{nj}v_{n-j} =
            \operatorname{Cov}(X_{n+1}, U_{n+1-j})$.""",
        ),
        (
            2,
            r"""For $j > 1$, $U_{n+1-j}$ is a combination of $X_1, \dots, X_{n-1}$, each
            uncorrelated with $X_{n+1}$.""",
        ),
        (
            1,
            r"For $j = 1$, $U_n$ is $X_n$ less such a combination, so the covariance is $\gamma(1)$.",
        ),
    )
    q.part(
        CALCULATION,
        r"""You observe $X_1 = <<x[0]>>$ and $X_2 = <<x[1]>>$. Find $\hat X_2$, $\hat X_3$ and
        their mean squared errors.""",
        (1, r"$v_0 = \gamma(0) = <<g0>>$ and $\gamma(1) = <<g1>>$."),
        (
            2,
            r"""$\theta_{11} = <<weights[0]>>$, so $\hat X_2 = <<hat[1]>>$ and $v_1 = \gamma(0) -
            \theta_{11}^2v_0 = <<v[1]>>$.""",
        ),
        (
            3,
            r"""$\theta_{21} = <<weights[1]>>$, so $\hat X_3 = \theta_{21}(X_2 - \hat X_2) =
            <<hat[2]>>$ and $v_2 = <<v[2]>>$.""",
        ),
    )
    q.part(
        CALCULATION,
        r"""Given that they converge, and that $v_n$ does not tend to $\sigma^2$, find the limits
        of $v_n$ and $\theta_{n1}$.""",
        (
            2,
            r"""The limit solves $v = \gamma(0) - \gamma(1)^2/v$, whose roots are $<<s>>$ and
            $<<limit>>$. So $v_n \to <<limit>>$.""",
        ),
        (1, r"$\theta_{n1} \to \gamma(1)/v = <<twin>>$."),
    )
    q.part(
        INTERPRETATION,
        "Explain why these are not the model's own shock variance and coefficient.",
        (1, "The model is not invertible, so its shocks cannot be recovered from the past."),
        (
            1,
            "The algorithm sees only covariances, and finds the invertible model that shares them.",
        ),
    )


@question("The short form for an ARMA(1,1)", "arma-innovations", "ma1-innovations")
def arma11_short_form(q: Question, v: Values) -> None:
    v.phi, v.theta = q.pick((0.6, 0.2), (0.8, 0.4), (0.5, 0.4), (-0.6, -0.2), (0.6, 0.6))
    v.x = q.pick(2, 4, -4), q.pick(1, 3, -1)
    v.v = [1 + (v.phi + v.theta) ** 2 / (1 - v.phi**2)]
    v.weights, v.hat = [], [0]
    for x in v.x:
        v.weights.append(v.theta / v.v[-1])
        v.hat.append(v.phi * x + v.weights[-1] * (x - v.hat[-1]))
        v.v.append(1 + v.theta**2 - v.theta * v.weights[-1])
    v.w = 1 + v.theta**2
    q.stem(
        r"""Let $X_t = <<phi>>X_{t-1} + Z_t <<theta:+>>Z_{t-1}$ be causal, with $\sigma^2 = 1$.
        Put $W_1 = X_1$, and $W_t = X_t - \phi X_{t-1}$ for $t > 1$, where $\phi = <<phi>>$."""
    )
    q.part(
        PROOF,
        "Prove that $W$ and $X$ have the same innovations.",
        (
            2,
            r"""Each $W_t$ is $X_t$ less a multiple of $X_{t-1}$. By induction $W_1, \dots, W_n$
            and $X_1, \dots, X_n$ have the same linear combinations, and so give the same
            projections.""",
        ),
        (
            2,
            r"""$X_n$ is its own projection, so $\hat W_{n+1} = \hat X_{n+1} - \phi X_n$. Subtract
            this from the definition of $W_{n+1}$. At time 1 both innovations are $X_1$.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find the covariances of $W$.",
        (
            2,
            r"""$\psi_j = (\phi + \theta)\phi^{j-1}$ for $j \ge 1$, so $\operatorname{Var}W_1 = 1
            + (\phi + \theta)^2/(1 - \phi^2) = <<v[0]>>$.""",
        ),
        (
            2,
            r"""Later $W_t = Z_t + \theta Z_{t-1}$, with variance $<<w>>$. Neighbours have
            covariance $<<theta>>$, and all other pairs zero.""",
        ),
    )
    q.part(
        CALCULATION,
        "Predict $X_3$ from $X_1 = <<x[0]>>$ and $X_2 = <<x[1]>>$, and give the mean squared error.",
        (
            2,
            r"""$\theta_{11} = \theta/v_0 = <<weights[0]>>$, so $\hat X_2 = \phi X_1 +
            \theta_{11}X_1 = <<hat[1]>>$ and $v_1 = <<w>> - \theta_{11}^2v_0 = <<v[1]>>$.""",
        ),
        (
            3,
            r"""$\theta_{21} = \theta/v_1 = <<weights[1]>>$, so $\hat X_3 = \phi X_2 +
            \theta_{21}(X_2 - \hat X_2) = <<hat[2]>>$ and $v_2 = <<v[2]>>$.""",
        ),
    )
    q.part(
        INTERPRETATION,
        "What is gained by running the algorithm on $W$ and not on $X$?",
        (1, "The covariances of $W$ stop at lag 1, so each step has only one weight."),
        (1, "The work then grows like $n$, and not like $n^3$."),
    )


@question("Cholesky and the likelihood", "cholesky", "likelihood")
def likelihood_from_a_factor(q: Question, v: Values) -> None:
    v.diagonal = [q.pick(1, 2), q.pick(2, 3), q.pick(1, 2, 4)]
    v.factor = np.diag(v.diagonal)
    v.factor[np.tril_indices(3, -1)] = q.picks(3, -1, 1, 2, 3)
    v.e = np.array([q.pick(1, -1), q.pick(0.5, -1, 1), q.pick(4, -4, 5)])
    v.x, v.v = v.factor @ v.e, np.square(v.diagonal)
    v.hat = v.x - v.diagonal * v.e
    v.det, v.squares = v.v.prod(), v.e @ v.e
    v.likelihood = -(3 * np.log(2 * np.pi) + np.log(v.det) + v.squares) / 2
    q.stem(r"""The vector $\mathbf X = (X_1, X_2, X_3)^\top$ is normal with mean zero. Its
        covariance matrix is $\Sigma = LL^\top$, where

        $$L = <<factor>>.$$

        You observe the values $<<x>>$.""")
    q.part(
        PROOF,
        r"""For any $n$, let $\mathbf U$ hold the innovations, which you may assume to be
        uncorrelated. Show that $\Sigma = CDC^\top$ with $C$ unit lower triangular and $D$
        diagonal, and that $\det\Sigma = v_0 \cdots v_{n-1}$.""",
        (
            2,
            r"""Each $X_t$ is $U_t$ plus a combination of earlier innovations. So $\mathbf X =
            C\mathbf U$, with $C$ unit lower triangular.""",
        ),
        (
            1,
            r"""$\mathbf U$ has the covariance matrix $D = \operatorname{diag}(v_0, \dots,
            v_{n-1})$, so $\Sigma = CDC^\top$.""",
        ),
        (1, r"$\det C = 1$, so $\det\Sigma = \det D$."),
    )
    q.part(
        CALCULATION,
        r"""Find $v_0, v_1, v_2$, the standardised innovations, and the one-step predictions $\hat
        x_2$ and $\hat x_3$.""",
        (1, "$L = CD^{1/2}$, so the variances are the squares of its diagonal: $<<v>>$."),
        (2, r"Solving $L\mathbf e = \mathbf x$ from the top gives $<<e>>$."),
        (
            2,
            r"""$\hat x_t = x_t - e_t\sqrt{v_{t-1}}$, so $\hat x_2 = <<hat[1]>>$ and $\hat x_3 =
            <<hat[2]>>$.""",
        ),
    )
    q.part(
        CALCULATION,
        "Find the log likelihood, without inverting a matrix.",
        (2, r"$\ell = -\tfrac12\big(3\log 2\pi + \sum\log v_{t-1} + \sum e_t^2\big)$."),
        (2, r"That is $-\tfrac12(3\log 2\pi + \log <<det>> + <<squares>>) = <<likelihood:2>>$."),
    )
    q.part(
        INTERPRETATION,
        "Do the data cast doubt on the model?",
        (1, "Under the model, the standardised innovations are independent and standard normal."),
        (
            1,
            """So $e_3 = <<e[2]>>$ is far too large: the third value is an outlier, or the matrix
            is wrong.""",
        ),
    )
