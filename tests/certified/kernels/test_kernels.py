"""Each kernel and each quantity, against the saddle-point formula and against other libraries."""

import warnings
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

import mpmath as mp
import numpy as np
import pytest
from flint import arb, fmpq
from scipy.interpolate import RBFInterpolator
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process import kernels as sk
from support.oracle import agrees, is_supremum, number
from support.textbook import KERNELS, SaddlePoint

import fekete_ref as fr
from fekete_ref import kernel as k
from fekete_ref.api.arguments import named
from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.results.kernel import function_of
from fekete_ref.certified.arithmetic.precision import precision, series_length
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.functionals.taylor_terms import TaylorTerms
from fekete_ref.certified.kernels.named import PerAxis, Radial
from fekete_ref.certified.kernels.places import nearby_points
from fekete_ref.certified.quantities.curves.lebesgue import _UnknownSigns
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.fit import Data, Fit

ROWS = [
    x.split()
    for x in ["0 0", "1 0.2", "0.3 0.9", "-0.6 0.4", "0.5 -0.7", "1.2 1.1", "-0.4 -0.5", "0.45 0.3"]
]
VALUES = ["1", "0.3", "-2", "0.7", "1.5", "4", "-1", "2.5"]
NUGGETS = ["0.01", 0, "0.2", 0, 0, "1e-6", 0, "0.03"]
AT = [["0.2", "0.1"], ["0.3", "0.9"]]  # The second is a node with a nugget.


@pytest.fixture(autouse=True)
def digits():
    with mp.workdps(90):
        yield


def exact(rows):
    return [exact(row) if isinstance(row, list) else number(row) for row in rows]


def textbook(name, degree, parameters=None, rows=ROWS, values=VALUES, variance=3, nuggets=NUGGETS):
    formula, given = KERNELS[name][:2]
    numbers = exact(parameters or given)
    return SaddlePoint(
        lambda x, y: formula(x, y, *numbers),
        exact(rows),
        exact(values),
        degree,
        variance,
        exact(nuggets),
    )


def fitted(name, degree=None, **options):
    return fr.interpolate(
        ROWS, VALUES, kernel=name, degree=degree, variance=3, nugget=NUGGETS, **options
    )


def nudged(numbers, index, step):
    return [x * (1 + step * (j == index)) for j, x in enumerate(exact(numbers))]


@pytest.mark.parametrize("name", KERNELS)
def test_each_kernel(name):
    fit, truth, at = fitted(name), textbook(name, KERNELS[name][2]), exact(AT)
    assert all(map(agrees, fit(AT), map(truth.mean, at)))
    assert all(
        agrees(s, mp.sqrt(truth.covariance(x, x))) for s, x in zip(fit.std(AT), at, strict=True)
    )
    assert agrees(fit.covariance(AT)[0][1], truth.covariance(*at))
    assert all(map(agrees, fit.cardinals(AT[0]), truth.cardinals(at[0])))
    assert all(map(agrees, fit.coefficients, truth.weights))
    assert agrees(fit.log_det, truth.log_det()) and agrees(fit.condition, truth.condition())
    assert agrees(fit.log_likelihood, truth.log_likelihood())
    step, given = mp.mpf(10) ** -40, KERNELS[name][1]
    for index, entry in enumerate(fit.gradient[: len(given)]):
        moved = textbook(name, KERNELS[name][2], nudged(given, index, step))
        slope = (moved.log_likelihood() - truth.log_likelihood()) / step
        assert agrees(entry["log_value"], slope) and agrees(
            entry["value"], slope / number(given[index])
        )
    assert fit.gradient[len(given)]["parameter"] == "variance"


def difference(function, x, orders, step):
    """A central difference."""
    terms = []
    for shifts in product(*(range(order + 1) for order in orders)):
        weight = mp.fprod(
            (-1) ** j * mp.binomial(n, j) for n, j in zip(orders, shifts, strict=True)
        )
        place = [t + step * (mp.mpf(n) / 2 - j) for t, n, j in zip(x, orders, shifts, strict=True)]
        terms.append(weight * function(place))
    return mp.fsum(terms) / step ** sum(orders)


