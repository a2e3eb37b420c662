import pickle
import random
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from flint import arb, arb_mat, fmpq
from support import oracle
from support.oracle import agrees
from sympy.integrals.quadrature import gauss_hermite, gauss_lobatto

import fekete_ref as fr
from fekete_ref import paper
from fekete_ref.certified.arithmetic.precision import precision, refine
from fekete_ref.certified.nodes.certificate import EnergyProblem
from fekete_ref.heuristics.finders import fekete as finder
from fekete_ref.heuristics.finders import first_guess
from fekete_ref.heuristics.finders.marching import march

BOTH, NEITHER, LEFT, RIGHT = (True, True), (False, False), (True, False), (False, True)

# The points from the right, down to the middle for a symmetric problem; from plain mpmath.
REFERENCE = [
    (5, 1, (-1, 1), BOTH, "1 0.554075384614141294931516420769 0"),
    (7, 2, (-1, 1), NEITHER, "0.937609929431435564075980506428 0.591689852683635322154714117140 "
     "0.288601348684992031809899439709 0"),
    (8, 2, (-1, 1), BOTH, "1 0.689867614047585522503096288208 0.404258448661175323513453851679 "
     "0.133314449633789805652314388240"),
    (4, 2, (0, 3), LEFT, "0.747540906367723749267805512815 0.410915413380552708205730687955 "
     "0.149435994168779694400384309956 0"),
    (3, 1, (10, 12), LEFT, "10.1170377589123921822891964046 10.0314932747510299083476247560 10"),
    (5, 0, (-1, 1), BOTH, "1 0.654653670707977143798292456247 0"),
    (2, "1/2", (-1, 1), BOTH, "1"),
    (3, 1, (-1, 1), NEITHER, "0.866025403784438646763723170753 0"),
]  # fmt: skip


