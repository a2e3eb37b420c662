"""Functionals in Python: what exists, what is exact, and the flat limit."""

import pickle
from fractions import Fraction

import pytest
import sympy

import fekete_ref as fr
from fekete_ref.errors import NoDerivative
from fekete_ref.functional import at, average

LINE, VALUES = [0, "1/2", 2, 3], [1, 3, 2, 5]


def holds(ball, value):
    low, high = ball.bounds()
    return low <= value <= high


def is_near(ball, value, digits=20):
    return abs(Fraction(ball.mid) - Fraction(str(value))) <= Fraction(1, 10**digits)


@pytest.mark.parametrize("order", [1, 2, 4])
def test_stencils_tend_to_the_polynomial_ones_in_the_flat_limit(order):
    nodes = [Fraction(k * k + 3 * k, 20) for k in range(-1, 8)]
    polynomial = sympy.finite_diff_weights(order, list(map(sympy.Rational, nodes)), 0)[order][-1]
    for power in (2, 4, 8):
        found = fr.weights(nodes, 0, derivative=order, eps=f"1e-{power}").weights
        pairs = zip(found, polynomial, strict=True)
        error = max(abs(Fraction(ball.mid) / Fraction(w.p, w.q) - 1) for ball, w in pairs)
        assert all(ball.rounded for ball in found)
        assert 1 < error * 100**power < 1000  # The difference is of the order ε².


@pytest.mark.parametrize(
    "kernel, highest",
    [
        ("matern(nu=1/2, lengthscale=1)", 0),
        ("matern(nu=0.7, lengthscale=1)", 1),
        ("matern(nu=1, lengthscale=1)", 1),
        ("matern(nu=3/2, lengthscale=1)", 2),
        ("polyharmonic(k=2)", 1),
        ("polyharmonic(k=3)", 2),
        ("wendland(k=1, radius=10)", 2),
        ("spherical(radius=10)", 0),
        ("matern(nu=3/2, lengthscale=1)^2*gaussian(eps=1) + 1", 2),
    ],
)
def test_a_derivative_at_a_node_exists_up_to_the_rough_power(kernel, highest):
    fit = fr.interpolate(LINE, VALUES, kernel=kernel, digits=25)
    at_node, *beside = fit([2, 2 + Fraction(1, 10**60), 2 - Fraction(1, 10**60)], highest)
    assert all(is_near(at_node, ball.mid) for ball in beside)
    with pytest.raises(NoDerivative, match="where two points meet"):
        fit(2, highest + 1)
    assert fit("2.1", highest + 1).rounded


def test_a_derivative_at_the_edge_of_a_support():
    fit = fr.interpolate([0], [1], kernel="spherical(radius=1/3)")
    assert holds(fit("1/3", 1), 0)
    with pytest.raises(NoDerivative, match="edge of its support"):
        fit("1/3", 2)


def test_data_that_the_kernel_is_too_rough_for_are_refused():
    with pytest.raises(NoDerivative):
        fr.interpolate([0, at(1, "d1")], [1, 2], kernel="matern(nu=1, lengthscale=1)")


def test_derivatives_of_a_product_of_kernels(mp):
    def kernel(x, y):
        return (1 + x * x + y * y) ** -2 * mp.exp(-(x * x + 4 * y * y)) + 1

    text = "inverse_quadratic(eps=1)^2*gaussian(eps=[1, 2]) + 1"
    found = fr.interpolate([(0, 0)], [2], kernel=text)(("0.3", "0.7"), [4, 1])
    assert is_near(found, mp.diff(kernel, (mp.mpf("0.3"), mp.mpf("0.7")), (4, 1)))


def test_the_likelihood_of_rough_derivative_data_has_its_gradient():
    def fit(length):
        nodes, kernel = (
            [0, at(0, "d1"), at(1, "d1")],
            fr.kernel.matern(nu="3/2", lengthscale=length),
        )
        return fr.interpolate(nodes, [1, 2, 3], kernel=kernel, digits=60)

    step = Fraction(1, 10**15)
    above, below = (Fraction(fit(2 + h).log_likelihood.mid) for h in (step, -step))
    assert is_near(fit(2).gradient[0]["value"], (above - below) / (2 * step))


def test_a_combination_of_the_data_has_no_variance():
    nodes = [at((0, 0), "d1^2"), at((0, 0), "d2^2 + 1"), (0, 0), (1, 1)]
    fit = fr.interpolate(nodes, VALUES, eps=1)
    assert str(fit.std((0, 0), operator="laplacian")) == "0"
    assert holds(fit((0, 0), operator="laplacian"), 2)
    assert float(fit.std((0, 0), operator="laplacian + 1e-40*d1")) > 0
    noisy = fr.interpolate(nodes, VALUES, eps=1, nugget=[0, "1e-200", 0, 0])
    assert noisy.std((0, 0), operator="laplacian") > 0