@pytest.mark.parametrize("name", KERNELS)
def test_derivatives_up_to_the_smoothness(name):
    smoothness, fit = KERNELS[name][3], fitted(name, digits=8)
    if smoothness < 9:
        with pytest.raises(fr.InputError, match="too rough"):
            fit.std(AT, derivative=[smoothness, 1])
    if smoothness:
        orders, step, (x, node) = [1, min(smoothness - 1, 1)], mp.mpf(10) ** -16, exact(AT)
        truth = textbook(name, KERNELS[name][2])

        def covariance(s, t):
            return difference(
                lambda a: difference(lambda b: truth.covariance(a, b), t, orders, step),
                s,
                orders,
                step,
            )

        slopes = [difference(truth.mean, place, orders, step) for place in (x, node)]
        assert all(agrees(*pair, 8) for pair in zip(fit.mean(AT, orders), slopes, strict=True))
        assert agrees(fit.std(AT[1], derivative=orders), mp.sqrt(covariance(node, node)), 8)
        assert agrees(fit.covariance(AT, derivative=orders)[0][1], covariance(x, node), 8)


@pytest.mark.parametrize("name, degree", [("gaussian(gamma=2)", -1), ("polyharmonic(k=2)", 1)])
def test_leave_one_out_and_the_gradient_by_the_noise(name, degree):
    fit, density = fitted(name), 0
    for j, x in enumerate(exact(ROWS)):
        rows, values, nuggets = (given[:j] + given[j + 1 :] for given in (ROWS, VALUES, NUGGETS))
        rest = textbook(name, degree, None, rows, values, 3, nuggets)
        mean, variance = rest.mean(x), rest.covariance(x, x)
        assert agrees(fit.loo["mean"][j], mean) and agrees(fit.loo["std"][j], mp.sqrt(variance))
        density += mp.log(mp.npdf(number(VALUES[j]), mean, mp.sqrt(variance + number(NUGGETS[j]))))
    assert agrees(fit.loo["log_density"], density)
    step, slopes = mp.mpf(10) ** -40, {entry["parameter"]: entry for entry in fit.gradient}
    for parameter, change in (
        ("variance", {"variance": 3 + 3 * step}),
        ("nugget[2]", {"nuggets": nudged(NUGGETS, 2, step)}),
    ):
        rise = (
            textbook(name, degree, **change).log_likelihood()
            - textbook(name, degree).log_likelihood()
        )
        assert agrees(slopes[parameter]["log_value"], rise / step)
    assert slopes["nugget[1]"]["log_value"].mid == "0"


@pytest.mark.parametrize(
    "name, degree, normalize",
    [("matern(nu=1/2, lengthscale=2)", 1, False), ("gaussian(gamma=2)", -1, True)],
)
def test_the_attainable_digits(name, degree, normalize):
    def mean(p):
        rows, values, centre = [p[j : j + 2] for j in range(0, 16, 2)], p[16:24], 0
        centre = mp.fsum(values) / 8 if normalize else 0
        return centre + textbook(
            name, degree, p[33:], rows, [y - centre for y in values], p[24], p[25:33]
        ).mean(exact(AT[0]))

    given, step = (
        [*(t for row in ROWS for t in row), *VALUES, 3, *NUGGETS, *KERNELS[name][1]],
        mp.mpf(10) ** -40,
    )
    base = mean(exact(given))
    change = mp.fsum(abs(mean(nudged(given, j, step)) - base) for j in range(len(given))) / step
    assert agrees(
        fitted(name, degree, normalize=normalize).attainable(AT[0]),
        -mp.log10(change / 2**53 / abs(base)),
    )


def test_a_grid_by_axes_agrees_with_the_dense_route():
    rows, at = list(product((0, 1, 3), ("-1/2", 2, "0.1"))), [["0.3", "0.2"], [1, "0.7"], [3, 2]]
    by_axes, dense = (
        fr.interpolate(rows, range(9), kernel=kernel, variance=2, normalize=True)
        for kernel in ("3*gaussian(eps=[1, 0.5])", "3*gaussian(eps=[1, 0.5])^1")
    )
    for ask in ("mean", "std", "covariance"):
        assert all(
            getattr(by_axes, ask)(at, d) == getattr(dense, ask)(at, d) for d in (None, [1, 2])
        )
    assert by_axes.attainable(at) == dense.attainable(at)
    for name in ("loo", "gradient", "condition", "log_likelihood"):
        assert getattr(by_axes, name) == getattr(dense, name)
    assert [type(fit._refiner._known[1].system).__name__ for fit in (by_axes, dense)] == [
        "Tensor",
        "Dense",
    ]


