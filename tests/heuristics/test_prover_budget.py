"""The prover keeps its budget. The clock here is a count of operations, so nothing is timed."""

import json
import math
import sys
import time

import pytest
from flint import arb, arb_series, fmpq
from support.proving import new_rules

from fekete_ref import progress
from fekete_ref.certified.arithmetic import precision as settings
from fekete_ref.certified.arithmetic.costly import in_time
from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.formulas import bessel, indexed, intervals
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.prover.algebra.forms import Atom, Form
from fekete_ref.certified.prover.goal import Goal
from fekete_ref.certified.prover.quantities import in_formulas
from fekete_ref.certified.prover.rules.algebraic import by_coefficients
from fekete_ref.certified.prover.statement import read_statement
from fekete_ref.certified.suprema import line as supremum
from fekete_ref.progress import OutOfTime, check_time, time_limit, work_limit
from fekete_ref.verification.prover import prove

STEPS_IN_A_SECOND = 200


class Clock:
    """Stands still, but for the calls that it is told to count."""

    def __init__(self, monkeypatch):
        self.steps, self.monkeypatch = 0, monkeypatch
        for name in ("monotonic", "thread_time"):
            monkeypatch.setattr(time, name, lambda: self.steps / STEPS_IN_A_SECOND)

    def count(self, owner, name):
        function = getattr(owner, name)

        def counted(*arguments, **keywords):
            self.steps += 1
            assert self.steps < 1.2 * STEPS_IN_A_SECOND, "the budget of a second is overrun"
            return function(*arguments, **keywords)

        self.monkeypatch.setattr(owner, name, counted)


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch)


@pytest.mark.parametrize(
    ("owner", "step", "arguments"),
    [
        (intervals, "_times", ["n^n >= factorial(n)", "n in 1e9999..1e10000"]),
        (intervals, "_times", ["sum(k, 1, 300, k*x) < 1e9", "x in [0, 1]"]),
        (bessel, "_summed", ["sum(k, 1, 300, besselj(k, x)) < 1000", "x in [1, 2]"]),
        (bessel, "k_range", ["sum(k, 1, 300, besselk(k, x)) > 0", "x in [1, 2]"]),
        (indexed, "comb", ["sum(k, 1, n, binomial(1000, k)) > 0", "n in 900..900"]),
    ],
    ids=["a power", "a sum", "besselj", "besselk", "writing out"],
)
def test_a_long_step_looks_at_the_clock(clock, owner, step, arguments):
    clock.count(owner, step)
    assert prove(*arguments, seconds=1).verdict == "undecided"


@pytest.mark.parametrize(
    "arguments",
    [
        ("sum(k, 1, 900, binomial(1000, k)) > x", "x in [0, 1]"),
        ("x > 0", "x in [1, sum(k, 1, 900, binomial(1000, k))]"),
    ],
)
def test_reading_counts_against_the_budget(clock, arguments):
    clock.count(indexed, "comb")
    proof = prove(*arguments, seconds=1)
    assert (proof.verdict, proof.region) == ("undecided", (arguments[1:],))
    assert proof.reason == "the budget ran out while the statement was read"


@pytest.mark.parametrize(
    "step",
    [
        lambda f: f.on_series({"x": arb_series([1, 1])}),
        lambda f: list(f.parts()),
        lambda f: f.with_numbers({"x": fmpq(1)}),
        lambda f: bessel._summed(fmpq(0), arb(1)),
    ],
    ids=["a series", "the parts", "a substitution", "the terms of a Bessel function"],
)
def test_no_walk_goes_on_past_the_deadline(step):
    formula = parse("-x", "x")
    with time_limit(-1), pytest.raises(OutOfTime):
        step(formula)


def test_one_of_our_own_quantities_is_interrupted(clock):
    clock.count(supremum._Search, "add_point")
    assert prove("lebesgue(30, 1.01) < 99", seconds=5 / STEPS_IN_A_SECOND).verdict == "undecided"
    assert clock.steps < 10


