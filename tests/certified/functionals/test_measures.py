"""Integrals and expectations of kernels, against mpmath's numerical quadrature."""

from functools import partial

import mpmath as mp
import pytest
from flint import arb, fmpq
from support import integrals
from support.integrals import (
    PROFILES,
    Profile,
    at,
    entry,
    holds,
    is_tight,
    kernel,
    normal,
    numerical,
    over,
)

from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.functionals.dependence import LinearSpan
from fekete_ref.certified.functionals.integrals.stationary import StationaryLine
from fekete_ref.certified.functionals.measures import Measures
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.functionals.partials import Partial, Partials
from fekete_ref.certified.functionals.sums import Sums
from fekete_ref.certified.kernels.derived import ByParameters
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.errors import InputError, NoDerivative, naming_options

GAUSSIAN = "gaussian(lengthscale=3/4)"
BOX, BELL = over("-1/3", 2), normal("1/3", "1/2")


def require_right(found, truth):
    assert holds(found, truth)
    assert is_tight(found)


@pytest.mark.parametrize("other", [at("1/5"), over(1, "7/2")], ids=["value", "integral"])
@pytest.mark.parametrize("text", PROFILES)
def test_an_integral(text, other):
    require_right(entry(kernel(text), BOX, other), numerical(PROFILES[text], BOX, other))


@pytest.mark.parametrize(
    "text, other",
    [
        *((GAUSSIAN, other) for other in (at(1), normal(-1, 2), BOX)),
        ("exponential(lengthscale=2)", at("1/3")),
        ("matern(nu=3/2, lengthscale=sqrt(3))", at(1)),
        ("polyharmonic(k=3)", at(0)),
        ("polyharmonic(k=2)", normal(1, "1/4")),
        ("multiquadric(eps=3)", at(1)),
        ("spherical(radius=3/2)", BOX),
    ],
)
def test_an_expectation(text, other):
    require_right(entry(kernel(text), other, BELL), numerical(PROFILES[text], BELL, other))


def test_a_matern_kernel_of_any_order():
    profile = Profile(partial(integrals.matern, mp.mpf(3) / 4))
    found = entry(kernel("matern(nu=3/4, lengthscale=1)"), over(0, 1), over(0, 1))
    require_right(found, numerical(profile, over(0, 1), over(0, 1)))


@pytest.mark.parametrize("nu", ["1/10", "1", "1000"])
def test_a_matern_kernel_has_its_whole_mass_on_a_long_interval(nu, mp):
    order = integrals.real(fmpq(nu))
    mass = mp.sqrt(2 * mp.pi / order) * mp.gamma(order + 0.5) / mp.gamma(order)
    function = kernel(f"matern(nu={nu}, lengthscale=1)")
    require_right(entry(function, over(-(10**9), 10**9), at(0), 100), mass)


def test_an_expectation_far_wider_than_the_kernel(mp):
    found = entry(kernel("exponential(lengthscale=1)"), normal(0, 10**6), at(0))
    require_right(found, mp.exp(mp.mpf(10**12) / 2) * mp.erfc(10**6 / mp.sqrt(2)))


def test_a_piece_across_a_kink_has_no_series():
    with precision(64), pytest.raises(NotSmooth):
        StationaryLine([kernel("exponential(lengthscale=1)")])._terms(fmpq(-1), fmpq(2), 3)


def test_products_of_kernels_on_single_axes():
    text = "3*gaussian(lengthscale=3/4, axes=[2])*exponential(lengthscale=2, axes=[1]) + 5*delta()"
    found = entry(kernel(text), over(0, 1, "-1/3", 2), Partial((fmpq(3), fmpq(1)), (0, 0)))
    with mp.workdps(30):
        first = numerical(PROFILES["exponential(lengthscale=2)"], over(0, 1), at(3))
        require_right(found, 3 * first * numerical(PROFILES[GAUSSIAN], BOX, at(1)))


@pytest.mark.parametrize(
    "whole, by_axes",
    [
        ("gaussian(eps=[1, 2])", "gaussian(eps=2, axes=[2])*gaussian(eps=1, axes=[1])"),
        ("gaussian(eps=[1, 2], axes=[2, 1])", "gaussian(eps=[2, 1])"),
        (
            "periodic(period=[3, 4], lengthscale=2)",
            "periodic(period=3, lengthscale=2, axes=[1])"
            "*periodic(period=4, lengthscale=2, axes=[2])",
        ),
    ],
)
def test_a_kernel_splits_into_its_axes(whole, by_axes):
    first, second = (
        entry(kernel(text), over(0, 1, 0, 2), over(1, 2, 1, 2)) for text in (whole, by_axes)
    )
    assert abs(first - second) < 1e-15