X, Y, T = (np.array(given, dtype=float) for given in (ROWS, VALUES, AT))


@pytest.mark.parametrize(
    "theirs, ours",
    [
        ("linear", "polyharmonic(k=1)"),
        ("thin_plate_spline", "polyharmonic(k=2)"),
        ("cubic", "polyharmonic(k=3)"),
        ("quintic", "polyharmonic(k=5)"),
        *(
            (name, f"{name}(eps=1)")
            for name in ("multiquadric", "inverse_multiquadric", "inverse_quadratic", "gaussian")
        ),
    ],
)
def test_against_scipy(theirs, ours):
    expected = RBFInterpolator(X, Y, kernel=theirs, epsilon=1, degree=2, smoothing=0.125)(T)
    np.testing.assert_allclose(
        fr.interpolate(X, Y, kernel=ours, degree=2, nugget=0.125)(T), expected, rtol=1e-11
    )


@pytest.mark.parametrize(
    "theirs, ours, columns",
    [
        (2 * sk.Matern([1, 2], nu=2.5), 2 * k.matern(nu=2.5, lengthscale=[1, 2]), 2),
        (sk.RBF(2) + sk.DotProduct(1) ** 2, k.gaussian(lengthscale=2) + k.dot(offset=1) ** 2, 2),
        (sk.Matern(1, nu=2), k.matern(nu=2, lengthscale=1), 2),
        (sk.RationalQuadratic(2, 0.5), k.rational_quadratic(alpha=0.5, lengthscale=2), 2),
        (sk.ExpSineSquared(2, 3), k.periodic(period=3, lengthscale=2), 1),
    ],
)
def test_against_scikit_learn(theirs, ours, columns):
    x, t = X[:, :columns], T[:, :columns]
    model = GaussianProcessRegressor(theirs, alpha=0.125, optimizer=None, normalize_y=True).fit(
        x, Y
    )
    fit, (mean, covariance) = (
        fr.interpolate(x, Y, kernel=ours, nugget=0.125, normalize=True),
        model.predict(t, return_cov=True),
    )
    likelihood, gradient = model.log_marginal_likelihood(model.kernel_.theta, eval_gradient=True)
    np.testing.assert_allclose(fit(t), mean, rtol=1e-11)
    np.testing.assert_allclose(fit.covariance(t), covariance, rtol=1e-10)
    np.testing.assert_allclose(fit.log_likelihood, likelihood, rtol=1e-11)
    # They order the parameters by name, square the dot product's, and for ν = 2 take differences.
    slopes = [
        float(e["log_value"]) * (2 if "offset" in e["parameter"] else 1) for e in fit.gradient[:-2]
    ]
    np.testing.assert_allclose(
        sorted(slopes), sorted(gradient), rtol=1e-3 if "nu=2," in str(ours) else 1e-9
    )


LINE = ["-0.9", "-0.3", "0.1", "0.8"]


@pytest.mark.parametrize(
    "name, degree",
    [
        ("gaussian(gamma=2)", 1),
        ("multiquadric(eps=0.01)", 0),
        ("polyharmonic(k=2)", 1),
        ("polyharmonic(k=3)", 1),
        ("wendland(k=1, radius=1.5)", -1),
        ("matern(nu=7/3, lengthscale=1)", -1),
    ],
)
def test_suprema_on_a_line(name, degree):
    nodes, rows = fr.custom_nodes(LINE, kernel=name, digits=10), [[x] for x in LINE]
    truth = textbook(name, degree, None, rows, [mp.sin(3 * x) for x in exact(LINE)], 1, [0] * 4)
    for values, maximum, options, curve in (
        (fr.power, fr.power_maximum, {}, lambda x: mp.sqrt(truth.covariance([x], [x]))),
        (
            fr.lebesgue,
            fr.lebesgue_constant,
            {"kind": "kernel"},
            lambda x: mp.norm(truth.cardinals([x]), 1),
        ),
        (
            fr.error,
            fr.error_maximum,
            {"function": "sin(3*x)"},
            lambda x: abs(mp.sin(3 * x) - truth.mean([x])),
        ),
    ):
        assert agrees(values(nodes, "0.3", degree=degree, **options), curve(number("0.3")), 10)
        assert is_supremum(maximum(nodes, degree=degree, **options), curve, -1, 1, 9, samples=12)


