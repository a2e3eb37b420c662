"""What exists at a kink gets its value, and what does not is refused with its own cause."""

import pytest

import fekete_ref as fr
from fekete_ref.functional import at, average

MATERN = "matern(nu=3/2, lengthscale=1)"


def test_collocation_with_nuggets_takes_rows_that_have_no_variance():
    """The only entry is k″(0) + 4 = 1, so the interpolant is the translate itself."""
    fit = fr.interpolate([at(0, "d1^2")], [1], kernel=MATERN, nugget=4, unsymmetric=True, digits=5)
    assert fit(0).mid == "1.0000"


@pytest.mark.parametrize(
    ("kernel", "operator"),
    [
        ("exponential(lengthscale=1, transform=[[1, 1]])", "1"),
        ("2*stable(alpha=1/2, lengthscale=pi, transform=[[1, 1]], axes=[2, 1])^2", "1"),
        ("matern(nu=3/2, lengthscale=1, transform=[[1, 1]])", "d1"),
    ],
)
def test_the_likelihood_has_a_kink_where_a_transform_makes_nodes_meet(kernel, operator):
    rows = [at([0, 0], operator), at([1, -1], operator)]
    with pytest.raises(fr.InputError, match="no derivative by the transform"):
        _ = fr.interpolate(rows, [1, 2], kernel=kernel, nugget=1).gradient


@pytest.mark.parametrize(
    "kernel",
    [
        "matern(nu=3/2, lengthscale=1, transform=[[1, 1, 0]])",
        "exponential(lengthscale=1, transform=[[1, 2, 0]])",
        "exponential(lengthscale=1, transform=[[2]], axes=[3])",
    ],
)
def test_a_singular_transform_alone_is_no_kink(kernel):
    fit = fr.interpolate([[0, 0, 5], [1, -1, 5]], [1, 2], kernel=kernel, nugget=1)
    assert fit.gradient[-1]["value"].rounded


def test_the_gradient_of_a_slopes_variance_with_a_rough_kernel_that_is_not_stationary():
    """Beyond the support only x²y² is left, whose slope has the variance 4x²."""
    kernel = "wendland(k=1, radius=1) + dot(offset=0)^2"
    fit = fr.interpolate([0], [1], kernel=kernel, digits=5)
    assert fit.variance_gradient(3, operator="d1")[0].mid == "24.000"


def test_the_gradient_of_an_averages_variance_with_such_a_kernel():
    """That of x·y is the square of the mean of the points."""
    fit = fr.interpolate([0], [1], kernel="spherical(radius=1) + dot(offset=0)", digits=5)
    assert fit.variance_gradient(average([3, "3.5"]))[0].mid == "6.5000"


def test_an_average_of_antipodes_has_a_kink_as_both_move_north():
    fit = fr.interpolate([[50, 50]], [1], kernel="exponential(lengthscale=1, sphere=1)")
    with pytest.raises(fr.InputError, match="antipodes"):
        fit.variance_gradient(average([[0, 0], [180, 0]]))


def test_a_variance_that_exists_only_at_the_pole_has_no_gradient():
    fit = fr.interpolate([[50, 50]], [1], kernel="exponential(lengthscale=1, sphere=1)")
    with pytest.raises(fr.InputError, match="too rough"):
        fit.variance_gradient([5, 90], operator="d1")


def test_trends_that_differ_far_below_the_first_precision_are_independent():
    trends = ["exp(x)", "exp(x) + 1e-100*sin(x)"]
    fit = fr.interpolate([0, 1, 2], "sin(x)", eps=1, trend=trends, digits=5)
    assert fit.loo["mean"][1].mid == "0.84147"


def test_a_kink_of_the_prior_mean_is_not_put_down_to_the_kernel():
    fit = fr.interpolate([0, 1], [1, 2], kernel="formula(exp(-r^2))", prior_mean="abs(x)", digits=3)
    with pytest.raises(fr.InputError, match=r"the function abs\(x\) has no derivative"):
        fit(0, operator="d1")


def test_a_trend_that_may_be_undefined_at_a_node_is_undecided():
    with pytest.raises(fr.UndecidedError, match="division by zero"):
        fr.interpolate([0, 1, 2], [1, 2, 4], eps=1, trend="1/sin(pi*x + pi)")


@pytest.mark.parametrize(
    ("nodes", "options"),
    [
        ([1, 2], {"degree": 0, "trend": "exp(x)"}),
        ([1, 0, 2], {"trend": "sin(x)*(x - 2)"}),
        ([0, at(1, "d1"), at(2, "d1")], {"degree": 0, "trend": "exp(x)"}),
    ],
)
def test_leaving_out_a_node_that_an_irrational_trend_needs(nodes, options):
    fit = fr.interpolate(nodes, "x^2", eps=1, **options)
    with pytest.raises(fr.InputError, match="leave-one-out is undefined"):
        _ = fit.loo


def test_a_power_of_an_operator_is_refused_before_it_is_written_out():
    symbols = " + ".join(f"d{k}" for k in range(1, 31))
    with pytest.raises(fr.InputError, match="past the limit of 8"):
        at([0] * 30, f"({symbols})^9")


@pytest.mark.parametrize(
    ("target", "mean"),
    [(at(1, "(d1^0*x1)^5000"), "2.0000"), (sum([at(1, "pi")] * 2000), "12566")],
    ids=["power", "sum"],
)
def test_a_long_factor_is_not_too_deep(target, mean):
    assert fr.interpolate([0, 1], [1, 2], eps=1, digits=5)(target).mid == mean


def test_many_noisy_slopes_at_one_point():
    """No low rank from centres at that point gives them. Each slope has the prior variance 1."""
    rows = [at([0], "d1")] * 200
    fit = fr.interpolate(rows, [1] * 200, lengthscale=1, nugget=200, digits=5)
    assert fit(0, operator="d1").mid == "0.50000"
