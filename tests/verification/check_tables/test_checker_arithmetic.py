"""The second arithmetic encloses what mpmath computes, and tightly."""

import random
from fractions import Fraction
from functools import partial
from itertools import product

import pytest

from fekete_ref.verification.check_tables import (
    arithmetic,
    brackets,
    curves,
    equations,
    families,
    maxima,
    newton,
)
from fekete_ref.verification.check_tables.arithmetic import (
    Ball,
    ball,
    ball_around,
    dot,
    largest,
    one,
    precision,
)
from fekete_ref.verification.check_tables.curves import Curve, polynomial
from fekete_ref.verification.check_tables.equations import Linearisation
from fekete_ref.verification.check_tables.families import FAMILIES, NodeRequest
from fekete_ref.verification.check_tables.matrices import exact_rank, factorise, invert
from fekete_ref.verification.check_tables.maxima import WHOLE_INTERVAL, Branch, Grid, Span, maximum
from fekete_ref.verification.check_tables.verdicts import Undecided


@pytest.fixture(autouse=True)
def bits(monkeypatch):
    monkeypatch.setattr(Ball, "bits", 200)


def real(mp, x):
    return mp.mpf(x.numerator) / x.denominator


def ends(x):
    return x.ends().low, x.ends().high


def holds(mp, enclosure, value):
    low, high = ends(enclosure) if isinstance(enclosure, Ball) else enclosure
    return real(mp, low) <= value <= real(mp, high)


def test_operations_hold_every_corner_and_little_more():
    Ball.bits, draw = 4, random.Random(1).randint
    for _ in range(500):
        x, y = (Ball(draw(-99, 99), draw(0, 1) * draw(0, 9)) for _ in range(2))
        q = Fraction(draw(1, 9), draw(1, 9)) * (2 * draw(0, 1) - 1)
        cases = [
            (x + y, lambda s, t: s + t),
            (x - y, lambda s, t: s - t),
            (x * y, lambda s, t: s * t),
            (x * q, lambda s, t, q=q: s * q),
            (x / q, lambda s, t, q=q: s / q),
            (dot([x, x], [y, y]), lambda s, t: 2 * s * t),
            (largest([x, y]), max),
            (ball_around(x.ends()), lambda s, t: s),
        ]
        if abs(y.mid) > 2 * y.rad:
            cases.append((x / y, lambda s, t: s / t))
        for result, exact in cases:
            corners = [exact(s, t) for s, t in product(ends(x), ends(y))]
            low, high = ends(result)
            assert low <= min(corners)
            assert max(corners) <= high
            assert high - low <= 2 * (max(corners) - min(corners)) + Fraction(6, 16)
        assert all(abs(x).ends().low <= abs(s) <= abs(x).ends().high for s in ends(x))


@pytest.mark.parametrize("name", ["exp", "cos", "log", "sqrt"])
def test_functions_are_enclosed_tightly(mp, name):
    draw = random.Random(2)
    for Ball.bits, _ in product((48, 200), range(60)):
        x = Fraction(draw.uniform(-20, 20)) / 4 ** draw.randint(0, 4)
        x = ball(abs(x) if name in ("log", "sqrt") else x) + Ball(0, draw.choice((0, 1000)))
        result = getattr(arithmetic, name)(x)
        values = [getattr(mp, name)(real(mp, end)) for end in ends(x)]
        assert all(holds(mp, result, value) for value in values)
        assert result.rad <= 2**36 * max(1, abs(values[0]))  # Each halving costs a bit or two.


def test_a_series_allows_for_its_tail():
    low, high = ends(arithmetic.series(ball(1), ball(1) / 2, lambda k: (1, 1)))
    assert low <= 2 <= high
    with pytest.raises(Undecided):
        arithmetic.series(ball(1), ball(3) / 4, lambda k: (1, 1))


def test_constants_and_exact_values(mp):
    assert holds(mp, arithmetic.pi(), mp.pi)
    assert arithmetic.pi().rad < 1000
    assert holds(mp, arithmetic.exp(ball(-1000)), mp.exp(-1000))
    exact = arithmetic.exp(Ball(0)), arithmetic.log(ball(1)), arithmetic.sqrt(ball(9) / 4)
    assert [ends(x) for x in exact] == [(1, 1), (0, 0), (1.5, 1.5)]


@pytest.mark.parametrize("x", [Ball(0), Ball(5, 5), Ball(-5, 6)])
def test_what_may_be_undefined_is_refused(x):
    for function in (arithmetic.sqrt, arithmetic.log, ball(1).__truediv__, Ball.sign):
        with pytest.raises(Undecided):
            function(x)
    for function in (arithmetic.sqrt, arithmetic.log):
        with pytest.raises(Undecided):
            function(ball(-3))


def test_cholesky_solves_in_the_order_of_the_rows():
    rows = [[2, 1, 0], [1, 5, 2], [0, 2, 3]]
    factor = factorise(lambda j, k: ball(rows[j][k]), 3)
    solved = factor.solve([*map(ball, (4, 17, 13))])
    for k, x in enumerate(solved, 1):
        assert x.ends().low <= k <= x.ends().high
        assert x.rad < 100


