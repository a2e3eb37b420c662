"""Each certificate, given a poor or wrong input, widens or refuses. None ever misses."""

import random
from functools import partial

import pytest
from flint import arb, arb_mat, arb_poly, arb_series, fmpq, fmpq_mat

import fekete_ref as fr
from fekete_ref.certified.arithmetic import linear
from fekete_ref.certified.arithmetic.positive import PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise, precision, series_length
from fekete_ref.certified.arithmetic.reals import product, zero_plus_minus
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.kernels.subspace import Subspace, _power_sum
from fekete_ref.certified.nodes import local, pairwise
from fekete_ref.certified.nodes.certificate import EnergyProblem, certify, certify_exact
from fekete_ref.certified.nodes.determinants import Derivatives, log_det_basis
from fekete_ref.certified.nodes.families import Custom, Equispaced, Fekete
from fekete_ref.certified.nodes.local_certificate import LocalMaximum, certify_local
from fekete_ref.certified.nodes.multipole import Multipole
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.curves import curve, deflated, worst_case
from fekete_ref.certified.quantities.curves.direct import variance_coefficient_bound, variance_jet
from fekete_ref.certified.quantities.curves.lebesgue import Lagrange, _UnknownSigns
from fekete_ref.certified.quantities.curves.power import direct_power
from fekete_ref.certified.quantities.curves.products import NodeProduct
from fekete_ref.certified.quantities.greedy import updated
from fekete_ref.certified.quantities.greedy.families import IntervalGreedy
from fekete_ref.certified.suprema import line as supremum
from fekete_ref.certified.suprema.line import Branch
from fekete_ref.certified.suprema.taylor import (
    AdaptiveModel,
    DiscPolynomial,
    NotSmooth,
    bounded_model,
    reciprocal_sum,
    taylor_model,
    value_of,
    variable,
)
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.heuristics.finders import linear_algebra
from fekete_ref.heuristics.finders.fekete import find

ONE = fmpq(1)


def on_a_line(nodes):
    return Dense(GaussianExpansion(ONE), AtPlaces([(x,) for x in nodes.points]))


@pytest.fixture(autouse=True)
def working_precision():
    with precision(200):
        yield


def problem(n, weight, a=-1, b=1):
    return EnergyProblem(n, fmpq(a), fmpq(b), fmpq(weight))


def true_points(case):
    return certify(case, find(case)[0])


def holds(outer, inner):
    return all(
        x == y if isinstance(x, fmpq) else x.is_finite() and x.contains(y)
        for x, y in zip(outer, inner, strict=True)
    )


@pytest.mark.parametrize(
    "case", [problem(3, 0), problem(6, 1), problem(2, 1), problem(5, 4, 0, 3), problem(4, 1, -3, 0)]
)
def test_perturbed_points_get_balls_that_reach_the_true_ones(case):
    guess, truth, nudge = find(case)[0], true_points(case), fmpq(1, 10**9)
    free = [k for k, x in enumerate(guess) if case.a < x < case.b]
    # Moving all points together is the direction of least curvature.
    for moved in ([free[0]], free):
        found = certify(case, [x + nudge * (k in moved) for k, x in enumerate(guess)])
        assert holds(found.points, truth.points) and found.pinned == truth.pinned
        assert all(x.rad() >= nudge for x in found.points if isinstance(x, arb))


def test_the_modulus_with_both_ends_held_is_sharp():
    case, nudge = problem(3, 0, -1, 3), fmpq(1, 10**9)
    middle = certify(case, [case.a, 1 + nudge, case.b]).points[1]
    assert middle.contains(1) and middle.rad() < 1.01e-9


@pytest.mark.parametrize("a, b", [(-1, 1), (-1, 2), (-2, 1)])
def test_wrongly_pinned_ends_are_not_confirmed(a, b):
    # Just past the threshold, the points are a little inside ±1.
    case = problem(2, fmpq(1, 4) + fmpq(1, 10**6), a, b)
    found = certify(case, [-ONE, ONE])
    assert True not in found.pinned and holds(found.points, true_points(case).points)
    assert certify_exact(case, [-ONE, ONE]) is None


