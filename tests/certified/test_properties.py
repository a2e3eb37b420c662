"""Seeded random cases, aimed at the hard places."""

from fractions import Fraction
from itertools import pairwise

import mpmath as mp
import numpy as np
import pytest
from flint import arb, fmpq
from support import oracle
from support.oracle import agrees, encloses
from support.random_models import TEN, amount, random_places
from support.soak import cases

import fekete_ref as fr
from fekete_ref.certified.arithmetic.precision import Imprecise, precision
from fekete_ref.certified.nodes.multipole import Multipole
from fekete_ref.certified.nodes.pairwise import block_sums


def near_a_threshold(rng, n):
    """A γ within 1e-40 of where the ends of [−1, 1] become pinned."""
    with mp.workdps(80):
        zero = mp.findroot(lambda x: mp.hermite(n, x), oracle.fekete(n, "1/2", -9, 9)[0][-1])
        return Fraction(int(zero * zero / 2 * 10**45), 10**45) + rng.randint(-9, 9) * TEN**-41


def problem(rng):
    """n, γ and an interval."""
    n, width, a = rng.choice([1, 2, 2, 3, 4, 5, 8]), amount(rng), -amount(rng)
    gamma = amount(rng) ** 2
    match rng.randrange(7):
        case 0 if n > 1:
            return n, near_a_threshold(rng, n), (Fraction(-1), Fraction(rng.choice([1, 1, 2])))
        case 1:
            gamma *= TEN ** (2 * rng.randint(-30, 2))
        case 2:
            gamma = Fraction(rng.choice([10, 100, 1000]) ** 2)
        case 3:
            width *= TEN**-20
        case 4:
            a += rng.choice([-1, 1]) * 10**6
        case 5:
            a = -width / 2
    return n, gamma, (a, a + width)


def own_nodes(rng, n, a, b):
    nodes = [a + (b - a) * Fraction(k, 101) for k in rng.sample(range(101), n)]
    if n > 1 and rng.random() < 0.4:
        nodes[0] = nodes[1] + TEN**-30
    return nodes


def node_set(rng, digits):
    n, gamma, interval = problem(rng)
    settings = {"gamma": gamma, "interval": interval, "digits": digits}
    family = rng.choice(["fekete", "fekete", "chebyshev", "lobatto", "equispaced", "own"])
    if family == "own":
        return fr.custom_nodes(own_nodes(rng, n, *interval), **settings)
    return fr.points(n, family=family, **settings)


def intersect(first, second):
    return first.to_arb().overlaps(second.to_arb())


@cases(16, 300)
def test_points_contain_an_independent_solution(rng):
    n, gamma, (a, b) = problem(rng)
    digits = rng.choice([1, 15, 30, 30, 1000 if n < 5 else 100])
    nodes = fr.points(n, gamma=gamma, interval=(a, b), digits=digits)
    with mp.workdps(2 * digits + 250):
        c, low, high = map(oracle.number, (gamma, a, b))
        x = [mp.mpf(ball.mid) for ball in nodes.refine(40)]
        x[0], x[-1] = low if nodes.pinned[0] else x[0], high if nodes.pinned[1] else x[-1]
        if n == 1:
            x = [min(max(0, low), high)]
        else:
            # The optimality conditions single out the solution, wherever Newton starts.
            x = oracle.newton(x, c, oracle.free_indices(n, nodes.pinned))
            assert oracle.optimal(x, c, low, high, nodes.pinned)
        tiny = mp.mpf(10) ** (-digits - 150)
        assert all(
            agrees(ball, 0 if abs(s) < tiny else s, digits)
            for ball, s in zip(nodes, x, strict=True)
        )


def corrected(x, c, free):
    """Newton's method with residuals in mpmath and solves in binary64, which suits many points."""
    x, scale = list(x), x[-1] - x[0]
    squares = np.array([[float(((s - t) / scale) ** 2) or np.inf for t in x] for s in x])
    hessian = np.diag(float(2 * c * scale**2) + (1 / squares).sum(axis=1)) - 1 / squares
    for _ in range(4):
        slopes = np.array([float(g * scale) for g in oracle.gradient(x, c)])
        steps = np.linalg.solve(hessian[np.ix_(free, free)], slopes[free])
        for k, step in zip(free, steps.tolist(), strict=True):
            x[k] -= step * scale
    assert max(abs(steps)) < 1e-35
    return x


