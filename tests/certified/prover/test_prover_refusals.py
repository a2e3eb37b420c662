"""One rule at a time is given a false goal, or a hostile hint, and must not prove it."""

from contextlib import suppress

import pytest
from flint import arb, fmpq
from support.proving import new_cover, new_rules

import fekete_ref as fr
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.formulas.formula import number
from fekete_ref.certified.formulas.functions import is_fractional, power, power_where_defined
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.partial import LINE, MaybeUndefined
from fekete_ref.certified.prover import hypotheses
from fekete_ref.certified.prover.boxes import Coordinate
from fekete_ref.certified.prover.cover import Refuted
from fekete_ref.certified.prover.decision import decide
from fekete_ref.certified.prover.defined import is_defined
from fekete_ref.certified.prover.goal import INAPPLICABLE, Goal
from fekete_ref.certified.prover.quantities import in_formulas
from fekete_ref.certified.prover.quantities.at_one_eps import QUANTITIES, to_digits
from fekete_ref.certified.prover.region import summary
from fekete_ref.certified.prover.rules.rulebook import RULES
from fekete_ref.certified.prover.statement import read_statement
from fekete_ref.heuristics.prover import effort, hints
from fekete_ref.heuristics.prover.strategy import CutAndTry

X, Y = "x in [0, 1]", "y in [0, 1]"


@pytest.fixture(autouse=True)
def _few_goals(monkeypatch):
    """A count limits the rules here, so that the clock plays no part."""
    monkeypatch.setattr(effort, "GOALS_PER_RULE", 30)
    for name in ("FIRST_SECONDS", "SHARE", "TRUSTY_SHARE"):
        monkeypatch.setattr(effort, name, 1e9)
    with precision(128):
        yield


def statement_of(case):
    text, *rest = case.split("; ")
    ranges = [x for x in rest if " in " in x]
    return read_statement(text, ranges, [x for x in rest if x not in ranges])


def goal_of(case):
    statement = statement_of(case)
    (claim,) = statement.claims
    return Goal(claim.gap, statement.box, claim.relation == ">", new_rules())


def proves(name, case):
    rule = next(rule for rule in RULES if rule.__name__ == name)
    with suppress(*INAPPLICABLE):
        return rule(goal_of(case))
    return False


