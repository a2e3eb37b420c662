"""Users' functions under a measure, and each remainder on which a quadrature rests."""

import mpmath as mp
import pytest
from flint import arb, fmpq
from support.integrals import holds, is_tight, kernel, normal, over

from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.samples import coordinate_names
from fekete_ref.certified.functionals.integrals import normal as tails
from fekete_ref.certified.functionals.integrals import quadrature
from fekete_ref.certified.functionals.integrals.closed_forms import matern_mass
from fekete_ref.certified.functionals.integrals.formulas import growth_of
from fekete_ref.certified.functionals.integrals.marginals import Marginal, differences
from fekete_ref.certified.functionals.integrals.stationary import StationaryLine
from fekete_ref.certified.functionals.measures import Measures
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.errors import InputError, UndecidedError


def applied(measure, text, bits=64):
    function = UserFunction(text, parse(text, coordinate_names(len(measure.site))))
    with precision(bits):
        return Measures([measure]).of_function(function)[0]


@pytest.mark.parametrize(
    "measure, text, value",
    [
        (over(0, 2, 1, 2), "-(x1 - x2)^2/2 + 3*x2", fmpq(25, 3)),
        (normal(1, 2, 0, 3), "x1^2*x2^4 - 1", 1214),
        (over(0, 1), "7", 7),
    ],
)
def test_a_polynomial_is_exact(measure, text, value):
    assert applied(measure, text) == value


@pytest.mark.parametrize(
    "measure, text, truth",
    [
        (over(0, 1), "pi*x", lambda: mp.pi / 2),
        (over(0, 1), "sqrt(x)", lambda: mp.mpf(2) / 3),
        (over(0, 1), "abs(x - 1/3)", lambda: mp.mpf(5) / 18),
        (over(-1, 1), "sin(x)", lambda: 0),
        (over(0, 1), "sin(x)^2 + cos(x)^2 - 1", lambda: 0),
        (over(0, 1000), "exp(-(x - 333)^2)", lambda: mp.sqrt(mp.pi)),
        (normal(1, 2), "sin(x)", lambda: mp.sin(1) * mp.exp(-2)),
        (normal(1, 2), "exp(-3*x)/2", lambda: mp.exp(15) / 2),
        (normal(0, 1), "abs(x)^3 + x*sin(x)", lambda: mp.sqrt(8 / mp.pi) + mp.exp(-0.5)),
    ],
)
def test_a_function_on_a_line(measure, text, truth, mp):
    found = applied(measure, text)
    assert holds(found, truth())
    assert is_tight(found)


@pytest.mark.parametrize(
    "measure, text, cause",
    [
        (over(0, 1, 0, 1), "sin(x1*x2)", r"sin\(x1\*x2\) has no certified.*functional.average"),
        (normal(0, 1), "exp(x^2)", "grows slowly"),
        (normal(50, 1), "sqrt(x)", "is defined"),
        (normal(50, 1), "1/x", "is defined"),
        (over(0, 1), "log(x)", "undefined at 0"),
        (over(0, 1), "x/(1 - 1)", "undefined"),
    ],
)
def test_other_functions_are_refused(measure, text, cause):
    with pytest.raises(InputError, match=cause):
        applied(measure, text)


def test_a_pole_gives_no_value(monkeypatch):
    monkeypatch.setattr(quadrature, "_ENOUGH_BITS", 32)
    with pytest.raises(UndecidedError, match=r"no bound that can be proved near 0\.33333"):
        applied(over(0, 1), "1/(x - 1/3)", 32)


def test_the_budget_ends_a_quadrature(monkeypatch):
    monkeypatch.setattr(quadrature, "MOST_PIECES", 50)
    monkeypatch.setattr(quadrature, "PIECES_PER_BIT", 0)
    with pytest.raises(UndecidedError, match="after 50 pieces"):
        applied(over(0, 1), "sin(1000000*x)")


def exponential(low, high, length):
    return [arb(low).union(high).exp() / arb.fac_ui(k) for k in range(length)]


@pytest.mark.parametrize("tolerance", [10, 0.1, 1e-3, 1e-9])
def test_the_remainder_of_a_model_covers_what_it_leaves_out(tolerance, mp):
    with precision(64):
        found = quadrature.taylor_integral(exponential, fmpq(0), fmpq(1), 20, arb(tolerance))
    assert found.is_finite()
    assert holds(found, mp.e - 1)


def test_a_model_of_too_low_an_order_is_not_accepted():
    with precision(64):
        found = quadrature.taylor_integral(exponential, fmpq(0), fmpq(1), 3, arb(1e-9))
    assert not found.is_finite()


@pytest.mark.parametrize(
    "text",
    [
        "x^3",
        "-x*x*x + 9",
        "exp(2*x - 1)",
        "cosh(x)*x",
        "exp(x)*exp(x)",
        "x/(1/9 + x^2)",
        "max(x, 2)*sin(x)",
    ],
)
def test_a_growth_bounds_its_formula(text):
    formula, mean, sd = parse(text, "x"), fmpq(-3), fmpq(5, 2)
    with precision(64):
        size, rate = growth_of(formula, mean, sd)
        for z in (fmpq(k, 4) for k in range(-60, 61)):
            assert not abs(formula.at({"x": mean + sd * z})) > size * arb(rate * abs(z)).exp()


@pytest.mark.parametrize("order, rate, reach", [(0, 0, 2), (0, 4, 6), (8, 0, 2)])
def test_the_bound_of_the_normal_tails(order, rate, reach):
    def size(z):
        hermite = mp.hermite(order, z / mp.sqrt(2)) / mp.sqrt(2) ** order
        return 2 * abs(hermite) * mp.exp(rate * z) * mp.npdf(z)

    tails_hold = mp.quad(size, [reach, 20], maxdegree=4)
    assert tails.tail_bound(tails.Growth(arb(1), rate), order, reach) > arb(tails_hold)


def test_tails_that_are_cut_early_widen_an_expectation(monkeypatch, mp):
    monkeypatch.setattr(tails, "_reach", lambda growth: growth.rate + 2)
    monkeypatch.setattr(tails, "_cells", lambda low, high: (low, high))
    assert holds(applied(normal(0, 1), "exp(x)"), mp.exp(0.5))
    with precision(30):
        spread = differences(Marginal.normal(fmpq(0), fmpq(9)), Marginal.at(fmpq(0), 0))
        assert StationaryLine([kernel("polyharmonic(k=3)")])(spread).contains(
            arb(9**3 * mp.sqrt(8 / mp.pi))
        )


def test_a_matern_mass_that_is_cut_early_is_wide_and_right(mp):
    with precision(64):
        found = matern_mass(kernel("matern(nu=1/2, lengthscale=1)"), arb(5), 2)
    assert holds(found, 1 - mp.exp(-5))