def test_dependent_functionals_are_refused_with_their_rows():
    with pytest.raises(fr.InputError, match="rows 0, 2, 3 are linearly dependent"):
        fr.interpolate([0, 5, 1, average([0, 1])], VALUES, eps=1)
    with pytest.raises(fr.InputError, match="row 1 is 0"):
        fr.interpolate([1, at(0, "x*d1")], [1, 2], eps=1)
    with pytest.raises(fr.InputError, match="rows 0, 1 are linearly dependent"):
        fr.weights([0, 0], 1, eps=1)


def test_an_operator_is_a_polynomial_whose_coefficients_are_not_differentiated():
    assert at(2, "(d1 - x)*(d1 + x)/2") == at(2, "d1^2") / 2 - 2 * at(2)
    assert at((1, 2), "laplacian") == at((1, 2), "d1^2") + at((1, 2), "d2*d2")


def test_a_known_mean_is_taken_from_the_data_and_added_to_the_answers():
    nodes = [0, at(1, "d1"), 2]
    known = fr.interpolate(nodes, [1, 3, 2], eps=1, prior_mean="x^2")
    by_hand = fr.interpolate(nodes, [1, 1, -2], eps=1)
    assert is_near(known(3, 1), Fraction(by_hand(3, 1).mid) + 6)
    assert known.log_likelihood == by_hand.log_likelihood


def test_trend_coefficients_are_in_the_users_coordinates():
    nodes = [(100 + k, k * k % 7) for k in range(12)]
    fit = fr.interpolate(nodes, "3 - x1*x2 + 5*sin(x2)", eps=1, degree=2, trend="sin(x2)")
    expected = {"1": 3, "x1": 0, "x2": 0, "x1^2": 0, "x1*x2": -1, "x2^2": 0, "sin(x2)": 5}
    assert [entry["function"] for entry in fit.trend_coefficients] == list(expected)
    assert all(holds(c["value"], expected[c["function"]]) for c in fit.trend_coefficients)


def test_the_profile_likelihood_is_that_with_the_estimate_as_the_mean():
    fit = fr.interpolate(LINE, VALUES, eps=1, degree=1, nugget="0.1")
    constant, slope = (entry["value"].mid for entry in fit.trend_coefficients)
    known = fr.interpolate(LINE, VALUES, eps=1, nugget="0.1", prior_mean=f"{constant} + {slope}*x")
    assert is_near(fit.profile_log_likelihood, known.log_likelihood.mid)


def test_a_drift_tells_nodes_apart_that_the_kernel_does_not():
    nodes, kernel = [(0, 1), (0, 2), (1, 5)], "gaussian(eps=1, axes=[1])"
    assert holds(fr.interpolate(nodes, [1, 3, 0], kernel=kernel, trend="x2")((0, 4)), 7)
    with pytest.raises(fr.InputError, match="singular"):
        fr.interpolate(nodes, [1, 3, 0], kernel=kernel, trend="x1")


@pytest.mark.parametrize("kernel", ["gaussian(eps=1)", "exponential(lengthscale=1)*dot(offset=1)"])
def test_the_variances_gradient(kernel):
    fit, step = (
        fr.interpolate(LINE, VALUES, kernel=kernel, degree=0, digits=60),
        Fraction(1, 10**15),
    )
    above, below = (Fraction(fit.std(1 + h).mid) ** 2 for h in (step, -step))
    assert is_near(fit.variance_gradient(1)[0], (above - below) / (2 * step))


def test_the_variance_has_no_gradient_at_a_rough_node():
    with pytest.raises(NoDerivative):
        fr.interpolate(LINE, VALUES, kernel="exponential(lengthscale=1)").variance_gradient(2)


@pytest.mark.parametrize(
    "options", [{}, {"unsymmetric": True}, {"indefinite": True, "nugget": "-1/3"}], ids=str
)
def test_weights_make_the_mean(options):
    nodes, options = [0, at(1, "d1 + 2"), at(2, "d1^2"), 3], {"eps": 1, "degree": 1} | options
    rule = fr.weights(nodes, "1/2", operator="d1", **options)
    total = sum(Fraction(w.mid) * y for w, y in zip(rule.weights, VALUES, strict=True))
    assert is_near(fr.interpolate(nodes, VALUES, **options)("1/2", 1), total)
    assert (rule.std is None) == bool(options.keys() - {"eps", "degree"})


def test_a_negative_nugget_does_not_reproduce_its_datum():
    assert holds(fr.interpolate([0], [1], eps=1, nugget="-1/2", indefinite=True)(0), 2)


@pytest.mark.parametrize("ask", [lambda fit: fit(0), lambda fit: fit.cardinals(0)])
def test_a_singular_indefinite_system_answers_nothing_even_at_a_node(ask):
    with pytest.raises(fr.InputError, match="singular"):
        ask(fr.interpolate([0], [1], kernel="formula(r)", indefinite=True))


def test_results_pickle():
    target = 2 * at(1, "sin(x)*d1") - average([0, 1]) / 3
    fit = fr.interpolate([0, target, 2], [1, 2, 3], eps=1, trend="x^2", prior_mean="1/3")
    rule = fr.weights(LINE, target, eps=1, degree=0)
    target_again, fit_again, rule_again = pickle.loads(pickle.dumps([target, fit, rule]))
    assert target_again == target
    assert fit_again(5) == fit(5)
    assert rule_again == rule