# The rule, a goal that it proves, and false ones that look like it.
CASES = [
    ("by_taylor_model", f"exp(x) - 2*x > 0.61; {X}", f"exp(x) - 2*x > 0.614; {X}", f"x > 0; {X}"),
    ("by_cancelling", f"x - x >= 0; {X}", f"x - x > 0; {X}"),
    (
        "by_coefficients",
        f"x + y - x*y > 0; x in (0, 1]; {Y}",
        f"x + y - x*y > 0; {X}; {Y}",
        "x^2 - 3*x + 2 >= 0; x in [0, inf)",
        "x + 1 >= 0; x in (-inf, 0]",
        "1 - x > 0; x in (0, 1]",
    ),
    ("by_inverting", f"atan(x) < 0.8; {X}", f"atan(x) < 0.78; {X}"),
    (
        "by_expansion",
        "sin(x) < x; x in (0, 1]",
        "x - x^7 > 0; x in (0, 2]",
        "exp(x) < 1 + x + x^2/2 + x^3/6 + x^4/24 + x^5/120 + 0.0016*x^6; x in (0, 1]",
        "-log(x) > 0; x in (0, 5]",
        "-x*log(x)^3 < 1.3; x in (0, 1/4]",
        "log(x) <= x^(1/1000) + 1000; x in [4, inf)",
        "log(log(x)) <= 5; x in [4, inf)",
        "x^50*exp(-x) < 1; x in [4, inf)",
        "sin(x) + 0.99 > 0; x in [4, inf)",
        "1/x < 1/2; x in [1, inf)",
        "1/x < 1/2; x in [-1, inf)",
        "x/x > 1; x in (0, 1]",
        "x*y + x^2 > 0; x in (0, 1]; y in [-1/4, 1]",
    ),
    ("by_phase", "sin(x)*cos(x) < 0.8; x in [0, inf)", "sin(x) - cos(x) > -1.35; x in [0, inf)"),
    (
        "by_rewriting",
        "erf(x) < 1; x in [0, 99]",
        "erf(x) > -0.9; x in [-9, 0]",
        "tanh(x) > 0.99; x in [2, 9]",
        f"min(x, 2) >= 1; {X}",
        f"abs(x - 2) <= 0; {X}",
    ),
    (
        "by_signs",
        "log(1 + x) > 0; x in (0, 1]",
        f"log(1 + x) > 0; {X}",
        "log(x) > 0; x in (0, 1]",
        f"x + y > 0; {X}; {Y}",
        f"exp(x) - 2 > 0; {X}",
        f"-exp(x) > 0; {X}",
    ),
    ("by_squaring", f"sqrt(x) >= x; {X}", f"x - 2 - sqrt(x) >= 0; {X}", f"2*sqrt(x) <= 0; {X}"),
    ("by_opening", "x^(1/3) >= x^2; x in [0, 1/4]", "x^(1/3) > x^2; x in [0, 1/4]"),
    ("by_clearing_divisors", f"1/(x - 2) >= -1; {X}", f"1/(x - 2) >= 0; {X}"),
    ("by_cases", "abs(x) <= 1; x in [-1, 1]", "abs(x) <= 1; x in [-2, 1]"),
    (
        "by_logarithms",
        "x^x <= exp(x^2); x in [1, 2]",
        "sqrt(exp(x)) >= 2^x; x in [1, 2]",
        "2^x/3 >= 2^x; x in [1, 2]",
        "factorial(x) <= 1; x in [1, 2]",
    ),
    (
        "by_substitution",
        "exp(x*y) >= 1 + x*y; x in (0, inf); y in (0, inf)",
        "exp(x*y) > 1 + x*y; x in [0, 1]; y in [1, 2]",
        "exp(x*y) <= 2; x in (0, 1]; y in (0, 1]",
    ),
    (
        "by_slope",
        "atan(x) < x; x in (0, inf)",
        "atan(x) < x; x in [0, inf)",
        "x >= 1 + atan(x); x in [0, inf)",
        "log(x) - log(2*x) >= 0; x in (0, inf)",
        "abs(x - 1)/(x - 1) >= 0; x in [0, 1)",
        "x - x > 0; x in (0, inf)",
    ),
    ("by_cutting", "exp(x) > x^2; x in [0, 9]", "exp(x) > x^3; x in [0, 9]"),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_a_rule_proves_what_is_true_and_not_what_is_false(case):
    name, true, *false = case
    assert proves(name, true)
    assert [text for text in false if proves(name, text)] == []


def test_a_schedule_cannot_bring_a_rule_of_its_own():
    goal = goal_of(f"x > 0; {X}")
    goal.rules.schedule.worthwhile = lambda *_: [lambda _: True]
    assert not goal.reduces_to(goal.f)


@pytest.mark.parametrize("text", ["x > 0", "x >= 0"])
def test_a_strategy_cannot_announce_a_verdict(text):
    class Boastful(CutAndTry):
        def work_on(self, cover):
            raise Refuted({}, cover.statement.claims[0], number(0), "")

    assert decide(text, [X], [], 60, Boastful).verdict == "undecided"


def test_the_region_holds_what_is_left():
    whole = statement_of(f"x > 0; {X}").box
    left = statement_of("x > 0; x in [0.12345678901234567, 0.76543210987654321]").box
    assert summary([left], whole) == (("x in [0.123456789012, 0.765432109877]",),)


def test_the_rules_take_integers_as_reals():
    goal = goal_of("(2*n - 1)^2 > 1/2; n in 0..1")
    seen = []
    goal.rules.schedule.worthwhile = lambda rules, inner: seen.append(inner.box["n"]) or ()
    assert not goal.follows(goal.f) and not seen[0].integer


@pytest.mark.parametrize(
    ("case", "holds"),
    [
        (f"y - x > 0; {X}; {Y}; x < y", True),
        (f"y - x > 0; {X}; {Y}; x <= y", False),
        (f"y - x >= 0; {X}; {Y}; x != y", False),
        (f"x - y >= 0; {X}; {Y}; x != y", False),
        (f"x - y >= 0; {X}; {Y}; x <= y", False),
        (f"x*y >= 1/4; {X}; {Y}; x + y = 1", False),
        (f"0/(y - x) >= 0; {X}; {Y}; x <= y", False),
        (f"0*sqrt(x^2 + y^2 - 1) >= 0; {X}; {Y}; x^2 + y^2 <= 1", False),
    ],
)
def test_a_hypothesis_gives_no_more_than_it_says(case, holds):
    assert hypotheses.follows_from(goal_of(case), statement_of(case).given) == holds


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("asin(x)", "[0, 1.1]"),
        ("atanh(x)", "[0, 1]"),
        ("acosh(x)", "[0.9, 2]"),
        ("e1(x)", "[0, 1]"),
        ("lgamma(x)", "[0, 1]"),
        ("besselk(0, x)", "[0, 1]"),
        ("tan(x)", "(0, inf)"),
    ],
)
def test_a_function_is_not_proved_defined_past_its_domain(text, domain):
    goal = goal_of(f"{text} > 0; x in {domain}")
    assert not is_defined(goal.f, goal.box, goal.rules)