def many_points(rng, n):
    gamma = rng.choice([amount(rng), amount(rng) * n, TEN**-20, 100 * n])
    a, b = rng.choice([(-1, 1), (-1, 1), (-1, 1 + TEN**-20), (-1, 2), (10**6, 10**6 + 1)])
    if rng.random() < 0.3:
        zero = oracle.number(Fraction(np.polynomial.hermite.hermroots([0] * n + [1])[-1]))
        for _ in range(3):
            zero -= mp.hermite(n, zero) / (2 * n * mp.hermite(n - 1, zero))
        # The ends are about to be pinned.
        gamma = Fraction(int(zero**2 / 2 * 10**40), 10**40)
        gamma += rng.choice([-1, 1]) * TEN ** -rng.choice([3, 9, 14, 30])
    digits = rng.choice([5, 20])
    nodes = fr.points(n, gamma=gamma, interval=(a, b), digits=digits)
    c, low, high = map(oracle.number, (gamma, a, b))
    x = [mp.mpf(ball.mid) for ball in nodes.refine(35)]
    x[0], x[-1] = low if nodes.pinned[0] else x[0], high if nodes.pinned[1] else x[-1]
    x = corrected(x, c, oracle.free_indices(n, nodes.pinned))
    assert oracle.optimal(x, c, low, high, nodes.pinned)
    for ball, s in zip(nodes, x, strict=True):
        assert agrees(ball, 0 if abs(s) < 1e-45 else s, digits), (n, gamma, a, b)
    assert agrees(nodes.energy, oracle.energy(x, c), digits)


@cases(4, 120)
@mp.workdps(80)
def test_the_routes_for_many_points_at_few(rng, monkeypatch):
    for name, choices in {
        "heuristics.finders.fekete._FEWEST_MARCHED": [0, 0, 200],
        "heuristics.finders.first_guess._MOST_DENSE": [0, 400],
        "heuristics.finders.iterative._LEAF": [8, 16],
        "certified.nodes.energy._FEWEST_IN_BLOCKS": [5],
        "certified.nodes.energy._TREE_SUMS_PER_BIT": [0, 0, 10],
        "certified.nodes.energy._TREE_PRODUCTS_PER_BIT": [0],
        "certified.nodes.energy._LEAF_PER_BIT": [0.02, 0.05],
    }.items():
        monkeypatch.setattr(f"fekete_ref.{name}", rng.choice(choices))
    many_points(rng, rng.randint(12, 36))


@cases(1, 12)
@mp.workdps(80)
def test_points_where_the_march_and_the_blocks_begin(rng):
    many_points(rng, rng.choice([120, 121, 199, 200, 201, 242, 243]))


@cases(20, 3000, {"checked": 0.8})
@mp.workdps(120)
def test_sums_over_clusters_hold_the_plain_ones(rng):
    """With so few terms the remainders are all of the radius."""
    offset, power = rng.choice([0, 0, 10**6]), rng.choice([1, 1, 3, 9])
    exact = sorted(offset + t**power for (t,) in random_places(rng, rng.randint(2, 26), 1))
    x = list(map(oracle.number, exact))
    try:
        with precision(rng.choice([64, 200, 200])):
            balls = [arb(fmpq(t.numerator, t.denominator)) for t in exact]
            tree = Multipole(balls, rng.choice([1, 2, 3, 8, 30]), rng.randint(1, 4))
            found = [*tree.reciprocal_sums(), *block_sums(balls), tree.log_vandermonde()]
    except Imprecise:
        return "too few bits"
    sums = [-g for g in oracle.gradient(x, 0)]
    for ball, value in zip(found, [*sums, *sums, -oracle.energy(x, 0)], strict=True):
        assert encloses(ball, value, 1e-70), exact
    return "checked" if found[-1].is_finite() else "too few bits"


