"""Interpolants, scattered and on tensor grids."""

import pickle
import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from support import oracle
from support.oracle import agrees
from support.paths import FIXTURES

import fekete_ref as fr
from fekete_ref.certified.systems.tensor import Tensor

INPUTS = FIXTURES / "inputs"
CLEAN = (
    "0.527767002259731655980500684803 0.0347565217735074866613041204544 "
    "-4.33316415707061006500875972873"
)


@pytest.mark.parametrize(
    "name, options, expected",
    [
        ("clean.csv", "--eps 1 --at 0.3", CLEAN),
        ("repeated-row.csv", "--eps 1 --at 0.3", CLEAN),
        ("conflicting-rows.csv", "--eps 1 --nugget 0.01 --at 0.3",
         "0.550407525895011747775547937183 0.0932193961578927722687465822516 "
         "-7.82319883839238754859223970469"),
        ("equispaced-30.csv", "--lengthscale 1 --at 2.5",
         "2.50000000000000002144041406014 2.53410941756951028057176883825e-17 "
         "-711.012592096364475485229575434"),
        ("flat-2d.csv", "--lengthscale 600,1300 --variance 9e5 --nugget 1e-5 --at 0.5,0.5",
         "1.47443448350382270258452919137 0.00161476819909643960438384765933 "
         "-5.71206134599677721782957768101"),
    ],
)  # fmt: skip
def test_reference_cases(command, name, options, expected):
    done = command(f"interpolate --format json {options}", INPUTS / name)
    found = [done.json["mean"][0], done.json["std"][0], done.json["log_det"]]
    assert [ball["mid"] for ball in found] == expected.split()
    assert ("line 6 repeats line 4" in done.err) == (name == "repeated-row.csv")


def test_conflicting_rows_are_both_named(command):
    done = command("interpolate --eps 1", INPUTS / "conflicting-rows.csv")
    assert done.status == 2 and "lines 4 and 6" in done.err and "--nugget" in done.err


def check_against_the_full_matrix(mp, fit, rows, values, gammas, at, variance=1, nuggets=None):
    rows, at = [tuple(map(oracle.number, row)) for row in rows], list(at)
    y, where = mp.matrix(list(map(oracle.number, values))), tuple(map(oracle.number, at))

    def kernel(s, t):
        distance = mp.fsum(
            oracle.number(g) * (p - q) ** 2 for g, p, q in zip(gammas, s, t, strict=True)
        )
        return variance * mp.exp(-distance)

    plain = oracle.gram(kernel, rows)
    gram = plain + mp.diag([oracle.number(s) for s in nuggets or [0] * len(rows)])
    k = mp.matrix([kernel(where, row) for row in rows])
    c, u, log_det = mp.lu_solve(gram, y), mp.lu_solve(gram, k), mp.log(mp.det(gram))
    assert agrees(fit(at), mp.fdot(c, k)) and agrees(fit.std(at), mp.sqrt(variance - mp.fdot(u, k)))
    assert all(map(agrees, fit.coefficients, c)) and all(map(agrees, fit.cardinals(at), u))
    assert agrees(fit.lebesgue(at), mp.norm(u, 1)) and agrees(fit.log_det, log_det)
    assert agrees(fit.norm, mp.sqrt(mp.fdot(c, plain * c)))
    assert agrees(
        fit.log_likelihood, -(mp.fdot(c, y) + log_det + len(rows) * mp.log(2 * mp.pi)) / 2
    )


@pytest.mark.parametrize("nuggets", [None, [0, "1/10", 0, "1e-8", 0, 0, 3]])
def test_scattered_nodes_in_three_dimensions(nuggets, mp):
    rng = random.Random(4)
    table = [[Fraction(rng.randint(-99, 99), 70) for _ in range(4)] for _ in range(7)]
    rows, values, gammas = [row[:3] for row in table], [row[3] for row in table], ["1/100", 1, 2]
    fit = fr.interpolate(rows, values, gamma=gammas, variance=3, nugget=nuggets or 0)
    fit = pickle.loads(pickle.dumps(fit))
    check_against_the_full_matrix(mp, fit, rows, values, gammas, ["0.1", "1/3", 2], 3, nuggets)


def test_a_shuffled_grid_in_the_data_is_solved_by_axes(mp):
    rng = random.Random(5)
    rows = list(product((0, 1, 3), ("-1/2", 2), (0, "0.1", "0.2", 1)))
    rng.shuffle(rows)
    values = [rng.randint(1, 9) for _ in rows]
    fit = fr.interpolate(rows, values, gamma=[1, "1/2", 2], variance=2)
    assert fit.log_det.rounded and isinstance(fit._refiner._known[1].system, Tensor)
    check_against_the_full_matrix(mp, fit, rows, values, [1, "1/2", 2], ["0.3", "1/7", "0.9"], 2)


