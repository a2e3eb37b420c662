"""The helper for a library's own pytest suite."""

from collections.abc import Callable
from typing import Any, TypeVar

from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.validate.case import Case, cases, references
from fekete_ref.validate.causes.search import explain
from fekete_ref.validate.library_results import answers_of
from fekete_ref.validate.scores import Score, chosen_tolerance, score
from fekete_ref.validate.suites import DEFAULT_SUITE

Test = TypeVar("Test", bound=Callable[..., Any])


def parametrize(
    *,
    max_n: int | None = None,
    dimension: int | None = None,
    grade: str | None = None,
    suite: str = DEFAULT_SUITE,
) -> Callable[[Test], Test]:
    """A decorator that runs a test once for each of `cases(...)`, as its argument `case`."""
    import pytest

    chosen = cases(max_n=max_n, dimension=dimension, grade=grade, suite=suite)
    return pytest.mark.parametrize("case", chosen, ids=[case.id for case in chosen])


def assert_accurate(
    case: Case,
    *,
    slack: int | None = None,
    rtol: Number = 0,
    yardstick: str | None = None,
    **results: Any,
) -> None:
    """Fail unless each result is within 10^slack times its yardstick, or within `rtol`.

    The results are any of `mean`, `std` or `variance`, and `lebesgue`, each with one entry for
    each row of `case.at`, and `log_det`. The suites regression and rbf have `covariance`,
    `log_likelihood` and `gradient` in place of the last two, and take the yardstick "solver" with
    slack 1 in place of "inputs" with slack 2. The failure says how many digits are right.
    """
    __tracebackhide__ = True
    tolerance = chosen_tolerance(case._suite, yardstick, slack, rtol)
    answers = answers_of(case, results)
    scores = [
        score(reference, answers[reference.quantity][reference.index], tolerance)
        for reference in references(case, answers)
    ]
    scores = [each for each in scores if each.verdict != "not offered"]
    failures = sorted((each for each in scores if not each.passed), key=Score.severity)
    if failures:
        raise AssertionError("\n".join([*map(Score.sentence, failures), *explain(scores)]))