@pytest.mark.parametrize("kernel", ["polyharmonic(k=1)", "matern(nu=1/2, lengthscale=1)"])
def test_a_lebesgue_constant_whose_cardinals_vanish_on_whole_gaps(kernel):
    nodes = fr.points(4, family="equispaced", kernel=kernel, digits=6)
    assert fr.lebesgue_constant(nodes, kind="kernel").mid == "1.00000"


@pytest.mark.parametrize("name", [name for name in KERNELS if "[" not in name])
def test_jets_on_wide_balls_hold_the_true_terms(name):
    """Aimed at the node, the end of the support and a turning point."""
    formula, given = KERNELS[name][:2]
    kernel, finite = (
        AtPlaces([(fmpq(0),)]).translates(function_of(chosen_kernel(None, None, None, name))),
        0,
    )
    for centre, radius, length in product((0, 0.65, 1.5), (2.0**-40, 2.0**-4), (1, 3, 5)):
        try:
            with precision(80), series_length(length):
                terms = TaylorTerms(arb(centre + radius / 4, radius)).of(kernel).entries()
        except NotSmooth:
            continue
        finite += terms[0].is_finite()
        for x in (mp.mpf(centre) - radius / 2, mp.mpf(centre) + radius):
            orders = range(0, length, 2)
            true = [
                difference(lambda s: formula(s, [0], *exact(given)), [x], [n], mp.mpf(10) ** -15)
                / mp.factorial(n)
                for n in orders
            ]
            assert all(
                terms[n].overlaps(arb(t, 1e-24)) for n, t in zip(orders, true, strict=True)
            ), (x, length)
    assert finite >= 10


def test_a_tail_reproduces_constants_and_polynomials_everywhere():
    nodes = fr.points(3, family="equispaced", kernel="matern(nu=1/2, lengthscale=1)", digits=4)
    assert fr.lebesgue_constant(nodes, kind="kernel", degree=0).mid == "1.000"
    assert fr.error_maximum(nodes, function="(2*x + pi)/3", degree=1).rad == "0"
    assert all(
        fr.error_maximum(nodes, function=f, degree=1) > 0.01 for f in ("x*x", "x^2", "1/(x + 2)")
    )
    nodes = fr.points(3, family="chebyshev", eps=1)
    assert fr.error(nodes, "0.3", function="1 - x^2", degree=2).rad == "0"


def test_a_derivative_of_a_formula_next_to_its_kink():
    fit = fr.interpolate(["0.1", 2], [1, 2], kernel=fr.Kernel("exp(-abs(2*x - 2*y))"), digits=6)
    assert fit.mean("0.1" + "0" * 60 + "1", 1) == fit.mean("0.1" + "0" * 19 + "1", 1)
    assert (
        abs(float(fr.interpolate([0, "0.1"], [1, 3], kernel=fr.Kernel("1 + x*y")).std(1, 1)))
        < 1e-100
    )


def test_formulas_in_several_dimensions_and_with_kinks():
    rough = "(1 + sqrt(3*(x-y)^2))*exp(-sqrt(3*(x-y)^2))"
    named_kernel = k.matern(nu="3/2", lengthscale=1)
    for make in (
        lambda **k: fr.custom_nodes(LINE, **k),
        lambda **k: fr.points(3, family="chebyshev", **k),
    ):
        own, known = (make(kernel=kernel, digits=8) for kernel in (fr.Kernel(rough), named_kernel))
        assert fr.power_maximum(own).mid == fr.power_maximum(known).mid
    for formula, kernel in (
        ("exp(-r^2)", k.gaussian(eps=1)),
        ("exp(-(x1-y1)^2 - (y2-x2)^2/4)", k.gaussian(eps=[1, 0.5])),
    ):
        own, known = (fitted(2 * each + k.dot(offset=0)) for each in (fr.Kernel(formula), kernel))
        assert own.std(AT, [1, 1]) == known.std(AT, [1, 1]) and own(AT) == known(AT)
    assert fitted(fr.Kernel("r^3"), 1).std(AT) == fitted("polyharmonic(k=3)").std(AT)
    assert fr.error(ROWS, AT, function="x1*x2", kernel="polyharmonic(k=3)")[1].mid == "0"