def test_tensor_formulas_against_the_full_gram_matrix(mp):
    grid = fr.points([3, 4], eps=[1, 2], interval=[(-1, 1), (0, 1)], center="mid")
    rows = [tuple(mp.mpf(x.mid) for x in row) for row in grid.refine(150)]
    fit, at = fr.interpolate(grid, "sin(x1 + 2*x2)"), ["0.3", "0.2"]
    values = [mp.sin(x + 2 * y) for x, y in rows]
    check_against_the_full_matrix(mp, fit, rows, values, [1, 4], at)
    assert fr.power(grid, at) == fit.std(at) and fr.lebesgue(
        grid, at, kind="kernel"
    ) == fit.lebesgue(at)
    for found, curve in (
        (fr.power_maximum(grid), fit.std),
        (fr.lebesgue_constant(grid, kind="kernel"), fit.lebesgue),
    ):
        assert {curve([x.mid for x in place]) for place in found.argmax} == {found.maximum}
        samples = curve(list(product(np.linspace(-1, 1, 7), np.linspace(0, 1, 7))))
        assert max(map(float, samples)) <= float(found)
    first, second = oracle.taylor_basis(1), oracle.taylor_basis(4, mp.mpf(1) / 2)
    phi = mp.matrix(
        [[first(j, x) * second(k, y) for j in range(3) for k in range(4)] for x, y in rows]
    )
    assert agrees(grid.log_det, 2 * mp.log(abs(mp.det(phi))))
    assert np.asarray(grid).shape == (12, 2) and grid[5] == (grid.axes[0][1], grid.axes[1][1])


def test_twenty_nodes_on_each_of_four_axes(mp):
    grid, line = fr.points([20] * 4, eps=1, digits=15), fr.points(20, eps=1, digits=60)
    assert agrees(
        fr.power_maximum(grid), mp.sqrt(1 - (1 - mp.mpf(fr.power_maximum(line).mid) ** 2) ** 4), 15
    )
    assert agrees(fr.lebesgue_constant(grid), mp.mpf(fr.lebesgue_constant(line).mid) ** 4, 15)
    heights = np.arange(1, 21)
    fit = fr.interpolate(grid, np.einsum("i,j,k,l", *[heights] * 4))
    assert agrees(fit(["0.3"] * 4), mp.mpf(fr.interpolate(line, heights)("0.3").mid) ** 4, 15)


def test_nearly_flat_nodes(mp):
    x = [Fraction(k, 39) for k in range(40)]
    fit = fr.interpolate(x, "x^2", eps="1/4")
    with mp.workdps(400):
        points, at = list(map(oracle.number, x)), mp.mpf("0.51")
        expected = oracle.power(oracle.gaussian("1/16"), points, at)
    assert agrees(fit.std("0.51"), expected) and expected < 1e-60


def test_exact_values():
    fit = fr.interpolate([-2, -1, 1, 2], [-5, "-1/4", "1/4", 5], eps=1, digits=1)
    assert (fit(1).mid, fit.std(1).mid) == ("0.2", "0")
    assert [u.mid for u in fit.cardinals(1)] == ["0", "0", "1", "0"]
    centre = fit(0)
    assert (centre.mid, centre.double) == ("0", None) and float(centre.rad) < 1e-100
    assert fr.interpolate([0, 1], [0, 0], eps=1)("0.3").to_json()["rad"] == "0"


def test_a_mean_far_from_the_data_keeps_its_digits(mp):
    assert agrees(fr.interpolate([0], [1], eps=1000)(10**6), mp.exp(-(10**18)))


@pytest.mark.parametrize(
    "nodes, values, settings, cause",
    [
        ([], [], {}, "no nodes"),
        ([0, 1], [1], {}, "2 nodes but 1 values"),
        ([[0, 1], [2]], [1, 2], {}, "dimension"),
        ([0, 0], [1, 2], {}, "rows 0 and 1"),
        ([0, 1], [1, np.nan], {}, "finite"),
        ([0, 1], [1, 2], {"nugget": -1}, "nugget"),
        ([0, 1], [1, 2], {"variance": 0}, "variance"),
        ([0, 1], [1, 2], {"eps": 0}, "eps = 0"),
        ([0, 1], [1, 2], {"eps": [1, 2]}, "dimension"),
        (range(9000), range(9000), {}, "limit"),
    ],
)
def test_bad_data(nodes, values, settings, cause):
    with pytest.raises(fr.InputError, match=cause):
        fr.interpolate(nodes, values, **{"eps": 1, **settings})


def test_masked_entries_are_refused():
    with pytest.raises(fr.InputError, match="masked"):
        fr.interpolate([0, 1, 2], np.ma.masked_invalid([1, np.nan, 2]), eps=1)


def test_an_undecided_question_does_not_raise_the_next_budget():
    fit = fr.interpolate([0, 1], "sqrt(sin(pi))", eps=1, digits=3)
    for _ in range(2):
        with pytest.raises(fr.UndecidedError, match="at 4928 bits"):
            fit("0.5")
    assert fit.log_det.mid == "-0.145"
