"""Random statements against mpmath."""

import re
from contextlib import suppress
from itertools import product

import mpmath
import pytest
from flint import arb, fmpq
from support.proving import new_rules
from support.random_formulas import (
    DIGITS,
    Outside,
    Unreliable,
    oracle,
    parse_or_x,
    random_text,
    to_mpf,
    with_bessel_functions,
)
from support.soak import cases

from fekete_ref.certified.arithmetic.precision import precision, series_length
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.partial import Undefined
from fekete_ref.certified.prover.algebra.forms import NoForm
from fekete_ref.certified.prover.algebra.identities import derivative, form_of
from fekete_ref.certified.prover.defined import is_defined
from fekete_ref.certified.prover.statement import read_statement
from fekete_ref.certified.suprema.taylor import NotSmooth, constant, variable
from fekete_ref.errors import InputError
from fekete_ref.heuristics.prover import subdivision as search
from fekete_ref.verification.prover import prove

ENDS = ["-2", "-1", "-1/3", "0", "1/4", "1/2", "1", "pi/2", "2", "e"]
NOISE = 1e-50
MOST_SAMPLES = 100
DECIDED = {"proved": 0.125, "refuted": 0.125}


def value_of(text):
    return oracle(parse(text, ()), {})


def random_ranges(rng, names):
    """The ends of each variable, and a place between them."""
    ends, place = {}, {}
    for name in names:
        first = rng.randrange(len(ENDS) - 1)
        last = min(first + rng.randint(1, 3), len(ENDS) - 1)
        ends[name.lower()] = ENDS[first], ENDS[last]
        place[name.lower()] = ENDS[rng.randint(first, last)]
    return ends, place


def bessel_statement(rng):
    return random_statement(rng, with_bessel_functions)


def statement_in_three_variables(rng):
    """Most of these touch at a point, or along the diagonal."""
    ends, place = random_ranges(rng, "XYZ")
    if rng.random() < 0.5:
        ends, place = dict.fromkeys(ends, ends["x"]), dict.fromkeys(place, place["x"])
    k = rng.choice(["0", "1/2", "1", "2", "3", "-1"])
    one, three = random_text(rng, ["X"], 1), random_text(rng, ["X", "Y", "Z"], 2)

    def f(*arguments, template=one):
        return re.sub("[XYZ]", lambda name: f"({arguments['XYZ'.index(name[0])]})", template)

    def g(*arguments):
        return f(*arguments, template=three)

    squares = " + ".join(f"({name} - {at})^2" for name, at in place.items())
    x, y, z = map(f, "xyz")
    left, right = rng.choice(
        [
            (g(*"xyz"), f"{g(*place.values())} + {k}*({squares})"),
            (g(*"xyz"), f"{g(*'yzx')} + {k}*abs(x - z)"),
            (f"{x} + {y} + {z}", f"3*{f('(x + y + z)/3')} + {k}*(x - y)^2"),
            (f"({x})^2 + ({y})^2 + ({z})^2", f"{k}*({x}*{y} + {y}*{z} + {z}*{x})"),
            (f"({x} + {y} + {z})^3", f"27*{k}*{x}*{y}*{z}"),
            (f"({x} - {y})*(x - y)*{g(*'xyz')}", f"{k}*min(z - {place['z']}, 0)"),
        ]
    )
    return compared(rng, left, right), ends, place


def compared(rng, left, right):
    margin = rng.choice(["0", "0", "0", "1e-30", "-1e-30", "1e-3", "-1e-3"])
    return f"{left} {rng.choice(['<=', '>=', '<=', '>=', '<', '>'])} {right} + {margin}"


def random_statement(rng, formula=random_text):
    """Most of these touch somewhere, or nearly. Returns the text, the ranges and that place."""
    names = rng.choice([["X"], ["X"], ["X", "Y"]])
    ends, place = random_ranges(rng, names)
    template, g = formula(rng, names, rng.randint(1, 2)), random_text(rng, [*ends], 2)

    def f(x="x", y="y"):
        return template.replace("X", f"({x})").replace("Y", f"({y})")

    p, q, k = place["x"], place.get("y", "0"), rng.choice(["0", "1/2", "1", "2", "-1", "-2", "5"])
    other = "y" if len(names) == 2 else p
    left, right = rng.choice(
        [
            (f(), g),
            (f(), f"{f(p, q)} + {k}*(x - {p})^{rng.randint(1, 4)}"),
            (f(), f"{f(p)} + {k}*abs(x - {p})"),
            (f"{f()} + {f(f'2*{p} - x', f'2*{q} - y')}", f"2*{f(p, q)} + {k}*(x - {p})^2"),
            (f"{f()} + {f(other)}", f"2*{f(f'(x + {other})/2')} + {k}*(x - {other})^2"),
            (f"({f()})^2 + ({g})^2", f"{k}*{f()}*{g}"),
            (f"({f()} - {f(p, q)})*{g}", "0"),
            (f"sqrt(({f()})^2 + {k}*x^2)", f"{f()} + {k}*x"),
        ]
    )
    return compared(rng, left, right), ends, place


