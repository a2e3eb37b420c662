"""Every function that is called on a ball encloses mpmath's values, at every radius.

A function needs a row in ROWS before the source may call it, or a formula may use it.
"""

import ast
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial

import flint
import mpmath as mp
import pytest
from flint import arb, arb_mat, arb_poly, arb_series, fmpq
from support.paths import ROOT

import fekete_ref as fr
from fekete_ref.certified.arithmetic import linear
from fekete_ref.certified.arithmetic.precision import Imprecise, precision, series_length
from fekete_ref.certified.arithmetic.reals import bounds, monotone_image
from fekete_ref.certified.formulas.functions import FUNCTIONS, power, power_series
from fekete_ref.certified.formulas.gamma import gamma_range
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.partial import Undefined
from fekete_ref.certified.kernels.bessel import matern_of_square
from fekete_ref.certified.suprema.taylor import coefficients, composed, constant, variable

PRECISIONS = (24, 64, 160)
ORACLE_BITS = 200
TERMS = 4

HALF_PI, PI = "1.57079632679489661923132", "3.14159265358979323846264"
# The zeros of ψ, at which Γ turns.
TURNS = ["1.46163214496836234126266", "-0.50408300826445540925827", "-1.57349847316239045877829"]
THIRD = fmpq(1, 3)


@dataclass(frozen=True)
class Row:
    """`truth` is the function in mpmath. Balls of every radius are put on and beside each aim.

    `on_ball` and `on_series` are the calls to test. If neither is given, they are the methods of
    the row's name of arb and arb_series. The entry of that name in FUNCTIONS is tested too.
    A row covers the name before its first space.
    """

    truth: Callable
    aims: list
    on_ball: Callable | None = None
    on_series: Callable | None = None


def bordered(x, size):
    """I + x·11ᵀ, of determinant 1 + size·x. FLINT changes its algorithm with the size."""
    return linear.identity(size) + arb_mat([[x] * size] * size)


def solved(x, size):
    return linear.solve(bordered(x, size), linear.column([arb(1)] * size))[0, 0]


def real_power(x):
    return power(Interval.point(x), Interval.point(THIRD)).ball()


def cube_root(x):
    return x ** (mp.mpf(1) / 3)


def at_ends(method, *parameters, below=math.inf):
    """A function as the source calls it, between 0 and `below`, where it is monotone."""
    return lambda x: (
        monotone_image(lambda t: method(t, *parameters), x) if 0 < x < below else arb.nan()
    )


def poisson_tail(x):
    return x**5 * mp.hyp1f1(5, 6, -x) / 120


def matern_truth(z):
    """The kernel of order 0.7 at t² = z. A ball may reach below 0, where its z cannot be."""
    nu, t = mp.mpf(7) / 10, mp.sqrt(max(z, 0))
    return 2 ** (1 - nu) / mp.gamma(nu) * t**nu * mp.besselk(nu, t) if t else mp.mpf(1)


def sine_jet(x):
    return variable(x).sin()


def at_exact_points(method):
    return lambda x: monotone_image(method, x)


def formula_row(text, function, aims, smooth=True):
    """A function of several arguments, as a formula in one of them."""
    formula = parse(text, "x")
    on_series = (lambda x: formula.on_series({"x": x})) if smooth else None
    return Row(function, aims, lambda x: formula.at({"x": x}) + arb(0), on_series)


