"""Random statements about integers. Their values come from Python, and not from our parser."""

import re
from contextlib import suppress
from fractions import Fraction
from operator import add, mul, sub, truediv

import mpmath as mp
from support.oracle import number
from support.soak import cases

from fekete_ref.errors import InputError
from fekete_ref.heuristics.prover import effort, subdivision
from fekete_ref.verification.prover import prove

NOISE = 1e-60
MOST_TERMS = 400
FAR = [10**k for k in (2, 3, 6, 9, 30)]
RANGES = [(0, "inf"), (1, "inf"), (1, "inf"), (3, "inf"), ("-inf", "inf"), ("-inf", -1)]
RANGES += [(1, 6), (0, 12), (-4, 4), (1, 10**9), (10**6, 10**6 + 3)]
SIDES = {"[0, 1]": [0, "1e-9", "1/3", 1], "(0, inf)": ["1e-9", "1/2", 1, 7, 1000]}
SIDES["(-1, 1]"] = ["-0.999999", "-1/2", 0, "1/3", 1]
HYPOTHESES = {
    "n != 2": lambda n, x: n != 2,
    "n^2 > 9": lambda n, x: n * n > 9,
    "2*n < 15": lambda n, x: 2 * n < 15,
}


class TooFar(Exception):
    """The value would take too long."""


def short(n):
    if abs(n) > MOST_TERMS:
        raise TooFar
    return int(n)


def series(low, high, term):
    return mp.fsum(term(mp.mpf(k)) for k in range(low, short(high) + 1))


def degree(n):
    if n < 0:
        raise ValueError
    return short(n)


def falling(x, k):
    return mp.fprod((x - j) / (j + 1) for j in range(short(k))) if k >= 0 else 0


SEQUENCES = {
    "n": lambda n, x: n,
    "n^2": lambda n, x: n * n,
    "1/n": lambda n, x: 1 / n,
    "1/(2*n - 7)": lambda n, x: 1 / (2 * n - 7),
    "(n - 5/2)^2": lambda n, x: (n - 2.5) ** 2,
    "n*(n - 1)": lambda n, x: n * (n - 1),
    "2^n": lambda n, x: 2**n,
    "(-1)^n": lambda n, x: 1 - 2 * (n % 2),
    "(-1/2)^n": lambda n, x: (1 - 2 * (n % 2)) / 2**n,
    "sqrt(n)": lambda n, x: mp.sqrt(n),
    "log(n)": lambda n, x: mp.log(n),
    "sin(n)": lambda n, x: mp.sin(n),
    "cos(pi*n/2)": lambda n, x: mp.cospi(n / 2),
    "(1 + 1/n)^n": lambda n, x: (1 + 1 / n) ** n,
    "n^n*exp(-n)": lambda n, x: n**n * mp.exp(-n),
    "factorial(n)": lambda n, x: mp.factorial(n),
    "lgamma(n)": lambda n, x: mp.loggamma(n),
    "digamma(n)": lambda n, x: mp.digamma(n),
    "min(n, 7/2)": lambda n, x: min(n, 3.5),
    "max(n, 1000 - n)": lambda n, x: max(n, 1000 - n),
    "binomial(n, 3)": lambda n, x: falling(n, 3),
    "binomial(5, n)": lambda n, x: falling(mp.mpf(5), n),
    "binomial(2*n, n)/4^n": lambda n, x: falling(2 * n, n) / 4**n,
    "sum(k, 1, n, 1/k)": lambda n, x: series(1, n, lambda k: 1 / k),
    "sum(k, 0, n, (-1)^k*k)": lambda n, x: series(0, n, lambda k: (-1) ** k * k),
}
WITH_A_REAL = {
    "n*x": lambda n, x: n * x,
    "x^n": lambda n, x: x**n,
    "(1 + x)^n": lambda n, x: (1 + x) ** n,
    "exp(-n*x)": lambda n, x: mp.exp(-n * x),
    "binomial(x, n)": lambda n, x: falling(x, n),
    "legendre(n, x)": lambda n, x: mp.legendre(degree(n), x),
    "hermite(n, x)": lambda n, x: mp.hermite(degree(n), x),
    "sum(k, 0, n, x^k/factorial(k))": lambda n, x: series(0, n, lambda k: x**k / mp.factorial(k)),
}
# Most of these make a statement false only far out, or only by a hair.
MARGINS = {
    "0": lambda n, x: 0,
    "1": lambda n, x: 1,
    "1e-30": lambda n, x: number("1e-30"),
    "(1 - n/10^5)": lambda n, x: 1 - n / 10**5,
    "(1/(n^2 + 1) - 1e-20)": lambda n, x: 1 / (n * n + 1) - number("1e-20"),
}
OPERATIONS = {"+": add, "-": sub, "*": mul, "/": truediv}