def test_exact_answers():
    constant = fr.interpolate(ROWS, ["0.25"] * 8, kernel="multiquadric(eps=1)", digits=1)
    assert [constant(AT[0]).mid, constant(AT[0], [1, 0]).rad, constant.norm.rad] == [
        "0.2",
        "0",
        "0",
    ]
    assert {x.mid for x in constant.loo["mean"]} == {"0.2"} and constant.coefficients[0].rad == "0"
    plane = fr.interpolate(ROWS, "x1^2*x2 - x2", kernel="polyharmonic(k=2)", degree=2, nugget=1)
    assert plane(AT[0]).rounded and float(plane(AT[0])) != -0.096  # A cubic is not in the tail.
    plane = fr.interpolate(ROWS, "x1*x2 - x2", kernel="polyharmonic(k=5)", nugget=1, digits=1)
    assert [plane([1, 7]).rad, plane(["2.5", 0], [0, 1]).mid, plane([0, 0], [2, 0]).rad] == [
        "0",
        "2",
        "0",
    ]
    assert fr.interpolate([0, 1], [3, 3], eps=1, normalize=True, digits=1)("0.5", 1).rad == "0"
    assert fr.interpolate([0, 1], [1, 2], kernel="wendland(k=1, radius=1)")(2).rad == "0"
    assert fr.interpolate([0, 1, 2], [1, 2, 5], kernel="dot(offset=9)^2").std("0.3").rad == "0"
    assert (
        fr.interpolate([0, 1], [1, 2], kernel="periodic(period=3, lengthscale=1)").std(7).rad == "0"
    )
    assert [x.rad for x in fitted("gaussian(gamma=2)").covariance([ROWS[1], AT[0]])[0]] == [
        "0",
        "0",
    ]
    assert fr.interpolate([0, 0], [1, 2], eps=1, nugget=[0, 1]).loo["std"][1].rad == "0"


def test_data_on_a_line_at_enclosed_nodes_are_not_taken_for_exact():
    nodes = fr.points(2, family="chebyshev", eps=1, digits=60)
    assert agrees(fr.interpolate(nodes, [0, 1], degree=1)(1), (1 + mp.sqrt(2)) / 2, 60)


def test_a_line_through_rationals_near_enclosed_nodes_is_no_trend():
    nodes = fr.points(5, eps=1)
    with precision(100):
        near = nearby_points(
            (model := fr.interpolate(nodes, [0] * 5, degree=1)._model)._rough_nodes.points
        )
        assert Fit(model, Data(tuple(x for (x,) in near))).trend is None


def test_a_derivative_at_a_node_is_not_its_value():
    fit = fr.interpolate([0, 1], [0, 1], eps=1)
    with mp.workdps(50):
        assert agrees(fit.mean(0, derivative=1), 1 / mp.sinh(1))
        assert agrees(fit.std(0, derivative=1), mp.sqrt(2 - 4 / mp.expm1(2)))


def test_kernel_objects_equal_their_expressions():
    built = (
        sum(
            [
                2 * k.gaussian(lengthscale=[1, 2]) * k.dot(offset=0) ** 2,
                np.float64(0.5) * k.polyharmonic(k=1),
            ]
        )
        + 3
    )
    assert (
        repr(built) == "2*gaussian(lengthscale=[1, 2])*dot(offset=0)^2 + 0.5*polyharmonic(k=1) + 3"
    )
    assert fitted(built)(AT) == fitted(repr(built))(AT)
    assert [entry["parameter"] for entry in fitted(built).gradient[:7]] == [
        "constant_1", "gaussian.lengthscale[0]", "gaussian.lengthscale[1]", "dot.offset",
        "constant_2", "constant_3", "variance",
    ]  # fmt: skip
    assert fr.points(5, kernel="gaussian(eps=2)") == fr.points(5, eps=2)


