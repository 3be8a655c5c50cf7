"""Each check's reference solution is held to the chapter's own, separately written one."""

import re

import numpy as np
import pytest
from scipy.stats import norm
from statsmodels.regression.linear_model import GLS, GLSAR

import lswbook as lb
from booktools.contents import read_pages
from lswbook.exercises import CheckFailed, check
from lswbook.exercises.catalogue import EXERCISES

MISTAKES = [(name, advice) for name, exercise in EXERCISES.items() for advice in exercise.mistakes]


@pytest.mark.parametrize("name", EXERCISES)
def test_accepts_the_solution_in_the_book(book_solutions, name, capsys):
    solution, _ = book_solutions[name]
    assert solution.__code__.co_filename.endswith(".md")  # not the package's own, passed back
    check(name, solution)
    assert "correct on all" in capsys.readouterr().out
    assert EXERCISES[name].mistakes


@pytest.mark.parametrize(("name", "advice"), MISTAKES)
def test_names_each_known_mistake(name, advice):
    with pytest.raises(CheckFailed, match=re.escape(advice)):
        check(name, EXERCISES[name].mistakes[advice])


def test_recognises_a_mistake_written_another_way():
    def reversed_lags(acov):
        lags = np.arange(len(acov) - 1)
        return np.linalg.inv(acov[abs(lags[:, None] - lags)]) @ acov[:0:-1]

    with pytest.raises(
        CheckFailed, match=r"(?s)prediction_weights\(\[.*expected.*got.*lags reversed"
    ):
        check("prediction_weights", reversed_lags)


def dense_ar1(n, phi):
    return phi ** abs(np.subtract.outer(np.arange(n), np.arange(n))) / (1 - phi**2)


def test_the_regression_checks_accept_other_routes_to_the_answer():
    def kriging(design, future, phi):
        n, k = design.shape
        joint = dense_ar1(n + len(future), phi)
        bordered = np.block([[joint[:n, :n], design], [design.T, np.zeros((k, k))]])
        right = np.vstack([joint[:n, n:], future.T])
        return list(np.diag(joint[n:, n:] - right.T @ np.linalg.solve(bordered, right)))

    check("regression_variance", kriging)
    check("prais_winsten", lambda y, F, phi: GLS(y, F, dense_ar1(len(y), phi)).fit().params)
    check("expected_degrees", lambda m, s, base: norm(m, s).expect(lambda t: t - base, lb=base))


def test_the_regression_checks_refuse_near_misses():
    with pytest.raises(CheckFailed, match="first row was dropped"):
        check("prais_winsten", lambda y, F, phi: GLSAR(y, F, np.array([phi])).fit().params)
    with pytest.raises(CheckFailed, match="coefficients' error is missing"):
        check(
            "regression_variance",
            lambda F, future, phi: [
                (1 - phi ** (2 * h + 2)) / (1 - phi**2) for h in range(len(future))
            ],
        )
    with pytest.raises(CheckFailed, match="Wrong on 3 of 4"):  # right only at the base
        check("expected_degrees", lambda m, s, base: s * norm.pdf((m - base) / s))


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda pacf: None, "returned nothing"),
        (lambda pacf: 1 / 0, "raised ZeroDivisionError"),
        (lambda: 0, r"called as pacf_to_ar\(pacf\)"),
        (lambda pacf: "text", "Return one real number or one array"),
        (lambda pacf: pacf[1:], "shape"),
        (lambda pacf: pacf * np.nan, "NaN"),
        (lambda pacf: pacf + 5, "by hand"),
    ],
)
def test_explains_other_failures(answer, message):
    with pytest.raises(CheckFailed, match=message):
        check("pacf_to_ar", answer)


def test_refuses_bad_calls():
    with pytest.raises(lb.InputError, match="Did you mean 'pacf_to_ar'"):
        check("pacf2ar", print)
    with pytest.raises(lb.InputError, match="without calling it"):
        check("pacf_to_ar", [0.5])


def test_every_chapter_solves_two_checked_exercises_and_none_is_unused():
    used = set()
    for page in read_pages():
        code = "\n".join(cell.source for cell in page.source.cells if cell.cell_type == "code")
        names = set(re.findall(r'exercises\.check\("(\w+)"', code))
        assert page.number is None or len(names) >= 2, page.docname
        used |= names
    assert used == set(lb.exercises.names())