def test_matrices(mp):
    rows = [[0, 2, 1], [2, 1, 7], [1, 7, 3]]
    inversion = invert([[ball(x) for x in row] for row in rows])
    inverse, log_det = inversion.inverse, inversion.log_det
    true = mp.matrix(rows) ** -1
    assert all(holds(mp, inverse[j][k], true[j, k]) for j, k in product(range(3), repeat=2))
    assert holds(mp, log_det, mp.log(abs(mp.det(mp.matrix(rows)))))
    assert log_det.rad < 2**24
    with pytest.raises(Undecided):
        invert([[ball(1), ball(2)], [ball(2), ball(4) + Ball(1, 1)]])
    with pytest.raises(Undecided):
        factorise(lambda j, k: ball(1 if j == k else 2), 2)


@pytest.mark.parametrize(
    "rows, rank",
    [
        ([[0, 0]], 0),
        ([[1, 2], [2, 4], [3, 6]], 1),
        ([[0, 1, 1], [2, 1, 0], [2, 2, 1]], 2),
        ([[1, 1], [1, 1], [1, 1 + Fraction(1, 10**99)]], 2),
    ],
)
def test_exact_rank(rows, rank):
    assert exact_rank([[Fraction(x) for x in row] for row in rows]) == rank


def test_the_precision_is_restored_after_a_failure():
    with pytest.raises(Undecided), precision(50):
        Ball(0).sign()
    assert Ball.bits == 200


def test_the_cosine_of_a_huge_number_is_refused():
    with pytest.raises(Undecided):
        arithmetic.cos(ball(10**200) / 3)


def value_of(f, t):
    centre = sum(c * t**k for k, c in enumerate(f.terms))
    return tuple(Fraction(centre + sign * f.error) / 2**Ball.bits for sign in (-1, 1))


def test_operations_on_curves_hold_the_worst_functions():
    Ball.bits, draw = 6, random.Random(3).randint
    for _ in range(200):
        f, g = (Curve([draw(-400, 400) for _ in range(draw(1, 5))], draw(0, 1) * 50) for _ in "fg")
        w, t = Ball(draw(-200, 200), draw(0, 1) * 30), Fraction(draw(-2, 2), 2)
        fs, gs = value_of(f, t), value_of(g, t)
        for result, values in [
            (curves.times(f, g), [x * y for x, y in product(fs, gs)]),
            (curves.combination([w], [f]), [x * y for x, y in product(fs, ends(w))]),
            (f.trimmed(500), fs),
            (f.half(1), value_of(f, (t + 1) / 2)),
            (f.half(-1), value_of(f, (t - 1) / 2)),
        ]:
            low, high = value_of(result, t)
            assert low <= min(values)
            assert max(values) <= high


@pytest.mark.parametrize("case", [(0, 0, 1), (-4, 8, 4), (-16, -32, 16), (1, 3, 0), (-150, 60, 0)])
def test_a_gaussian_is_enclosed_tightly(mp, case):
    constant, slope, gamma = case
    f = curves.gaussian(ball(constant), ball(slope), Fraction(gamma))
    for t in (Fraction(k, 2) for k in range(-2, 3)):
        assert holds(mp, value_of(f, t), mp.exp(real(mp, constant + slope * t - gamma * t * t)))
    assert f.error < 2**100


def test_a_gaussian_allows_for_its_tail(mp, monkeypatch):
    monkeypatch.setattr(curves, "NEGLIGIBLE", 2**150)  # Then rounding errors do not hide the tail.
    assert holds(mp, value_of(curves.gaussian(ball(0), ball(1), Fraction(0)), 1), mp.e)


def test_a_narrow_peak_is_found_beside_a_broad_lower_one():
    f = polynomial(*map(ball, (0, Fraction(-1, 10), -1, 0, 0, 0, 0, 0, 0, 2)))
    low, high = ends(maximum([Branch(f, WHOLE_INTERVAL)]))
    assert low <= Fraction(9, 10) <= high < low + Fraction(1, 10**55)


def test_the_higher_of_two_nearly_equal_peaks_is_found():
    # −(t² − ¼)² has its peaks at ±½. The tilt moves the maximum to |tilt|/2 + O(tilt²).
    for tilt in (Fraction(sign, 10**40) for sign in (1, -1)):
        f = polynomial(*map(ball, (Fraction(-1, 16), tilt, Fraction(1, 2), 0, -1)))
        low, high = ends(maximum([Branch(f, WHOLE_INTERVAL)]))
        assert low <= abs(tilt) / 2 <= high < low + Fraction(1, 10**55)