def test_a_new_kernel_takes_one_class_and_one_line(monkeypatch):
    monkeypatch.setitem(named.NAMED, "squared_cauchy", None)

    @dataclass(frozen=True)
    class SquaredCauchy(Radial):
        eps: PerAxis

        def profile(self, square):
            return 1 / ((1 + square) * (1 + square))

    named.public(SquaredCauchy)
    new, old = fitted("squared_cauchy(eps=2)", 1), fitted("inverse_quadratic(eps=2)^2", 1)
    assert (
        new.std(AT, [1, 0]) == old.std(AT, [1, 0])
        and new.gradient[0]["value"] == old.gradient[0]["value"]
    )


STRAIGHT = [Fraction(3 * j, 10) for j in range(41)]


def test_a_mean_that_the_last_bits_decide():
    values = [3 * x + 1 for x in STRAIGHT]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        exact_fit = fr.interpolate(STRAIGHT, values, lengthscale="2.5", digits=4)
        assert (exact_fit("14.5").mid, exact_fit.attainable("14.5").mid) == ("44.50", "0")
        floats = fr.interpolate(
            np.array(STRAIGHT, float), np.array(values, float), lengthscale=2.5, digits=4
        )
        assert floats(np.linspace(3, 9, 50)) and fr.interpolate([-1.0, 1.0], [-1, 1], eps=1)(0)
    with pytest.warns(UserWarning, match="last bits of the inputs decide the mean at 14.5"):
        assert floats([*np.linspace(3, 9, 50), 14.5])[-1].mid == "105.0"
    # Here the values are harmless, and the nodes decide.
    stamps = fr.interpolate([1.7e18 + 256 * j for j in (0, 1, 3)], [1, 2, 0], lengthscale=300)
    far = fr.interpolate([0.0, 1, 2, 3], [1, 2, 0, 4], kernel="periodic(period=4.3, lengthscale=1)")
    own = fr.interpolate(
        fr.custom_nodes(np.array(STRAIGHT, float), lengthscale=2.5), values, digits=4
    )
    for fit, x in ((stamps, 1.7e18 + 512), (far, 1e15 + 0.25), (own, 14.5)):
        with pytest.warns(UserWarning, match="last bits"):
            fit(x)


FOUR, SQUARE = ([0, 1, 2, 3], [1, 2, 4, 3]), ([[0, 0], [1, 1], [2, 2], [3, 3]], [1, 2, 4, 3])


@pytest.mark.parametrize(
    "data, options, cause",
    [
        (FOUR, {"kernel": "polyharmonic(k=3)", "degree": 0}, "too low"),
        (SQUARE, {"eps": 1, "degree": 1}, "collinear"),
        (SQUARE, {"eps": 1, "degree": 2}, "at least 6 nodes"),
        (([0, 0, 0], [1, 2, 3]), {"eps": 1, "degree": 1, "nugget": 1}, "too few distinct"),
        (FOUR, {"kernel": "multiquadric(eps=1)*gaussian(eps=1)"}, "needs a tail"),
        (FOUR, {"kernel": "(1 + multiquadric(eps=1))^2"}, "needs a tail"),
        (FOUR, {"kernel": "dot(offset=9)^2"}, "singular"),
        (FOUR, {"kernel": "3"}, "singular"),
        (FOUR, {"kernel": "dot(offset=0)*gaussian(eps=1)"}, "singular"),
        (
            ([0, "0.3", 1, "1.3"], FOUR[1]),
            {"kernel": "periodic(period=1, lengthscale=1) + dot(offset=1)"},
            "singular",
        ),
        ((fr.points(4, family="chebyshev", kernel="dot(offset=1)^2"), FOUR[1]), {}, "singular"),
        (FOUR, {"kernel": fr.Kernel("(1 + x*y)^2")}, "singular"),
        (FOUR, {"kernel": fr.Kernel("exp(r)")}, "not positive definite"),
        (FOUR, {"kernel": fr.Kernel("-r^3"), "degree": 1}, "not positive definite"),
        (SQUARE, {"kernel": fr.Kernel("exp(x*y)")}, "dimension is 2"),
        (([[0] * 4], [1]), {"kernel": "spherical(radius=1)"}, "up to dimension 3"),
        (FOUR, {"kernel": "matern(nu=1, lengthscale=[1, 2])"}, "2 entries"),
        (FOUR, {"kernel": "matern(lengthscale=1)"}, "needs nu"),
        (FOUR, {"kernel": "matern(nu=[1, 2], lengthscale=1)"}, "one number"),
        (FOUR, {"kernel": "matern(nu=1, eps=1)"}, "not 'eps'"),
        (FOUR, {"kernel": "matern(1, 2)"}, "by name"),
        (FOUR, {"kernel": "matern"}, "needs its numbers"),
        (FOUR, {"kernel": "cubic(eps=1)"}, "use gaussian, matern"),
        (FOUR, {"kernel": "exp(-r^2)"}, "fekete_ref.Kernel"),
        (FOUR, {"kernel": "gaussian(eps=1, gamma=1)"}, "exactly one"),
        (FOUR, {"kernel": "gaussian(eps=dot(offset=1))"}, "exact number"),
        (FOUR, {"kernel": "gaussian(eps=1) - 1"}, "joined with"),
        (FOUR, {"kernel": "-2*gaussian(eps=1)"}, "must be positive"),
        (FOUR, {"kernel": "gaussian(eps=1)^0.5"}, "whole number"),
        (FOUR, {"kernel": "wendland(k=4, radius=1)"}, "limit of 3"),
        (FOUR, {"kernel": "gaussian(eps=1)", "eps": 1}, "its own width"),
        (FOUR, {"eps": 1, "normalize": "no"}, "True or False"),
    ],
)
def test_bad_models(data, options, cause):
    with pytest.raises(fr.InputError, match=cause):
        fr.interpolate(*data, **options).mean(data[0][0] if data is SQUARE else "0.5")


