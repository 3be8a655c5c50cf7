"""Looking an exercise up by name."""

from __future__ import annotations

from lswbook.core.checks import check_choice
from lswbook.core.errors import InputError
from lswbook.exercises import (
    bands_and_trends,
    changing_variance,
    combining,
    demodulation,
    evaluation,
    filter_banks,
    fitting_arma,
    forlap,
    moving_windows,
    own_series,
    regression,
    several_series,
    spectral_analysis,
    state_space,
    stationary,
    unit_roots,
    wavelet_transforms,
    wavelets,
)
from lswbook.exercises.checker import Exercise, Function, is_the_books

_IN_ORDER = (
    stationary,
    fitting_arma,
    evaluation,
    unit_roots,
    regression,
    state_space,
    spectral_analysis,
    changing_variance,
    wavelet_transforms,
    wavelets,
    forlap,
    bands_and_trends,
    several_series,
    moving_windows,
    demodulation,
    filter_banks,
    combining,
    own_series,
)
EXERCISES: dict[str, Exercise] = {
    name: exercise for module in _IN_ORDER for name, exercise in module.EXERCISES.items()
}


def names() -> list[str]:
    """Return the names that `check` accepts, in the order of the book.

    Returns
    -------
    list of str

    See Also
    --------
    check : Try a solution.

    Examples
    --------
    >>> "error_variances" in names()
    True
    """
    return list(EXERCISES)


def check(name: str, answer: Function) -> None:
    """Try your solution to a coding exercise on several inputs.

    Parameters
    ----------
    name : str
        The name that the exercise gives.
    answer : function

    Raises
    ------
    CheckFailed
        With the first input that failed, and the likely mistake. A notebook shows this message
        alone, with no traceback.

    See Also
    --------
    names : The exercises that can be checked.

    Examples
    --------
    >>> import numpy as np
    >>> check("error_variances", lambda gamma0, pacf: gamma0 * np.cumprod([1, *(1 - pacf**2)]))
    error_variances: correct on all 4 inputs.
    """
    exercise = EXERCISES[check_choice(name, "exercise", EXERCISES)]
    if not callable(answer):
        raise InputError(f"Pass the function {exercise.signature} itself, without calling it.")
    whose = " This is the book's solution, not yours." if is_the_books(answer) else ""
    print(f"{name}: correct on all {exercise.run(answer)} inputs.{whose}")
