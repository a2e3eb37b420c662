"""The pass or failure of one answer, on true values that are made by hand."""

import math
from fractions import Fraction

import pytest
from flint import fmpq

from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.error_analysis.true_value import TrueValue
from fekete_ref.certified.error_analysis.verdict import SOUND_SOLVER, Tolerance, is_no_worse, judge
from fekete_ref.certified.error_analysis.yardsticks import INPUTS, SOLVER

BY_INPUTS = Tolerance(INPUTS, slack=1)


def true_value(quantity="mean", value=2, condition=1):
    """Its sensitivity is 1e-6, and its allowance 1e-4."""
    answer, sensitivity, allowance, size = (
        to_ball(fmpq(*Fraction(x).as_integer_ratio()), 30)
        for x in (value, "1e-6", "1e-4", condition)
    )
    return TrueValue(quantity, answer, [answer], sensitivity, size, lambda: allowance)


@pytest.mark.parametrize(("tolerance", "limit"), [(BY_INPUTS, 1e-5), (SOUND_SOLVER, 1e-3)])
@pytest.mark.parametrize(
    ("share", "passed"), [(0.999, True), (-0.999, True), (1.001, False), (-1.001, False)]
)
def test_an_error_passes_up_to_the_slack(tolerance, limit, share, passed):
    assert judge(true_value(), 2 + share * limit, tolerance).passed == passed


@pytest.mark.parametrize(("answer", "passed"), [(2.199, True), (2.201, False)])
def test_rtol_is_relative_to_the_true_value(answer, passed):
    assert judge(true_value(), answer, Tolerance(SOLVER, 0, fmpq(1, 10))).passed == passed


def test_the_solver_measures_a_std_by_its_square():
    assert judge(true_value("std"), 2.001, SOUND_SOLVER).excess == pytest.approx(40.01)


@pytest.mark.parametrize(("yardstick", "passed"), [(INPUTS, False), (SOLVER, True)])
def test_only_a_solver_may_make_a_variance_negative(yardstick, passed):
    assert judge(true_value("std", "1e-9"), -1e-9, Tolerance(yardstick, 1)).passed == passed


@pytest.mark.parametrize("answer", [math.nan, math.inf, "singular", 42.0])
@pytest.mark.parametrize(
    ("tolerance", "condition", "passed"),
    [(SOUND_SOLVER, 2**53 + 1, True), (SOUND_SOLVER, 2**53 - 1, False), (BY_INPUTS, 2**60, False)],
)
def test_only_a_solver_is_excused_at_a_singular_matrix(answer, tolerance, condition, passed):
    assert judge(true_value(condition=condition), answer, tolerance).passed == passed


def test_a_missing_answer_is_never_excused():
    assert not judge(true_value(condition=2**60), None, SOUND_SOLVER).passed


@pytest.mark.parametrize(
    ("answer", "recorded", "case_failed", "no_worse"),
    [
        (2.000199, 20, False, True),
        (2.000201, 20, False, False),
        (2.000201, 20, True, True),  # A sound solver may err by 1e-3.
        (2.0011, 20, True, False),
        (math.nan, 20, True, False),
        (math.nan, None, False, True),
        (None, None, True, False),
        (1e308, 1e308, False, True),
    ],
)
def test_a_baseline_knows_what_is_no_worse(answer, recorded, case_failed, no_worse):
    assert is_no_worse(true_value(), answer, BY_INPUTS, recorded, case_failed) == no_worse


@pytest.mark.parametrize(("std", "no_worse"), [("1e-9", True), (1, False)])
def test_a_negative_variance_is_no_worse_where_zero_would_be_sound(std, no_worse):
    assert is_no_worse(true_value("std", std), -0.5, BY_INPUTS, 20, case_failed=True) == no_worse
