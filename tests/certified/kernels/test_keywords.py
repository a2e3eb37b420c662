"""The keywords of a named kernel, delta(), tasks, cosine and formula(…), against mpmath."""

import math
import pickle
from fractions import Fraction
from itertools import product

import mpmath as mp
import pytest
from flint import arb, fmpq
from support import textbook
from support.oracle import agrees, encloses, is_supremum, number
from support.textbook import KERNELS, SaddlePoint, by_length

import fekete_ref as fr
from fekete_ref import kernel as k
from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.results.kernel import function_of
from fekete_ref.certified.arithmetic.precision import precision, series_length
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.kernels.derivatives import taylor_terms
from fekete_ref.certified.kernels.derived import ByParameters
from fekete_ref.certified.kernels.on_boxes import translate_models
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.suprema.models import exponent_table
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.errors import NoDerivative

# Some rows share a coordinate. The last one is a task number.
ROWS = [
    row.split()
    for row in ["0 0 1", "0 30 2", "100 30 1", "-60 40 2", "50 -70 1", "120 11 2", "180 -30 1"]
]
VALUES, AT = ["1", "0.3", "-2", "0.7", "1.5", "4", "-1"], ["20", "10", "2"]
DECAY, BELL = by_length(lambda s: mp.exp(-s)), by_length(lambda s: mp.exp(-s * s / 2))
MATERN, WENDLAND = (
    KERNELS[name][0] for name in ("matern(nu=3/2, lengthscale=[2, 3])", "wendland(k=1, radius=1.5)")
)


def in_plane(formula):
    return textbook.on_axes(formula, [1, 2])


def separable(x, y, first, second):
    return DECAY(x[:1], y[:1], first) * DECAY(x[1:2], y[1:2], second)


def coregional(x, y, length, *covariance):
    return MATERN(x[:2], y[:2], length) * textbook.two_tasks(x[2:], y[2:], *covariance)


# The expression: (formula of x, y and the parameters; a function for their values; least degree).
MODELS = {
    "5*exponential(lengthscale=40) + 0.5*delta()": (
        lambda x, y, a, length, b: a * DECAY(x, y, length) + b * textbook.delta(x, y),
        lambda: [5, 40, 0.5], -1),
    "exponential(lengthscale=50, axes=[1])*exponential(lengthscale=20, axes=[2])": (
        separable, lambda: [50, 20], -1),
    "spherical(radius=[90, 150], axes=[2, 1])": (
        textbook.on_axes(KERNELS["spherical(radius=1.5)"][0], [2, 1]), lambda: [90, 150], -1),
    "matern(nu=1.5, lengthscale=[90, 40], angle=-30, axes=[1, 2])": (
        in_plane(textbook.rotated(MATERN)), lambda: [90, 40, -30], -1),
    "gaussian(lengthscale=50, transform=[[1, 2, 3], [-1, 0.5, 9]])": (
        textbook.transformed(BELL, 2), lambda: [50, 1, 2, 3, -1, 0.5, 9], -1),
    "cosine(period=[70, 45, 3])*exponential(lengthscale=90)": (
        lambda x, y, *p: textbook.cosine(x, y, *p[:3]) * DECAY(x, y, p[3]),
        lambda: [70, 45, 3, 90], -1),
    "matern(nu=1.5, lengthscale=80, axes=[1, 2])*tasks(covariance=[[2, -1], [-1, 3]], axes=[3])": (
        coregional, lambda: [80, 2, -1, 3], -1),
    "exponential(lengthscale=40, sphere=180/pi, axes=[1, 2])": (
        in_plane(textbook.on_sphere(DECAY, "sphere")), lambda: [40, 180 / mp.pi], -1),
    "wendland(k=1, radius=5, sphere=2, axes=[1, 2])": (
        in_plane(textbook.on_sphere(WENDLAND, "sphere")), lambda: [5, 2], -1),
    "gaussian(lengthscale=1, sphere=2, axes=[1, 2])": (
        in_plane(textbook.on_sphere(BELL, "sphere")), lambda: [1, 2], -1),
    "matern(nu=1.5, lengthscale=1, chord=2, axes=[1, 2])": (
        in_plane(textbook.on_sphere(MATERN, "chord")), lambda: [1, 2], -1),
    "pi*polyharmonic(k=1.5, axes=[1, 2])": (
        lambda x, y, c: c * in_plane(textbook.power_variogram("1.5"))(x, y), lambda: [+mp.pi], 0),
    "stable(alpha=sqrt(2), lengthscale=20*pi) + (pi - 3)": (
        lambda x, y, a, length, c: textbook.stable(x, y, a, length) + c,
        lambda: [mp.sqrt(2), 20 * mp.pi, mp.pi - 3], -1),
}  # fmt: skip