@pytest.mark.parametrize("n, eps, interval, pinned, text", REFERENCE)
def test_reference_points(n, eps, interval, pinned, text):
    nodes, expected = fr.points(n, eps=eps, interval=interval), list(map(Fraction, text.split()))
    if interval == (-1, 1):
        expected += [-x for x in expected[: n // 2][::-1]]
    assert [Fraction(x.mid) for x in nodes] == expected[::-1] and nodes.pinned == pinned


@pytest.mark.parametrize("n", [2, 3, 9, 14])
def test_free_points_are_hermite_zeros_and_flat_ones_lobatto_nodes(n, mp):
    hermite = sorted(mp.mpf(x) / mp.sqrt(18) for x in gauss_hermite(n, 60)[0])
    assert all(map(agrees, fr.points(n, eps=3, interval=(-5, 7)), hermite))
    lobatto = sorted(map(mp.mpf, gauss_lobatto(n, 60)[0]))
    assert all(map(agrees, fr.points(n, eps=0), lobatto))
    assert list(fr.points(n, eps=5, family="lobatto")) == list(fr.points(n, eps=0))


def test_random_problems_agree_with_a_plain_solve(mp):
    rng, cases = random.Random(3), set()
    for _ in range(24):
        n, eps = rng.randint(2, 7), Fraction(rng.randint(1, 30), 10)
        a = Fraction(rng.randint(-30, 5), 10)
        b = a + Fraction(rng.randint(5, 50), 10)
        with mp.workdps(60):
            x, pinned = oracle.fekete(n, eps**2, a, b)
            energy = oracle.energy(x, oracle.number(eps**2))
        nodes = fr.points(n, eps=eps, interval=(a, b))
        assert all(map(agrees, nodes, (0 if abs(s) < 1e-45 else s for s in x)))
        assert nodes.pinned == pinned and agrees(nodes.energy, energy)
        cases.add(pinned)
    assert cases == {BOTH, NEITHER, LEFT, RIGHT}


@pytest.mark.parametrize(
    "n, gamma, interval, at, above",
    [
        (2, Fraction(1, 4), (-1, 1), BOTH, NEITHER),
        (3, Fraction(3, 4), (-1, 1), BOTH, NEITHER),
        (2, Fraction(1, 2), (0, 1), BOTH, LEFT),
        (2, Fraction(1, 2), (-1, 0), BOTH, RIGHT),
        (2, Fraction(1, 4), (-1, 5), LEFT, NEITHER),
    ],
)
def test_degenerate_cases_and_their_neighbours(n, gamma, interval, at, above):
    for change in (Fraction(1, 10**40), Fraction(1, 10**300)):
        cases = [fr.points(n, gamma=gamma + k * change, interval=interval) for k in (-1, 0, 1)]
        assert [nodes.pinned for nodes in cases] == [at, at, above]


def test_one_point_is_nearest_the_centre():
    assert fr.points(1, eps=0, interval=(2, 3), digits=1)[0].mid == "2"
    assert fr.points(1, eps=1, center="1/4", digits=2)[0].mid == "0.25"
    assert fr.points(1, eps=1, interval=(-3, -2)).pinned == RIGHT
    assert fr.points(1, eps=0).log_det.mid == "0" and fr.points(2, eps=0).log_det is None


def test_a_rational_point_on_a_tie_rounds_to_even():
    assert [x.mid for x in fr.points(2, eps=2, digits=1)] == ["-0.2", "0.2"]


def test_the_centre_removes_the_crowding(mp):
    moved = fr.points(12, eps=1, interval=(10, 12), center="mid")
    assert all(map(agrees, moved, (x + 11 for x in oracle.exact_nodes(fr.points(12, eps=1)))))


def test_widths_are_spellings_of_one_number():
    same = [{"eps": "1/2"}, {"gamma": 0.25}, {"gamma": "1/4"}]
    assert len({fr.points(4, **width) for width in same}) == 1
    assert fr.points(4, lengthscale=1) == fr.points(4, gamma="1/2")


@pytest.mark.parametrize(
    "n, eps, interval, digits", [(320, 3, (-1, 1), 30), (170, 9, (0, 2), 30), (20, 2, (-1, 2), 600)]
)
def test_large_problems_are_stationary(n, eps, interval, digits, mp):
    nodes = fr.points(n, eps=eps, interval=interval, digits=digits)
    with mp.workdps(digits + 20):
        x = [mp.mpf(ball.mid) for ball in nodes]
        for k in (1, n // 3, n - 2):
            slope = 2 * eps**2 * x[k] - mp.fsum(1 / (x[k] - s) for s in x if s != x[k])
            assert abs(slope) < n**4 * mp.mpf(10) ** -digits


@pytest.mark.parametrize(
    "n, eps, interval",
    [(41, 0, (-1, 1)), (40, 6, (-1, 1)), (41, 50, (-3, 3)), (45, 3, (-1, 2)), (40, 9, (0, 2))],
)
def test_the_routes_for_many_points_give_the_same_digits(n, eps, interval, monkeypatch):
    def answer():
        nodes = fr.points(n, eps=eps, interval=interval, digits=12)
        return list(nodes), nodes.pinned, nodes.energy

    expected = answer()
    monkeypatch.setattr(finder, "_FEWEST_MARCHED", 0)
    monkeypatch.setattr(first_guess, "_MOST_DENSE", 0)
    monkeypatch.setattr("fekete_ref.heuristics.finders.iterative._LEAF", 16)
    for name in ("_TREE_SUMS_PER_BIT", "_TREE_PRODUCTS_PER_BIT", "_LEAF_PER_BIT"):
        monkeypatch.setattr(f"fekete_ref.certified.nodes.energy.{name}", 0.1)
    monkeypatch.setattr(
        "fekete_ref.certified.quantities.node_sets.refine", partial(refine, doublings=0)
    )
    assert answer() == expected


@pytest.mark.parametrize("n, weight, pinned", [(30, 4, True), (31, 0, True), (31, 90, False)])
def test_a_march_reaches_the_points_or_says_that_it_strayed(n, weight, pinned):
    problem = EnergyProblem(n, fmpq(-1), fmpq(1), fmpq(weight))
    with precision(150):
        true = finder.find(problem)[0]
        found = march(problem, [arb(float(x)).fmpq() for x in true], pinned)
        assert all(abs(x - y) < fmpq(1, 2**140) for x, y in zip(found, true, strict=True))
        assert march(problem, [*true[:-1], true[-1] * 999 / 1000], pinned) is None


def test_chebyshev_and_equispaced(mp):
    expected = [1 - 2 * mp.cos((2 * k + 1) * mp.pi / 10) for k in range(5)]
    assert all(map(agrees, fr.points(5, eps=1, family="chebyshev", interval=(-1, 3)), expected))
    assert np.asarray(fr.points(4, eps=1, family="equispaced")).tolist() == [-1, -1 / 3, 1 / 3, 1]


def test_node_sets_convert_refine_and_pickle():
    nodes = fr.points(6, eps=1, digits=5)
    again = pickle.loads(pickle.dumps(nodes))
    assert again == nodes and list(again.refine(40)) == list(fr.points(6, eps=1, digits=40))
    assert np.asarray(nodes).tolist() == [float(x.mid) for x in nodes.refine(40)]
    assert nodes[-1] == nodes[5] and nodes[1:3] == list(nodes)[1:3] and "n=6" in repr(nodes)


def test_gradient_and_hessian_are_derivatives_of_the_energy(mp):
    x = [mp.mpf(s) for s in ("-0.5", "0.25", "0.75")]
    nodes = fr.custom_nodes(x, eps=2, center="1/8")

    def derivative(*which):
        orders = [which.count(k) for k in range(3)]
        return mp.diff(lambda *y: oracle.energy([s - 0.125 for s in y], 4), x, orders)

    assert agrees(nodes.energy, derivative())
    assert all(agrees(g, derivative(k)) for k, g in enumerate(paper.gradient(nodes)))
    hessian = paper.hessian(nodes)
    assert all(agrees(hessian[j][k], derivative(j, k)) for j in range(3) for k in range(3))


def test_the_gradient_vanishes_at_free_points():
    left, inner, *_ = paper.gradient(fr.points(5, eps=1))
    assert float(left) > 0 and inner.mid == "0" and float(inner.rad) < 1e-150


@pytest.mark.parametrize("family", ["fekete", "equispaced"])
def test_the_factorisation_against_a_direct_ball_determinant(family):
    nodes = fr.points(7, eps="3/2", interval=(-1, 2), family=family, digits=80)
    factors = paper.vandermonde(nodes, digits=30)
    with precision(400):
        x, rate = [ball.to_arb() for ball in nodes], arb(9) / 2
        scales = [(rate**k / arb.fac_ui(k)).sqrt() for k in range(7)]
        phi = arb_mat(
            [[c * s**k * (-rate * s * s / 2).exp() for k, c in enumerate(scales)] for s in x]
        )
        det = phi.det()
        assert det.rel_accuracy_bits() > 150 and factors.det.to_arb().contains(det)
        assert factors.log_det == nodes.refine(30).log_det
        assert factors.log_det.to_arb().contains((phi * phi.transpose()).det().log())
        assert factors.w.to_arb().contains((-nodes.energy.to_arb()).exp())
        parts = factors.row_scales[1], factors.matrix[1][4], factors.column_scales[4]
        entry = parts[0].to_arb() * parts[1].to_arb() * parts[2].to_arb()
        assert entry.contains(phi[1, 4]) and entry.rel_accuracy_bits() > 90


def greedy_by_solving(gamma, candidates, n):
    chosen = [candidates[0]]
    while len(chosen) < n:
        powers = {
            x: oracle.power(oracle.gaussian(gamma), chosen, x)
            for x in candidates
            if x not in chosen
        }
        top = max(powers.values())
        chosen.append(min(x for x, value in powers.items() if top - value < 1e-120))
    return chosen


@pytest.mark.parametrize("eps, count", [(1, 20), (2, 21), (4, 12)])
def test_greedy_on_a_grid_takes_the_leftmost_of_a_tie(eps, count, mp):
    grid = [mp.mpf(2 * k - count + 1) / (count - 1) for k in range(count)]
    nodes = fr.points(8, eps=eps, family="greedy", candidates=count)
    assert all(map(agrees, paper.greedy_order(nodes), greedy_by_solving(eps**2, grid, 8)))


def test_greedy_over_the_interval_picks_each_true_maximiser(mp):
    nodes = fr.points(7, eps=1, family="greedy", candidates="all")
    order = [mp.mpf(x.mid) for x in paper.greedy_order(nodes, digits=45)]
    assert order[:3] == [-1, 1, 0] and order[3] < 0 and all(map(agrees, nodes, sorted(order)))
    for k in range(3, 7):

        def power(x, k=k):
            return oracle.power(oracle.gaussian(1), order[:k], x)

        assert abs(mp.diff(power, order[k])) < 1e-40
        assert all(power(mp.mpf(j) / 15 + 0.01) < power(order[k]) for j in range(-15, 15))


def test_a_greedy_choice_that_cannot_be_proved_is_undecided():
    # The powers in gaps of equal width differ by about exp(−10¹⁰).
    with pytest.raises(fr.UndecidedError):
        fr.points(7, eps=400_000, family="greedy", candidates=9)


@pytest.mark.parametrize("n, eps", [(4, 1), (7, 2), (5, 8)])
def test_true_fekete_points_are_stationary_and_beat_the_approximate_ones(n, eps, mp):
    nodes = fr.points(n, eps=eps, family="true-fekete")
    x = oracle.exact_nodes(nodes, 60)

    def log_det(points):
        return mp.log(mp.det(oracle.gram(oracle.gaussian(eps**2), points)))

    assert abs(mp.diff(lambda s: log_det([x[0], s, *x[2:]]), x[1])) < 1e-50
    assert log_det(x) > log_det(oracle.exact_nodes(fr.points(n, eps=eps)))
    assert (nodes.optimum, nodes.pinned) == ("global", BOTH) and all(map(agrees, nodes, x))
    approximate = oracle.exact_nodes(fr.points(n, eps=eps))
    farthest = max(abs(s - t) for s, t in zip(x, approximate, strict=True))
    assert agrees(paper.distance(nodes, fr.points(n, eps=eps)), farthest)