def test_wrongly_freed_ends_are_not_confirmed():
    case, inside = problem(2, fmpq(1, 4) - fmpq(1, 10**6)), 1 - fmpq(1, 10**7)
    found = certify(case, [-inside, inside])
    assert False not in found.pinned and holds(found.points, [-ONE, ONE])


@pytest.mark.parametrize("guess", [(1, -1), (-2, 2), (-1, 0, 1)])
def test_an_infeasible_guess_is_refused(guess):
    # ±2 minimises this energy on the whole line.
    case, guess = problem(2, fmpq(1, 16)), [fmpq(x) for x in guess]
    with pytest.raises(Imprecise):
        certify(case, guess)
    assert certify_exact(case, guess) is None


def test_a_useless_guess_is_refused():
    with pytest.raises(Imprecise):
        certify(problem(3, 1), [fmpq(k, 100) for k in range(3)])


# In two tight groups every pair of points attains the remainder.
GROUPS = [arb(x) + arb(k) / 2**20 for x in (0, 1, 5, 6) for k in range(4)]
SPREAD = [arb(k * k) / 64 for k in range(40)]


@pytest.mark.parametrize("points", [GROUPS, SPREAD])
@pytest.mark.parametrize("terms", [1, 2, 5, 120])
def test_the_tree_encloses_the_plain_sums(points, terms):
    with precision(400):
        sums, log = pairwise.reciprocal_sums(points), abs(pairwise.vandermonde(points)).log()
    tree = Multipole(points, terms, 4)
    found = [*tree.reciprocal_sums(), tree.log_vandermonde()]
    assert tree.far and holds(found, [*sums, log])
    assert terms < 120 or all(x.rad() < 1e-30 for x in found)


def test_the_remainder_of_the_tree_is_sharp():
    # Most points sit at the ends that face each other, where every term has the same sign.
    inner = [arb(k) / 2**20 for k in range(15)]
    points = [arb(-1), *inner, *(x + 1.25 for x in inner), arb(2.25)]
    tree = Multipole(points, 3, 16)
    assert holds(tree.reciprocal_sums(), pairwise.reciprocal_sums(points))
    assert tree.far and tree.log_vandermonde().contains(pairwise.vandermonde(points).log())


def test_clusters_that_overlap_are_refused():
    # The ends of each half suggest that they are far apart.
    points = [arb(x) for x in (0, 20, 1, 9, -9, 10)]
    with pytest.raises(Imprecise, match="apart"):
        Multipole(points, 5, 3).reciprocal_sums()


def test_blocks_enclose_the_plain_sums():
    points = [arb(k * k) for k in range(60)]
    with precision(400):
        sums = pairwise.reciprocal_sums(points)
    found = pairwise.block_sums(points)
    assert holds(found, sums) and all(x.rad() < 1e-30 for x in found)


def true_smooth_factor(axis, y):
    with precision(400):
        power = direct_power(axis, axis.kernel).values([y])[0]
        ratio = power / product(arb(y - x) for x in axis.locate().points)
        return ratio * ratio * arb(2 * axis.kernel.gamma * y * y).exp()


@pytest.mark.parametrize("n, size", [(1, 4), (6, 3), (6, 8), (20, 12), (20, 30)])
def test_a_short_truncation_of_the_power_function_is_wide_but_right(n, size):
    axis = IntervalNodes(n, -ONE, ONE, GaussianExpansion(ONE), Fekete())
    smooth = deflated.smooth_factor(axis.locate().balls(), ONE, fmpq(11, 10), size)
    for y in (fmpq(1, 7), fmpq(109, 100)):
        found = smooth.value(arb(y))
        assert found.is_finite() and found.contains(true_smooth_factor(axis, y))
        assert found.rel_accuracy_bits() < 100