@pytest.fixture(autouse=True)
def digits():
    with mp.workdps(90):
        yield


def exact(rows):
    return [exact(row) if isinstance(row, list) else number(row) for row in rows]


def book(name, numbers=None):
    formula, given, degree = MODELS[name]
    numbers = numbers or list(map(mp.mpf, given()))
    return SaddlePoint(lambda x, y: formula(x, y, *numbers), exact(ROWS), exact(VALUES), degree)


def function(text):
    return function_of(chosen_kernel(None, None, None, text))


def point(*coordinates):
    return tuple(fmpq(*Fraction(t).as_integer_ratio()) for t in coordinates)


def derivative(text, x, y, orders):
    with precision(200):
        return function(text).derivatives(Pairs(point(*x), [point(*y)]), [orders])[0][0]


@pytest.mark.parametrize("name", MODELS)
def test_each_model(name):
    fit, truth, x = fr.interpolate(ROWS, VALUES, kernel=name), book(name), exact(AT)
    assert agrees(fit.mean(AT), truth.mean(x))
    assert agrees(fit.std(AT), mp.sqrt(truth.covariance(x, x)))
    assert agrees(fit.log_likelihood, truth.log_likelihood())
    assert fit.problem["kernel"] == name
    assert pickle.loads(pickle.dumps(fit)).mean(AT) == fit.mean(AT)


@pytest.mark.parametrize("name", MODELS)
def test_the_gradient_by_each_number(name):
    *entries, _, _ = fr.interpolate(ROWS, VALUES, kernel=name, digits=20).gradient
    numbers, step, level = MODELS[name][1](), mp.mpf(10) ** -40, book(name).log_likelihood()
    for index, (entry, value) in enumerate(zip(entries, numbers, strict=True)):
        moved = book(name, [t + step * (j == index) for j, t in enumerate(numbers)])
        slope = (moved.log_likelihood() - level) / step
        assert agrees(entry["value"], slope, 20)
        assert agrees(entry["log_value"], slope * value, 20)


@pytest.mark.parametrize("name", MODELS)
def test_a_librarys_right_answer_passes(name, command, tmp_path):
    """That takes the slopes by each node and number, where nodes share a coordinate too."""
    data, answers, truth = tmp_path / "data.csv", tmp_path / "answers.csv", book(name)
    data.write_text("\n".join(",".join([*x, y]) for x, y in zip(ROWS, VALUES, strict=True)))
    for error, status in ((0, 0), (1e-9, 1)):
        mean = float(truth.mean(exact(AT))) + error
        answers.write_text(f"x1,x2,x3,mean\n{','.join(AT)},{mean!r}")
        assert command(f"validate answers {data} {answers} --kernel", name).status == status


def test_the_names_of_the_parameters():
    kernel = "pi*gaussian(eps=[1, 2], angle=30, axes=[1, 2])*tasks(covariance=[[2, 1], [1, 3]], "
    fit = fr.interpolate(ROWS, VALUES, kernel=kernel + "axes=[3])", digits=2)
    assert [entry["parameter"] for entry in fit.gradient[:-2]] == [
        "constant",
        *("gaussian.eps[0]", "gaussian.eps[1]", "gaussian.angle"),
        *("tasks.covariance[0][0]", "tasks.covariance[0][1]", "tasks.covariance[1][1]"),
    ]