def value_of(function, n, x):
    """None where it is undefined."""
    with suppress(ValueError, ZeroDivisionError):
        value = function(mp.mpf(n), number(x))
        if mp.isfinite(value) and not isinstance(value, mp.mpc):
            return mp.mpf(value)
    return None


def joined(sign, first, second):
    def function(n, x):
        values = [value_of(part[1], n, x) for part in (first, second)]
        return mp.nan if None in values else OPERATIONS[sign](*values)

    return f"(({first[0]}) {sign} ({second[0]}))", function


def random_sides(rng, terms, start):
    """Two sides, the first of which tends to be the larger, and often touches the second."""
    f, g, h = (rng.choice(terms) for _ in range(3))
    left = rng.choice([f, joined(rng.choice("+-*/"), f, g)])
    kind = rng.randrange(4)
    if kind == 0:
        right = re.sub(r"\bn\b", f"({start})", left[0]), lambda n, x: left[1](mp.mpf(start), x)
    elif kind == 1:
        right = re.sub(r"\bn\b", "(n + 1)", left[0]), lambda n, x: left[1](n + 1, x)
    else:
        right = h
    larger, smaller = rng.sample([left, right], 2)
    return joined("+", larger, rng.choice([*MARGINS.items(), ("0", MARGINS["0"])])), smaller


@cases(40, 1500, {"proved": 0.05, "refuted": 0.1})
@mp.workdps(150)
def test_no_integer_refutes_a_proof_and_each_witness_refutes(rng, monkeypatch):
    monkeypatch.setattr(subdivision, "BOXES", 15)
    monkeypatch.setattr(effort, "GOALS_PER_RULE", 20)
    (low, high), side = rng.choice(RANGES), rng.choice([None] * 5 + [*SIDES])
    start = next((end for end in (low, high) if isinstance(end, int)), 0)
    terms = [*SEQUENCES.items(), *[*WITH_A_REAL.items()] * (3 if side else 0)]
    larger, smaller = random_sides(rng, terms, start + rng.choice([0, 0, 2]))
    relation, given = rng.choice([">", ">="]), rng.sample([*HYPOTHESES], rng.choice([0, 0, 1]))
    ranges = [f"n in {low}..{high}", *[f"x in {side}"] * bool(side)]
    with monkeypatch.context() as patch:
        if rng.randrange(2):  # Points would refute most false statements before a rule saw them.
            patch.setattr(subdivision.Subdivision, "_try", lambda *_, **__: 0)
            patch.setattr(effort, "looks_false", lambda *_, **__: False)
        try:
            proof = prove(f"{larger[0]} {relation} {smaller[0]}", *ranges, given=given, seconds=0.2)
        except InputError:
            return "undefined"

    def is_admitted(n):
        return float(low) <= n <= float(high) and all(HYPOTHESES[text](n, 0) for text in given)

    def gap(n, x):
        """Relative to the sides."""
        sides = [value_of(function, n, x) for _, function in (larger, smaller)]
        assert None not in sides, (proof, n, x)
        return (sides[0] - sides[1]) / (abs(sides[0]) + abs(sides[1]) + 1)

    judged = 0
    if proof.verdict == "refuted":
        with suppress(TooFar):
            n, x = (Fraction(proof.witness.get(name, 0)) for name in "nx")
            assert n.denominator == 1 and is_admitted(n) and gap(int(n), x) < NOISE, proof
            judged += 1
    near = [start + k for k in range(-9, 10)]
    for n in filter(is_admitted, [*near, 40, *FAR, *(-n - 1 for n in FAR)] if proof else ()):
        for x in SIDES.get(side, [0]):
            with suppress(TooFar):
                assert gap(n, x) > -NOISE, (proof, n, x)
                judged += 1
    return proof.verdict if judged or proof.verdict == "undecided" else "not compared"