def test_polynomial_kernels_are_exact():
    # E (1 + 2·X1 + 3·X2)² is 9² + 2²·3² + 3², and its slope by the 2 is 2·(9 + 2·3²).
    squared, bell, place = kernel("dot(offset=1)^2 + 4"), normal(1, 3, 2, 1), (fmpq(2), fmpq(3))
    assert entry(squared, bell, Partial(place, (0, 0))) == 130
    assert entry(squared, bell, Partial(place, (1, 0))) == 54
    assert entry(squared, over(0, 1, 0, 2), Partial(place, (3, 0))) == 0


def test_an_axis_that_no_kernel_uses_counts_with_its_length():
    assert entry(kernel("dot(offset=0, axes=[1])"), over(0, 2, 0, 3), over(0, 2, 0, 5)) == 60


def test_monomials_are_exact():
    rows = Measures([over(0, 3), normal(2, 3)]).of_monomials(Monomials(4, (fmpq(1),)))
    assert rows == [[3, fmpq(3, 2), 3, fmpq(15, 4), fmpq(33, 5)], [1, 1, 10, 28, 298]]


def slope(function, x):
    """A central difference of balls that have far more digits than it loses."""
    step = fmpq(1, 10**9)
    with precision(110):
        return (function(x + step) - function(x - step)) / (2 * step)


@pytest.mark.parametrize(
    "text, measure",
    [
        *((text, BOX) for text in (GAUSSIAN, "spherical(radius=3/2)", "polyharmonic(k=2)")),
        (GAUSSIAN, BELL),
        ("exponential(lengthscale=2)", BELL),
    ],
)
def test_derivatives_are_those_of_the_integral(text, measure):
    function, x = kernel(text), fmpq(1, 5)
    for order in (0, 2) if measure is BOX else (2,):
        expected = slope(lambda t, j=order: entry(function, measure, at(t, j), 100), x)
        assert abs(entry(function, measure, at(x, order + 1)) - expected) < 1e-13


def test_derivatives_of_mixed_orders_keep_their_columns():
    derivatives = [((fmpq(1),), (2,)), ((fmpq(0),), (0,))]
    with precision(64):
        found = block(kernel(GAUSSIAN), Partials(derivatives), Measures([BOX, BELL]))
    assert found[0, 1].overlaps(entry(kernel(GAUSSIAN), BELL, at(1, 2)))
    assert found[1, 0].overlaps(entry(kernel(GAUSSIAN), BOX, at(0)))


@pytest.mark.parametrize(
    "text, place, order",
    [
        ("exponential(lengthscale=1)", 2, 2),
        ("polyharmonic(k=3)", "-1/3", 4),
        ("spherical(radius=3/2)", "1/2", 3),
    ],
)
def test_the_first_derivative_that_does_not_exist_has_no_value(text, place, order):
    assert is_tight(entry(kernel(text), BOX, at(place, order - 1)))
    with pytest.raises(NoDerivative):
        entry(kernel(text), BOX, at(place, order))


@pytest.mark.parametrize("text", [GAUSSIAN, "exponential(lengthscale=2)", "multiquadric(eps=3)"])
def test_an_enclosed_place_covers_all_of_its_ball(text):
    with precision(64):
        found = block(kernel(text), Measures([BOX]), AtPlaces([(arb(2, 2**-10),)]))[0, 0]
    assert found.rad() < 0.02
    for end in (2 - fmpq(1, 1024), 2 + fmpq(1, 1024)):
        assert found.contains(entry(kernel(text), BOX, at(end)))


@pytest.mark.parametrize("other", [at(40), over(-41, -40)])
def test_a_far_tail_of_the_gaussian_keeps_its_digits(other, mp):
    def beyond(t):
        mass = mp.sqrt(mp.pi) / 2 * mp.erfc(t)
        return mass if other == at(40) else mp.exp(-t * t) / 2 - t * mass

    truth = beyond(39) - beyond(40) if other == at(40) else beyond(40) - 2 * beyond(41) + beyond(42)
    with precision(200):
        assert abs(entry(kernel("gaussian(eps=1)"), over(0, 1), other) / arb(truth) - 1) < 1e-10