def test_the_tail_alone_bounds_the_remainder_at_one_central_node():
    # For w = z the matrix Γ is diagonal, so the whole residual is the tail.
    axis = IntervalNodes(1, -ONE, ONE, GaussianExpansion(ONE), Equispaced())
    found = deflated.smooth_factor([arb(0)], ONE, fmpq(11, 10), 5).value(arb(1))
    assert found.contains(true_smooth_factor(axis, ONE)) and found.rad() < 5


def test_a_poor_inverse_widens_the_power_function(monkeypatch):
    axis = IntervalNodes(6, -ONE, ONE, GaussianExpansion(ONE), Fekete())
    solve = linear_algebra.approximate_solve
    monkeypatch.setattr(linear_algebra, "approximate_solve", lambda *pair: solve(*pair) * 1.001)
    found = deflated.smooth_factor(axis.locate().balls(), ONE, fmpq(11, 10), 50).value(arb(0.5))
    assert found.contains(true_smooth_factor(axis, fmpq(1, 2))) and found.rel_accuracy_bits() > 4


def test_a_truncation_inside_the_bulk_is_refused():
    with pytest.raises(Imprecise, match="too short"):
        deflated.smooth_factor([arb(0)], fmpq(16), ONE, 5)


def updated_factor(offsets, length, reach=ONE * 11 / 10, gamma=ONE):
    factor = updated.UpdatedFactor(gamma, reach, length)
    for y in offsets:
        factor.add(y)
    return factor.smooth()


def custom_axis(points, gamma=ONE):
    return IntervalNodes(len(points), -ONE, ONE, GaussianExpansion(gamma), Custom(tuple(points)))


@pytest.mark.parametrize("length", [12, 30, 200])
def test_the_updated_series_enclose_the_direct_route(length):
    points = [-ONE, ONE, fmpq(0), fmpq(-1, 2)]
    smooth, axis = updated_factor(points, length), custom_axis(sorted(points))
    for y in (fmpq(1, 7), fmpq(-109, 100)):
        truth = true_smooth_factor(axis, y)
        assert holds([f.value(arb(y)) for f in (smooth, smooth.shortened(arb(0.01)))], [truth] * 2)
        assert length < 200 or smooth.value(arb(y)).rel_accuracy_bits() > 150


def test_the_updated_series_have_their_tail_and_check_their_disc():
    # At one central node the division is exact, so the whole error is the tail.
    found = updated_factor([fmpq(0)], 8, ONE).value(arb(0.99))
    assert found.contains(true_smooth_factor(custom_axis([fmpq(0)]), fmpq(arb(0.99).fmpq())))
    terms = (arb(4**d * (d + 1)) / arb.fac_ui(d) for d in range(8, 60))
    assert updated.series_tail(arb(2), 8) > sum(term.sqrt() for term in terms)
    with pytest.raises(Imprecise, match="too short"):
        updated_factor([fmpq(0)], 3)
    with pytest.raises(Imprecise, match="outside"):
        updated_factor([fmpq(2)], 30)
    with pytest.raises(Imprecise, match="lost"):
        updated_factor([ONE, ONE], 30)


def test_a_poor_quotient_widens_the_updated_series(monkeypatch):
    monkeypatch.setattr(updated, "_midpoints", lambda p: p + (p.degree() == 4) * 0.001)
    axis, y = custom_axis([-ONE, ONE]), fmpq(109, 100)
    assert updated_factor([-ONE, ONE], 60).value(arb(y)).contains(true_smooth_factor(axis, y))


@pytest.mark.parametrize("gamma", [ONE, fmpq(4)])
def test_the_updated_series_hold_for_every_node_in_a_ball(gamma):
    found = updated_factor([arb(0.5, 2**-20)], 120, gamma=gamma).value(arb(-1))
    for side in (-1, 1):
        axis = custom_axis([fmpq(1, 2) + fmpq(side, 2**20)], gamma)
        assert found.contains(true_smooth_factor(axis, -ONE)) and found.rel_accuracy_bits() > 8


