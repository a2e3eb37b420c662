"""The helper for other libraries' test suites."""

from types import SimpleNamespace

import numpy
import pytest
from scipy.interpolate import RBFInterpolator

import fekete_ref as fr
from fekete_ref import validate
from fekete_ref.certified.error_analysis.yardsticks import SOLVER


def certified(case):
    fit = fr.interpolate(case.nodes, case.values, eps=case.eps)
    at = case.at.tolist()
    return {"mean": fit.mean(at), "std": fit.std(at), "log_det": fit.log_det}


def test_public_names():
    assert validate.__all__ == ["Audit", "Case", "assert_accurate", "audit", "cases", "parametrize"]


@validate.parametrize(max_n=5)
def test_our_own_doubles_pass_without_slack_and_perturbed_ones_fail(case):
    results = certified(case)
    validate.assert_accurate(case, slack=0, **results)
    mean = numpy.array(results["mean"], dtype=float)
    mean[2] *= 1 + 1e-9
    with pytest.raises(AssertionError, match=f"^{case.id}/mean/3: 9.0 digits are right"):
        validate.assert_accurate(case, mean=mean)
    validate.assert_accurate(case, mean=mean, rtol=2e-9)


@pytest.mark.parametrize(
    ("results", "message"),
    [
        ({"variance": [-1e-17] * 5}, "negative variance"),
        ({"mean": [numpy.nan] * 5}, "no digits are right: NaN"),
        ({"mean": [1e308] * 5}, "0.0 digits are right"),
        ({"mean": [1.0]}, "1 entries, not 5"),
        ({"mean": [1j] * 5}, "complex"),
        ({"log_det": None}, "holds no numbers"),
    ],
)
def test_bad_results_are_failures(results, message):
    with pytest.raises(AssertionError, match=message):
        validate.assert_accurate(validate.cases()[0], **results)


@pytest.mark.parametrize("results", [{}, {"meen": 1}, {"std": 1, "variance": 1}])
def test_an_assertion_that_checks_nothing_is_refused(results):
    with pytest.raises(fr.InputError):
        validate.assert_accurate(validate.cases()[0], **results)


def test_the_failure_names_another_convention():
    case = validate.cases(dimension=2)[0]
    model = RBFInterpolator(
        case.nodes, case.values, kernel="gaussian", epsilon=1 / case.eps, degree=-1
    )
    with pytest.raises(AssertionError, match="1/ε in place of ε"):
        validate.assert_accurate(case, mean=model(case.at))


def test_a_library_cannot_spoil_a_case():
    case = validate.cases()[0]
    case.nodes[:] = 7
    assert case.nodes.max() < 7


def test_an_error_is_measured_to_the_far_end_of_the_enclosure():
    reference = SimpleNamespace(quantity="mean", bounds=(1, 4), allowance=1)
    assert [SOLVER.excess(reference, value) for value in (0.0, 2.0, 5.0)] == [4, 2, 4]