def test_only_the_domain_counts(monkeypatch):
    f = polynomial(*map(ball, (1, Fraction(1, 5), -1)))
    for domain, best in [
        (WHOLE_INTERVAL, Fraction(1, 10)),
        (Grid(2), 1),
        (Grid(4), Fraction(1, 3)),
        (Grid(5), 0),
        (Span(Fraction(-1), Fraction(-1, 3)), Fraction(-1, 3)),
        (Span(Fraction(1), Fraction(1)), 1),
    ]:
        low, high = ends(maximum([Branch(f, domain)]))
        assert low <= 1 + Fraction(best, 5) - best**2 <= high < low + Fraction(1, 10**55)
    monkeypatch.setattr(maxima, "MOST_CELLS", 20)
    with pytest.raises(Undecided):
        maximum([Branch(f, WHOLE_INTERVAL)])


def variance(mp, nodes, z):
    matrix = mp.matrix([[mp.exp(-3 * (s - t) ** 2) for s in nodes] for t in nodes])
    column = mp.matrix([mp.exp(-3 * (s - z) ** 2) for s in nodes])
    return 1 - (column.T * mp.lu_solve(matrix, column))[0]


def test_the_gradient_of_log_det(mp):
    def objective(*x):
        return -mp.log(mp.det(mp.matrix([[mp.exp(-3 * (s - t) ** 2) for s in x] for t in x]))) / 2

    nodes = [Fraction(k, 8) for k in (0, 1, 5, 8)]
    for k, slope in enumerate(equations.true_fekete(Fraction(3), [*map(ball, nodes)]).residuals):
        true = mp.diff(objective, [real(mp, x) for x in nodes], [int(j == k) for j in range(4)])
        assert holds(mp, slope, true)
        assert slope.rad < 2**50


def test_the_falls_between_peaks_are_enclosed_though_a_peak_is_missed(mp):
    nodes = [mp.mpf(1) / 8, mp.mpf(3) / 4]
    place = mp.findroot(lambda z: mp.diff(partial(variance, mp, nodes), z), (0.4, 0.45), tol=1e-80)
    left, middle, right = (mp.log(variance(mp, nodes, z)) for z in (0, place, 1))
    for miss in (2**-5, -(2**-5), 2**-40):
        points = [ball(Fraction(float(x))) for x in (nodes[0], place + miss, nodes[1])]
        first, _, second = equations.minimax(Fraction(3), points).residuals
        assert holds(mp, first, left - middle)
        assert holds(mp, second, middle - right)
        assert first.rad < 100 * abs(miss) * 2**Ball.bits


EQUATIONS = {
    "fekete": partial(equations.fekete, Fraction(4), Fraction(1, 2)),
    "true-fekete": partial(equations.true_fekete, Fraction(4)),
    "minimax": partial(equations.minimax, Fraction(4)),
}


@pytest.mark.parametrize("family", EQUATIONS)
def test_points_on_the_wrong_side_prove_nothing(family, monkeypatch):
    prove, proved = brackets.require_side, []
    monkeypatch.setattr(brackets, "require_side", lambda *given: proved.append(given[1:]))
    nodes = FAMILIES[family].locate(NodeRequest(4, Fraction(4), Fraction(1, 2)))
    assert [side for _, side in proved] == [brackets.BELOW, brackets.ABOVE]
    assert max(u.high - u.low for u in nodes) < 2**-190
    Ball.bits *= 2
    for points, side in proved:
        prove(EQUATIONS[family], points, side)
        crossed = [*points[:2], points[2] - side * (one() >> 150), *points[3:]]
        for wrong in ((points, -side), (crossed, side)):
            with pytest.raises(Undecided):
                prove(EQUATIONS[family], *wrong)


def pushed(residual):
    """Equations that have this residual everywhere."""
    return lambda points: Linearisation([residual] * len(points), [])


@pytest.mark.parametrize("points, side", [((1, 0), -1), ((-1, 0), 1), ((0, 2), -1)])
def test_the_points_of_a_proof_are_ordered_and_inside(points, side):
    with pytest.raises(Undecided):
        brackets.require_side(pushed(ball(side)), [u * one() for u in points], side)


@pytest.mark.parametrize("end, side", [(0, -1), (1, 1)])
def test_only_the_end_on_its_own_side_needs_no_sign(end, side):
    brackets.require_side(pushed(ball(-side)), [end * one()], side)
    with pytest.raises(Undecided):
        brackets.require_side(pushed(ball(-side)), [(1 - end) * one()], side)


def test_a_residual_that_may_be_zero_proves_no_side():
    with pytest.raises(Undecided):
        brackets.require_side(pushed(Ball(1, 1)), [one() // 2], brackets.ABOVE)


def test_a_greedy_choice_that_the_precision_hides_is_not_made():
    with pytest.raises(Undecided):
        families.greedy(NodeRequest(2, Fraction(1000), Fraction(0), candidates=11))


def test_a_search_that_fails_blames_no_record(monkeypatch):
    monkeypatch.setattr(newton, "MOST_STEPS", 1)
    with pytest.raises(Undecided):
        families.fekete(NodeRequest(6, Fraction(1), Fraction(1, 2)))