def test_the_coefficients_of_the_squared_power_function_are_bounded():
    # At a lone node P² = 1 − exp(−2t²), and between close nodes it is nearly of higher order.
    for points in ([fmpq(0)], [fmpq(k, 100) for k in range(6)]):
        system = on_a_line(custom_axis(points).locate())
        for x in (0, 0.5, 2):
            with series_length(30):
                terms = variance_jet(system, arb(x)).coeffs()
            assert all(
                abs(c) < variance_coefficient_bound(ONE, k) for k, c in enumerate(terms[1:], 1)
            )


def test_a_bounded_model_has_its_remainder():
    def jet(x):
        return (variable(x) * 3).sin()

    centre, radius = arb(1), arb(0.5)
    model = bounded_model(jet, lambda k: 3**k / arb.fac_ui(k), centre, radius, arb(0), arb(1e-9))
    assert contains_derivatives(model, jet, centre, radius) and model(radius).rad() < 1e-3


def test_the_bound_on_the_power_function_is_not_used_with_a_tail(monkeypatch):
    monkeypatch.setattr(
        "fekete_ref.certified.quantities.curves.direct.variance_coefficient_bound", None
    )
    axis = custom_axis([-ONE, fmpq(0), ONE])
    assert direct_power(axis, axis.kernel, 1).maximum().value > 0


def test_a_short_worst_case_series_is_wide_but_right(monkeypatch):
    axis = IntervalNodes(3, -ONE, ONE, GaussianExpansion(ONE), Equispaced())
    truth = worst_case.direct_worst_case(axis, axis.kernel).values([fmpq(9, 10)])[0]
    monkeypatch.setattr(worst_case, "current_bits", lambda: 5)
    short = worst_case.taylor_worst_case(axis, Subspace(axis.kernel, ONE, ONE, 0))
    assert short.value(fmpq(9, 10)).contains(truth)
    assert 2 < short.value(fmpq(9, 10)).rel_accuracy_bits() < 50


def test_a_short_series_for_the_subspace_kernel_is_wide_but_right():
    found = _power_sum(Subspace(GaussianExpansion(ONE), ONE, ONE, 0), 1, 8).value(arb(1.99))
    assert found.contains((2 * arb(1.99)).exp()) and 1e-6 < found.rad() < 0.01


def test_a_disc_bounds_derivatives_and_refuses_outside():
    # z⁵ is within 1 of 0 on the unit disc.
    disc = DiscPolynomial(arb_poly(), arb(1), arb(1))
    with series_length(4):
        assert all(disc.jet(arb(0.9))[k].contains((variable(arb(0.9)) ** 5)[k]) for k in range(4))
        with pytest.raises(NotSmooth):
            disc.jet(arb(0.9, 0.2))


def contains_derivatives(model, jet, centre, radius):
    for offset in (-radius, radius / 3, radius):
        with series_length(3):
            value, slope, half_bend = (jet(centre + offset)[k] for k in range(3))
        found = model(offset), model.derivative()(offset), model.derivative().derivative()(offset)
        if not holds(found, (value, slope, 2 * half_bend)):
            return False
    return True


def test_the_model_of_a_disc_polynomial_has_its_remainder():
    disc = DiscPolynomial(arb_poly([0, 0, 0, 0, 0, 1]), arb(9), arb(0))
    model = disc.model(arb(1), arb(0.5), 3)
    assert contains_derivatives(model, lambda x: variable(x) ** 5, arb(1), arb(0.5))


def test_taylor_models_enclose_two_derivatives():
    def jet(x):
        return (variable(x) * 3).exp()

    centre, radius = arb(1), arb(0.5)
    assert contains_derivatives(taylor_model(jet, centre, radius, 3), jet, centre, radius)
    adaptive = AdaptiveModel(jet)(centre, radius, arb(0), arb(1e-20))
    assert contains_derivatives(adaptive, jet, centre, radius) and adaptive(radius).rad() < 1e-17


