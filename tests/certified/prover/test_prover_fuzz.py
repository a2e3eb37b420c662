"""Expansions, open ranges and hypotheses against mpmath."""

from contextlib import suppress

import mpmath
import pytest
from flint import arb, fmpq
from support.proving import new_rules
from support.random_formulas import (
    Outside,
    Unreliable,
    oracle,
    parse_or_x,
    random_text,
    to_mpf,
    with_bessel_functions,
)
from support.soak import cases

from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.prover.algebra.forms import ONE
from fekete_ref.certified.prover.analysis.expansions import Expander
from fekete_ref.certified.prover.analysis.gauges import UNIT, Gauge, as_fmpq
from fekete_ref.certified.prover.goal import INAPPLICABLE, Goal
from fekete_ref.certified.prover.rules.ends import expansion
from fekete_ref.certified.prover.statement import read_statement
from fekete_ref.errors import InputError
from fekete_ref.heuristics.prover import effort, subdivision
from fekete_ref.progress import OutOfTime, time_limit
from fekete_ref.verification.prover import prove

DIGITS, BITS = 120, 500
NOISE = 1e-50


def scale_at(m, t):
    growth = sum((arb(c.formula.at({})) * scale_at(n, t) for n, c in m.growth), arb(0))
    powers = arb(t) ** as_fmpq(m.a) * ((-arb(t).log()) ** as_fmpq(m.b) if m.b else 1)
    return powers * growth.exp()


def expansion_holds(formula, x, reach, length):
    """Whether any value could be compared. The expansion must hold each of them."""
    near = Expander(Goal(formula, {}, False, new_rules()), reach)
    near.length = length
    try:
        with time_limit(1):
            terms = expansion(near, formula, {"x": near.collected(x.items())})
    except (*INAPPLICABLE, OutOfTime):
        return False
    compared = False
    for t in (reach, reach / 3, reach / 11):
        at = sum(c.rational() * t ** int(m.a) for m, c in x.items())
        with suppress(Outside, Unreliable):
            value = arb(oracle(formula, {"x": to_mpf(at)}))
            found = sum((near.values(c).ball() * scale_at(m, t) for m, c in terms.items()), arb(0))
            assert found.overlaps(value + arb(0, 1e-90)), (formula, x, t, length)
            with suppress(*INAPPLICABLE):
                for m in terms:
                    span, size = near.span(m), scale_at(m, t)
                    assert not (size < span.low or size > span.high), (m, t)
            compared = True
    return compared


@pytest.mark.parametrize(
    "name", ["erfc", "erfi", "e1", "lgamma", "digamma", "atan", "asinh", "erf"]
)
@mpmath.workdps(DIGITS)
def test_each_series_at_an_end_has_its_remainder(name):
    with precision(BITS):
        for length in (2, 6, 8):
            assert expansion_holds(parse(f"{name}(x)", "x"), {Gauge(-1): ONE}, fmpq(1, 5), length)
            assert expansion_holds(parse(f"{name}(x)", "x"), {Gauge(1): ONE}, fmpq(1, 4), length)


@cases(100, 4000, {"checked": 0.3})
@mpmath.workdps(DIGITS)
def test_an_expansion_holds_the_values(rng):
    with precision(BITS):
        text = with_bessel_functions if rng.random() < 0.15 else random_text
        formula = parse_or_x(text(rng, ["x"], rng.randint(1, 3)))
        step = ONE.scaled(rng.choice([1, 1, -1]))
        start = ONE.scaled(rng.choice([0, 0, 1, -1]))
        x = rng.choice([{Gauge(-1): step}, {UNIT: start, Gauge(1): step}])
        reach = fmpq(1, rng.choice([1, 3, 4, 16]))
        compared = expansion_holds(formula, x, reach, rng.choice([2, 4, 6]))
    return "checked" if compared else "not compared"