def samples(rng, ends, place):
    axes = []
    for name, texts in ends.items():
        (low, high), near = map(value_of, texts), value_of(place[name])
        steps = [sign * mpmath.mpf(10) ** -k for sign in (1, -1) for k in (2, 8)]
        spread = [low + (high - low) * rng.random() for _ in range(12 // len(ends) ** 2)]
        axes.append([low, high, near, *spread, *(near + t for t in steps if low < near + t < high)])
    points = list(product(*axes))
    if len(points) > MOST_SAMPLES:  # The corners and the place stay.
        points = [*product(*(axis[:3] for axis in axes)), *rng.sample(points, MOST_SAMPLES // 2)]
    return [dict(zip(ends, values, strict=True)) for values in points]


def assert_no_sample_refutes(statement, points, case):
    """Returns the number of samples that the oracle could judge."""
    judged = 0
    for point in points:
        try:
            assert oracle(statement.claims[0].gap, point) > -NOISE, (case, point)
        except Unreliable:
            continue
        except Outside:
            raise AssertionError(f"{case} is undefined at {point}") from None
        judged += 1
    return judged


@pytest.fixture
def few_boxes(monkeypatch):
    monkeypatch.setattr(search, "BOXES", 12)


@cases(150, 3000, DECIDED)
def test_no_sample_refutes_a_proof_and_each_witness_refutes(rng, few_boxes):
    return verdict_on(rng, *random_statement(rng))


@cases(12, 1000, DECIDED)
def test_statements_with_bessel_functions(rng, few_boxes):
    return verdict_on(rng, *bessel_statement(rng))


@cases(16, 700, DECIDED)
def test_statements_in_three_variables(rng, few_boxes):
    return verdict_on(rng, *statement_in_three_variables(rng))


@mpmath.workdps(DIGITS)
def verdict_on(rng, text, ends, place):
    ranges = [f"{name} in [{low}, {high}]" for name, (low, high) in ends.items()]
    try:
        statement = read_statement(text, ranges)
        strict = statement.claims[0].relation == ">"
        # The search tries points first, which would hide most faults of the rules.
        with precision(256):
            rules, gap, box = new_rules(), statement.claims[0].gap, statement.box
            by_rules = is_defined(gap, box, rules) and rules.holds(gap, box, strict)
        judged = 0
        if by_rules:
            judged = assert_no_sample_refutes(statement, samples(rng, ends, place), (text, ranges))
        proof = prove(text, *ranges, seconds=1)
    except InputError:
        return "undefined"
    if proof.verdict == "proved" and not by_rules:
        judged = assert_no_sample_refutes(statement, samples(rng, ends, place), proof)
    if proof.verdict == "refuted":
        assert not by_rules, proof
        witness = {name: value_of(x) for name, x in proof.witness.items()}
        assert all(value_of(a) <= witness[x] <= value_of(b) for x, (a, b) in ends.items())
        with suppress(Unreliable):
            assert oracle(statement.claims[0].gap, witness) < (NOISE if strict else 0), proof
            judged = 1
    return proof.verdict if judged or proof.verdict == "undecided" else "not compared"


@cases(700, 20_000, {"checked": 0.43})
@mpmath.workdps(DIGITS)
def test_forms_and_their_derivatives_have_the_right_values(rng):
    step = mpmath.mpf(10) ** -35
    text = with_bessel_functions if rng.random() < 0.05 else random_text
    formula = parse_or_x(text(rng, ["x", "y", "x", "(pi/6)"], 3), ("x", "y"))
    x, y = (to_mpf(fmpq(rng.randint(-200, 400), 97)) + mpmath.sqrt(k) / 99 for k in (2, 3))
    try:
        value, after = (oracle(formula, {"x": x + t, "y": y}) for t in (0, step))
    except (Outside, Unreliable):
        return "not compared"
    try:
        with precision(128):
            form = form_of(formula)
            assert abs(oracle(form.formula, {"x": x, "y": y}) - value) < NOISE, formula
            slope = oracle(derivative(form, "x").formula, {"x": x, "y": y})
    except (NoForm, Unreliable):
        return "not compared"
    except (Outside, Undefined):
        # A kink on all of the line, as in sqrt(abs(x) - x), has no series and no derivative.
        with suppress(NotSmooth), precision(128), series_length(2):
            formula.on_series({"x": variable(arb(str(x))), "y": constant(arb(str(y)))})
            raise AssertionError(f"it has a series but no derivative: {formula}") from None
        return "not compared"
    assert abs((after - value) / step - slope) < 1e-15 * (1 + abs(slope)), formula
    return "checked"