def test_the_model_of_a_reciprocal_sum_has_its_remainder():
    model = reciprocal_sum([arb(1), arb(-1)], [arb(0.5), arb(0.25)], arb(0.5), 2)

    def jet(t):
        return variable(t + 2).inv() - variable(t + 4).inv()

    assert contains_derivatives(model, jet, arb(0), arb(1))


@pytest.mark.parametrize("order", [3, 9])
def test_the_node_product_is_enclosed_next_to_near_and_far_nodes(order):
    nodes, centre, radius = [arb(x) for x in (-5.5, -1.25, 1.125, 5.25, 9)], arb(0), arb(1)
    model = taylor_model(NodeProduct(nodes, centre, radius, order).jet, centre, radius, order)

    def jet(x):
        return arb_series(arb_poly.from_roots(nodes)(arb_poly([x, 1])))

    assert contains_derivatives(model, jet, centre, radius)


def test_a_gap_model_is_the_lebesgue_function():
    nodes = IntervalNodes(20, -ONE, ONE, GaussianExpansion(ONE), Equispaced()).locate()
    lagrange, (low, high) = Lagrange(nodes, fmpq(1, 3), fmpq(2)), nodes.points[6:8]
    model = lagrange.gap_model(7, arb((low + high) / 2), arb((high - low) / 2), arb(0), arb(1))
    found = model(arb((high - low) / 3))
    assert found.contains(sum(map(abs, lagrange.cardinals((low + 5 * high) / 6))))
    assert found.rad() < 1e-3


def test_a_poor_factor_widens_solves_and_determinants(monkeypatch):
    exact = fmpq_mat([[4, 1, 0], [1, 3, 1], [0, 1, 2]])
    factor, right = linear_algebra.inverse_cholesky(arb_mat(exact)), fmpq_mat([[1], [2], [3]])
    monkeypatch.setattr(linear_algebra, "inverse_cholesky", lambda _: (factor * 0.9).mid())
    matrix, truth = PositiveMatrix(arb_mat(exact)), exact.inv() * right
    assert holds(matrix.solve(arb_mat(right)).entries(), truth.entries())
    assert matrix.log_det().contains(arb(18).log()) and matrix.log_det().rad() < 1
    # For one unknown the bound on the inverse is attained.
    monkeypatch.setattr(linear_algebra, "inverse_cholesky", lambda _: arb_mat([[0.875]]))
    assert PositiveMatrix(arb_mat([[1]])).solve(arb_mat([[1]]))[0, 0].contains(1)


@pytest.mark.parametrize("rows", [[[1, -2], [-2, 1]], [[0, 1], [1, 0]]])
def test_an_indefinite_matrix_is_refused_whatever_the_factor(monkeypatch, rows):
    monkeypatch.setattr(linear_algebra, "inverse_cholesky", lambda _: linear.identity(2))
    with pytest.raises(Imprecise):
        PositiveMatrix(arb_mat(rows))


def branch(text, low=-1, high=1, even=False):
    formula = parse(text, ["x"])
    model = AdaptiveModel(lambda x: formula.on_series({"x": variable(x)}))
    return Branch(fmpq(low), fmpq(high), lambda x: formula.at({"x": x}), model, even)


@pytest.mark.parametrize(
    "text, value, places",
    [
        ("x^2 + x", 2, [1]),
        ("x^2 - x", 2, [-1]),
        ("1 - (x - 1/3)^2", 1, [fmpq(1, 3)]),
        ("-(x^2 - 1/4)^2 + 1", 1, [fmpq(-1, 2), fmpq(1, 2)]),
        ("1 - (x - 1/3)^4", 1, [fmpq(1, 3)]),
        ("exp(-1e20*(x - 1/7)^2)", 1, [fmpq(1, 7)]),  # No grid finds this peak.
        ("3", 3, [0]),
    ],
)
def test_suprema_and_their_places(text, value, places):
    found = supremum.supremum([branch(text)], 100)
    assert arb(found.value).contains(value) and arb(found.value).rad() < 1e-28
    assert all(low <= x <= high for (low, high), x in zip(found.places, places, strict=True))
    assert text == "3" or all(high - low < fmpq(1, 10**6) for low, high in found.places)