def test_python_and_text_make_the_same_kernel():
    made = "2*pi" * k.stable(alpha=1, lengthscale=["sqrt(2)", 3], angle="180/e", axes=(3, 1))
    made += k.delta(chord=1) * k.cosine(period=2, transform=[[1, "-pi"]])
    assert chosen_kernel(None, None, None, repr(made)) == made
    assert pickle.loads(pickle.dumps(made)) == made


@pytest.mark.parametrize(
    "text",
    ["-(1 - pi)", "pi/(2*e)", "pi*(1/3)", "(pi^2)^e", "2^(-pi)", "(-pi)^2", "5 - (pi - e)",
     "max(pi, 3)", "e*(-2)*(-pi)", "(1/3)^pi"],
)  # fmt: skip
def test_a_constant_prints_as_itself(text):
    kernel = k.dot(offset=text) * text
    assert chosen_kernel(None, None, None, repr(kernel)) == kernel


def test_a_last_factor_that_is_a_fraction_reads_back():
    kernel = k.gaussian(eps=1) * "1/3"
    assert chosen_kernel(None, None, None, repr(kernel)) == kernel


def test_a_constant_is_enclosed_anew_at_each_precision():
    nearly = "3.14159265358979323846264338327950288419716939937510"
    kernel = k.exponential(lengthscale=f"1e50*(pi - {nearly})")
    for digits in (5, 300):
        with mp.workdps(digits + 100):
            length = (mp.pi * 10**50) % 1
            mean = fr.interpolate([0], [1], kernel=kernel, digits=digits).mean(1)
            assert agrees(mean, mp.exp(-1 / length), digits)


def test_binary64_rounds_a_constant_once(command, tmp_path):
    (data := tmp_path / "data.csv").write_text("0,1\n1,2")
    found = command(f"interpolate {data} --binary64 --format json --kernel", "dot(offset=e^pi/7)")
    text = found.json["problem"]["kernel"].removeprefix("dot(offset=").removesuffix(")")
    assert Fraction(text) == Fraction(float(mp.e**mp.pi / 7))


def test_a_formula_on_the_command_line(command, tmp_path):
    (data := tmp_path / "data.csv").write_text("0,1\n1,2")
    kernel = "2*formula(exp(-r)*cos(r) + 1/3)^2"
    found = command(f"interpolate {data} --at 0.5 --format json --kernel", kernel).json
    own = fr.interpolate([0, 1], [1, 2], kernel=2 * fr.Kernel("exp(-r)*cos(r) + 1/3") ** 2)
    assert found["problem"]["kernel"] == kernel
    assert found["mean"][0]["mid"] == own.mean("0.5").mid


def test_the_nugget_effect_reproduces_the_data():
    fit = fr.interpolate([0, 1], [3, 5], kernel="exponential(lengthscale=1) + delta()")
    assert agrees(fit.mean(1), 5)
    assert fit.std(1).rad == "0"
    assert fit.std("1." + "0" * 60 + "1") > 1


@pytest.mark.parametrize(
    "kernel, nodes",
    [
        ("gaussian(eps=1, axes=[1])", [(0, 0), (0, 1)]),
        ("polyharmonic(k=1, axes=[2])", [(0, 1), (1, 1)]),
        ("delta(axes=[1])", [(0, 0), (0, 1)]),
        ("gaussian(eps=pi, transform=[[1, 2], [2, 4]])", [(0, 0), (2, -1)]),
        ("gaussian(eps=1, transform=[[pi, 0]])", [(0, 0), (0, 1)]),
        ("periodic(period=[1, 3], lengthscale=1, angle=90)", [(0, 0), (3, 1)]),
        ("exponential(lengthscale=1, sphere=1)", [("0.1", 5), ("360.1", 5)]),
        ("2*gaussian(eps=1, sphere=180/pi)", [(0, -90), (77, -90)]),
        ("gaussian(eps=1, chord=1) + delta(chord=1)", [(180, 5), (-180, 5)]),
        ("cosine(period=pi)", [0, 1, 2]),
        ("cosine(period=2)", [0, 1]),
        ("e*dot(offset=pi)", [0, 1, 2]),
        ("gaussian(eps=1, axes=[1])*tasks(covariance=[[1, 2], [2, 4]], axes=2)", [(0, 1), (0, 2)]),
        ("gaussian(eps=1)*tasks(covariance=[[1, 0], [0, 0]], axes=2)", [(0, 1), (0, 2)]),
    ],
)
def test_distinct_nodes_that_make_the_matrix_singular(kernel, nodes):
    with pytest.raises(fr.InputError, match="singular"):
        fr.interpolate(nodes, range(len(nodes)), kernel=kernel).mean(nodes[0])


