"""What the certificates assume of python-flint, and the traps that balls/ wraps."""

from fractions import Fraction

import pytest
from flint import arb, arb_mat, arb_poly, arb_series, ctx, fmpq

from fekete_ref.certified.arithmetic.linear import identity, solve
from fekete_ref.certified.arithmetic.positive import PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise, precision, series_length
from fekete_ref.certified.arithmetic.reals import bounds, largest, sqrt_nonnegative, zero_plus_minus
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.suprema.line import best_of
from fekete_ref.certified.suprema.taylor import coefficients


def test_comparisons_mean_certainly():
    wide, inside = arb(0, 1), arb("0.5")
    assert not (wide < inside or wide > inside or wide <= inside or wide == wide)
    third = arb(fmpq(1, 3)).mid()
    assert not (third < fmpq(1, 3) and third > fmpq(1, 3))
    assert not fmpq(10**30 + 1, 10**30) <= arb(1)


def test_largest_encloses_the_maximum_in_any_order():
    wide, narrow = arb(0, 2), arb(1)
    assert not max(narrow, wide).contains(2)
    assert largest([narrow, wide]).contains(2) and largest([wide, narrow]).contains(2)


def test_nan_contains_everything_and_never_becomes_a_result():
    nan = arb.nan()
    assert nan.contains(1) and not (nan < 1 or nan > 1)
    assert not any(
        x.is_finite() for x in (nan * 0, nan.max(arb(1)), nan.min(arb(1)), zero_plus_minus(nan))
    )
    for use in (sqrt_nonnegative, bounds, lambda x: to_ball(x, 5, fmpq(1))):
        with pytest.raises(Imprecise):
            use(nan)
    with pytest.raises(Imprecise):
        best_of([((fmpq(0), fmpq(0)), arb(1)), ((fmpq(1), fmpq(1)), nan)])


def test_root_of_a_ball_that_touches_zero():
    assert not arb(0, 1).sqrt().is_finite()
    assert (
        sqrt_nonnegative(arb(0, 4)).is_finite()
        and sqrt_nonnegative(arb(0, 4)).contains(2)
        and sqrt_nonnegative(arb(0, 4)).contains(0)
    )


def test_bounds_do_not_depend_on_the_precision():
    with precision(200):
        third = arb(fmpq(1, 3))
    with precision(10):
        low, high = bounds(third)
    assert low < fmpq(1, 3) < high and high - low < fmpq(1, 2**195)


def test_a_short_series_is_not_taken_for_zeros():
    short = arb_series([0, 1]).exp()
    assert ctx.cap == 10 and short[12].is_zero()
    with pytest.raises(Imprecise):
        coefficients(short, 13)
    with series_length(13):
        assert coefficients(arb_series([0, 1]).exp(), 13)[12].contains(fmpq(1, 479001600))


def test_a_ball_coefficient_survives_composition():
    shifted = arb_poly([0, 0, arb(0, 1)])(arb_poly([2, 1]))
    assert shifted.degree() == 2 and shifted[0].contains(4) and shifted[1].contains(-4)


def test_a_scalar_makes_a_diagonal_matrix():
    assert [float(x) for x in identity(2).entries()] == [1, 0, 0, 1]


def test_solves_have_honest_radii():
    with precision(120):
        hilbert, right = arb_mat.hilbert(12, 12), arb_mat([[int(k == 0)] for k in range(12)])
        assert hilbert.solve(right, algorithm="approx")[0, 0].rad() == 0
        for found in (solve(hilbert, right), PositiveMatrix(hilbert).solve(right)):
            assert found[0, 0].contains(144) and 0 < found[0, 0].rad() < 1e-6
    with pytest.raises(Imprecise):
        solve(arb_mat([[1, 1], [1, 1]]), identity(2))


def test_python_divides_integers_with_correct_rounding():
    halfway = Fraction(2**53 + 1, 2**53)
    assert halfway.numerator / halfway.denominator == 1.0
    assert (halfway.numerator * 10**40 + 1) / (halfway.denominator * 10**40) == 1 + 2.0**-52
