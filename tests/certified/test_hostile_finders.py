"""A hostile finder or estimate may cost the answer, but never changes a digit."""

import sys
from dataclasses import replace

import numpy as np
import pytest
from flint import arb, arb_mat, fmpq

import fekete_ref as fr
from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.linear import identity
from fekete_ref.certified.arithmetic.positive import PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.guesses import guessed_matrix
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.certified.nodes import local, local_certificate, optimal
from fekete_ref.certified.nodes.certificate import EnergyProblem, certify_exact
from fekete_ref.certified.nodes.determinants import Derivatives
from fekete_ref.certified.plans import Route
from fekete_ref.heuristics.estimates import cancellation, greedy, routes
from fekete_ref.heuristics.finders import fekete as finder
from fekete_ref.heuristics.finders import first_guess, linear_algebra, marching
from fekete_ref.heuristics.finders import local as local_finder
from fekete_ref.heuristics.finders import optimal as optimal_finder
from fekete_ref.heuristics.prover import hints, witnesses

ONE = fmpq(1)


def points():
    return [*fr.points(5, eps=1, interval=(-1, 2), digits=8)]


def marched_points():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(finder, "_FEWEST_MARCHED", 0)
        return [*fr.points(4, eps=1, digits=8)]


def local_points():
    return [
        *fr.points(3, kernel=fr.Kernel("1/(1 - x*y)", "x^k"), interval=("-1/2", "1/3"), digits=8)
    ]


def two_local_points():
    return [*fr.points(2, kernel=fr.Kernel("1/(1 - x*y)", "x^k"), interval=(0, "1/3"), digits=8)]


def true_fekete_points():
    return [*fr.points(4, eps=1, family="true-fekete", digits=8)]


def minimax_points():
    return [*fr.points(3, eps=1, family="minimax", digits=8)]


def fit():
    found = fr.interpolate([0, "0.5", 2], [1, 3, 2], eps=1, digits=8)
    return [found.log_det, found.mean("0.3"), found.std("0.3"), *found.coefficients]


def power():
    nodes = fr.points(24, eps="1/64", family="equispaced", digits=8)
    return [fr.power(nodes, "0.3")]


def proofs():
    # The least value is −1/300, at an inner point that no sample hits.
    statement, box = "x^2 + x*y + y^2 - x/10 + {} > 0", ("x in [-1, 1]", "y in [-1, 2]")
    found = [fr.prove(statement.format(c), *box, seconds=30).verdict for c in ("0.0033", "0.004")]
    if "undecided" in found:
        raise fr.UndecidedError
    return found


def refutation():
    proof = fr.prove("abs(x - 0.123) + abs(y - 0.456) > 0.01", "x in [0, 1]", "y in [0, 1]")
    if proof.verdict == "undecided":
        raise fr.UndecidedError
    return proof.verdict


def rotated(matrix):
    turn = identity(matrix.nrows())
    if matrix.nrows() > 1:
        turn[0, 0] = turn[1, 1] = arb(fmpq(3, 5))
        turn[0, 1], turn[1, 0] = arb(fmpq(4, 5)), arb(fmpq(-4, 5))
    return (turn * matrix).mid()


def entrywise(change):
    return lambda matrix: arb_mat([[change(x) for x in row] for row in matrix.tolist()])


def broken(_):
    raise np.linalg.LinAlgError("singular matrix")


MATRICES = {
    "rotated": rotated,
    "transposed": arb_mat.transpose,
    "negated": lambda matrix: -matrix,
    "a little off": lambda matrix: matrix * 1.0001,
    "zero": lambda matrix: matrix * 0,
    "huge": lambda matrix: matrix * 1e30,
    "inexact": entrywise(lambda x: x + arb(0, 1)),
    "NaN": entrywise(lambda x: arb.nan()),
    "infinite": entrywise(lambda x: arb.pos_inf()),
    "a row more": lambda matrix: arb_mat([*matrix.tolist(), [0] * matrix.ncols()]),
    "a row less": lambda matrix: arb_mat(matrix.tolist()[:-1]),
    "no matrix": lambda matrix: None,
    "broken": broken,
}
POINTS = {
    "reversed": lambda xs: xs[::-1],
    "negated": lambda xs: [-x for x in xs],
    "repeated": lambda xs: [xs[0], *xs[:-1]],
    "an inner one less": lambda xs: [xs[0], *xs[2:]],
    "one more": lambda xs: [xs[0], (xs[0] + xs[1]) / 2, *xs[1:]],
    "none": lambda xs: [],
    "out of range": lambda xs: [3 * x for x in xs],
    "asymmetric": lambda xs: [xs[0], xs[1] - fmpq(1, 1000), *xs[2:]],
    "inexact": lambda xs: [xs[0], *(x + arb(0.001, 0.002) for x in xs[1:-1]), xs[-1]],
    "NaN": lambda xs: [arb.nan() for _ in xs],
    "broken": broken,
}
FLOATS = {
    "reversed": lambda t: t[::-1],
    "repeated": np.zeros_like,
    "one less": lambda t: t[1:],
    "out of range": lambda t: 3 * t,
    "asymmetric": lambda t: t * 0.9 + 0.05,
    "NaN": lambda t: t * np.nan,
    "broken": broken,
}
GUESSES = {name: lambda pair, f=f: (f(pair[0]), pair[1]) for name, f in POINTS.items()} | {
    f"{bits} bits": lambda pair, bits=bits: (pair[0], bits) for bits in (-5, 2, 10**30, np.nan)
}
MINIMA = {
    "moved": lambda point: {name: x + fmpq(1, 2) for name, x in point.items()},
    "out of range": lambda point: {name: x + 100 for name, x in point.items()},
    "inexact": lambda point: {name: x + arb(0, 0.001) for name, x in point.items()},
    "NaN": lambda point: dict.fromkeys(point, arb.nan()),
    "one less": lambda point: dict(list(point.items())[1:]),
    "broken": broken,
}
ESTIMATES = {
    "zero": lambda bits: 0,
    "negative": lambda bits: -30,
    "far too low": lambda bits: -(10**6),
    "too high": lambda bits: 300,
}
# These estimates are made in floats.
FLOAT_ESTIMATES = {
    **ESTIMATES,
    "NaN": lambda bits: float("nan"),
    "infinite": lambda bits: float("inf"),
    "broken": broken,
}