@pytest.mark.parametrize(
    "kernel, at",
    [
        ("exponential(lengthscale=pi, axes=[1])", (10, 7)),
        ("exponential(lengthscale=1, sphere=1)", (370, 20)),
        ("gaussian(eps=1, sphere=1)", (5, 90)),
        ("gaussian(eps=1, transform=[[1, 1]])", (20, 10)),
        ("cosine(period=pi)", (3, 4)),
    ],
)
def test_a_variance_that_is_exactly_zero_away_from_the_nodes(kernel, at):
    assert fr.interpolate([(10, 20), (0, 90)], [1, 2], kernel=kernel).std(at).rad == "0"


@pytest.mark.parametrize(
    "kernel",
    [
        "exponential(lengthscale=9, sphere=1)",
        "matern(nu=1/2, lengthscale=9, sphere=1)",
        "stable(alpha=1, lengthscale=9, sphere=1)",
        "wendland(k=2, radius=3.14, sphere=1)",
        "spherical(radius=179, sphere=180/pi)",
        "gaussian(eps=1, chord=1)",
        "polyharmonic(k=1.9, chord=1)",
    ],
)
def test_what_a_theorem_gives_on_the_sphere(kernel):
    assert function(kernel).semidefinite
    assert not function(kernel).definite


@pytest.mark.parametrize(
    "kernel",
    [
        "gaussian(eps=1, sphere=1)",
        "matern(nu=0.51, lengthscale=9, sphere=1)",
        "stable(alpha=1.01, lengthscale=9, sphere=1)",
        "stable(alpha=pi/3, lengthscale=9, sphere=1)",
        "wendland(k=2, radius=3.15, sphere=1)",
        "spherical(radius=181, sphere=180/pi)",
        "polyharmonic(k=2, chord=1)",
    ],
)
def test_what_no_theorem_gives_on_the_sphere(kernel):
    assert not function(kernel).semidefinite


def test_the_gaussian_is_indefinite_on_a_great_circle():
    equator = [(90 * j, 0) for j in range(4)]
    with pytest.raises(fr.InputError, match="not positive definite"):
        fr.interpolate(equator, [1, 2, 3, 4], kernel="gaussian(eps=0.2, sphere=1)").mean((0, 0))


@pytest.mark.parametrize(
    "matrix, definite",
    [("[[1, 2], [0, 1]]", True), ("[[pi, 2], [0, 1], [1, 1]]", True), ("[[1, 2], [2, 4]]", False),
     ("[[1, sqrt(2)], [sqrt(2), 2]]", False)],
)  # fmt: skip
def test_only_a_regular_transform_keeps_a_kernel_definite(matrix, definite):
    assert function(f"gaussian(eps=1, transform={matrix})").definite == definite


@pytest.mark.parametrize("offset", ["1e-40", "179.9999999999999999999999999999999999999999", 180])
def test_the_great_circle_keeps_its_digits_near_both_ends(offset):
    kernel, x = function("polyharmonic(k=1, sphere=180/pi)"), point("0.1", 0)
    with precision(100):
        (value,) = kernel.values(Pairs(x, [point(Fraction("0.1") + Fraction(offset), 0)]))
    assert encloses(value, -number(offset), 1e-80)
    assert value.rel_accuracy_bits() > 90


