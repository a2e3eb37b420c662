"""`prove`, as its users meet it."""

import json
import pickle

import pytest
from flint import ctx

from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.cli.main import run
from fekete_ref.errors import InputError
from fekete_ref.heuristics.prover import subdivision as search
from fekete_ref.verification.prover import prove

UNIT, WIDE = ("x in [0, 1]",), ("x in [-1, 1]",)
SQUARE, WIDE_SQUARE = (*UNIT, "y in [0, 1]"), (*WIDE, "y in [-1, 1]")
BOWL = "exp(x) - 2*x + exp(x + y) - 3*(x + y) >= 5 - 2*log(2) - 3*log(3)"

TOUCHING = [
    ("sin(x) <= x", UNIT),
    ("exp(x) >= 1 + x", WIDE),
    ("sin(x) >= x - x^3/6", UNIT),
    ("cos(x) <= 1 - x^2/2 + x^4/24", ["x in [-3, 2]"]),
    ("tan(x) >= x + x^3/3 + 2*x^5/15", UNIT),
    ("log(7*x/3) <= 7*x/3 - 1", ["x in [0.1, 5]"]),
    ("exp(x) >= e*x", ["x in [0, 3]"]),
    ("log(x) <= x/e", ["x in [1, 5]"]),
    ("sin(x) >= 2*x/pi", ["x in [0, pi/2]"]),
    ("sin(x) <= 4*x*(pi - x)/pi^2", ["x in [0, pi]"]),
    ("erf(x) <= 2*x/sqrt(pi)", UNIT),
    ("x^x >= x", ["x in [0.1, 2]"]),
    ("gamma(x) <= 1", ["x in [1, 2]"]),
    ("sin(x) <= sqrt(x)", UNIT),
    ("sqrt(x - x^2) <= 1/2", UNIT),
    ("abs(sin(x)) <= abs(x)", WIDE),
    ("gamma(x + 2) <= gamma(2 + x)", UNIT),
    ("sin(x)^2 + cos(x)^2 <= 1", WIDE),
    ("x^2 + y^2 >= 2*x*y", WIDE_SQUARE),
    ("x^3 + y^3 + z^3 >= 3*x*y*z", [*SQUARE, "z in [0, 1]"]),
    ("sqrt(x*y) <= (x + y)/2", SQUARE),
    ("abs(x + y) <= abs(x) + abs(y)", WIDE_SQUARE),
    ("exp(x + 2*y) >= 1 + x + 2*y", WIDE_SQUARE),
    ("exp(x) + exp(y) + x*y/2 >= 2 + x + y", SQUARE),
    ("exp(x) + exp(y) + x*y/4 >= 2 + x + y", WIDE_SQUARE),
    ("cos(x)*cos(y) >= 1 - (x^2 + y^2)/2", WIDE_SQUARE),
    ("(1 + x)^n >= 1 + n*x", [*WIDE, "n in 1..8"]),
    ("factorial(n) <= e*sqrt(n)*(n/e)^n", ["n in 1..40"]),
    ("n^2 >= n", ["n in 1..10^12"]),
    ("sqrt(2)*sqrt(3) <= sqrt(6)", []),
    ("lebesgue(n, 1) <= n", ["n in 1..6"]),
]


@pytest.mark.parametrize(("statement", "ranges"), TOUCHING, ids=[text for text, _ in TOUCHING])
def test_touching_sides_are_proved_and_nothing_stronger_is(statement, ranges):
    assert prove(statement, *ranges).verdict == "proved"
    strict = prove(statement.replace("=", ""), *ranges)
    assert (strict.verdict, strict.reason) == ("refuted", "the two sides are equal")
    tightened = statement + (" - 1e-30" if "<=" in statement else " + 1e-30")
    assert prove(tightened, *ranges).verdict == "refuted"


@pytest.mark.parametrize(
    ("statement", "ranges", "margin"),
    [
        ("exp(x) - 2*x >= 2 - 2*log(2)", UNIT, "1e-30"),
        ("exp(x) - 2*x >= 2 - 2*log(2)", UNIT, "1e-300"),
        (BOWL, SQUARE, "1e-30"),
        ("sin(2*x) >= 2*sin(x)*cos(x)", ["x in [0, 10]"], "1e-30"),
        ("sin(x + y) >= sin(x)*cos(y) + cos(x)*sin(y)", SQUARE, "1e-30"),
        ("x^4 + 4 >= 4*x^2", ["x in [0, 2]"], "1e-30"),
    ],
)
def test_a_tiny_margin_decides(statement, ranges, margin):
    assert prove(f"{statement} - {margin}", *ranges).verdict == "proved"
    assert prove(f"{statement} + {margin}", *ranges).verdict == "refuted"