def test_an_even_branch_can_peak_away_from_its_centre():
    found = supremum.supremum([branch("cos(20*x) - (x^2 - (pi/10)^2)^2", 0, 1, even=True)], 100)
    assert found.value.contains(1) and found.value.rad() < 1e-28 and found.places[0][0] > 0


def test_a_flat_box_keeps_its_whole_range():
    found = supremum.supremum([branch("1 - 1e-9*(x - 1/3)^4")], 20)
    assert found.value.contains(1)


def test_a_search_that_cannot_finish_is_undecided(monkeypatch):
    monkeypatch.setattr(supremum, "BOXES", 0)
    with pytest.raises(fr.UndecidedError):
        supremum.supremum([branch("sin(100000*x)")], 10)


def test_determinant_derivatives_agree_with_differences():
    rng, step = random.Random(2), arb(2) ** -50
    points = sorted(arb(rng.uniform(-1, 1)) for _ in range(4))
    at = log_det_basis(GaussianExpansion(fmpq(2)), points)
    for k in range(4):
        moved = log_det_basis(
            GaussianExpansion(fmpq(2)), [x + step * (j == k) for j, x in enumerate(points)]
        )
        assert abs((moved.value - at.value) / step - at.gradient[k]) < 1e-9
        for j in range(4):
            assert abs((moved.gradient[j] - at.gradient[j]) / step - at.hessian[j, k]) < 1e-6


def polynomial_objective(*coefficients):
    polynomial = arb_poly(list(coefficients))
    slope = polynomial.derivative()
    return lambda x: Derivatives(
        polynomial(x[0]), [slope(x[0])], arb_mat([[slope.derivative()(x[0])]])
    )


def test_a_local_maximum_is_enclosed_from_a_poor_guess():
    found = certify_local(polynomial_objective(0, 0, -1), [fmpq(1, 100)], -ONE, ONE)
    assert found.points[0].contains(0) and found.points[0].rad() < 0.1


@pytest.mark.parametrize(
    "coefficients, guess",
    [
        ((0, 0, 1), 0),  # A minimum.
        ((0, 0, 0, -1), fmpq(1, 1000)),  # Concave at the guess, but no maximum is near.
        ((0, 4, -1), fmpq(9, 10)),  # The critical point is outside the interval.
        ((0, -1), 1),  # The wrong end.
        ((0, 1), -1),
    ],
)
def test_what_is_no_local_maximum_is_refused(coefficients, guess):
    with pytest.raises(Imprecise):
        certify_local(polynomial_objective(*coefficients), [fmpq(guess)], -ONE, ONE)


def test_more_digits_must_be_of_the_same_local_maximum():
    axis = IntervalNodes(1, -ONE, ONE, GaussianExpansion(ONE), local.LocalFekete())
    first, other = (
        LocalMaximum((x,), arb(1e-9), (zero_plus_minus(arb(1e-30)) + x,))
        for x in (ONE / 3, ONE / 2)
    )
    local._require_same(first, first, axis)
    with pytest.raises(Imprecise):
        local._require_same(first, other, axis)


def test_enclosed_nodes_widen_what_is_computed_from_them():
    nodes = IntervalNodes(3, -ONE, ONE, GaussianExpansion(ONE), Equispaced()).locate()
    blurred = type(nodes)((-ONE, arb(1e-9, 2e-9), ONE), nodes.pinned)
    found, truth = (
        value_of(partial(variance_jet, on_a_line(x)), arb(0.5)) for x in (blurred, nodes)
    )
    assert found.contains(truth) and found.rad() > 1e-10


def test_the_field_counts_in_the_modulus_with_both_ends_held():
    case = EnergyProblem(3, -ONE, fmpq(1001, 1000), fmpq(7, 10))
    guess = find(case)[0]
    guess[1] += fmpq(1, 10**9)
    assert holds(certify(case, guess).points, true_points(case).points)