@pytest.mark.parametrize(
    "kernel, formula, numbers, x, y",
    [
        ("wendland(k=1, radius=5, sphere=2)", textbook.on_sphere(WENDLAND, "sphere"), [5, 2],
         x, y)
        for x, y in [((10, 20), (370, 20)), ((10, 20), (-100, 35)), ((10, 20), (190, -20))]
    ] + [
        ("gaussian(lengthscale=1, sphere=2)", textbook.on_sphere(BELL, "sphere"), [1, 2],
         (10, 20), (170, -25)),
        ("matern(nu=1.5, lengthscale=1, chord=2)", textbook.on_sphere(MATERN, "chord"), [1, 2],
         (10, 20), (190, -20)),
        ("matern(nu=1.5, lengthscale=[1, 2], angle=30)", textbook.rotated(MATERN), [1, 2, 30],
         (1, 2), (1, 2)),
        ("matern(nu=1.5, lengthscale=1, transform=[[1, 2]])", textbook.transformed(MATERN, 1),
         [1, 1, 2], (0, 0), (2, -1)),
    ],
)  # fmt: skip
def test_derivatives_in_both_points(kernel, formula, numbers, x, y):
    """Each is also differentiated by each of the kernel's numbers."""
    step, given, plain = mp.mpf(10) ** -20, [*x, *y, *numbers], function(kernel)
    for variables in product(range(2), range(2, 4), [None, *range(4, len(given))]):
        moving, true = [j for j in variables if j is not None], 0
        for signs in product((1, -1), repeat=len(moving)):
            moves = dict(zip(moving, signs, strict=True))
            z = [t + step * moves.get(j, 0) for j, t in enumerate(given)]
            true += math.prod(signs) * formula(z[:2], z[2:4], *z[4:]) / (2 * step) ** len(moving)
        varied = ByParameters(plain, (moving[2] - 4,)) if moving[2:] else plain
        orders = tuple(int(j in moving) for j in range(4))
        with precision(200):
            found = arb(varied.derivatives(Pairs(point(*x), [point(*y)]), [orders])[0][0])
        assert encloses(found, true, 1e-17)
        assert found.rad() < 1e-40


def test_derivatives_at_a_pole():
    """Once the point leaves the pole, its longitude matters."""
    formula = textbook.on_sphere(BELL, "sphere")
    true = mp.diff(lambda *x: formula(x, [50, 20], 1, 1), (10, 90), (1, 1))
    found = derivative("gaussian(lengthscale=1, sphere=1)", (10, 90), (50, 20), (1, 1, 0, 0))
    assert encloses(found, true, 1e-50)


@pytest.mark.parametrize(
    "kernel, x, y, orders",
    [
        ("exponential(lengthscale=1, axes=[1])", (0, 0), (0, 5), (1, 0, 0, 0)),
        ("exponential(lengthscale=1, transform=[[1, 1]])", (0, 1), (1, 0), (1, 0, 0, 0)),
        ("matern(nu=1.5, lengthscale=[1, pi], angle=30)", (0, 1), (0, 1), (2, 0, 0, 1)),
        ("stable(alpha=1, lengthscale=1)", (0,), (0,), (1, 0)),
        ("stable(alpha=sqrt(2), lengthscale=1)", (0,), (0,), (1, 1)),
        ("polyharmonic(k=2.5)", (0,), (0,), (2, 1)),
        ("delta()", (1, 2), (1, 2), (0, 1, 0, 0)),
        ("delta(sphere=1)", (1, 2), (361, 2), (0, 1, 0, 0)),
        ("tasks(covariance=[[1, 0], [0, 1]], axes=[2])", (0, 1), (5, 2), (0, 1, 0, 0)),
        ("exponential(lengthscale=1, sphere=1)", (1, 2), (361, 2), (1, 0, 0, 0)),
        ("exponential(lengthscale=1, chord=1)", (1, 90), (7, 90), (0, 1, 0, 0)),
        ("gaussian(eps=1, sphere=1)", (1, "0.1"), (181, "-0.1"), (1, 0, 0, 0)),
    ],
)
def test_a_derivative_that_does_not_exist(kernel, x, y, orders):
    with pytest.raises(NoDerivative):
        derivative(kernel, x, y, orders)