ROWS = {
    "exp": Row(mp.exp, [0, -40, 1100]),
    "log": Row(mp.log, [0, 1]),
    "log1p": Row(mp.log1p, [0, -1], arb.log1p),
    "expm1": Row(mp.expm1, [0, -40], arb.expm1),
    "sqrt": Row(mp.sqrt, [0, 1]),
    "rsqrt": Row(lambda x: 1 / mp.sqrt(x), [0, 1], arb.rsqrt),
    "root": Row(lambda x: mp.root(x, 4), [0, 1], lambda x: x.root(4)),
    "inv": Row(lambda x: 1 / x, [0, 1], lambda x: 1 / x, arb_series.inv),
    "abs": Row(abs, [0], abs),
    "sin": Row(mp.sin, [0, HALF_PI, PI]),
    "cos": Row(mp.cos, [0, HALF_PI, PI]),
    "tan": Row(mp.tan, [0, HALF_PI], arb.tan),
    "sinh": Row(mp.sinh, [0, 30]),
    "cosh": Row(mp.cosh, [0, -30]),
    "tanh": Row(mp.tanh, [0, -30]),
    "atan": Row(mp.atan, [0, 1]),
    "erf": Row(mp.erf, [0, 2, -7]),
    "gamma": Row(mp.gamma, [*TURNS, 0, -1, 2], lambda x: gamma_range(x).ball()),
    "factorial": Row(mp.factorial, ["0.46163214496836234126266", -1]),
    "lgamma": Row(mp.loggamma, [TURNS[0], 0], None, arb_series.lgamma),
    "digamma": Row(mp.digamma, [*TURNS[:2], 0]),
    "asin": Row(mp.asin, [0, 1], at_exact_points(arb.asin)),
    "acos": Row(mp.acos, [-1, 1], at_exact_points(arb.acos)),
    "asinh": Row(mp.asinh, [0], at_exact_points(arb.asinh)),
    "acosh": Row(mp.acosh, [1], at_exact_points(arb.acosh)),
    "atanh": Row(mp.atanh, [0, -1], at_exact_points(arb.atanh)),
    "erfc": Row(mp.erfc, [0], at_exact_points(arb.erfc)),
    "erfi": Row(mp.erfi, [0], at_exact_points(arb.erfi)),
    "e1": Row(mp.e1, [0], at_exact_points(lambda x: x.expint(1))),
    "expint": Row(mp.e1, [30], at_exact_points(lambda x: x.expint(1))),
    "max and min": formula_row("max(x, 1/2) - min(-x, x^2)", lambda x: max(x, 0.5) + x, [0.75]),
    "besselj": formula_row("besselj(1, x)", lambda x: mp.besselj(1, x), ["1.84118378134065930"]),
    "besseli": formula_row("besseli(1/2, x)", lambda x: mp.sinh(x) * mp.sqrt(2 / mp.pi / x), [0]),
    "besselk": formula_row("besselk(1/2, x)", lambda x: mp.exp(-x) * mp.sqrt(mp.pi / 2 / x), [0]),
    # Γ(v + 1) turns here.
    "besselj in its order": formula_row(
        "besselj(x, 3)", lambda v: mp.besselj(v, 3), ["0.46163214496836234126266"], smooth=False
    ),
    "gamma_lower": Row(poisson_tail, [0, 1, 300], at_ends(arb.gamma_lower, 5, 1)),
    "hypgeom 1F1": Row(lambda x: mp.hyp1f1(3, 1, x), [0, 300], at_ends(arb.hypgeom, [3], [1])),
    "hypgeom 1F2": Row(
        lambda x: mp.hyp1f2(1, 1.5, 0.75, x), [0, 300], at_ends(arb.hypgeom, [1], [1.5, 0.75])
    ),
    "hypgeom 2F1": Row(
        lambda x: (1 + x) / (1 - x) ** 3, [0.75, 1], at_ends(arb.hypgeom, [2, 2], [1], below=1)
    ),
    "bessel_k": Row(matern_truth, [0], partial(matern_of_square, fmpq(7, 10))),
    "sin_pi": Row(mp.sinpi, [0, 0.5, 1, -7.5]),
    "cos_pi": Row(mp.cospi, [0, 0.5, 1, -7.5]),
    "sin_cos_pi sine": Row(mp.sinpi, [0, 0.5], *[lambda x: x.sin_cos_pi()[0]] * 2),
    "sin_cos_pi cosine": Row(mp.cospi, [0.5, 1], *[lambda x: x.sin_cos_pi()[1]] * 2),
    "log_base": Row(mp.log10, [0, 1], lambda x: x.log_base(10)),
    "hypgeom_2f1": Row(
        lambda x: mp.hyp2f1(2, 2, 2.5, x), [0, 0.5, 0.875], lambda x: x.hypgeom_2f1(2, 2, 2.5)
    ),
    "pow of a whole exponent": Row(lambda x: x**6, [0, -1], lambda x: x**6),
    "pow of a half exponent": Row(lambda x: x**-1.5, [0, 1], lambda x: x ** arb(-1.5)),
    "pow of a real exponent": Row(
        cube_root, [0, 1], real_power, lambda x: power_series(x, constant(arb(THIRD)))
    ),
    "pow of two balls": Row(lambda x: x**x, [0, "0.36787944117144232159552"], lambda x: x**x),
    "composition of series": Row(
        lambda x: mp.sin(x * x), [0, 1.25], None, lambda x: composed(sine_jet, x * x)
    ),
    "from_roots": Row(
        lambda x: (1 - x) ** 8, [0, 1], lambda x: arb_poly.from_roots([x] * 8)(arb(1))
    ),
    "det of size 4": Row(lambda x: 1 + 4 * x, [-0.25], lambda x: bordered(x, 4).det()),
    "det of size 16": Row(lambda x: 1 + 16 * x, [-0.0625], lambda x: bordered(x, 16).det()),
    "solve": Row(lambda x: 1 / (1 + 8 * x), [0, -0.125], lambda x: solved(x, 8)),
}

