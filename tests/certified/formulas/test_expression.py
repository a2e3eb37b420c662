"""The parser, formulas on intervals and on series, and the proof that a formula is defined."""

import pickle
import random
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq
from support.random_formulas import (
    DIGITS,
    Outside,
    Unreliable,
    oracle,
    parse_or_x,
    random_text,
    to_mpf,
)
from support.soak import cases

from fekete_ref.certified.arithmetic.precision import precision, series_length
from fekete_ref.certified.formulas.domain import require_defined
from fekete_ref.certified.formulas.functions import FUNCTIONS
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.partial import MaybeUndefined, Undefined
from fekete_ref.certified.suprema.taylor import NotSmooth, coefficients, variable
from fekete_ref.errors import InputError, UndecidedError


def is_above(bound, value):
    """Whether the bound certainly exceeds an mpmath value, whose last digits are noise."""
    with precision(500):
        return arb(bound) > arb(value) + arb("1e-50")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1 + 0.2", fmpq(3, 10)),
        ("1e-3", fmpq(1, 1000)),
        ("-2^2", fmpq(-4)),
        ("2^3^2", fmpq(512)),
        ("2**-2", fmpq(1, 4)),
        ("1/2/4", fmpq(1, 8)),
        ("\N{MINUS SIGN}1\n + 3", fmpq(2)),
        ("0^0", fmpq(1)),
        ("(8/27)^(-2/3)", fmpq(9, 4)),
        ("sqrt(4/9)", fmpq(2, 3)),
        ("factorial(25)/gamma(25)", fmpq(25)),
        ("max(1, 3, 2) - min(1, -2)", fmpq(5)),
        ("binomial(6, 2) + binomial(2, 3) + binomial(2, -1) + binomial(-1/2, 2)", fmpq(123, 8)),
        ("sum(k, 1, 4, sum(j, 1, k, binomial(k, j))) + sum(k, 1, 0, 1/k)", fmpq(26)),
        ("legendre(2, 3) + chebyshev(3, 2) + hermite(3, 1) + besselj(0, 0)", fmpq(36)),
        ("laguerre(4, 1/2, 3)", fmpq(171, 128)),
        pytest.param("1" + " - 1 + 2" * 900, fmpq(901), id="a long sum"),
    ],
)
def test_rational_constants_are_exact(text, value):
    assert parse(text, ()).number == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "not an arithmetic"),
        ("2x", "2\\*x"),
        ("y", "unknown name"),
        ("x # note", "not arithmetic"),
        ("x.real", "not arithmetic"),
        ("x % 2", "not arithmetic"),
        ("[x]", "not arithmetic"),
        ("True", "not arithmetic"),
        ("1j", "not arithmetic"),
        ("0x10", "must be a number"),
        ("sin(*x)", "not arithmetic"),
        ("sin(x, x)", "takes 1"),
        ("sin(x=1)", "not arithmetic"),
        ("print(1)", "unknown function"),
        ("x\0", "not an arithmetic"),
        ("9^9^9", "'9\\^9\\^9' is too large"),
        ("x^10001", "too large"),
        ("exp(1e9999)", "too large"),
        ("factorial(10^9)", "too large"),
        ("1e999999999", "limit"),
        ("(" * 900 + "x" + ")" * 900, "nested"),
        ("-" * 1900 + "x", "nested"),
        ("x+" * 10_001 + "x", "characters"),
        ("legendre(x, 1)", "must be constants"),
        ("hermite(1/2, x)", "whole numbers"),
        ("legendre(501, x)", "too large"),
        ("chebyshev(99, chebyshev(99, chebyshev(99, x)))", "too large"),
        ("sum(k, 1, 10^9, k)", "too large"),
        ("sum(k, 1, k, k)", "unknown name"),
        ("sum(1, 2, 3)", "write a sum"),
        ("max(x)", "takes 2"),
        (None, "must be a string"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_what_is_not_arithmetic_is_refused(text, message):
    with precision(10), pytest.raises(InputError, match=message):
        parse(text, ["x"])


@cases(3000, 10_000, {"accepted": 0.2, "refused": 0.2})
def test_the_parser_gives_a_formula_or_one_sentence(rng):
    pieces = [*"()+-*/^.,e_ 019xj'[]:=<\\#\0é²\ud800", "**", "1e9999", "9^9", "lambda ", *FUNCTIONS]
    text = random_text(rng, ["x"], 3)
    for _ in range(rng.randrange(4)):
        place = rng.randrange(len(text) + 1)
        text = text[:place] + rng.choice(pieces) + text[place + rng.randrange(3) :]
    try:
        formula = parse(text, ["x"])
    except InputError as refusal:
        assert "\n" not in str(refusal) and len(str(refusal)) < 250, text
        return "refused"
    assert formula.variables() <= {"x"}
    assert pickle.loads(pickle.dumps(formula)) == formula
    return "accepted"


def test_polynomials_agree_with_horner_in_fractions():
    rng = random.Random(2)
    for _ in range(50):
        x, terms = Fraction(rng.randint(-9, 9), 7), [rng.randint(-99, 99) for _ in range(5)]
        text = " - ".join(f"{c}e-1*x^{k}/3" for k, c in enumerate(terms))
        expected = Fraction(terms[0], 15) - sum(c * x**k for k, c in enumerate(terms)) / 30
        assert str(parse(text, ["x"]).at({"x": fmpq(x.numerator, x.denominator)})) == str(expected)


@cases(1500, 40_000, {"checked": 0.55})
@mpmath.workdps(DIGITS)
def test_intervals_hold_the_values_and_are_right_about_the_domain(rng):
    formula = parse_or_x(random_text(rng, ["x"], rng.randint(1, 3)))
    low = fmpq(rng.randint(-12, 16), 4)
    high = low + rng.choice([fmpq(0), fmpq(1, 1000), fmpq(1, 4), fmpq(1), fmpq(4)])
    try:
        with precision(rng.choice([10, 64, 200])):
            values = formula.on_box({"x": Interval(low, high)})
    except MaybeUndefined:
        return "undecided"
    except Undefined:
        values = None
    compared = False
    for k in range(5):
        try:
            value = oracle(formula, {"x": to_mpf(low + (high - low) * k / 4)})
        except Unreliable:
            continue
        except Outside:
            assert values is None, (formula, low, high)
            continue
        assert values is not None, (formula, low, high)
        assert not is_above(values.low, value), (formula, low, high)
        assert not is_above(negated(values.high), -value)
        compared = values.ball().is_finite()
    return "checked" if compared else "undefined" if values is None else "not compared"


def negated(value):
    with precision(500):
        return -value


@pytest.mark.parametrize(
    "text",
    [
        *(f"{name}(x/2 + x^2 + {int(name == 'acosh')})" for name in FUNCTIONS),
        *("x^x", "x^-3", "max(x, x^2) - min(x, x^3)"),
    ],
)
@mpmath.workdps(40)
def test_series_have_the_taylor_coefficients(text):
    formula = parse(text, ["x"])
    expected = mpmath.taylor(lambda x: oracle(formula, {"x": x}), mpmath.mpf("0.625"), 4)
    with precision(128), series_length(5):
        found = coefficients(formula.on_series({"x": variable(arb(0.625))}), 5)
        assert all(abs(a - arb(b)) < 1e-25 for a, b in zip(found, expected, strict=True))


@pytest.mark.parametrize(
    "text", ["x/x", "abs(x)", "sqrt(x)", "log(x)", "x^1.5", "x^-1", "gamma(x)", "tan(x + pi/2)"]
)
def test_there_is_no_series_at_a_kink_or_a_pole(text):
    with pytest.raises(NotSmooth):
        parse(text, ["x"]).on_series({"x": variable(arb(0, 0.001))})


@pytest.mark.parametrize(
    "text", ["sqrt(1 - x^2)", "1/(x^2 - x + 1)", "abs(x)^1.5", "tan(x)", "gamma(x/3 - 1/2)"]
)
def test_defined_functions_are_accepted(text):
    assert require_defined(parse(text, ["x"]), "x", fmpq(-1), fmpq(1)) is None


@pytest.mark.parametrize(
    "text", ["sin(x)/x", "log(x + 1)", "sqrt(x)", "1/(x^2 - 1/2)^2", "tan(2*x)", "gamma(x - 1/7)"]
)
def test_undefined_functions_are_refused(text):
    with pytest.raises(InputError, match=r"undefined at|pole"):
        require_defined(parse(text, ["x"]), "x", fmpq(-1), fmpq(1))


def test_a_pole_without_a_change_of_sign_is_undecided():
    with pytest.raises(UndecidedError):
        require_defined(parse("1/(1 - sin(2*x))", ["x"]), "x", fmpq(0), fmpq(1))


def test_a_bessel_function_has_no_series_in_its_order():
    with pytest.raises(NotSmooth, match="in its order"):
        parse("besselk(x, 2)", ["x"]).on_series({"x": variable(arb(1))})


def test_a_bessel_function_is_not_enclosed_below_the_order_minus_one():
    """The bound for its slope holds only above that."""
    with pytest.raises(MaybeUndefined, match="below -1"):
        parse("besselj(-5/2, x)", ["x"]).on_box({"x": Interval(fmpq(1), fmpq(2))})


@pytest.mark.parametrize("text", ["sin(x + 1/2)", "-cos(x + 2)"])
def test_a_peak_between_the_ends_is_enclosed(text):
    assert parse(text, ["x"]).on_box({"x": Interval(fmpq(0), fmpq(2))}).high >= 1