def test_waiting_for_another_thread_is_free(clock, monkeypatch):
    class HeldAtFirst:
        def __enter__(self):
            clock.steps = 100 * STEPS_IN_A_SECOND

        def __exit__(self, *_):
            pass

    monkeypatch.setattr(settings, "_CONTEXT_LOCK", HeldAtFirst())
    assert prove("sin(x) <= x", "x in [0, 1]", seconds=1).verdict == "proved"


def test_the_reason_for_a_refutation_has_no_budget_of_its_own(clock, monkeypatch):
    def slow(_):
        clock.steps += 1.5 * STEPS_IN_A_SECOND
        check_time()
        return True

    monkeypatch.setattr("fekete_ref.certified.prover.decision.vanishes", slow)
    assert prove("pi < 3", seconds=1).reason == "the left side is not the smaller"


def test_a_call_that_cannot_be_interrupted_gets_the_precision_that_there_is_time_for(clock):
    with precision(100_000):
        with in_time():
            assert current_bits() == 100_000
        with time_limit(1), in_time():
            assert current_bits() == 2**14
        with time_limit(1), in_time(values=64):
            assert current_bits() == 2**11


@pytest.mark.parametrize("text", ["gamma", "lgamma", "digamma", "erf", "erfi", "e1", "besselk"])
def test_a_special_function_is_enclosed_at_that_precision(clock, text):
    formula = parse(f"{text}({'1, ' * (text == 'besselk')}x)", "x")
    with precision(4000):
        sharp = formula.at({"x": fmpq(5, 4)})
        with time_limit(0.001):
            hurried = formula.at({"x": fmpq(5, 4)})
    assert hurried.contains(sharp)
    assert hurried.rel_accuracy_bits() < 1000


def test_processor_time_ends_an_attempt_and_leaves_the_deadline(clock):
    with time_limit(10):
        with work_limit(1), pytest.raises(OutOfTime):
            check_time()
            clock.steps += 2 * STEPS_IN_A_SECOND
            check_time()
        assert progress.seconds_left() == 8
    assert progress.seconds_left() == math.inf


def test_the_end_of_an_attempt_does_not_throw_a_quantity_away(clock, monkeypatch):
    def slow(*_):
        clock.steps += 2 * STEPS_IN_A_SECOND
        check_time()
        return "its value"

    monkeypatch.setattr(in_formulas, "to_digits", slow)
    with work_limit(1):
        assert in_formulas._ball.__wrapped__("slow", 1, fmpq(1), 20) == "its value"


def test_a_huge_exponent_has_a_form():
    """Python refuses to print an integer of over 4,300 digits."""
    x = Atom("[x]", "variable", (), parse("x", "x"))
    assert Form.of(x, 10**4400).text == f"1*[x]^1{'0' * 4400}"


@pytest.mark.skipif(not hasattr(sys, "set_int_max_str_digits"), reason="this Python has no limit")
def test_no_step_prints_a_huge_exponent(clock):
    """Python's limit is lowered, since a power takes a step for each bit of its exponent."""
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        proof = prove("sin(x^n) <= sin(x^n)", "x in [0, inf)", "n in 1e650..1e650")
    finally:
        sys.set_int_max_str_digits(before)
    assert proof.verdict == "proved"


def test_a_huge_witness_is_printed_and_read_back():
    huge = "1" + "0" * 4400 + "1"
    proof = prove(f"n < {huge}", f"n in {huge}..{huge}")
    witness = json.loads(json.dumps(proof.to_json()))["witness"]["n"]
    assert witness in str(proof)
    assert prove(f"{witness} <= {huge} <= {witness}").verdict == "proved"


def test_a_huge_region_is_short_enough_to_be_read_back():
    proof = prove("n > 0", "n in 1e9999..1e10000", seconds="1e-12")
    assert proof.region == (("n in 1e9999..1e10000",),)


def test_coefficients_of_an_enormous_length_are_not_computed():
    ranges = ["x in [1e-999, 1]", "y in [1e-999, 1]"]
    with precision(128):
        short, long = (read_statement(f"x^{k}*y^{k} + x*y > 0", ranges) for k in (2, 20))
        assert by_coefficients(Goal(short.claims[0].gap, short.box, True, new_rules()))
        assert not by_coefficients(Goal(long.claims[0].gap, long.box, True, new_rules()))