def flat_formula():
    """Its first factorisation fails, so a proof that it is indefinite is looked for."""
    return [
        fr.interpolate([0, 1, 2], [1, 3, 2], kernel=fr.Kernel("exp(-r^2/1e20)"), digits=5).log_det
    ]


def changed(**fields):
    return lambda plan: replace(plan, **{k: f(getattr(plan, k)) for k, f in fields.items()})


SYSTEM_PLANS = {
    **{route.name: changed(route=lambda _, route=route: route) for route in Route},
    "no route": changed(route=str),
    "few bits": changed(bits=lambda _: 8),
    "impossible bits": changed(bits=lambda _: -1),
    "no plan": lambda plan: None,
    "broken": broken,
}
DEFLATIONS = {
    "another centre": changed(centre=lambda x: x + fmpq(1, 10)),
    "an inexact centre": changed(centre=lambda x: arb(x, 0.1)),
    "a small disc": changed(reach=lambda r: r / 10),
    "a negative radius": changed(reach=lambda r: -r),
    "one function": changed(size=lambda _: 1),
    "no function": changed(size=lambda _: 0),
    "too few bits": changed(cancelled=lambda _: -60),
    "broken": broken,
}
GREEDY_PLANS = {
    "a small disc": changed(reach=lambda r: r / 4, by_series=lambda _: 0),
    "an inexact disc": changed(reach=arb),
    "always the series": changed(by_series=lambda _: 0),
    "never the series": changed(by_series=lambda _: 10**4),
    "a step less": changed(widening=lambda bits: bits[1:]),
    "broken": broken,
}
STRETCHES = {
    "uneven": lambda sizes: [sizes[0] * 8, sizes[1]],
    "one less": lambda sizes: sizes[1:],
    "broken": broken,
}


def noisy_fit():
    found = fr.interpolate([0, "0.5", 2], [1, 3, 2], eps=1, nugget="0.1", digits=8)
    return [found.log_det, found.mean("0.3"), found.std("0.3")]


def grid_fit():
    return [fr.interpolate([[0, 0], [0, 1], [1, 0], [1, 1]], "x1", eps=1, digits=8).std([2, 2])]


def greedy_points():
    return [*fr.points(4, eps=1, family="greedy", candidates="all", digits=5)]


def power_in_a_box():
    nodes = fr.custom_nodes([[0, 0], [1, "1/3"]], eps=1, interval=(0, 1), digits=3)
    return [fr.power_maximum(nodes).maximum]


FINDERS = [
    (routes.system_plan, SYSTEM_PLANS, [fit, noisy_fit, grid_fit]),
    (routes.deflation_plan, DEFLATIONS, [power]),
    (greedy.greedy_plan, GREEDY_PLANS, [greedy_points]),
    (cancellation.stretch_of, STRETCHES, [power_in_a_box]),
    (linear_algebra.inverse_cholesky, MATRICES, [fit, local_points]),
    (linear_algebra.approximate_solve, MATRICES, [power, proofs]),
    (linear_algebra.lowest_direction, MATRICES, [flat_formula]),
    (first_guess.float_points, FLOATS, [points]),
    (finder.find, GUESSES, [points]),
    (marching.march, POINTS, [marched_points]),
    (finder.rational_guess, POINTS, [points]),
    (local_finder.climb, POINTS, [local_points, two_local_points]),
    (optimal_finder.settle, POINTS, [true_fekete_points, minimax_points]),
    (hints.critical_point, MINIMA, [proofs]),
    (witnesses.lowest_point, MINIMA, [refutation]),
    (cancellation.gram_cancelled_bits, FLOAT_ESTIMATES, [fit, true_fekete_points]),
    (cancellation.bits_to_separate, ESTIMATES, [power, local_points]),
    (cancellation.log2, FLOAT_ESTIMATES, [power]),
]