@pytest.mark.parametrize(
    "statement",
    [
        "exp(-1e40*(x - sqrt(1/2))^2) <= 1/2",
        "abs(x - pi/4) >= 1e-20",
        "x^2 >= 1e-20*x",
        "sin(x) <= x - 1e-20*x^2",
    ],
)
def test_a_narrow_violation_is_found(statement):
    proof = prove(statement, *UNIT)
    assert proof.verdict == "refuted"
    assert prove(statement, "x in [{x}, {x}]".format(**proof.witness)).verdict == "refuted"


def test_an_irrational_end_is_neither_passed_nor_cut_short():
    assert prove("x <= pi", "x in [0, pi]")
    assert prove("x < pi", "x in [0, pi]").witness == {"x": "pi"}
    assert prove("sqrt(sin(x)) >= 0", "x in [0, pi]")


def test_integers_are_not_reals():
    assert prove("2^n >= n^2", "n in 1..40").witness == {"n": "3"}
    assert prove("(n - 100)*(n - 101) >= 0", "n in 1..1000")
    assert prove("(-1)^n*n <= n", "n in 1..200")
    for n in range(1, 8):
        assert prove(f"abs(n - {n}) > 0", "n in 1..7").witness == {"n": str(n)}


def test_own_quantities_have_their_digits():
    assert prove("abs(power_max(10, 1) - 2.67091284945501921199643042917e-5) < 1e-34")
    assert not prove("abs(power_max(10, 1) - 2.67091284945501921199643042919e-5) < 1e-34")
    assert prove("power_max(n + 1, k/2) < power_max(n, k/2)", "n in 1..3", "k in 1..2")
    assert prove("x*power_max(3, eps) <= x", *UNIT, "eps in [1/2, 1/2]")
    assert prove("abs(energy(2, 1/2) - 1/2 + log(2)) < 1e-30")
    assert prove("lebesgue_polynomial(2, k/10) <= 1", "k in 0..9").witness == {"k": "6"}


@pytest.mark.parametrize(
    ("statement", "ranges", "where"),
    [
        ("x/x >= 0", WIDE, "at x = 0: division by zero"),
        ("0*log(x) <= 1", UNIT, "at x = 0: the logarithm"),
        ("sqrt(x)^2 >= x", WIDE, "at x = -1: the square root"),
        ("tan(x)^2 >= 0", ["x in [0, 2]"], "at x = pi/2"),
        ("1/(x^2 - 2)^2 >= 0", ["x in [0, 2]"], "at a pole between"),
        ("1/(x - y - 0.1234)^2 > 0", SQUARE, "at a pole between"),
        ("0*sqrt((x - pi/4)^2 - 1e-40) <= 1", UNIT, "the square root"),
        ("gamma(n)^2 > 0", ["n in -1..5"], "at n = -1"),
        ("1/sin(pi) >= 1/sin(pi)", [], "division by zero"),
        ("power_max(2, 1 + 0*log(-pi)) < 1", [], "logarithm"),
        ("lebesgue(1, 1 + 0*sqrt(n - pi)) <= 1", ["n in 1..5"], "square root"),
    ],
)
def test_an_undefined_statement_is_refused(statement, ranges, where):
    with pytest.raises(InputError, match=f"undefined.*{where}"):
        prove(statement, *ranges)


def test_a_pole_that_cannot_be_shown_leaves_the_statement_undecided(monkeypatch):
    monkeypatch.setattr(search, "HALVINGS", 40)
    proof = prove("0/(x^4 - 4*x^2 + 4) <= 1", "x in [1, 2]")
    assert (proof.verdict, proof.witness) == ("undecided", None)
    assert "defined" in proof.reason


def test_undecided_comes_with_the_region_left(monkeypatch):
    monkeypatch.setattr(search, "HALVINGS", 48)
    proof = prove("exp(x) - 2*x >= 2 - 2*log(2)", *UNIT)
    assert (proof.verdict, bool(proof)) == ("undecided", False)
    assert proof.region == (("x in [0.693147180559, 0.69314718056]",),)


