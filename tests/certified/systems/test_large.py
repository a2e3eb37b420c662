"""The routes for large data, against the dense route; and each of their remainders."""

import logging
import random
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_mat, fmpq

import fekete_ref as fr
from fekete_ref import kernel as k
from fekete_ref.api.results.kernel import function_of
from fekete_ref.certified.arithmetic import residual_matrix as residual
from fekete_ref.certified.arithmetic.linear import column, identity
from fekete_ref.certified.arithmetic.positive import PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise, precision
from fekete_ref.certified.arithmetic.residual_matrix import ResidualMatrix
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.guesses import guessed_floats
from fekete_ref.certified.systems import low_rank
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.low_rank import LowRank, LowRankMatrix
from fekete_ref.certified.systems.residual import Residual
from fekete_ref.cli import main
from fekete_ref.heuristics.estimates import routes
from fekete_ref.heuristics.finders import float_factor


def data(n, dimension, offset=0):
    draw = random.Random(n).randint
    rows = [[offset + Fraction(draw(0, 999), 1000) for _ in range(dimension)] for _ in range(n)]
    return [*rows[:-1], rows[0]], [Fraction(draw(-99, 99), 10) for _ in range(n)]


def route(fit):
    system = fit._refiner._known[1].system
    return type(system).__name__, type(system._factored).__name__


def answers(fit, at):
    slope = [1] + [0] * (len(at[0]) - 1)
    found = [fit.log_likelihood, fit.std(at), fit(at), fit.covariance(at[:2]), fit.norm, fit.loo]
    found += [fit(at, slope), fit.std(at, slope)] if fit._model.kernel.smoothness else []
    return [*found, fit.lebesgue(at), fit.coefficients, fit.gradient, fit.attainable(at[0])]


def take(monkeypatch, name):
    """Steers a small model to a route, and cuts it into several blocks."""
    monkeypatch.setattr(routes, "FEW_NODES", 10**9 if name == "Dense" else 0)
    monkeypatch.setattr(routes, "_most_centres", lambda *_: 200 if name == "LowRank" else 0)
    monkeypatch.setattr(residual, "_BLOCK", 9)
    monkeypatch.setattr(low_rank, "_PANEL", 9)


NOISE = [Fraction(1 + j % 7, 1000) for j in range(24)]


@pytest.mark.parametrize(
    "name, dimension, offset, options",
    [
        ("Residual", 2, 0, {"kernel": "matern(nu=1/2, lengthscale=[1, 2])", "nugget": "1e-9"}),
        ("Residual", 2, 10**15, {"kernel": "polyharmonic(k=3)", "nugget": NOISE}),
        ("Residual", 3, 0, {"kernel": "1e200*dot(offset=1)^2", "nugget": "1e198", "degree": 0}),
        ("Residual", 1, 0, {"eps": 9, "variance": "1e-250", "nugget": "1e-255", "normalize": True}),
        ("LowRank", 1, 10**15, {"lengthscale": 2, "variance": 900, "nugget": NOISE}),
        (
            "LowRank",
            1,
            0,
            {"kernel": "gaussian(eps=1) + dot(offset=2)^3", "nugget": 1, "degree": 1},
        ),
        ("LowRank", 2, 0, {"kernel": "dot(offset=1)^2", "nugget": "1e-12", "normalize": True}),
    ],
)
def test_the_same_digits_as_the_dense_route(name, dimension, offset, options, monkeypatch):
    rows, values = data(24, dimension, offset)
    at = [[offset + Fraction(1, 3)] * dimension, rows[0], [offset + 7] * dimension]
    found = {}
    for each in (name, "Dense"):
        take(monkeypatch, each)
        fit = fr.interpolate(rows, values, digits=20, **options)
        # A faulty solve would end on the dense route, so the route is read after some.
        assert fit.log_likelihood.rounded and fit.std(at)[0].rounded and route(fit)[0] == each
        assert (route(fit)[1] == "PositiveMatrix") == (each == "Dense")
        found[each] = answers(fit, at)
    assert found[name] == found["Dense"]


@pytest.mark.parametrize(
    "n, options, expected",
    [
        (30, {"eps": 1}, ("Dense", "PositiveMatrix")),
        (70, {"kernel": "matern(nu=5/2, lengthscale=1)"}, ("Residual", "ResidualMatrix")),
        (70, {"kernel": fr.Kernel("exp(-r)")}, ("Dense", "PositiveMatrix")),
        (70, {"eps": 1, "nugget": "1e-30"}, ("Residual", "PositiveMatrix")),
        (300, {"eps": 1}, ("LowRank", "LowRankMatrix")),
        (200, {"eps": 100}, ("Residual", "ResidualMatrix")),
    ],
)
def test_the_route_that_is_chosen(n, options, expected):
    fit = fr.interpolate(*data(n, 1), **{"nugget": "0.01", "digits": 5, **options})
    assert fit("0.5").rounded and route(fit) == expected