@pytest.mark.parametrize(
    "kernel, x, y, orders",
    [
        ("exponential(lengthscale=1, axes=[1])", (0, 0), (0, 0), (0, 1, 0, 1)),
        ("exponential(lengthscale=1, transform=[[1, 0]])", (0, 0), (0, 0), (0, 1, 0, 1)),
        ("stable(alpha=1.5, lengthscale=1)", (0,), (0,), (1, 0)),
        ("stable(alpha=2, lengthscale=1)", (0,), (0,), (3, 2)),
        ("polyharmonic(k=2.5)", (0,), (0,), (1, 1)),
        ("delta()", (1, 2), (1, 3), (0, 1, 0, 0)),
        ("tasks(covariance=[[1, 0], [0, 1]], axes=[2])", (0, 1), (0, 1), (1, 0, 0, 0)),
        ("exponential(lengthscale=1, sphere=1)", (1, 90), (7, 90), (1, 0, 1, 0)),
        ("exponential(lengthscale=1, sphere=1)", (1, 90), (7, -90), (1, 0, 0, 0)),
    ],
)
def test_a_derivative_that_is_exactly_zero(kernel, x, y, orders):
    assert derivative(kernel, x, y, orders) == 0


@pytest.mark.parametrize(
    "kernel", ["delta()", "delta(chord=1)", "exponential(lengthscale=1, sphere=1, axes=[2, 1])"]
)
def test_series_where_the_points_meet(kernel):
    x, step = point("0.1", "0.3"), (1, 2)
    with precision(80), series_length(4):
        assert taylor_terms(function(kernel).row(Pairs(x, [x], step, step))[0], 4) == [1, 0, 0, 0]
        with pytest.raises(NotSmooth):
            function(kernel).row(Pairs(x, [x], step))


def test_a_series_on_the_sphere_holds_on_a_whole_ball():
    pairs = Pairs((arb(0, 20), fmpq(0)), [point(0, 0)], (1, 0))
    with precision(80), series_length(3):
        value, *_ = taylor_terms(function("gaussian(eps=1, sphere=1)").row(pairs)[0], 3)
    assert value.contains(1)
    assert encloses(value, mp.exp(-((mp.pi / 9) ** 2)))


def test_places_on_the_sphere_keep_their_origin_in_balls():
    kernel = function("gaussian(eps=1, chord=1)")
    places = AtPlaces([point(0, 60), point(180, 60)]).in_balls()
    with precision(80):
        assert encloses(block(kernel, places, places)[0, 1], mp.exp(-1))


def test_delta_does_not_guess_whether_two_balls_are_one_point():
    (value,) = function("delta()").values(Pairs((arb(1, 0.1),), [(fmpq(1),)]))
    assert value.contains(0)
    assert value.contains(1)


def test_a_supremum_with_a_constant_and_a_transform():
    nodes, kernel = ["-0.9", "0.1", "0.8"], "matern(nu=3/2, lengthscale=pi, transform=[[-2]])"
    truth = SaddlePoint(lambda x, y: MATERN(x, y, mp.pi / 2), [[t] for t in exact(nodes)], [0] * 3)
    found = fr.power_maximum(fr.custom_nodes(nodes, kernel=kernel, digits=10))
    assert is_supremum(found, lambda x: mp.sqrt(truth.covariance([x], [x])), -1, 1, 9, samples=12)


