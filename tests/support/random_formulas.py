"""Random formulas, and their values by mpmath."""

import re

import mpmath

from fekete_ref.certified.formulas.functions import FUNCTIONS
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.errors import InputError

DIGITS = 120


class Outside(Exception):
    """The oracle's verdict that a formula is undefined."""


class Unreliable(Exception):
    """The oracle's numbers are too large for its precision."""


def random_text(rng, names, depth, functions=tuple(FUNCTIONS)):
    if depth == 0 or rng.random() < 0.1:
        return rng.choice([*names] * 5 + ["1", "2", "3", "(1/2)", "(1/3)", "(-1)", "pi", "e"])
    a, b = (random_text(rng, names, depth - 1, functions) for _ in range(2))
    kind = rng.random()
    if kind < 0.4:
        return f"{rng.choice(functions)}({a})"
    if kind < 0.55:
        return (
            f"({a})^{rng.choice(['2', '2', '3', '0', '(-1)', '(-2)', '(1/2)', '(2/3)', f'({b})'])}"
        )
    return f"({a} {rng.choice('++--**/')} {b})"


def to_mpf(value):
    return mpmath.mpf(int(value.numerator)) / int(value.denominator)


def oracle(formula, point):
    """The value by mpmath, at its current precision. What is all but an integer counts as one."""
    if formula.number is not None:
        return to_mpf(formula.number)
    if not formula.arguments:
        return point[formula.name] if formula.name else +getattr(mpmath, formula.kind)
    values = [oracle(argument, point) for argument in formula.arguments]
    noise = mpmath.mpf(10) ** (15 - mpmath.mp.dps)
    values = [mpmath.nint(x) if abs(x - mpmath.nint(x)) < noise else x for x in values]
    x, y = values[0], values[-1]
    if formula.kind not in "+-*/" and max(abs(x), abs(y)) > 50:
        raise Unreliable
    if formula.kind == "tan" and abs(mpmath.cos(x)) < noise:
        raise Outside
    operations = {
        "+": lambda: x + y,
        "-": lambda: x - y,
        "*": lambda: x * y,
        "/": lambda: x / y,
        "^": lambda: x**y,
        "negate": lambda: -x,
        "abs": lambda: abs(x),
        "max": lambda: max(x, y),
        "min": lambda: min(x, y),
        "lgamma": lambda: mpmath.loggamma(x),
        "besselk": lambda: mpmath.besselk(x, y),
        "bessel_series": lambda: mpmath.hyp0f1(x + 1, -y) / mpmath.gamma(x + 1),
    }
    try:
        result = operations.get(formula.kind, lambda: getattr(mpmath, formula.kind)(x))()
    except (ValueError, ZeroDivisionError):
        raise Outside from None
    if isinstance(result, mpmath.mpc) or not mpmath.isfinite(result):
        raise Outside
    if abs(result) > 1e12 or (formula.kind in ("^", "exp", "erfc") and 0 < abs(result) < 1e-60):
        raise Unreliable
    return result


def parse_or_x(text, names=("x",)):
    try:
        return parse(text, names)
    except InputError:
        return parse("x", names)


BESSEL = ("besselj", "besseli")


def with_bessel_functions(rng, names, depth):
    """A formula in which most functions are J, I, K or an orthogonal polynomial."""

    def call(_):
        name = rng.choice(["besselj", "besselj", "besseli", "besselk", "legendre", "hermite"])
        orders = ["1/2", "1/3", "-3/2"] if name == "besselk" else ["0", "1", "2", "3"]
        return f"{name}({rng.choice(orders + ['1/2', '-1/2', '4/3'] * (name in BESSEL))}, "

    text = random_text(rng, names, depth, ("SPECIAL", "SPECIAL", "exp", "sqrt"))
    return re.sub(r"SPECIAL\(", call, text if "SPECIAL" in text else f"SPECIAL({text})")