RANGES = [
    "(0, inf)",
    "[1, inf)",
    "(-inf, inf)",
    "(0, 1]",
    "(-1, 1)",
    "(1, 2)",
    "(-inf, -1]",
    "[0, 1]",
]
HYPOTHESES = ["x != 0", "x != 1", "x < y", "x >= 2*y", "x + y = 1", "x != y", "x^2 + y^2 <= 1"]
HYPOTHESES += ["x + y + z = 1", "y < z", "z != x*y"]
SAMPLES = [fmpq(k, 4) for k in range(-9, 10)] + [fmpq(k) for k in (-40, -7, 5, 11, 40)]
SAMPLES += [a + fmpq(s, 10**k) for a in (-1, 0, 1, 2) for s in (1, -1) for k in (2, 9)]


def random_case(rng):
    """Many of these are false only far out, or only just inside an open end."""
    names = rng.choice([["x"], ["x"], ["x"], ["x", "y"], ["x", "y"], ["x", "y", "z"]])
    inners = [["x"], ["x*y", "x/y", "x - y", "x"], ["x*y*z", "x + y + z", "(x - y)/z"]]
    inner = rng.choice(inners[len(names) - 1])
    formula = with_bessel_functions if rng.random() < 0.15 else random_text
    f, g = (formula(rng, [f"({inner})", rng.choice(names)], rng.randint(1, 2)) for _ in "fg")
    spoiler = rng.choice(["0", "0", "0", "x/30", "1e-8/x", "1e-8/(1 - x)", "exp(x - 30)", "-1/10"])
    left = rng.choice([f, f"({f})^2 + 1/x^2", f"abs({f}) + {g}", f"exp({g}) - 1", f"({f})*({g})"])
    given = [text for text in rng.sample(HYPOTHESES, 3) if set(text) & set("xyz") <= set(names)]
    text = f"{left} {rng.choice(['>', '>='])} {rng.choice([g, g, '0'])} + {spoiler}"
    return text, [f"{x} in {rng.choice(RANGES)}" for x in names], given[: rng.randrange(3)]


def is_admitted(statement, point):
    tests = {">": lambda g: g > 0, ">=": lambda g: g >= 0, "=": lambda g: g == 0}
    return all(
        (side.low.below < x or (side.low.below == x and not side.open_low))
        and (x < side.high.above or (side.high.above == x and not side.open_high))
        for side, x in zip(statement.box.values(), point.values(), strict=True)
    ) and all(tests.get(c.relation, lambda g: g != 0)(c.gap.at(point)) for c in statement.given)


@cases(24, 400, {"proved": 0.05, "refuted": 0.05})
@mpmath.workdps(DIGITS)
def test_no_sample_refutes_a_proof_and_each_witness_refutes(rng, monkeypatch):
    monkeypatch.setattr(subdivision, "BOXES", 10)
    monkeypatch.setattr(effort, "GOALS_PER_RULE", 20)
    text, ranges, given = case = random_case(rng)
    with monkeypatch.context() as patch:
        if rng.randrange(2):  # Points would refute most false statements before a rule saw them.
            patch.setattr(subdivision.Subdivision, "_try", lambda *_, **__: 0)
            patch.setattr(effort, "looks_false", lambda *_, **__: False)
        try:
            proof = prove(text, *ranges, given=given, seconds="0.2")
        except InputError:
            return "undefined"
    statement = read_statement(*case)
    gap, strict = statement.claims[0].gap, statement.claims[0].relation == ">"
    judged = 0
    if proof.verdict == "refuted":
        values = {x: oracle(parse(at, ()), {}) for x, at in proof.witness.items()}
        exact = {x: parse(at, ()).number for x, at in proof.witness.items()}
        assert None in exact.values() or is_admitted(statement, exact), proof
        with suppress(Unreliable):
            assert oracle(gap, values) < NOISE, proof
            judged += 1
    for x in SAMPLES if proof else ():
        for y in (1 - x, x / 2, x, *rng.sample(SAMPLES, 3))[: 6 if len(ranges) > 1 else 1]:
            z = rng.choice([1 - x - y, x, rng.choice(SAMPLES)])
            point = dict(zip(statement.box, (x, y, z), strict=False))
            with suppress(Unreliable):
                if is_admitted(statement, point):
                    value = oracle(gap, {name: to_mpf(at) for name, at in point.items()})
                    assert value > -NOISE, (proof, point)
                    assert not (strict and gap.at(point) == 0), (proof, point)
                    judged += 1
    return proof.verdict if judged or proof.verdict == "undecided" else "not compared"