def test_the_order_of_the_rows_does_not_matter():
    nodes = [0, *(100 * j // 98 for j in range(1, 99)), 1]
    model = {"kernel": "dot(offset=1)^3", "nugget": 1, "digits": 8}
    given, ordered = (fr.interpolate(x, nodes, **model) for x in (nodes, sorted(nodes)))
    assert given.log_det == ordered.log_det and route(given)[0] == "LowRank"


def test_dependent_centres_hand_over_to_residuals(monkeypatch):
    monkeypatch.setattr(routes, "find_centres", lambda *_: [(fmpq(0),), (fmpq(0),)])
    fit = fr.interpolate(*data(200, 1), eps="1/100", nugget=1, digits=5)
    assert fit.log_det.rounded and route(fit) == ("Residual", "ResidualMatrix")


@pytest.mark.filterwarnings("error")
def test_a_kernel_past_the_range_of_doubles():
    model = {"kernel": "matern(nu=1/2, lengthscale=1)", "digits": 5}
    huge = fr.interpolate(*data(70, 1), variance="1e400", nugget="1e399", **model)
    assert huge("0.3") == fr.interpolate(*data(70, 1), nugget="0.1", **model)("0.3")


def test_far_from_the_nodes_a_low_rank_keeps_its_digits(monkeypatch):
    found = []
    for name in ("LowRank", "Dense"):
        take(monkeypatch, name)
        fit = fr.interpolate(*data(24, 1), eps=1, nugget=1, digits=10)
        found.append((fit(300), route(fit)[0] == name))
    assert found[0] == found[1] and "e-388" in found[0][0].mid


def hilbert_like(size, floor):
    matrix = arb_mat.hilbert(size, size) + identity(size) * floor
    rows = matrix.tolist()
    return matrix, lambda down, across: [rows[i][j] for i in down for j in across]


def test_poor_corrections_only_widen_a_solve(monkeypatch):
    monkeypatch.setattr(residual, "_BLOCK", 5)
    with precision(100):
        matrix, entries = hilbert_like(12, fmpq(1, 64))
        right = column([arb((-1) ** j) for j in range(12)])
        true = PositiveMatrix(matrix).solve(right)
        with pytest.raises(Imprecise, match="positive lower bound"):
            ResidualMatrix(entries, 12, fmpq(0), 80)
        factored = ResidualMatrix(entries, 12, fmpq(1, 64), 80)
        assert factored.solve(right).overlaps(true) and factored.solve(right)[0, 0].rad() < 2.0**-75
        for hostile in (lambda _, r: r * 0, lambda _, r: r[::-1] * 3):
            monkeypatch.setattr(float_factor, "solve_step", hostile)
            assert factored.solve(right).contains(true)
        for broken in (lambda _, r: r[1:], lambda _, r: r * np.nan, lambda _, r: None):
            monkeypatch.setattr(float_factor, "solve_step", broken)
            with pytest.raises(Imprecise):
                factored.solve(right)
        with pytest.raises(Imprecise, match="not finite"):
            guessed_floats(lambda _, r: r * np.nan, None, np.ones(2))


@pytest.mark.parametrize("size", [1, 16])
def test_a_poor_factor_only_widens_log_det(size, monkeypatch):
    """For A = I and L = cI the bound is nearly attained."""
    monkeypatch.setattr(residual, "_BLOCK", 5)
    monkeypatch.setattr(float_factor.FactorSteps, "step", lambda _, __, defect: defect * 0)

    def log_det(lower):
        monkeypatch.setattr(
            float_factor, "float_factor", lambda _: float_factor.FloatFactor(lower, lower)
        )
        unit = identity(size).tolist()
        return ResidualMatrix(
            lambda rows, columns: [unit[i][j] for i in rows for j in columns], size, fmpq(1), 60
        ).log_det()

    with precision(100):
        assert log_det(0.97 * np.eye(size)).contains(0)
        with pytest.raises(Imprecise):
            log_det(0.01 * np.eye(size))
        if size > 1:  # An orthogonal matrix has LLᵀ = I, but its diagonal says nothing.
            rotated = np.eye(size)
            rotated[:2, :2] = [[0.96, -0.28], [0.28, 0.96]]
            with suppress(Imprecise):
                assert log_det(rotated).contains(0)


def test_the_residual_route_takes_no_formula_on_trust():
    nodes = AtPlaces([(fmpq(j),) for j in range(3)])
    with precision(80), pytest.raises(fr.InputError, match="not positive definite"):
        Residual(function_of(fr.Kernel("exp(r)")), nodes, None, [fmpq(1)] * 3, 60).log_det()
    with precision(80):
        definite = function_of(fr.Kernel("exp(-r)"))
        assert type(Residual(definite, nodes, None, [fmpq(1)] * 3, 60)._factored) is PositiveMatrix
        with pytest.raises(Imprecise):
            LowRankMatrix(definite, nodes, [fmpq(1)] * 3, nodes.places[:1])


@pytest.mark.parametrize("centres", [[0], [0, 1], ["-1/2", "1/4", 1]])
@pytest.mark.parametrize("nodes", [["1/2"], ["-1/2", "1/8", "1/2", "3/4"]])
def test_few_centres_only_widen_a_low_rank(centres, nodes):
    kernel, noise = function_of(k.gaussian(eps="1/2")), [fmpq(1 + j, 4) for j in range(len(nodes))]
    places = ["1/2", 2, -1, *centres]  # At a centre P is 0, and only the nodes' remainder is left.
    nodes, centres, at = ([(fmpq(x),) for x in given] for given in (nodes, centres, places))
    with precision(100):
        values, at = column([arb(3 - j * j) for j in range(len(nodes))]), AtPlaces(at)
        nodes = AtPlaces(nodes)
        dense = Dense(kernel, nodes, None, noise)
        # With this aim no enclosure is too wide, so that none is computed again.
        rough = LowRank(kernel, nodes, None, noise, centres, -1000)
        assert rough.log_det().contains(dense.log_det()) and rough.log_det().rad() > 1e-8
        assert rough.solve(values).contains(dense.solve(values))
        assert rough.interpolant(values)(at).contains(dense.interpolant(values)(at))
        assert all(map(arb.contains, rough.variances(at), dense.variances(at)))


def test_a_poor_factor_only_widens_what_a_low_rank_reads_from_it(monkeypatch):
    monkeypatch.setattr(
        "fekete_ref.heuristics.finders.linear_algebra.inverse_cholesky",
        lambda m: arb_mat([[0.9 * m[0, 0].rsqrt().mid()]]).mid(),
    )
    with precision(100):
        assert PositiveMatrix(arb_mat([[4]])).trace_against(arb_mat([[8]])).contains(2)
        node = [(fmpq(0),)]
        matrix = LowRankMatrix(function_of(k.gaussian(eps=1)), AtPlaces(node), [fmpq(1)], node)
        matrix.trace = arb(0)  # True, since the centre is the node.
        assert matrix.solve(arb_mat([[2]]))[0, 0].contains(1)


@pytest.mark.parametrize(
    "hostile",
    [
        lambda z: z[:2],
        lambda z: z + z,
        lambda z: [(arb(x),) for (x,) in z],
        lambda z: [x + x for x in z],
        lambda z: None,
    ],
)
def test_a_hostile_search_for_centres_costs_no_digit(hostile, monkeypatch):
    take(monkeypatch, "LowRank")
    expected, honest = (
        fr.interpolate(*data(12, 1), eps=1, nugget=1, digits=5).log_det,
        routes.find_centres,
    )
    monkeypatch.setattr(
        routes, "find_centres", lambda kernel, box, *_: hostile(honest(kernel, box, arb(1e-20), 50))
    )
    with suppress(fr.UndecidedError):
        assert fr.interpolate(*data(12, 1), eps=1, nugget=1, digits=5).log_det == expected


def test_work_that_cannot_fit_is_refused_with_the_size_that_would(monkeypatch):
    monkeypatch.setattr(ResidualMatrix, "__init__", lambda *_: pytest.fail("the work has begun"))
    rough = {"kernel": "matern(nu=1/2, lengthscale=1)", "nugget": 1}
    large, larger = (fr.interpolate(range(n), range(n), **rough) for n in (9000, 12_000))
    for ask, cause in (
        (lambda: larger("0.5"), r"at most 1\d{4} nodes would fit"),
        (lambda: large.log_likelihood, "at most 7... nodes would fit; the mean and the std alone"),
        (lambda: large.gradient, "at most 2... nodes would fit"),
        (
            lambda: fr.interpolate(range(3000), range(3000), eps=1),
            "at most 2... nodes would fit, or far more with a nugget",
        ),
    ):
        with pytest.raises(fr.InputError, match=cause):
            ask()


def test_the_command_computes_only_what_is_asked_and_shows_progress(
    command, tmp_path, monkeypatch, caplog
):
    path = tmp_path / "data.csv"
    path.write_text("\n".join(f"{x},{y}" for (x,), y in zip(*data(70, 1), strict=True)))
    line = [
        "interpolate",
        path,
        "--kernel",
        "spherical(radius=1)",
        "--nugget",
        1,
        "--no-likelihood",
    ]
    monkeypatch.setattr(ResidualMatrix, "log_det", lambda _: pytest.fail("it was not asked for"))
    quick = command("", *line, "--at", 0, "--format", "json")
    assert set(quick.json) == {"problem", "mean", "std"} and quick.err == ""
    monkeypatch.setattr(main, "_QUIET_SECONDS", -1)
    monkeypatch.setattr(residual, "_BLOCK", 30)
    assert "1 of 6 blocks of the Gram matrix done" in command("", *line, "--at", 0).err
    assert command("", *line).status == 2
    with caplog.at_level(logging.INFO, "fekete_ref.progress"):
        fr.interpolate([0, 1], [1, 2], eps=1)("0.5")
    assert "2 of 2 rows of the Gram matrix done" in caplog.text