def test_bad_questions():
    for ask, cause in (
        (lambda: fitted(fr.Kernel("exp(-r)")).std(AT, [1, 0]), "has a kink"),
        (lambda: fitted("gaussian(eps=1)").mean(AT, 1), "one for each axis"),
        (lambda: fr.interpolate([0, 1, 1], [1, 2, 3], eps=1, degree=1, nugget=1).loo, "undefined"),
        (lambda: fr.interpolate([0, 1], [1, 2], kernel="polyharmonic(k=2)").condition, "infinite"),
        (lambda: fr.points(3, kernel="spherical(radius=1)"), "choose the family"),
        (
            lambda: fr.lebesgue_constant(fr.custom_nodes([0], kernel="spherical(radius=1)")),
            'kind "kernel"',
        ),
        (lambda: fr.lebesgue_constant(fr.points(3, eps=1), degree=0), "a tail goes with"),
        (lambda: fr.power_maximum(fr.points([2] * 4, eps=1), degree=0), "limited to 3"),
    ):
        with pytest.raises(fr.InputError, match=cause):
            ask()


def test_a_definite_formula_that_is_nearly_singular_is_not_refused():
    flat = [
        fr.interpolate(*FOUR, kernel=kernel)("0.5")
        for kernel in (fr.Kernel("exp(-r^2/1e40)"), "gaussian(eps=1e-20)")
    ]
    assert flat[0] == flat[1]
    assert (
        fr.interpolate(*FOUR, kernel="dot(offset=9)^2", nugget=[0, 0, 0, 1]).std("0.5").rad == "0"
    )
    assert fr.interpolate(*FOUR, kernel="dot(offset=9)", degree=3)("0.5").mid[:6] == "1.1250"


def test_rough_kernels_refuse_series_that_do_not_exist():
    def terms(kernel, x, length):
        with precision(80), series_length(length):
            return block(function_of(kernel), TaylorTerms(x), AtPlaces([(fmpq(0),)])).entries()

    wendland = k.wendland(k=1, radius=1)
    assert terms(wendland, arb(0), 3)[2].contains(-10)
    for x, length in ((arb(0), 4), (arb(0, 0.01), 3), (arb(1, 0.01), 5)):
        with pytest.raises(NotSmooth):
            terms(wendland, x, length)


def test_a_formula_is_not_trusted_beyond_what_is_proved(monkeypatch):
    with pytest.raises(fr.InputError, match="not positive definite"):
        fr.interpolate(*FOUR, kernel=fr.Kernel("exp(r)"))(1)  # Not even at a node.
    # It vanishes at 0 and at 1, but not between 1 and the noisy node, so the variance is negative.
    own = fr.interpolate([2], [1], kernel=fr.Kernel("(x - 1)*(y - 1) + (x + y - 2)/1e40"), nugget=1)
    with pytest.raises(fr.InputError, match="not positive definite"):
        own.std(1)
    assert not own._model.determines(AtPlaces([(fmpq(1),)]))
    monkeypatch.setattr(
        "fekete_ref.heuristics.finders.linear_algebra.lowest_direction", lambda _, zeros: zeros
    )
    assert fr.interpolate(*FOUR, kernel=fr.Kernel("exp(-r^2/1e40)")).log_det.rounded