@pytest.mark.parametrize(
    "kernel, same",
    [
        ("gaussian(eps=[1, 0.5], angle=90)", "gaussian(eps=[0.5, 1])"),
        ("gaussian(eps=1, axes=[1])*gaussian(eps=0.5, axes=[2])", "gaussian(eps=[1, 0.5])"),
        ("wendland(k=1, radius=sqrt(2.5)^2)", "wendland(k=1, radius=2.5)"),
    ],
)
def test_a_box_and_greedy_points_see_the_keywords(kernel, same):
    nodes, lattice = [(0, 0), ("0.5", "-0.7"), (-1, "0.4")], list(product(range(4), repeat=2))
    ours, theirs = (fr.power_maximum(nodes, kernel=text, digits=6) for text in (kernel, same))
    assert ours.mid == theirs.mid
    ours, theirs = (
        fr.points(2, family="greedy", kernel=text, candidates=lattice) for text in (kernel, same)
    )
    assert ours.problem["nodes"] == theirs.problem["nodes"]


@pytest.mark.parametrize(
    "kernel, formula, numbers",
    [
        ("matern(nu=1.5, lengthscale=[1, 2], angle=30)", textbook.rotated(MATERN), [1, 2, 30]),
        ("exponential(lengthscale=2, axes=[2])", textbook.on_axes(DECAY, [2]), [2]),
        ("wendland(k=1, radius=2, transform=[[1, 2]])", textbook.transformed(WENDLAND, 1),
         [2, 1, 2]),
        ("exponential(lengthscale=2, sphere=50)", textbook.on_sphere(DECAY, "sphere"), [2, 50]),
        ("gaussian(lengthscale=2, sphere=1)", textbook.on_sphere(BELL, "sphere"), [2, 1]),
        ("wendland(k=1, radius=2, chord=50)", textbook.on_sphere(WENDLAND, "chord"), [2, 50]),
    ],
)  # fmt: skip
def test_taylor_models_hold_a_translate(kernel, formula, numbers):
    """The boxes hold the node, the edge of a support, the antipode, or none of them."""
    corners = [("-0.25", "19.5"), ("0.75", "20.5"), ("1.75", "20"), ("179.5", "-20.5"), (30, 50)]
    for corner, order in product(corners, (2, 6)):
        box = tuple((low, low + 1) for low in point(*corner))
        with precision(100):
            model = translate_models(function(kernel), [point(0, 20)], box, order)
            for t in product((-1, "-0.5", 0, 1), repeat=2):
                powers = exponent_table(2, model.order).tolist()
                monomials = [math.prod(map(pow, point(*t), each)) for each in powers]
                found = sum(model.terms[:, 0] * monomials) + arb(0, model.errors[0].abs_upper())
                x = [number(low) + (1 + number(s)) / 2 for low, s in zip(corner, t, strict=True)]
                assert encloses(found, formula(x, [0, 20], *map(mp.mpf, numbers)), 1e-60)


@pytest.mark.parametrize("kernel", ["gaussian(eps=pi)", "gaussian(eps=1, transform=[[2]])"])
def test_the_fekete_family_does_not_overlook_a_wrapper(kernel):
    with pytest.raises(fr.InputError, match="rational width and no other keyword"):
        fr.points(3, kernel=kernel)


def test_an_irrational_factor_changes_no_greedy_point():
    plain, scaled = (
        fr.points(6, family="greedy", candidates=17, kernel=f"{c}*exponential(lengthscale=e)")
        for c in (1, "pi")
    )
    assert list(plain) == list(scaled)


def test_greedy_points_on_the_sphere_break_a_tie():
    candidates = [(0, 0), (90, 0), (180, 0), (270, 0), (300, 90)]
    kernel = "exponential(lengthscale=1, sphere=1)"
    found = fr.points(3, family="greedy", kernel=kernel, candidates=candidates)
    assert found.problem["nodes"] == [["0", "0"], ["180", "0"], ["90", "0"]]


@pytest.mark.parametrize("ask", [fr.power_maximum, fr.lebesgue_constant])
def test_a_kernel_that_jumps_has_no_maximum(ask):
    nodes = fr.custom_nodes([0, 1], kernel="gaussian(eps=1) + pi*delta()")
    with pytest.raises(fr.InputError, match="continuous"):
        ask(nodes, **({"kind": "kernel"} if ask is fr.lebesgue_constant else {}))