@cases(16, 300)
def test_values_contain_the_textbook_ones(rng):
    digits = rng.choice([1, 15, 30])
    nodes = node_set(rng, digits)
    a, b = map(Fraction, nodes.problem["interval"])
    at = a + (b - a) * Fraction(rng.randint(1, 1008), 1009)
    with mp.workdps(1400):
        x, s = oracle.exact_nodes(nodes, 1400), oracle.number(at)
        kernel = oracle.gaussian(nodes.problem["gamma"])
        u = oracle.cardinals(kernel, x, s)
        power = mp.sqrt(1 - mp.fdot(u, (kernel(s, t) for t in x)))
        assert agrees(fr.power(nodes, at), power, digits)
        lebesgue = fr.lebesgue(nodes, at, kind="kernel")
        assert agrees(lebesgue, mp.norm(u, 1), digits)
        top = fr.power_maximum(nodes)
        assert power <= mp.mpf(top.mid) + mp.mpf(top.rad)


MAXIMA = [
    fr.power_maximum,
    fr.lebesgue_constant,
    lambda nodes: fr.lebesgue_constant(nodes, kind="polynomial"),
    lambda nodes: fr.lebesgue_constant(nodes, kind="kernel"),
    lambda nodes: fr.error_maximum(nodes, function="1/(1 + x^2)"),
]


@cases(16, 300)
def test_a_maximum_at_d_digits_holds_the_one_at_3d(rng):
    digits, maximum = rng.choice([1, 5, 20]), rng.choice(MAXIMA)
    nodes = node_set(rng, digits)
    coarse, fine = maximum(nodes), maximum(nodes.refine(3 * digits))
    assert intersect(coarse, fine) and fine.to_arb().rel_accuracy_bits() >= 9 * digits - 4
    assert None in (coarse.double, fine.double) or coarse.double == fine.double
    assert any(intersect(x, y) for x in coarse.argmax for y in fine.argmax)


def summary(nodes):
    return fr.power_maximum(nodes).maximum, fr.lebesgue_constant(nodes).maximum


@cases(16, 300)
def test_reflection_scaling_and_translation(rng):
    n, gamma, (a, b) = problem(rng)
    scale, shift = rng.choice([-1, 1]) * amount(rng) * TEN ** rng.randint(-9, 9), Fraction(0)
    if rng.random() < 0.5:
        shift = amount(rng) * scale * TEN ** rng.randint(0, 6)
    nodes = fr.points(n, gamma=gamma, interval=(a, b), digits=12)
    ends = sorted(scale * end + shift for end in (a, b))
    image = fr.points(n, gamma=gamma / scale**2, interval=ends, center=shift, digits=12)
    order = 1 if scale > 0 else -1
    assert image.pinned == nodes.pinned[::order] and summary(image) == summary(nodes)
    for x, y in zip(nodes.refine(60)[::order], image.refine(60), strict=True):
        low, high = sorted(scale * end + shift for end in x.bounds())
        assert low <= y.bounds()[1] and y.bounds()[0] <= high


@cases(16, 300)
def test_the_power_function_falls_as_nodes_are_added(rng):
    n, gamma, (a, b) = problem(rng)
    nodes, at = own_nodes(rng, n + 1, a, b), a + (b - a) * Fraction(rng.randint(1, 1008), 1009)
    sets = [fr.custom_nodes(nodes[:k], gamma=gamma, interval=(a, b), digits=10) for k in (n, n + 1)]
    for measure in (lambda x: fr.power(x, at), fr.power_maximum):
        for fewer, more in pairwise(map(measure, sets)):
            assert 0 < more.bounds()[0] <= fewer.bounds()[1]


@pytest.mark.parametrize("side", [-1, 1])
def test_symmetric_ends_do_not_make_the_nodes_symmetric(side):
    nodes = fr.custom_nodes([-1, side * Fraction(1, 2), 1], eps=1, digits=10)
    top = fr.power_maximum(nodes)
    (place,) = top.argmax
    assert side * float(place) < 0 and float(top) >= float(fr.power(nodes, -side / 4))


@pytest.mark.parametrize("maximum", MAXIMA)
def test_a_thousand_digits(maximum):
    nodes = fr.points(3, eps=2, interval=(-1, 2), digits=1000)
    found = maximum(nodes)
    assert found.rounded and found.to_arb().rel_accuracy_bits() > 3300
    assert maximum(nodes.refine(30)).to_arb().contains(found.to_arb())