def test_the_flat_limit_of_the_gaussian_keeps_its_digits():
    found = entry(kernel("gaussian(eps=1e-30)"), over(0, 1), over(0, 2))
    assert abs(found - 2) < 1e-17


@pytest.mark.parametrize(
    "template, first, second",
    [
        ("2*gaussian(lengthscale={})", BOX, BELL),
        ("gaussian(eps={})^2", BOX, over(9, 10)),
        ("gaussian(eps={})", BOX, over(0, 1)),
        ("gaussian(gamma={})", BELL, at(1, 2)),
        ("{}*matern(nu=7/10, lengthscale=1) + 1", BOX, BOX),
        ("matern(nu=7/10, lengthscale={})", BOX, BOX),
        ("matern(nu=5/2, lengthscale={})", BOX, at(2, 3)),
        ("inverse_quadratic(eps={})", normal(1, "1/8"), at(0)),
        ("wendland(k=1, radius={})", BOX, at(1)),
        ("dot(offset={})^3", BOX, BELL),
    ],
)
def test_derivatives_by_a_parameter(template, first, second):
    x = fmpq(5, 4)
    function = kernel(template.format(x))
    index = [p.value for p in function.parameters()].index(x)
    expected = slope(lambda p: entry(kernel(template.format(p)), first, second, 100), x)
    found = entry(ByParameters(function, (index,)), first, second, 100)
    assert abs(found / expected - 1) < 1e-11


@pytest.mark.parametrize("name", ["gaussian", "exponential"])
def test_a_second_derivative_by_a_parameter(name):
    def by_width(width, count):
        return entry(
            ByParameters(kernel(f"{name}(lengthscale={width})"), (0,) * count), BOX, BOX, 100
        )

    assert abs(by_width(2, 2) - slope(partial(by_width, count=1), fmpq(2))) < 1e-13


@pytest.mark.parametrize(
    "text", ["rational_quadratic(alpha=2, lengthscale=1)", "gaussian(eps=1)*cosine(period=2)"]
)
def test_a_parameter_that_is_no_lone_width_is_refused(text):
    with pytest.raises(InputError, match="cannot be differentiated by"):
        entry(ByParameters(kernel(text), (0,)), BOX, at(0))


@pytest.mark.parametrize(
    "text, cause",
    [
        ("1 + matern(nu=3/2, lengthscale=1)", r"matern\(.*no product"),
        ("cosine(period=2)", r"cosine\(.*no product"),
        ("gaussian(eps=[1, 2], angle=30)", "angle=30"),
        ("gaussian(eps=1, transform=[[1, 2], [0, 1]])", "transform="),
        ("exponential(lengthscale=1, sphere=1)", "sphere=1"),
        ("tasks(covariance=[[1]], axes=[2])", r"tasks\("),
        ("formula(exp(-r))", r"exp\(-r\)"),
        ("dot(offset=1)*gaussian(eps=1)", r"dot\(\) multiplies"),
        ("dot(offset=1)^7", "more than 20 terms"),
    ],
)
def test_other_kernels_are_refused_by_name(text, cause, monkeypatch):
    monkeypatch.setattr("fekete_ref.certified.functionals.integrals.separation.MOST_PRODUCTS", 20)
    with pytest.raises(InputError, match=f"{cause}.*functional.average"):
        entry(kernel(text), over(0, 1, 0, 1), normal(0, 1, 0, 1))


def test_a_refusal_points_the_command_to_its_option():
    with naming_options(frozenset()), pytest.raises(InputError, match="--average"):
        entry(kernel("formula(exp(-r))"), BOX, BOX)


@pytest.mark.parametrize(
    "terms, dependent",
    [
        ([over(0, 1), over(1, 2), over(0, 2)], [0, 1, 2]),
        ([over(0, 1), over(1, 2), over(0, 3), normal(0, 1), at(0)], []),
        ([over(0, 1, 0, 1), normal(0, 1, 0, 1), over(0, 1, 1, 3), over(0, 1, 0, 3)], [0, 2, 3]),
        ([over(0, 1, 0, 1), over(1, 2, 1, 2), over(0, 2, 0, 2)], []),
        ([over(*[0, 1] * 100)] * 2, [0, 1]),
    ],
)
def test_dependence_is_decided_exactly(terms, dependent):
    span, expansions = LinearSpan(), Sums([{term: fmpq(1)} for term in terms]).expansions()
    assert [row for k, x in enumerate(expansions) for row in span.add(k, x)] == dependent