@pytest.mark.parametrize(
    ("case", "rewritten", "where", "follows"),
    [
        ("x >= 0; x in [0, 1]", "sqrt(x - x^2)", X, True),
        ("x >= 0; x in [0, 1]", "sqrt(x - 1/4)", X, False),
        ("x >= 0; x in [0, 1]", "1/x", X, False),
        ("1/x >= 0; x in (0, 1]", "1/x", "x in (0, 1/2]", True),
        ("1/x >= 0; x in (0, 1]", "1/x", X, False),
        ("1/(1 - x) >= 0; x in [0, 1)", "1/(1 - x)", X, False),
        ("sqrt(x) >= 0; x in [0, 1]", "sqrt(x)", "x in [-1, 1]", False),
        ("sqrt(1 - x) >= 0; x in [0, 1]", "sqrt(1 - x)", "x in [0, 2]", False),
    ],
)
def test_what_a_rule_hands_over_must_be_defined(case, rewritten, where, follows):
    """Each formula is at least 0 wherever it has a value, so only this check can refuse it."""
    other = goal_of(f"{rewritten} >= 0; {where}")
    assert goal_of(case).follows(other.f.arguments[0], box=other.box) is follows


@pytest.mark.parametrize("exponent", [arb.nan(), arb(float("nan")), arb.pos_inf(), arb(0.5, 1)])
def test_an_exponent_that_may_be_whole_does_not_make_a_power_undefined(exponent):
    base = Interval.point(fmpq(-2))
    with pytest.raises(MaybeUndefined):
        power(base, Interval(exponent, exponent))
    assert power_where_defined(base, Interval(exponent, exponent)) == LINE


def test_a_nan_is_not_fractional_whatever_flint_says_of_its_integers():
    class WithoutIntegers(arb):
        def contains_integer(self):
            return False

    assert is_fractional(WithoutIntegers(0.5))
    assert not is_fractional(WithoutIntegers("nan"))


def test_hostile_hints_prove_nothing(monkeypatch):
    x = parse("x", "x")
    guesses = [(x, q) for q in (fmpq(2), fmpq(-2), arb(0, 1), None)]
    monkeypatch.setattr(hints, "thresholds", lambda f: guesses)
    assert not proves("by_inverting", f"atan(x) < 0.78; {X}")
    monkeypatch.setattr(hints, "multipliers", lambda *_: [fmpq(-1), fmpq(0), arb(1), None])
    for case in (f"x^2 <= 1/4; {X}; x^2 >= 1/4", f"x^2 > 0; {X}; x^2 < 1"):
        assert not hypotheses.follows_from(goal_of(case), statement_of(case).given)
    ends = [("x", at_low, far) for at_low in (True, False) for far in (True, False)]
    monkeypatch.setattr(hints, "ends_to_expand", lambda *_: ends)
    assert not proves("by_expansion", f"x > 0; {X}")
    assert not proves("by_expansion", "x^2 > 1/2; x in [-1, 1]")
    monkeypatch.setattr(hints, "singular_ends", lambda *_: [("x", Coordinate.rational(fmpq(2)))])
    assert not proves("by_opening", f"x > 0; {X}")
    monkeypatch.setattr(hints, "valleys", lambda *_: [("x", number(1)), ("x", parse("y/2", "y"))])
    assert not proves("from_a_valley", f"x^2 + y >= y^2/8 + 1e-9; {X}; {Y}")


