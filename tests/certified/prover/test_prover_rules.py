"""Each rule, on false statements. The search would refute these before any rule saw them."""

import pytest
from flint import arb, fmpq
from support.proving import new_rules

from fekete_ref.certified.arithmetic.precision import Imprecise, precision
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.prover.algebra.forms import NoForm
from fekete_ref.certified.prover.algebra.identities import derivative, exact_value, form_of
from fekete_ref.certified.prover.analysis import jets
from fekete_ref.certified.prover.analysis.convex import Minimum, bound_from, convex_minimum
from fekete_ref.certified.prover.defined import is_defined, is_smooth
from fekete_ref.certified.prover.statement import read_statement
from fekete_ref.heuristics.prover import effort

X, WIDE_X, Y, WIDE_Y = "x in [0, 1]", "x in [-1, 1]", "y in [0, 1]", "y in [-1, 1]"


@pytest.fixture(autouse=True)
def _precision():
    with precision(256):
        yield


@pytest.fixture(autouse=True)
def _no_warning(monkeypatch):
    """The search gives up on what is false at a corner, which would hide a faulty rule."""
    for name in ("FIRST_SECONDS", "SHARE", "TRUSTY_SHARE"):  # Nor may the clock end a rule.
        monkeypatch.setattr(effort, name, 1e9)
    honest = effort.looks_false
    monkeypatch.setattr(
        effort, "looks_false", lambda *given, corners=False: not corners and honest(*given)
    )


# Each is true at the middle of its box, where the rules look first.
@pytest.mark.parametrize(
    "case",
    [
        # The remainder of a Taylor model.
        ("1 - 2*x^2 >= 0", WIDE_X),
        ("1 - 0.9*x^2 - 0.2*x^6 >= 0", WIDE_X),
        ("1 + 2*x^3 >= 0", WIDE_X),
        ("1 - 0.9*x^2 - 0.2*x^6 + 0*y >= 0", WIDE_X, Y),
        ("1 + 2*x*y >= 0", WIDE_X, WIDE_Y),
        # Factors, and squares.
        ("x^2*(x - 1/4) >= 0", X),
        ("(x^2 - 2)^2 > 0", "x in [0, 2]"),
        ("(x - 1/4)^3 >= 0", X),
        ("x^2 - 2*x*y + y^2 - 1e-30 >= 0", X, "y in [0, 2]"),
        ("x^2 + y^2 >= 2.001*x*y", X, "y in [0, 2]"),
        ("3 + x*y - x^2 >= 0", "x in [-2, 2]", Y),
        ("1/(x - 2) + 0.9 >= 0", X),
        ("x - 1/2 + sqrt(x)/4 >= 0", X),
        ("x*abs(y) + 1/4 >= 0", WIDE_X, Y),
        ("x^2/8 + (x - 1/4)*sqrt(y + 1) >= 0", X, Y),
        ("x*sqrt(y + 1) >= x/2", "x in [-1/2, 1]", Y),
        ("2*x >= abs(x)", "x in [-1/2, 1]"),
        ("abs(x) <= x", "x in [-1/2, 1]"),
        ("sqrt(x) > x", X),
        # Expansions from a face.
        ("exp(x) - 1 - 1.001*x >= 0", X),
        ("exp(x) - 1 - x - x^2/2 >= 0", "x in [-1/2, 1]"),
        ("exp(x) - 1 - x + x*(y - 1/100) >= 0", X, Y),
        ("sin(x) < x", X),
        ("sin(x) >= 1e-30", X),
        ("sin(x) >= 0", "x in [1, 4]"),
        # Valleys, and convexity.
        ("cos(x - y) >= 0.9", X, Y),
        ("exp(x - y) - 1 >= 1.001*(x - y)", X, "y in [0, 2]"),
        ("cos(x - y) + 2*(x - y)^2 - (x - y)^4 >= 1", "x in [0, 2]", Y),
        ("sin(y) + cos(y)*(x - y) >= sin(x)", "x in [1/2, 1]", "y in [0, 6]"),
        ("exp(x) - 1 > x", "x in [-1/2, 1]"),
        ("exp(x) - 2*x >= 2 - 2*log(2) + 1e-30", X),
        ("exp(x) - 2*x + cosh(y) >= 3 - 2*log(2) + 1e-30", "x in [0.6, 0.8]", "y in [-0.1, 0.1]"),
    ],
    ids=lambda case: case[0],
)
def test_no_rule_proves_a_false_statement(case):
    statement = read_statement(case[0], case[1:])
    assert (
        statement.claims[0].gap.at({name: side.middle for name, side in statement.box.items()}) >= 0
    )
    assert not new_rules().holds(
        statement.claims[0].gap, statement.box, statement.claims[0].relation == ">"
    )