def test_a_box_in_which_a_cardinal_changes_sign():
    nodes = [(fmpq(j),) for j in (-1, 0, 1)]
    with precision(80):
        system = Dense(function_of(k.gaussian(eps=1)), AtPlaces(nodes))
        true = system.lebesgue(AtPlaces([(fmpq(1, 100),)]))[0]
        assert _UnknownSigns(system).rough(fmpq(-1, 100), fmpq(1, 100)).contains(true)


def test_the_command(command, tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("\n".join(",".join([*row, y]) for row, y in zip(ROWS, VALUES, strict=True)))
    name, at = "0.1*matern(nu=3/2, lengthscale=[2, 3])", "--at 0.2,0.1 --at 0.3,0.9"
    line = f"interpolate {data} {at} --degree 1 --normalize --nugget 0.5"
    line += " --covariance --loo --gradient --condition"
    fit = fr.interpolate(ROWS, VALUES, kernel=name, degree=1, normalize=True, nugget="0.5")
    found = command(f"{line} --sensitivity --format json --kernel", name).json
    expected = {
        "covariance": fit.covariance(AT),
        "attainable": fit.attainable(AT),
        "loo": fit.loo,
        "gradient": fit.gradient,
        "condition": fit.condition,
    }
    assert {key: found[key] for key in expected} == fr.io.output.plain(expected)
    text = command(f"{line} --derivative 0,1 --kernel", name).out
    assert all(
        str(x) in text for x in (*fit.std(AT, [0, 1]), fit.loo["std"][7], fit.gradient[1]["value"])
    )
    assert (
        "gradient/matern.lengthscale[1]/log_value,"
        in command(f"{line} --format csv --kernel", name).out
    )
    assert command(f"{line} --derivative 0,1.0 --format json --kernel", name).json["problem"][
        "derivative"
    ] == [0, 1]
    assert "kind = basis" in command("lebesgue -n 3 --eps 1 --degree -1.0").out
    assert "0.1000000000000000055" in command(f"interpolate {data} --binary64 --kernel", name).out
    for quantity, value in (
        ("power", fr.power(ROWS, AT[0], kernel=name, degree=1)),
        ("lebesgue", fr.lebesgue(ROWS, AT[0], kind="kernel", kernel=name, degree=1)),
        (
            "error --function sin(x1)",
            fr.error(ROWS, AT[0], function="sin(x1)", kernel=name, degree=1),
        ),
    ):
        assert (
            str(value)
            in command(
                f"{quantity} --nodes {data} --columns 1,2 {at} --degree 1 --kernel", name
            ).out
        )
    for columns in ("1,3", "1,2,3"):
        picture = tmp_path / f"{len(columns)}.png"
        assert (
            command(
                f"interpolate {data} --columns {columns} --eps 1 --digits 3 --plot {picture}"
            ).status
            == 0
        )
        assert picture.read_bytes().startswith(b"\x89PNG")


def test_the_command_gives_notice_of_a_fragile_mean(command, tmp_path):
    data = tmp_path / "line.csv"
    data.write_text("\n".join(f"{x},{3 * x + 1}" for x in STRAIGHT))
    assert "last bits" in command(f"interpolate {data} --lengthscale 2.5 --at 14.5").err
    assert command(f"interpolate {data} --lengthscale 2.5 --at 6.1").err == ""


def test_a_kernel_that_is_not_stationary_keeps_its_origin(mp):
    fit = fr.interpolate([2, 3], [1, 2], kernel="dot(offset=1) + gaussian(eps=1)")
    assert agrees(fit.log_det, mp.log(6 * 11 - (7 + mp.exp(-1)) ** 2))


def test_a_whole_period_on_one_axis_does_not_make_two_nodes_one(mp):
    fit = fr.interpolate([(0, 0), (1, "1/2")], [1, 2], kernel="periodic(period=1, lengthscale=1)")
    assert agrees(fit.log_det, mp.log(1 - mp.exp(-4)))
