"""Special functions against mpmath, at their zeros, turning points, poles and branch points."""

from contextlib import suppress
from fractions import Fraction
from functools import partial

import mpmath as mp
from flint import arb, fmpq
from support.oracle import agrees, encloses, number
from support.soak import cases

import fekete_ref as fr
from fekete_ref.certified.arithmetic.precision import Imprecise, precision, series_length
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.partial import MaybeUndefined, Undefined
from fekete_ref.certified.suprema.taylor import NotSmooth, coefficients, variable

DIGITS, NOISE = 90, 1e-70
NAMES = """gamma factorial digamma erf erfc erfi e1 asin acos atan asinh acosh atanh tan sin cos
tanh"""


def real_gamma_log(x):
    return mp.loggamma(x) if x > 0 else mp.nan


def random_function(rng):
    """A formula in x, the same function in mpmath, and how far out it is tried."""
    n, z = rng.choice([0, 1, 2, 3, 7, 20, 60]), Fraction(rng.randint(1, 200), 8)
    v = rng.choice([n, -n, Fraction(rng.randint(-6, 60), 7), Fraction(2 * n - 1, 2)])
    v = rng.choice([v, v, v, n + Fraction(rng.choice([-1, 1]), 10**20)])
    kind = rng.choice("jjiik")
    bessel = getattr(mp, f"bessel{kind}")
    if kind == "k" and v == int(v) and rng.random() < 0.9:  # mpmath is slow at whole orders.
        v += Fraction(1, 3)
    match rng.randrange(14):
        case 0 | 1 | 2:
            reach = rng.choice([3, 30, 30, 1900 if kind == "j" else 150])
            order = abs(v) if kind == "i" and v == int(v) else v  # mpmath lacks I of order −n.
            return f"bessel{kind}({v}, x)", partial(bessel, number(order)), reach
        case 3 if kind != "k":
            return f"bessel{kind}(x, {z})", lambda v: bessel(v, number(z)), 6
        case 4:
            return f"legendre({n}, x)", partial(mp.legendre, n), 1
        case 5:
            return f"chebyshev({n}, x)", lambda x: mp.cos(n * mp.acos(x)).real, 1
        case 6:
            return f"hermite({n}, x)", partial(mp.hermite, n), 8
        case 7:
            return f"laguerre({n}, {z}, x)", partial(mp.laguerre, n, number(z)), 30
        case 8:
            return f"binomial(x, {n})", lambda x: mp.binomial(x, n), 9
        case 9:
            return "lgamma(x)", real_gamma_log, 4
    name = rng.choice(NAMES.split())
    return f"{name}(x)", getattr(mp, name), rng.choice([1, 5, 5, 30])


def value_at(function, x):
    """None outside the real domain."""
    with suppress(ValueError, ZeroDivisionError):
        value = function(number(x))
        if mp.isfinite(value) and mp.im(value) == 0:
            return mp.re(value)
    return None


def hard_place(rng, function, reach):
    """A whole number, or where some secant steps towards a zero or a turning point end."""
    start = Fraction(rng.randint(-300 * reach, 1100 * reach), 1024)
    aim = rng.choice([None, "whole", function, partial(mp.diff, function, h=1e-12)])
    if not callable(aim):
        return Fraction(round(start)) if aim else start
    with mp.workdps(30), suppress(ValueError, ZeroDivisionError, TypeError):
        x, y = number(start), number(start) + 0.01
        before = aim(x)
        for _ in range(8):
            now = aim(y)
            x, y, before = y, y - now * (y - x) / (now - before), now
            if not -reach < y < 1.05 * reach:
                return start
        start = Fraction(int(y * 2**70), 2**70)
    return start


def hard_interval(rng, function, reach):
    width = Fraction(rng.randint(4, 7), 4 * 2 ** rng.choice([0, 3, rng.randint(4, 60)]))
    low = hard_place(rng, function, reach) - width * Fraction(rng.randint(-1, 9), 8)
    return low, low + width


def exact(x):
    return fmpq(x.numerator, x.denominator)


@cases(100, 25_000, {"checked": 0.6})
@mp.workdps(DIGITS)
def test_an_interval_holds_the_values(rng):
    text, function, reach = random_function(rng)
    low, high = case = hard_interval(rng, function, reach)
    try:
        with precision(rng.choice([10, 30, 64, 200])):
            found = parse(text, "x").on_box({"x": Interval(exact(low), exact(high))})
    except (MaybeUndefined, Imprecise):
        return "undecided"
    except (Undefined, fr.InputError):
        return "undefined"
    for k in (0, 8, *rng.sample(range(1, 8), 2)):
        value = value_at(function, low + (high - low) * k / 8)
        assert value is not None, (text, case)
        with precision(400):
            near = arb(value, NOISE * (abs(value) + 1e-9))
            assert not (arb(found.low) > near or arb(found.high) < near), (text, case, found)
    return "checked" if found.ball().is_finite() else "not finite"


@cases(20, 6000, {"checked": 0.5})
@mp.workdps(40)
def test_a_series_on_a_ball_holds_the_taylor_coefficients(rng):
    text, function, reach = random_function(rng)
    low, high = case = hard_interval(rng, function, reach)
    try:
        with precision(rng.choice([20, 64])), series_length(3):
            ball = arb(exact(low)).union(exact(high))
            found = coefficients(parse(text, "x").on_series({"x": variable(ball)}), 3)
    except (NotSmooth, Imprecise, Undefined, fr.InputError):
        return "no series"
    x = number(low + (high - low) * rng.choice([0, 1, Fraction(rng.randint(1, 7), 8)]))
    with mp.workdps(150):
        h = mp.mpf(2) ** -160
        left, middle, right = (function(x + k * h) for k in (-1, 0, 1))
        expected = middle, (right - left) / (2 * h), (right - 2 * middle + left) / (2 * h * h)
        slack = 1e-40 * (1 + abs(middle))
        for term, value in zip(found, expected, strict=True):
            assert encloses(term + arb(0, slack), mp.re(value), 1e-40), (text, case)
    return "checked" if all(term.is_finite() for term in found) else "not finite"


@cases(30, 8000, {"checked": 0.6})
@mp.workdps(2 * DIGITS)
def test_a_value_is_correctly_rounded(rng):
    text, function, reach = random_function(rng)
    x = hard_place(rng, function, reach) + rng.choice([0, 0, Fraction(1, 10**30)])
    value, digits = value_at(function, x), rng.choice([1, 15, 50])
    try:
        found = fr.interpolate([x], text, eps=1, digits=digits)(x)
    except fr.InputError:
        # J and I of a negative order that is not whole are outside the language.
        assert value is None or text.startswith(("besselj", "besseli")), (text, x)
        return "undefined"
    assert value is not None, (text, x)
    if found.mid == "0" or not found.rounded:  # A zero or a tie.
        assert abs(value - mp.mpf(found.mid)) <= mp.mpf(found.rad) + NOISE, (text, x)
        return "zero or tie"
    assert agrees(found, value, digits), (text, x, found)
    return "checked"