@pytest.mark.parametrize(
    ("text", "defined"),
    [
        ("sqrt(x - x^2)", True),
        ("(x - x^2)^(1/3)", True),
        ("log(x - x^2 + 1e-30)", True),
        ("1/(x - x^2 + 1e-30)", True),
        ("sqrt(x - x^2 - 1e-30)", False),
        ("(x - x^2)^(-1/3)", False),
        ("(x - x^2)^-2", False),
        ("log(x - x^2)", False),
        ("exp(1/(x - x^2))", False),
        ("gamma(x - x^2)", False),
        ("factorial(x - x^2 - 1)", False),
        ("tan(pi*x/2)", False),
    ],
)
def test_the_domain_is_proved_only_where_it_holds(text, defined):
    statement = read_statement(f"{text} > 0", [X])
    assert is_defined(statement.claims[0].gap, statement.box, new_rules()) is defined


@pytest.mark.parametrize("text", ["abs(x)", "max(x, 0)", "min(x, x^2)"])
def test_a_kink_is_not_smooth(text):
    statement = read_statement(f"{text} > y", [WIDE_X, Y])
    gap = statement.claims[0].gap
    assert [is_smooth(gap, statement.box, name, new_rules()) for name in "xy"] == [False, True]


def test_a_power_that_may_be_whole_has_no_derivative_by_logarithms():
    """Its base may be negative."""
    with pytest.raises(NoForm):
        derivative(form_of(parse("x^(2*asin(sin(1)))", "x")), "x")


def test_the_convex_bound_holds_from_a_poor_point():
    statement = read_statement("x^2 + x*y + y^2 >= 0", [WIDE_X, WIDE_Y])
    bound = bound_from(statement.claims[0].gap, statement.box, {"x": fmpq(1), "y": fmpq(1, 2)})
    assert bound.contains(0) and bound.rad() < 1e-50


def test_convexity_is_proved_on_the_box_and_out_to_the_point():
    statement = read_statement("x^4 - x^2 >= -1", [WIDE_X])
    with pytest.raises(Imprecise):
        convex_minimum(statement.claims[0].gap, statement.box, new_rules().hints)
    statement = read_statement("y^2 >= cos(x)", ["x in [0, 0.1]", Y])
    with pytest.raises(Imprecise):
        bound_from(statement.claims[0].gap, statement.box, {"x": fmpq(3), "y": fmpq(0)})


def test_a_point_is_the_minimum_only_if_its_gradient_is_exactly_zero(monkeypatch):
    vague = Minimum(arb(0, 1), {"x": fmpq(0)})
    monkeypatch.setattr(
        "fekete_ref.certified.prover.rules.analytic.convex_minimum", lambda *_: vague
    )
    statement = read_statement("exp(x) - 2*x >= 0.62", [X])
    assert not new_rules().holds(statement.claims[0].gap, statement.box)


def test_jets_in_several_variables_have_each_coefficient_in_its_place():
    formula = parse("1/(1 - x - 2*y - 3*z)", "xyz")
    terms = jets.jet(formula, dict.fromkeys("xyz", arb(0)), 4)
    assert len(terms) == 35
    for (i, j, k), found in terms.items():
        multinomial = arb.fac_ui(i + j + k) / (arb.fac_ui(i) * arb.fac_ui(j) * arb.fac_ui(k))
        assert abs(found - multinomial * 2**j * 3**k) < 1e-50


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sin(7*pi/6) + cos(-pi/3)^3", fmpq(-3, 8)),
        ("tan(pi/3)^2 + 4*atan(-1)/pi", fmpq(2)),
        ("log(12)/log(2) - log(3)/log(2)", fmpq(2)),
        ("sqrt(8/3)*sqrt(6)", fmpq(4)),
        ("cosh(x)^2 - sinh(x)^2 + exp(2*log(x))/x^2", fmpq(2)),
        ("sqrt(x^2) - x", None),
        ("(x^2)^(1/2) - x", None),
        ("abs(x)/x", None),
    ],
)
def test_exact_values(text, value):
    assert exact_value(parse(text, "x")) == value
