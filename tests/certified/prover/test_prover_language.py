"""Open ends, infinity, hypotheses, chains and the special functions, as users state them."""

import json

import pytest

from fekete_ref.cli.main import run
from fekete_ref.errors import InputError
from fekete_ref.heuristics.prover import subdivision
from fekete_ref.verification.prover import prove

POSITIVE, LINE, ALL_N = "x in (0, inf)", "x in (-inf, inf)", "n in 1..inf"
DISC = "x in [-1, 1]; y in [-1, 1]"
STIRLING = "sqrt(2*pi*n)*(n/e)^n"


def answer(case, **options):
    """A case is a statement, its ranges and its hypotheses, between semicolons."""
    statement, *rest = case.split("; ")
    ranges = [text for text in rest if " in " in text]
    return prove(statement, *ranges, given=[x for x in rest if x not in ranges], **options)


@pytest.mark.parametrize(
    "case",
    [
        "sin(x)/x <= 1; x in (0, 1]",
        "erf(x) <= 1; x in [0, 1000]",
        "-1 < tanh(x) < 1; x in [-1000, 1000]",
        "x^x <= 1; x in [0, 1]",
        f"x*log(x) >= -1/e; {POSITIVE}",
        "x <= tan(x); x in [0, pi/2)",
        "x/(1 + x) < log(1 + x) < x; x in (-1, inf); x != 0",
        f"sin(x)*cos(x) < 0.7 + 1/x; {POSITIVE}",
        f"{STIRLING} < factorial(n) < {STIRLING}*exp(1/(12*n)); {ALL_N}",
        f"binomial(2*n, n) <= 4^n/sqrt(pi*n); {ALL_N}",
        "erfc(x) <= exp(-x^2); x in [0, inf)",
        f"exp(x)*e1(x) < log(1 + 1/x); {POSITIVE}",
        f"sqrt(pi)/2*erfi(x) < (exp(x^2) - 1)/x; {POSITIVE}",
        f"digamma(x) < log(x) - 1/(2*x); {POSITIVE}",
        "x <= asin(x) <= pi*x/2; x in [0, 1]",
        "abs(legendre(n, x)) <= 1; n in 0..3; x in [-1, 1]",
        "sum(k, 1, n, 1/k^2) <= 2 - 1/n; n in 1..5",
        "besselk(0, x) < besselk(1, x); x in [1, 2]",
        "e1 + min >= min(e1, min); e1 in [0, 1]; min in [0, 1]",
        f"log(x) <= a*(x^(1/a) - 1); {POSITIVE}; a in (0, inf)",
        f"(1 + x/n)^n <= exp(x); {ALL_N}; {LINE}; x >= -n",
        "log(1 + x + y) <= log(1 + x) + log(1 + y); x in [0, inf); y in [0, inf)",
        f"sqrt(y - x) >= 0; {DISC}; x <= y",
        f"sqrt(1 - x^2 - y^2) <= 1; {DISC}; x^2 + y^2 <= 1",
        f"x*y <= 1/4; {DISC}; x + y = 1",
        "1/(x - pi/4)^2 > 0; x in [0, 2]; x != pi/4",
        "x > 1; x in [0, 2]; x^2 = 2",
        "abs(1 + x + x^2/2 + x^3/6 - exp(x)) <= 0.00027; x in [-1/4, 1/4]",
        "power_max(3, eps) <= 0.4; eps in [0.5, 1]",
        "lebesgue(3, eps) <= 2; eps in [0.8, 1]",
        "energy(3, eps) <= 1.3; eps in [0, 1]",
    ],
)
def test_proved(case):
    proof = answer(case, seconds=60)
    assert (proof.verdict, proof.reason) == ("proved", "")


@pytest.mark.parametrize(
    "case",
    [
        "log(x) <= x^(1/1000) + 1000; x in [1, inf)",
        f"log(n) <= n^(1/1000) + 1000; {ALL_N}",
        "x > 1e-3000; x in (0, 1]",
        "1/(x - 1) < 1e30; x in (1, 2]",
        f"x + y <= 1.4; {DISC}; x^2 + y^2 = 1",
        "x < 1.4; x in [0, 2]; x^2 = 2",
        "0 < x < 1; x in (0, 1]",
        "a^2 + b^2 + c^2 + d^2 - a/3 - b/7 >= -0.0328; "
        + "; ".join(f"{x} in [-1, 2]" for x in "abcd"),
        "power_max(3, eps) <= 0.1; eps in [0.5, 1]",
    ],
)
def test_a_witness_is_in_the_ranges_and_satisfies_the_hypotheses(case):
    proof = answer(case, seconds=60)
    assert proof.verdict == "refuted"
    point = [f"{name} in [{x}, {x}]" for name, x in proof.witness.items()]
    assert not prove(proof.statement, *point)
    for hypothesis in proof.given:
        assert prove(hypothesis.replace("=", "<="), *point)
        assert prove(hypothesis.replace("=", ">="), *point)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("sin(x)/x <= 1; x in [0, 1]", "undefined at x = 0"),
        ("1/(n - 5000)^2 > 0; n in 1..10^6", "undefined at n = 5000"),
        ("1/(x - 1) < 5; x in [0, 2]; x != 0", "undefined at x = 1"),
        ("x > 5; x in [0, 1]; x > 1", "no point"),
        ("x >= 0; x in [0, 1]; x > 2", "no point"),
        (f"x > 5; {DISC}; x < y; y < x", "no point"),
        ("n > 5; n in 1..3; n = 3/2", "no point"),
        ("x > 5; x in [-2, -1]; log(x) > 0", "no point"),
        ("x > 0; x in [0, 1]; x", "two expressions"),
    ],
)
def test_refused(case, message):
    with pytest.raises(InputError, match=message):
        answer(case)


def test_hypotheses_without_a_known_solution_are_mentioned(monkeypatch):
    monkeypatch.setattr(subdivision, "BOXES", 3)
    assert "may be none" in answer("x >= 0; x in [0, 1]; cos(x) = x").reason


def test_a_region_keeps_open_and_infinite_ends():
    ranges = ("x in (0, inf)", "n in -inf..3")
    assert prove("sin(x) <= x + n^2", *ranges, seconds="1e-12").region == (ranges,)


def test_a_statement_may_be_long():
    terms = " + ".join(f"x^{k % 7}/{k + 1000}" for k in range(1700))
    assert 18_000 < len(terms) < 20_000 and prove(f"{terms} > 0", "x in [0, 1]")


def test_the_command_repeats_hypotheses_and_writes_no_spreadsheet_formula(capsys):
    line = ["prove", "-x < 0", "--for", "x in (-1, 1)", "--given", "-x <= 0", "--given", "x != 0"]
    assert run([*line, "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)["problem"]["given"] == ["-x <= 0", "x != 0"]
    assert run([*line, "--format", "csv"]) == 0
    rows = capsys.readouterr().out.splitlines()
    assert {"statement,'-x < 0", "given,'-x <= 0", "given,x != 0"} <= set(rows)


@pytest.mark.parametrize("index", ["sqrt(2)^2", "log(4)/log(2)", "2*lebesgue(1, 1)"])
def test_an_index_that_may_be_whole_does_not_void_a_hypothesis(index):
    assert answer("n >= 0; n in -3..3; binomial(n, 2) >= 0").verdict == "refuted"
    with pytest.raises(InputError, match="may be whole"):
        answer(f"n >= 0; n in -3..3; binomial(n, {index}) >= 0")
