"""Exact inputs, rounding, the result type and the precision loop."""

import math
import pickle
import random
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from flint import arb, ctx, fmpq

import fekete_ref as fr
from fekete_ref.certified.arithmetic.exact import exact, exact_text, parse_number
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, precision, refine
from fekete_ref.certified.arithmetic.reals import simplest_between
from fekete_ref.certified.arithmetic.rounding import enclosure, to_ball


@pytest.mark.parametrize(
    "value, expected",
    [
        ("0.1", (1, 10)),
        (" -1/3 ", (-1, 3)),
        ("−2.5D-01", (-1, 4)),
        (".5e1", (5, 1)),
        ("1.2500", (5, 4)),
        (0.1, (3602879701896397, 2**55)),
        (Decimal("1E+2"), (100, 1)),
        (Fraction(2, 7), (2, 7)),
        (np.float32(0.1), (13421773, 2**27)),
        (np.int64(7), (7, 1)),
        (mpmath.mpf("0.75"), (3, 4)),
        (arb(3), (3, 1)),
    ],
)
def test_inputs_are_exact(value, expected):
    assert exact(value) == fmpq(*expected)


@pytest.mark.parametrize(
    "value",
    [
        *("", "abc", "1e", ".", "1/0", "1/2/3", "nan", "1_0", "٣", "1e999999999", "1" * 30_000),
        *(True, None, 1j, math.nan, math.inf, Decimal("NaN"), Decimal("1e999999999"), arb(1, 1)),
        *(mpmath.pi, mpmath.inf, mpmath.mpf("1e999999999"), [1], arb.pos_inf()),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_what_is_no_exact_number_is_refused(value):
    with pytest.raises(fr.InputError):
        exact(value)


def test_spelling_reads_back():
    for text in ("0", "-0.25", "1/3", "100", "1e-30", "1.5e40", "0.000001"):
        assert exact_text(parse_number(text)) == text


def test_rounding_agrees_with_the_decimal_module():
    rng = random.Random(1)
    for _ in range(3000):
        digits = rng.randint(1, 25)
        top = rng.choice([rng.randint(-(10**30), 10**30), 5 * rng.randint(1, 99), 10**digits - 1])
        value = Fraction(top, rng.choice([1, 3, 8, 7**20])) * Fraction(10) ** rng.randint(-99, 99)
        ball = to_ball(exact(value), digits)
        expected = Context(digits, ROUND_HALF_EVEN).divide(value.numerator, value.denominator)
        assert Decimal(ball.mid) == expected and len(Decimal(ball.mid).as_tuple().digits) == digits
        assert Decimal(ball.rad) == Decimal(5).scaleb(expected.adjusted() - digits)
        assert ball.double == float(value)


@pytest.mark.parametrize("value, mid", [("0.25", "0.2"), ("0.35", "0.4"), ("-9.5", "-1e1")])
def test_ties_go_to_even(value, mid):
    assert to_ball(exact(value), 1).mid == mid


def test_a_ball_across_a_boundary_is_not_rounded():
    with precision(100):
        with pytest.raises(Imprecise):
            to_ball(arb("0.25 +/- 1e-9"), 1)
        with pytest.raises(Imprecise):  # The decimal is clear, but the double is not.
            to_ball(arb("0.3 +/- 1e-9"), 1)
        with pytest.raises(Imprecise):
            to_ball(arb(0, 1e-50), 1, scale=fmpq(1))
        with pytest.raises(Imprecise):
            to_ball(arb(0, 1e-200), 1)
        tie, zero = to_ball(arb(0.25, 1e-200), 1), to_ball(arb(0, 1e-200), 1, scale=fmpq(1))
    assert tie.bounds()[1] > Fraction(1, 4) > tie.bounds()[0]
    assert zero.to_json() == {"mid": "0", "rad": zero.rad, "double": None, "rounded": False}
    assert 1e-200 <= float(zero.rad) < 2e-200


def test_an_enclosure_rounds_outwards():
    low, high = enclosure(fmpq(0), fmpq(2002, 1000), 1).bounds()
    assert low <= 0 and Fraction(2002, 1000) <= high < 3


def test_values_outside_the_range_of_doubles(mp):
    with precision(200):
        tiny, huge = (to_ball(arb(power).exp(), 12) for power in (-(10**18), 1000))
    assert tiny.mid == mp.nstr(mp.exp(-(10**18)), 12) and (tiny.double, huge.double) == (
        0,
        math.inf,
    )
    assert tiny.to_arb() > 0
    with pytest.raises(fr.InputError):
        tiny.bounds()


def test_results_convert_and_pickle(mp):
    ball = fr.points(3, eps=1, digits=5000)[2]
    low, high = ball.bounds()
    assert low**2 < Fraction(3, 4) < high**2 and pickle.loads(pickle.dumps(ball)) == ball
    assert float(ball) == math.sqrt(3) / 2 and ball.to_arb().rel_accuracy_bits() > 16_500
    assert abs(ball.to_mpf() - mp.sqrt(3) / 2) < 1e-149
    with precision(20_000):
        assert ball.to_arb().contains(arb(3).sqrt() / 2)


def test_the_precision_loop_has_a_budget_and_cleans_up():
    seen = []

    def attempt():
        seen.append(current_bits())
        raise Imprecise("never enough")

    with pytest.raises(fr.UndecidedError, match="never enough"):
        refine(attempt, 10, doublings=2)
    assert seen == [10, 20, 40] and ctx.prec == 53


def test_simplest_rational():
    assert simplest_between(fmpq(-34, 100), fmpq(-33, 100)) == fmpq(-1, 3)
    assert simplest_between(fmpq(3, 7), fmpq(3, 7)) == fmpq(3, 7)