def forget_searches():
    for cached in (
        local._first_maximum,
        optimal_finder.find_optimal,
        optimal._true_fekete,
        optimal._minimax,
    ):
        cached.cache_clear()


@pytest.fixture(autouse=True)
def fresh_searches():
    forget_searches()
    yield
    forget_searches()


def swap(monkeypatch, honest, hostile):
    """Replace a function in every module that has imported it."""
    for name, module in list(sys.modules.items()):
        if name.startswith("fekete_ref") and vars(module).get(honest.__name__) is honest:
            monkeypatch.setattr(module, honest.__name__, hostile)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("honest", "changes", "question"),
    [
        pytest.param(honest, changes, question, id=f"{honest.__name__}-{question.__name__}")
        for honest, changes, questions in FINDERS
        for question in questions
    ],
)
def test_the_same_digits_or_undecided(honest, changes, question, monkeypatch):
    expected = question()
    monkeypatch.setattr("fekete_ref.heuristics.prover.subdivision.BOXES", 6)
    monkeypatch.setattr(local_finder, "STEPS", 8)
    monkeypatch.setattr(optimal_finder, "STEPS", 8)
    monkeypatch.setattr(local_finder, "HALVINGS", 2)
    for label, change in changes.items():
        calls = []

        def hostile(*arguments, change=change, calls=calls):
            calls.append(arguments)
            with monkeypatch.context() as inner:  # A finder that calls itself is changed once.
                inner.setattr(sys.modules[honest.__module__], honest.__name__, honest)
                return change(honest(*arguments))

        forget_searches()
        with monkeypatch.context() as patch:
            swap(patch, honest, hostile)
            try:
                found = question()
            except fr.UndecidedError:
                found = expected
        assert calls and found == expected, label


def test_a_rotated_factor_is_refused(monkeypatch):
    matrix = arb_mat([[1, arb(-1).exp()], [arb(-1).exp(), 1]])
    assert PositiveMatrix(matrix).log_det().overlaps(arb("-0.145413457869", "1e-12"))
    honest = linear_algebra.inverse_cholesky
    monkeypatch.setattr(linear_algebra, "inverse_cholesky", lambda m: rotated(honest(m)))
    with pytest.raises(Imprecise, match="triangular"):
        PositiveMatrix(matrix)


@pytest.mark.parametrize("rows", [[[1, 0.25], [0, 1]], [[1, 0, 0], [0, 1, 0]]])
def test_a_matrix_that_is_not_symmetric_is_refused(rows):
    with pytest.raises(Imprecise, match="symmetric"):
        PositiveMatrix(arb_mat(rows))


def test_a_guessed_matrix_is_exact_and_finite_and_leaves_the_problem_alone():
    def vandal(matrix):
        matrix[0, 0] = arb(2, 1)
        return matrix

    problem = identity(1)
    assert guessed_matrix(vandal, problem)[0, 0] == 2 and problem[0, 0] == 1
    with pytest.raises(Imprecise, match="finite"):
        guessed_matrix(MATRICES["NaN"], problem)


def test_balls_do_not_pass_for_exact_points():
    assert certify_exact(EnergyProblem(3, -ONE, ONE, fmpq(0)), [-ONE, arb(0.1, 0.2), ONE]) is None


def test_the_least_curvature_must_be_positive(monkeypatch):
    def parabola(xs):
        return Derivatives(-xs[0] * xs[0], [-2 * xs[0]], arb_mat([[-2]]))

    monkeypatch.setattr(linear_algebra, "least_eigenvalue", lambda _: arb(0))
    with pytest.raises(Imprecise, match="curvature"):
        local_certificate.certify_local(parabola, [fmpq(0)], -ONE, ONE)


def test_a_local_finder_chooses_among_true_local_maxima(monkeypatch):
    """|det Φ| = 2 + cos(2πx) + x/10 peaks near each whole number."""
    kernel = fr.Kernel("1", "2 + cos(2*pi*x) + x/10")

    def peak():
        local._first_maximum.cache_clear()
        return fr.points(1, kernel=kernel, interval=("-1.3", "1.4"), digits=5)[0].mid

    assert peak() == "0.0025331"
    honest = local_finder.climb
    monkeypatch.setattr(local_finder, "climb", lambda f, _, a, b: honest(f, [ONE], a, b))
    assert peak() == "1.0025"


@pytest.mark.parametrize("estimate", [float("nan"), 2.5, "many"])
def test_an_estimate_that_is_no_whole_number_counts_as_none(estimate, monkeypatch):
    monkeypatch.setattr(
        "fekete_ref.heuristics.estimates.cancellation.solve_bits", lambda *_: estimate
    )
    assert guesses.solve_bits(Gaussian(eps=(ONE,)), [-ONE, ONE]) == 0