@pytest.mark.parametrize(
    "kernel, cause",
    [
        ("stable(alpha=2.01, lengthscale=1)", "limit of 2"),
        ("stable(alpha=sqrt(2)^2, lengthscale=1)", "may be past"),
        ("polyharmonic(k=0)", "positive"),
        ("matern(nu=pi, lengthscale=1)", "rational"),
        ("gaussian(eps=3 - pi)", "positive"),
        ("gaussian(eps=sin(pi))", "may be 0"),
        ("gaussian(eps=exp(-1e15))", "past the limit"),
        ("gaussian(eps=log(-1))", "undefined"),
        ("gaussian(eps=[[1, 2]])", "real number"),
        ("gaussian(eps=delta())", "exact number"),
        ("gaussian(eps=1)^pi", "whole number"),
        ("gaussian(eps=1, axes=[0])", "at least 1"),
        ("gaussian(eps=1, axes=[1, 1])", "different coordinates"),
        ("gaussian(eps=1, axes=[])", "different coordinates"),
        ("gaussian(eps=1, axes=[5])", "axis 5"),
        ("gaussian(eps=[1, 2, 3, 4], axes=[1, 2])", "4 entries"),
        ("spherical(radius=1, axes=[1, 2, 3, 4])", "up to dimension 3"),
        ("gaussian(eps=1, angle=30, axes=[1, 2])", "every angle"),
        ("gaussian(eps=[1, 2], angle=30)", "needs the plane"),
        ("gaussian(eps=[1, 2], angle=30, transform=[[1]])", "not both"),
        ("gaussian(eps=1, transform=[1, 2])", "list of rows"),
        ("gaussian(eps=1, transform=[[1, 2], [1]])", "one length"),
        ("gaussian(eps=1, transform=[[1, 2]])", "2 column"),
        ("gaussian(eps=[1, 2], sphere=1)", "one width"),
        ("gaussian(eps=1, sphere=1)", "longitude and a latitude"),
        ("gaussian(eps=1, chord=0)", "positive"),
        ("gaussian(eps=1, chord=1, axes=[2, 1])", "latitude 100"),
        ("periodic(period=1, lengthscale=1, sphere=1)", "no function of the distance"),
        ("dot(offset=1, transform=[[1]])", "points themselves"),
        ("delta(angle=3)", "whether two points are equal"),
        ("polyharmonic(k=1, angle=3)", "no widths"),
        ("polyharmonic(k=0.5, axes=[1])*delta(axes=[2])", "needs a tail"),
        ("tasks(covariance=[[1, 2], [2, 3.999999999999999999999]], axes=3)", "not positive"),
        ("tasks(covariance=[[0, 1e-99], [1e-99, 1]], axes=3)", "not positive"),
        ("tasks(covariance=[[1, 0], [0, -pi]], axes=3)", "not positive"),
        ("tasks(covariance=[[1, sqrt(2)], [sqrt(2), 2]], axes=3)", "may be singular"),
        ("tasks(covariance=[[1, 0], [1, 1]], axes=3)", "symmetric"),
        ("tasks(covariance=[[1, 0]], axes=3)", "symmetric"),
        ("tasks(covariance=[[1]])", "the one axis"),
        ("tasks(covariance=[[1]], axes=3)", "2 is no task number"),
        ("gaussian(eps=1)*tasks(covariance=[[1]], axes=2)", "0 is no task number"),
        ("tasks(covariance=[[1, 0], [0, 1]], axes=4)", "1.5 is no task number"),
        ("formula(r, axes=[1])", "no keywords"),
        ("formula(q)", "unknown name"),
    ],
)
def test_bad_kernels(kernel, cause):
    nodes = [(100, 0, 1, 1), (0, 1, 2, "1.5")]
    with pytest.raises(fr.InputError, match=cause):
        fr.interpolate(nodes, [1, 2], kernel=kernel).mean(nodes[0])