@pytest.mark.parametrize("side", [1, -1])
def test_a_wrong_pin_counts_even_when_the_other_point_is_at_rest(side):
    other = 1 - fmpq(1, 10**6)
    case = EnergyProblem(2, *sorted([-ONE * side, 2 * ONE * side]), 1 / (2 * other * (other + 1)))
    found = certify(case, sorted([-ONE * side, other * side]))
    assert holds(found.points, true_points(case).points)


def test_the_exact_certificate_checks_both_signs():
    case = problem(2, fmpq(1, 2), 0, 5)
    found = [certify_exact(case, [fmpq(0), x]) for x in (ONE / 2, ONE, 2 * ONE)]
    assert [located is not None for located in found] == [False, True, False]


def test_the_remainder_is_no_less_than_the_proved_bound():
    # With 2γ = 1 and R = 2, that is Σ_(p≥5) 4ᵖ/p! over n! = 1.
    error = deflated.smooth_factor([arb(0)], fmpq(1, 2), fmpq(2), 5).error
    assert error > arb(4).exp() - sum(arb(4) ** p / arb.fac_ui(p) for p in range(5))


def test_the_far_remainder_holds_at_the_edge_of_the_box():
    local_product = NodeProduct([arb(-5.5), arb(1000), arb(2000)], arb(0), arb(1), 3)
    assert local_product.far_log[3].contains(1 / (3 * arb(4.5) ** 3))


def test_a_candidate_that_overlaps_the_best_is_kept():
    candidates = [((ONE, ONE), arb(1)), ((2 * ONE, 2 * ONE), arb(0.5, 1))]
    found = supremum.best_of(candidates)
    assert len(found.places) == 2 and found.value.contains(1.5)


def test_an_overestimate_of_the_curvature_is_refused(monkeypatch):
    monkeypatch.setattr(linear_algebra, "least_eigenvalue", lambda _: arb(32))
    with pytest.raises(Imprecise):
        certify_local(polynomial_objective(0, 0, -1), [fmpq(1, 100)], -ONE, ONE)


def test_symmetry_needs_the_nodes_and_the_basis():
    even, uneven = (
        IntervalNodes(3, -ONE, ONE, GaussianExpansion(fmpq(9), c), Fekete())
        for c in (0 * ONE, ONE / 2)
    )
    assert curve.symmetry(even, even.locate(), fmpq(0)) == 0
    assert curve.symmetry(even, even.locate(), ONE / 2) is None
    assert curve.symmetry(uneven, uneven.locate(), fmpq(0)) is None


@pytest.mark.parametrize("n", [4, 5])
def test_gaps_reach_past_their_nodes_and_only_the_middle_one_is_even(n):
    axis = IntervalNodes(n, -ONE, ONE, GaussianExpansion(fmpq(4)), Fekete())
    ends = [axis.a, *axis.locate().points, axis.b]
    cover = curve.gaps(axis, axis.locate(), None)
    assert all(gap.low <= ends[gap.index] and ends[gap.index + 1] <= gap.high for gap in cover)
    halves = curve.gaps(axis, axis.locate(), fmpq(0))
    assert len(cover) == n + 1 and [gap.even for gap in halves] == [n == 4, False, False]


def test_a_sign_change_is_a_kink():
    nodes = IntervalNodes(3, -ONE, ONE, GaussianExpansion(ONE), Equispaced()).locate()
    signs = _UnknownSigns(on_a_line(nodes))
    with pytest.raises(NotSmooth):
        signs.model(arb(0.01), arb(0.1), arb(0), arb(1e-4))


def test_greedy_does_not_choose_among_places_that_it_cannot_separate(monkeypatch):
    places = tuple((x, x) for x in (-ONE / 2, fmpq(0), ONE / 2))
    monkeypatch.setattr(curve.Curve, "maximum", lambda _: supremum.Extremum(ONE, places))
    with pytest.raises(Imprecise, match="tie"):
        IntervalNodes(3, -ONE, ONE, GaussianExpansion(ONE), IntervalGreedy()).locate()