@pytest.mark.parametrize(
    ("case", "x"),
    [
        ("x > 0; x in (0, 1]", "0"),
        ("x > 0; x in (0, 1]", "-1"),
        ("abs(x - 1/2) > 0; x in 0..1", "1/2"),
        (f"x > 0; {X}; x != 0", "0"),
        (f"x > 0; {X}; log(x) < 5", "0"),
    ],
)
def test_a_point_outside_the_statement_is_no_witness(case, x):
    new_cover(statement_of(case)).judge({"x": Coordinate.rational(parse(x, ()).number)})


def test_only_a_closed_end_of_an_unconstrained_variable_is_an_anchor():
    cover = new_cover(
        statement_of(f"x - y + z + w^2 > 0; {X}; {Y}; z in (0, 1]; w in [-1, 1]; x > 1/2")
    )
    (task,) = cover.left
    cover.drop_monotone(task)
    assert {name: end.text for name, end in task.anchors.items()} == {"y": "1"}


def test_cases_are_split_off_only_where_all_must_hold():
    assert len(new_cover(statement_of(f"abs(x) + max(x, y) <= min(x, y); {X}; {Y}")).left) == 8
    assert len(new_cover(statement_of(f"abs(x) + max(x, y) >= min(x, y); {X}; {Y}")).left) == 1


@pytest.mark.parametrize("kind", QUANTITIES)
@pytest.mark.parametrize(
    ("n", "low"), [(1, fmpq(1)), (2, fmpq(1, 2)), (4, fmpq(1, 8)), (4, fmpq(2))]
)
def test_a_quantity_over_an_interval_holds_its_values_and_is_narrow(kind, n, low):
    high, formula = low * fmpq(513, 512), parse(f"{kind}({n}, x)", "x", {kind: 2})
    whole = in_formulas.resolved(formula).on_box({"x": Interval(low, high)}).ball()
    assert whole.rad() < 0.5 * (1 + abs(whole.mid()))
    for eps in (low, high):
        assert whole.overlaps(to_digits(kind, n, eps, 20).to_arb())


@pytest.mark.parametrize(("n", "eps"), [(1, 1), (2, 3), (5, fmpq(1, 2)), (4, 0), (1, 0)])
def test_the_quantities_are_those_of_the_public_functions(n, eps):
    nodes = fr.points(n, eps=eps, digits=20)
    public = {
        "energy": nodes.energy,
        "lebesgue_polynomial": fr.lebesgue_constant(nodes, kind="polynomial").maximum,
    }
    if eps != 0:
        public["power_max"] = fr.power_maximum(nodes).maximum
        public["lebesgue"] = fr.lebesgue_constant(nodes).maximum
    assert {kind: to_digits(kind, n, fmpq(eps), 20).mid for kind in public} == {
        kind: ball.mid for kind, ball in public.items()
    }


def test_a_quantity_takes_an_irrational_eps():
    assert fr.prove("power_max(2, 1.41) < power_max(2, sqrt(2)) < power_max(2, 1.42)")


def test_two_points_have_the_lebesgue_constant_one_only_at_the_ends():
    """Past ε = 1/2 they are ±1/(2ε), and the constant is 2ε."""
    assert fr.prove("lebesgue_polynomial(2, 1/2) <= 1")
    assert fr.prove("1.499 < lebesgue_polynomial(2, 3/4) < 1.501")