def test_a_spent_budget_proves_nothing(monkeypatch):
    proof = prove("sin(x) <= x", *UNIT, seconds="1e-12")
    assert (proof.verdict, proof.region) == ("undecided", (UNIT,))
    monkeypatch.setattr(search, "BOXES", 1)
    assert prove("2^n > n", "n in 1..40").region == (("n in 1..40",),)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["x", *UNIT], "two expressions"),
        (["0 < x = 1", *UNIT], "two expressions"),
        (["x != 1", *UNIT], "two expressions"),
        (["x => 0", *UNIT], "two expressions"),
        (["x <= y", *UNIT], "unknown name 'y'"),
        (["9^9^9 > 0"], "too large"),
        (["(" * 500 + "1" + ")" * 500 + " > 0"], "nested"),
        (["open('f') > 0"], "unknown function"),
        ([1], "must be a string"),
        (["x > 0", ["x in [0, 1]"]], "a range must be"),
        (["x > 0", "x in [0, inf]"], "must be open"),
        (["x > 0", "x in (1, 1]"], "empty"),
        (["x > 0", "x in (inf, inf)"], "empty"),
        (["x > 0", "x in (0, 1"], "a range must be"),
        (["n > 0", "n in inf..3"], "empty"),
        (["legendre(x, 1) > 0", *UNIT], "real interval"),
        (["legendre(n, 1) > 0", "n in -1..1"], "negative"),
        (["sum(x, 1, 2, x) > 0", *UNIT], "name of its own"),
        (["x > 0", "x in [1, 0]"], "empty"),
        (["x > 0", "x in [0, 1/0]"], "undefined"),
        (["x > 0", "x in [exp(-1e10), 1]"], "exponent"),
        (["x > 0", "x in [pi, 4*atan(1)]"], "told apart"),
        (["x > 0", *UNIT, *UNIT], "more than one"),
        (["e > 0", "e in [0, 1]"], "name of a variable"),
        (["n > 0", "n in 0.5..3"], "must be integers"),
        (["power_max(x, 1) < 1", *UNIT], "real interval"),
        (["power_max(3, x) < 1", *UNIT], "undefined at x = 0"),
        (["power_max(pi, 1) < 1"], "whole number"),
        (["power_max(0, 1) < 1"], "at least 1"),
        (["power_max(10^6, 1) < 1"], "limit"),
        (["power_max(3, -1) < 1"], "between 0 and"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        prove(*arguments)


def test_the_deepest_formula_is_handled():
    assert prove("sin(" * 99 + "x" + ")" * 99 + " < x", *UNIT).witness == {"x": "0"}


def test_a_proof_pickles_and_ignores_the_precision_of_its_caller():
    with precision(10):
        proof = prove("pi < 3.14159265358979323846")
        assert ctx.prec == 10
    assert pickle.loads(pickle.dumps(proof)) == proof
    assert proof.reason == "the left side is larger by 2.64338e-21"


@pytest.mark.parametrize(
    ("arguments", "status", "start"),
    [
        (["-cosh(x) <= -1"], 0, "proved: -cosh(x) <= -1 for x in [0, 1]\n"),
        (["x < 1"], 1, "refuted: x < 1 for x in [0, 1]\nwitness: x = 1\n"),
        (["x < 1", "--format", "csv"], 1, "key,value\nstatement,x < 1\n"),
        (["x <= 1", "--seconds", "1e-12"], 3, "undecided"),
        (["x <= 1", "--seconds", "0"], 2, ""),
        (["log(x) < 1"], 2, ""),
        (["-h"], 0, "Usage"),
    ],
)
def test_the_command(arguments, status, start, capsys):
    assert run(["prove", *arguments, "--for", *UNIT]) == status
    output = capsys.readouterr()
    assert output.out.startswith(start)
    assert output.err.count("\n") == (status == 2)


def test_the_command_writes_json(capsys):
    assert run(["prove", "x*n < 2", "--for", *UNIT, "--for", "n in 1..2", "--format", "json"]) == 1
    answer = json.loads(capsys.readouterr().out)
    assert (answer["verdict"], answer["witness"]) == ("refuted", {"x": "1", "n": "2"})
    assert answer["problem"] == {"statement": "x*n < 2", "for": ["x in [0, 1]", "n in 1..2"]}