# Functions of exact arguments only: pairs of a ball and its value.
CONSTANT_ROWS = {
    "pi": lambda: [(arb.pi(), +mp.pi)],
    "const_e": lambda: [(arb.const_e(), +mp.e)],
    "fac_ui": lambda: [(arb.fac_ui(n), mp.factorial(n)) for n in (0, 1, 20, 171, 3000, 10**5)],
    "bernoulli": lambda: [(arb(fmpq.bernoulli(n)), mp.bernoulli(n)) for n in (2, 12, 50)],
    "sin_pi_fmpq": lambda: [
        (arb.sin_pi_fmpq(fmpq(p, q)), mp.sinpi(mp.mpf(p) / q))
        for q in (1, 2, 6, 7, 20_000)
        for p in (0, 1, -1, q // 2 - 1, q // 2, q - 1)
    ],
}

# Methods that read, convert, compare or rearrange, or that only add and multiply.
PLAIN = """abs_lower abs_upper bits ceil coeffs contains contains_integer degree derivative entries
floor fmpq fmpz integral intersection is_exact is_finite is_integer is_nan is_zero left_shift length
lower man_exp max mid min nan ncols neg_inf nonnegative_part nrows overlaps pos_inf rad real
rel_accuracy_bits right_shift str table tolist trace transpose truncate union unique_fmpz upper"""


def as_ball(value):
    """A ball around one of the oracle's values, with room for the oracle's own error."""
    return arb(value, mp.ldexp(1 + abs(value), 12 - ORACLE_BITS))


@cache
def truth(name, numerator, denominator, terms):
    """The first Taylor coefficients at a dyadic point, or none outside the real domain."""
    with mp.workprec(ORACLE_BITS), suppress(ValueError, ZeroDivisionError):
        x, function = mp.mpf(numerator) / denominator, ROWS[name].truth
        found = [function(x)]
        if terms > 1 and isinstance(found[0], mp.mpf):
            found += mp.taylor(function, x, terms - 1, chop=False)[1:]
        if all(isinstance(value, mp.mpf) and mp.isfinite(value) for value in found):
            return [as_ball(value) for value in found]
    return None


@cache
def stretches(aim):
    """Intervals around, across and beside the aim, each with the points at which it is tested."""
    with mp.workprec(75):
        centre = arb(mp.mpf(aim)).fmpq()
    found = []
    for radius in (fmpq(1, 2**k) for k in range(61)):
        for steps in ((-2, 0, 2), (-1, 0, 4), (1, 4), (-4, -1)):
            points = [centre + radius * step / 2 for step in steps]
            with precision(ORACLE_BITS):
                ball = arb((points[0] + points[-1]) / 2, (points[-1] - points[0]) / 2)
            found.append(
                (Interval(points[0], points[-1]), ball, [(int(x.p), int(x.q)) for x in points])
            )
    return found


def ball_form(function):
    return lambda interval, ball: [function(ball)]


def series_form(function, terms):
    def form(interval, ball):
        with series_length(terms):
            return coefficients(function(variable(ball)), terms)

    return form


def forms(name):
    """Each way in which the function is called, as a map to its first Taylor coefficients."""
    on_ball, on_series = ROWS[name].on_ball, ROWS[name].on_series
    if not (on_ball or on_series):
        on_ball, on_series = getattr(arb, name, None), getattr(arb_series, name, None)
    found = {"ball": ball_form(on_ball)} if on_ball else {}
    if on_series:
        found["series"] = series_form(on_series, TERMS)
    if name in FUNCTIONS:
        found["formula"] = lambda interval, ball: [FUNCTIONS[name].on_interval(interval).ball()]
        found["formula's series"] = series_form(FUNCTIONS[name].on_series, TERMS)
        # FLINT takes another route for a series of one term.
        found["formula's value"] = series_form(FUNCTIONS[name].on_series, 1)
    return found


def misses(name, form, precisions=PRECISIONS):
    """Where a finite enclosure lacks a true value, or the function has no value."""
    found, finite = [], 0
    for bits in precisions:
        for interval, ball, points in (case for aim in ROWS[name].aims for case in stretches(aim)):
            with precision(bits):
                try:
                    terms = form(interval, ball)
                except (Imprecise, Undefined):
                    continue
            if not terms[0].is_finite():
                continue
            finite += 1
            for point in points:
                values = truth(name, *point, len(terms))
                if values is None or not all(map(arb.overlaps, terms, values)):
                    found.append((bits, ball, point))
    assert finite > 100, "the row tests next to nothing"
    return found


@pytest.mark.parametrize("name", ROWS)
def test_balls_hold_the_true_values(name):
    found = {label: misses(name, form)[:3] for label, form in forms(name).items()}
    assert found and not any(found.values()), found


@pytest.mark.parametrize("name", CONSTANT_ROWS)
@pytest.mark.parametrize("bits", PRECISIONS)
def test_constants_hold_the_true_values(name, bits):
    with precision(bits), mp.workprec(ORACLE_BITS):
        for ball, value in CONSTANT_ROWS[name]():
            assert ball.is_finite() and ball.overlaps(as_ball(value))


@pytest.mark.skipif(not flint.__FLINT_VERSION__.startswith("3.6."), reason="FLINT may be mended")
def test_the_table_catches_flints_own_gamma():
    assert misses("gamma", ball_form(arb.gamma), [64])
    assert misses("lgamma", ball_form(arb.lgamma), [64])
    assert misses("gamma", series_form(arb_series.gamma, 1), [64])


@cache
def flint_calls():
    """(name, file) for each method of a ball type that the source may call."""
    types = (arb, arb_series, arb_poly, arb_mat, flint.acb, flint.acb_series, flint.acb_mat)
    methods = {name for kind in types for name in dir(kind) if not name.startswith("_")}
    found = set()
    for path in (*ROOT.glob("fekete_ref/**/*.py"), *ROOT.glob("verification/**/*.py")):
        if "check_tables" in path.parts:  # It uses the standard library alone.
            continue
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        called = {node.func for node in nodes if isinstance(node, ast.Call)}
        for node in (n for n in nodes if isinstance(n, ast.Attribute) and n.attr in methods):
            owner = ast.unparse(node.value)
            foreign = owner.split(".")[0] in ("math", "mpmath", "np", "sympy")
            if (node in called and not foreign) or owner in {kind.__name__ for kind in types}:
                found.add((node.attr, "/".join(path.parts[-2:])))
    return found


def test_every_function_has_a_row():
    covered = {name.split()[0] for name in (*ROWS, *CONSTANT_ROWS)} | set(PLAIN.split())
    assert set(FUNCTIONS) <= set(ROWS)
    assert {call for call in flint_calls() if call[0] not in covered} == set()


def test_one_file_calls_flints_gamma():
    family = ("gamma", "rgamma", "lgamma", "digamma", "fac")
    assert {file for name, file in flint_calls() if name in family} == {"formulas/gamma.py"}


@pytest.mark.parametrize("call", ["gamma(x)", "factorial(x - 1)"])
def test_a_false_statement_near_the_minimum_of_gamma_is_refuted(call):
    statement = f"{call} <= 0.885603194413 + abs(x - 1.461628)"
    assert fr.prove(statement, "x in [1.461627, 1.461637]").verdict == "refuted"


def test_a_supremum_near_the_minimum_of_gamma():
    nodes = fr.custom_nodes(["1.461637"], eps=1, interval=("1.461627", "1.461687"), digits=10)
    function = "exp(1e12*(gamma(x) - 0.885603194413 - abs(x - 1.461628))) + 1e6*(x - 1.461637)"
    assert fr.error_maximum(nodes, function=function).mid == "181.6501171"


def test_gamma_is_tight_and_knows_its_poles():
    with precision(100):
        for x in (THIRD, fmpq(-7, 3), fmpq(14616321449683623, 10**16)):
            low, high = bounds(gamma_range(arb(x)).ball())
            assert high - low < fmpq(1, 2**90)
        assert not gamma_range(arb(-2.5, 1)).ball().is_finite()
