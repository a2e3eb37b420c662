"""Suprema for scattered nodes in a box, and P-greedy points from a user's candidates."""

import pickle
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import mpmath as mp
import pytest
from flint import arb, arb_mat, fmpq
from support.boxes import SQUARE, at
from support.oracle import agrees, encloses, number
from support.textbook import KERNELS, SaddlePoint

import fekete_ref as fr
from fekete_ref import paper
from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.results.kernel import function_of
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels import profiles
from fekete_ref.certified.kernels.on_boxes import translate_bounds, translate_models
from fekete_ref.certified.quantities.boxes import maxima as scattered
from fekete_ref.certified.quantities.boxes.surfaces import SquaredPower
from fekete_ref.certified.quantities.greedy.ties import are_tied
from fekete_ref.certified.suprema import box as box_supremum
from fekete_ref.certified.suprema import contraction
from fekete_ref.certified.suprema.contraction import as_one, paraboloid, slabs
from fekete_ref.certified.suprema.jets import positions
from fekete_ref.certified.suprema.models import (
    TaylorModels,
    array,
    centre_of,
    constant_models,
    radii_of,
)
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.tail_space import TailSpace

NODES = [("-0.9", "-0.8"), ("0.8", "-1"), ("-1", "0.7"), ("0.9", "1.1"), ("0.7", "0.1")]
RING = [(1, 2), (-1, -2), (2, 1), (-2, -1), (-1, 2), (1, -2), (2, -1), (-2, 1)]
GAUSSIAN = "gaussian(eps=1)"
GRID = list(product([Fraction(k, 2) for k in range(-2, 3)], repeat=2))


def kernel(text):
    return function_of(chosen_kernel(None, None, None, text))


def exact(*rows):
    return [tuple(fmpq(*Fraction(t).as_integer_ratio()) for t in row) for row in rows]


def textbook(name, nodes):
    formula, numbers, degree, _ = KERNELS[name]
    rows = [list(map(number, x)) for x in nodes]
    return SaddlePoint(
        lambda x, y: formula(x, y, *map(number, numbers)), rows, [0] * len(rows), degree
    )


def model(*columns, error=0):
    """Each column maps exponents to coefficients."""
    terms = array(arb(c.get(e, 0)) for e in positions(2, 3) for c in columns).reshape(10, -1)
    return TaylorModels(2, 3, terms, array([arb(error)] * len(columns)))


def floats(nodes):
    return [tuple(map(float, x)) if isinstance(x, tuple) else float(x) for x in nodes]


@pytest.mark.parametrize("name", KERNELS)
@mp.workdps(40)
def test_models_of_translates_hold_on_a_node_beside_it_and_across_a_support(name):
    formula, numbers, _, _ = KERNELS[name]
    box = tuple(exact(("-0.1", "0.3"), ("0", "0.2")))
    nodes = exact((0, 0), ("0.1", "0.1"), ("0.5", "0.1"), ("-0.8", 0), ("1.5", 0), ("1.7", 0))
    with precision(100):
        models = translate_models(kernel(name), nodes, box, 4)
        for t in exact((-1, -1), (1, 1), ("-0.5", -1), (0, 0)):
            x = [c + r * s for c, r, s in zip(centre_of(box), radii_of(box), t, strict=True)]
            for j, y in enumerate(nodes):
                pair = ([number(str(s)) for s in point] for point in (x, y))
                assert encloses(at(models, t, j), formula(*pair, *map(number, numbers)), 1e-30)


@mp.workdps(40)
def test_the_model_of_p_allows_for_both_orders_of_the_error_of_the_translates():
    nodes = [("0", "0"), ("0.001", "0"), ("0.5", "0.5")]
    name = "matern(nu=1/2, lengthscale=2)"
    truth, box = textbook(name, nodes), tuple(exact(("0", "0.2"), ("-0.1", "0.1")))
    with precision(100):
        surface = SquaredPower(Dense(kernel(name), AtPlaces(exact(*nodes))), [])
        found = surface.models(box, arb(100), arb(100))
        for t in exact((-1, 0), ("-0.99", 0), (0, 0), (1, 1)):
            x = [(1 + number(str(t[0]))) / 10, number(str(t[1])) / 10]
            assert encloses(at(found, t), truth.covariance(x, x), 1e-30)
        # If the one translate is only known to be 0 ± 1, then P² may be 0.
        single = SquaredPower(Dense(kernel(name), AtPlaces(exact((0, 0)))), [])
        assert at(single._from_features(box, constant_models(2, [arb(0, 1)])), t).contains(0)


def test_each_operation_on_models_keeps_its_errors():
    with precision(80):
        rough, corner = model({(1, 0): 2, (3, 0): 1, (0, 2): -4}, error=1), (fmpq(1), fmpq(0))
        low, high = rough.ranges
        assert (low[0], high[0]) == (-8, 4)
        three = model({(0, 0): 3}, error=1)
        assert at(three.dot(three), corner).contains(16)
        assert at(model({}, {}, error=1).combined(arb_mat([[1], [-1]])), corner).contains(2)
        assert at(rough.shortened(arb(1)), corner).contains(4)
        assert at(rough.of_order(0), corner).contains(4)
        assert at(rough + rough, corner).contains(8)
        assert at(model({(0, 0): arb(0, 1)}).with_exact_terms(), corner).contains(1)
        kink = as_one(model({}, {(0, 0): 1, (1, 0): 2}))
        for t, value in (("-1", 1), ("-0.5", 0), ("1", 3)):
            assert at(kink, *exact((t, 0))).contains(value)


def test_a_contraction_keeps_what_the_error_may_make_a_maximiser():
    with precision(80):
        # With an error of 1/8, t₁ + error can be largest anywhere in [3/4, 1].
        assert 0.7 < float(slabs(model({(1, 0): 1}, error=0.125), arb(0))[0][0]) <= 0.75
        assert not slabs(model({(1, 0): 1, (2, 0): -0.75}), arb(1e-9))
        bowl = paraboloid(model({(2, 0): -1, (0, 2): -1, (1, 1): 1, (3, 0): 2**-5}, error=2**-5))
        assert bowl.attained().contains(-(2**-5))
        # t₁² − t₁t₂ + t₂² ≤ 1/8 reaches t₁ = √(1/6).
        assert 6**-0.5 <= float(bowl.above(arb(-(2**-4)), arb(0))[0][1]) <= 0.5
        assert paraboloid(model({(2, 0): -1, (0, 2): -1, (1, 1): 3})) is None
        assert not paraboloid(model({(2, 0): -1, (1, 0): 4})).attained() > 3


@pytest.mark.parametrize("name", ["gaussian(eps=[1, 0.7])", "polyharmonic(k=2)"])
@mp.workdps(60)
def test_an_inner_maximum_of_p_is_the_critical_point_that_mpmath_finds(name):
    nodes = [*NODES, ("-0.1", "0.9"), ("0", "-0.9"), ("-0.9", "0")]
    found = fr.power_maximum(nodes, kernel=name, interval=("-0.6", "0.6"))
    (place,), truth = found.argmax, textbook(name, nodes)

    def square(*x):
        return truth.covariance(x, x)

    slopes = [lambda *x, k=k: mp.diff(square, x, (k, 1 - k)) for k in (0, 1)]
    peak = mp.findroot(slopes, floats([place])[0])
    assert agrees(found, mp.sqrt(square(*peak))) and all(map(agrees, place, peak))
    assert max(square(*x) for x in product(mp.linspace(-0.6, 0.6, 7), repeat=2)) < square(*peak)


@pytest.mark.parametrize(
    "lines", [[(-1, 0, 1), (-1, 1)], [("-0.5", "0.5"), (-2, "0.3")], [(-1, 1), (0,), ("0.5",)]]
)
def test_rows_of_a_grid_agree_with_the_product_of_its_axes(lines):
    axes = [fr.custom_nodes(line, eps="0.5", digits=25) for line in lines]
    rows, options = list(product(*lines)), {"kernel": "gaussian(eps=0.5)", "digits": 15}
    power = fr.power_maximum(rows, **options)
    with mp.workdps(30):
        tops = [fr.power_maximum(axis, digits=15) for axis in axes]
        squares = [mp.mpf(fr.power_maximum(axis).mid) ** 2 for axis in axes]
        assert agrees(power, mp.sqrt(1 - mp.fprod(1 - square for square in squares)), 15)
        places = product(*(floats(top.argmax) for top in tops))
        rounded = sorted(tuple(round(t, 12) for t in x) for x in floats(power.argmax))
        assert rounded == [tuple(round(t, 12) for t in x) for x in places]
        if len(lines[1]) == 2:
            factors = [mp.mpf(fr.lebesgue_constant(axis, kind="kernel").mid) for axis in axes]
            assert agrees(
                fr.lebesgue_constant(rows, kind="kernel", **options), mp.fprod(factors), 15
            )


@mp.workdps(120)
def test_nodes_that_nearly_coincide_and_a_flat_kernel_cancel_no_digit():
    nodes = [*NODES[:3], ("-0.9", "-0.80000000000000000001")]
    rows = [list(map(number, x)) for x in nodes]
    truth = SaddlePoint(
        lambda x, y: mp.exp(-((x[0] - y[0]) ** 2 + (x[1] - y[1]) ** 2) / 10**6), rows, [0] * 4
    )
    found = fr.power_maximum(nodes, kernel="gaussian(eps=0.001)", interval=(0, 1))
    assert floats(found.argmax) == [(1, 1)] and agrees(
        found, mp.sqrt(truth.covariance([1, 1], [1, 1]))
    )


def test_a_face_at_zero_is_exact_and_a_plateau_is_enclosed():
    found = fr.power_maximum([(1, 1)], kernel=GAUSSIAN, interval=(0, 1), digits=5)
    assert repr(found) == "Maximum(0.99080 +/- 5e-6 at (0, 0))"
    found = fr.power_maximum([(1, 1)], kernel="gaussian(eps=30)", interval=(0, 1), digits=5)
    assert found.mid == "1.0000" and any(
        x.bounds()[0] <= 0 >= y.bounds()[0] for x, y in found.argmax
    )
    constant = fr.lebesgue_constant([(0, 0)], kernel="multiquadric(eps=1)", kind="kernel", digits=5)
    assert constant.mid == "1.0000" and constant.argmax[0][0].bounds() == (-1, 1)


@pytest.mark.parametrize(
    ("text", "degree", "square"),
    [
        ("spherical(radius=0.3)", 0, Fraction(3, 2)),
        ("1 + spherical(radius=0.3)", -1, Fraction(4, 3)),
    ],
)
@mp.workdps(30)
def test_a_plateau_of_ordinary_kriging_has_its_closed_form(text, degree, square, monkeypatch):
    monkeypatch.setattr(box_supremum, "_MOST_LAST_STEPS", 1)
    found = fr.power_maximum([(0, 0), (1, 1)], kernel=text, degree=degree, digits=12)
    assert agrees(found, mp.sqrt(number(square)), 12)
    for x in product([-1, Fraction(1, 2)], repeat=2):
        boxes = ([t.bounds() for t in place] for place in found.argmax)
        assert any(all(a <= t <= b for t, (a, b) in zip(x, box, strict=True)) for box in boxes)


def test_a_ceiling_is_above_the_function():
    with precision(80):
        surface = SquaredPower(
            Dense(kernel("3*gaussian(eps=1)"), AtPlaces(exact((0, 0)))), exact((1, 1))
        )
        assert surface.offset == 3
        assert abs(surface.ceiling(SQUARE) - surface.value(*exact((1, 1)))) < 1e-15
        # The middle node has a negative weight in the mean, so P rises as one comes nearer to it.
        nodes, box = exact(("-0.3", 0), (0, 0), ("0.3", 0)), tuple(exact((0, "0.01"), (1, 2)))
        tail = TailSpace(0, AtPlaces(nodes)).tail
        for text in (GAUSSIAN, f"2 + {GAUSSIAN}"):
            surface = SquaredPower(Dense(kernel(text), AtPlaces(nodes), tail), exact((9, 9)))
            assert surface.ceiling(box).is_finite()
            assert all(surface.ceiling(box) > surface.value(x) for x in product(*box))
        for text, tail in (("periodic(period=1, lengthscale=1)", None), (GAUSSIAN, (1,))):
            nodes = exact((0, 0), ("0.5", 0), (0, "0.5"))
            system = Dense(
                kernel(text), AtPlaces(nodes), tail and TailSpace(1, AtPlaces(nodes)).tail
            )
            assert not SquaredPower(system, exact(("9.5", "9.5"))).ceiling(SQUARE).is_finite()


def test_a_place_moves_to_a_face_only_along_a_slope_of_one_sign():
    surface = SimpleNamespace(slope=lambda _, axis: arb(1, 2) if axis else arb(-3, 2))
    assert box_supremum._Search(surface, SQUARE, 10).on_faces(SQUARE) == ((-1, -1), (-1, 1))


def test_a_power_of_a_kernel_and_the_bounds_of_a_translate():
    square, node = kernel("gaussian(eps=1)^2"), exact((2, 0))
    with precision(80):
        small = tuple(exact(("-0.1", "0.1"), ("-0.1", "0.1")))
        assert at(translate_models(square, node, small, 6), *exact((0, 0))).overlaps(arb(-8).exp())
        for lower, exponent in ((True, -20), (False, -2)):
            assert abs(translate_bounds(square, node, SQUARE, lower)[0].log() - exponent) < 1e-9
        # z³ less its tangent at 1 is 2 at z = 0, and 4 at z = 2.
        assert profiles._taylor(lambda z: z**3, profiles.Span(arb(0), arb(2), arb(1)), 2)[1] == 4


@mp.workdps(50)
def test_a_grid_maximum_in_any_dimension_and_a_tensor_grid_with_another_kernel():
    name = "matern(nu=3/2, lengthscale=[2, 3])"
    found = fr.lebesgue_constant(NODES, kernel=name, kind="kernel", grid=5)
    truth = textbook(name, NODES)
    assert agrees(
        found, max(mp.fsum(map(abs, truth.cardinals(list(map(number, x))))) for x in GRID)
    )
    corners = fr.power_maximum([(0, 0, 0, 0)], kernel=GAUSSIAN, grid=3)
    assert len(corners.argmax) == 16 and agrees(corners, mp.sqrt(1 - mp.exp(-8)))
    assert fr.power_maximum(GRID[::4][:2] + GRID[20::4], kernel=GAUSSIAN, grid=2).mid == "0"
    grid = fr.points([2, 2], family="chebyshev", kernel=name, digits=12)
    truth = textbook(name, product([-mp.sqrt(0.5), mp.sqrt(0.5)], repeat=2))
    assert agrees(fr.power_maximum(grid), mp.sqrt(truth.covariance([0, 1], [0, 1])), 12)


def test_a_supremum_past_its_budget_is_undecided(monkeypatch):
    for name in ("STEPS", "STEPS_PER_NODE", "_STEPS_PER_BIT"):
        monkeypatch.setattr(scattered, name, 0)
    with pytest.raises(fr.UndecidedError, match="not settled"):
        fr.power_maximum(NODES, kernel=GAUSSIAN)


def test_greedy_takes_the_first_of_a_tie_whatever_the_order_of_the_rows():
    nodes = fr.points(6, family="greedy", eps=1, candidates=GRID[::-1] + GRID)
    assert floats(nodes)[:5] == [(-1, -1), (1, 1), (-1, 1), (1, -1), (0, 0)]
    assert floats(nodes)[5] == (-1, 0) and nodes.problem["candidates"] == 25
    assert pickle.loads(pickle.dumps(nodes)) == nodes != nodes.refine(5)
    assert fr.power(nodes, (0, 0)).mid == "0" == fr.error(nodes, (0, 0), function="x1").mid


def test_candidates_on_a_line_give_the_points_of_the_grid_route():
    line = [Fraction(k, 10) for k in range(-10, 11)]
    for text in (GAUSSIAN, "matern(nu=1/2, lengthscale=1)", "wendland(k=1, radius=0.25)"):
        own = fr.points(9, family="greedy", kernel=text, candidates=line)
        grid = fr.points(9, family="greedy", kernel=text, candidates=21)
        assert list(own) == list(grid)
        assert paper.greedy_order(own) == paper.greedy_order(grid)
    assert fr.power_maximum(own, grid=9) == fr.power_maximum(grid, grid=9)
    uneven = fr.points(3, family="greedy", eps="0.3", candidates=[0, 1, 2, 3, 10])
    assert floats(paper.greedy_order(uneven)) == [0, 10, 3]


@pytest.mark.parametrize(
    ("text", "nodes", "x", "y", "tied"),
    [
        (GAUSSIAN, [(0, 0), (1, 1)], (0, 1), (1, 0), True),
        ("gaussian(eps=[1, 2])", [(0, 0)], (0, 1), (1, 0), False),
        # The same distances to the nodes, but no symmetry of the nodes.
        (GAUSSIAN, [(5, 0), (3, 4), (-5, 0), (-3, 4)], (0, 0), (0, 1), False),
        (GAUSSIAN, [(0,), (1,), (4,), (10,), (12,), (17,)], (2,), (3,), False),
        (GAUSSIAN, [(-1, 2), (1, -1), (-1, -1), (1, 3), (-1, -3), (1, -2)], (-2, 0), (2, 0), False),
        ("matern(nu=1/2, lengthscale=1)", [(0,), (3,), (4,)], (1,), (2,), True),
        ("matern(nu=3/2, lengthscale=1)", [(0,), (3,), (4,)], (1,), (2,), False),
        ("wendland(k=1, radius=3)", [(0,), (10,), (20,)], (1,), (9,), True),
        ("wendland(k=1, radius=3)", [(0,), (10,), (12,)], (1,), (9,), False),
        ("wendland(k=1, radius=3) + gaussian(eps=0.1)", [(0,), (10,), (20,)], (1,), (9,), False),
        ("periodic(period=1, lengthscale=1)", [(0,)], ("0.25",), ("1.75",), True),
        ("dot(offset=1)", [(1, 0)], (0, 1), (0, 2), False),
        ("dot(offset=1)", [(0, 0)], (0, 1), (0, 2), False),
        ("matern(nu=1/2, lengthscale=1)", [(0, 0), (3, 0), (4, 1)], (1, 0), (2, 0), False),
        ("polyharmonic(k=3)", [(0,), (3,), (4,)], (1,), (2,), False),
        ("wendland(k=1, radius=3)", [(0,), (2,), (10,), (12,), (14,)], (-1,), (9,), False),
        ("wendland(k=1, radius=3)", [(0,), (2,), (10,), (13,)], (-1,), (11,), False),
        ("dot(offset=1)", [(-1, -1)], (-1, 1), (1, 1), True),
        # A quarter turn takes the nodes with x to the nodes with y, but not x to y.
        ("matern(nu=3/2, lengthscale=1)", [*RING[2:-1], (0, 0)], RING[0], RING[1], True),
        ("polyharmonic(k=2)", RING[2:-1], RING[0], RING[1], True),
        ("polyharmonic(k=2)", [*RING[2:-1], (0, 1)], RING[0], RING[1], False),
    ],
)
def test_a_tie_is_proved_only_where_there_is_one(text, nodes, x, y, tied):
    assert are_tied(kernel(text), exact(*nodes), *exact(x, y)) is tied
    assert (fr.power(nodes, x, kernel=text) == fr.power(nodes, y, kernel=text)) is tied


def test_a_lattice_has_ties_that_no_symmetry_of_the_nodes_explains():
    nodes = fr.points(20, family="greedy", eps=4, candidates=GRID)
    assert floats(nodes)[18] == (-0.5, -1)
    earlier = fr.custom_nodes(nodes.problem["nodes"][:18], eps=4)
    assert len(set(fr.power(earlier, [("-0.5", -1), ("0.5", 1)], digits=100))) == 1


def test_a_near_tie_is_decided_by_more_bits():
    candidates = [(-1, -1), (1, 1), (-1, 1), (1, -1 - Fraction(1, 10**60))]
    assert floats(fr.points(3, family="greedy", eps=1, candidates=candidates))[2] == (1, -1)


def test_scattered_nodes_keep_their_order_for_values():
    nodes = fr.custom_nodes(NODES, eps=1, digits=3)
    assert floats(nodes[1:3]) == [(0.8, -1), (-1, 0.7)] and (len(nodes), nodes.energy) == (5, None)
    assert fr.interpolate(nodes, range(5))(NODES[3]).mid == "3.00"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fr.power_maximum(NODES), "with a kernel"),
        (lambda: fr.power_maximum([], kernel=GAUSSIAN), "no nodes"),
        (lambda: fr.power_maximum([(0, 0), (1,)], kernel=GAUSSIAN), "dimension is 2"),
        (lambda: fr.power_maximum(NODES * 2, kernel=GAUSSIAN), "given twice"),
        (lambda: fr.power_maximum(NODES, kernel=GAUSSIAN, interval=[(0, 1)] * 3), "3 entries"),
        (lambda: fr.power_maximum(NODES, kernel=GAUSSIAN, gap=True), "several dimensions"),
        (lambda: fr.power_maximum(NODES, kernel=GAUSSIAN, grid=1001), "past the limit"),
        (lambda: fr.power_maximum([(0,) * 4], kernel=GAUSSIAN), "limited to 3"),
        (lambda: fr.power_maximum(NODES, kernel="dot(offset=1)"), "singular"),
        (lambda: fr.power_maximum([(0, 0)], kernel=fr.Kernel("1 + r^2")), "not positive definite"),
        (lambda: fr.power_maximum(fr.points([32, 32], eps=1), degree=0), "limit of 1000"),
        (lambda: fr.custom_nodes(product(range(20), repeat=2), digits=9999), "times the digits"),
        (lambda: fr.points([2, 2], family="greedy", kernel="dot(offset=1)"), "tensor grid"),
        (lambda: fr.points(2, family="greedy", eps=1, candidates=[]), "no candidates"),
        (
            lambda: fr.points(2, family="greedy", kernel=fr.Kernel("1 + r"), candidates=NODES),
            "not positive definite",
        ),
        (lambda: fr.power_maximum(GRID[:5], kernel="polyharmonic(k=2)"), "collinear"),
        (lambda: fr.power_maximum(fr.points(3, eps=1), interval=(0, 1)), "its own kernel"),
        (lambda: fr.power_maximum(fr.custom_nodes(NODES)), "needs a kernel"),
        (lambda: fr.lebesgue_constant(fr.custom_nodes(NODES, eps=1)), "ask for the kind"),
        (lambda: fr.error_maximum(fr.custom_nodes(NODES, eps=1), function="x"), "scattered"),
        (lambda: fr.custom_nodes(NODES, eps=1, center="mid"), "no basis"),
        (lambda: fr.points(6, family="greedy", eps=1, candidates=NODES), "only 5 distinct"),
        (lambda: fr.points([2, 2], family="greedy", eps=1, candidates=NODES), "one number"),
        (lambda: fr.points(2, family="greedy", eps=0, candidates=NODES), "eps = 0"),
        (lambda: fr.points(2, eps=1, candidates=NODES), "greedy only"),
        (lambda: fr.points(4, family="greedy", kernel="dot(offset=1)", candidates=GRID), "after 3"),
        (
            lambda: fr.points(2, family="greedy", kernel="dot(offset=1)", candidates="all"),
            "Gaussian",
        ),
    ],
)
def test_wrong_input_is_named(call, message):
    with pytest.raises(fr.InputError, match=message):
        call()


@pytest.mark.parametrize("output_format", ["text", "csv", "json"])
def test_greedy_points_feed_the_supremum(command, save, tmp_path, output_format):
    sites = save("x,y\n" + "".join(f"{float(x)},{float(y)}\n" for x, y in GRID))
    greedy = "-n 3 --eps 1 --digits 6 --family greedy --candidates-file"
    (chosen := tmp_path / "chosen").write_text(
        command(f"points --format {output_format} {greedy}", sites).out
    )
    direct = command(f"power --format json {greedy}", sites).json
    again = command("power --format json --eps 1 --digits 6 --nodes", chosen).json
    assert direct["maximum"] == again["maximum"] and floats(
        fr.Ball(**{**t, "double": None}) for t in again["argmax"][0]
    ) == [1, -1]


def test_file_options_reach_the_candidates_and_intervals_tell_the_dimension(command, save):
    line = "points -n 2 --eps 1 --family greedy --format json --columns y,x --skip-missing"
    found = command(f"{line} --candidates-file", save("id,x,y\n1,0,1\n2,,5\n3,2,3\n")).json
    assert found["problem"]["nodes"] == [["1", "0"], ["3", "2"]] and found["pinned"] is None
    line = "power --eps 1 --digits 5 --interval 0 1 --interval 0 1 --nodes"
    assert "0.99080" in command(line, save("1 1\n")).out


def test_maps_are_drawn_and_refused(command, save, tmp_path, monkeypatch):
    monkeypatch.setattr("fekete_ref.cli.curves._MAP_SAMPLES", 5)
    nodes, picture = save("0 0\n1 0.5\n"), tmp_path / "map.svg"
    assert command("power --eps 1 --digits 4 --nodes", nodes, "--plot", picture).status == 0
    assert "maximum" in picture.read_text()
    assert "line or a plane" in command("power -n 2,2,2 --eps 1 --plot", picture).err
    assert "--family greedy" in command("points -n 2 --eps 1 --candidates-file", nodes).err
    assert "takes the place" in command("points --nodes", nodes, "--candidates-file", nodes).err


@pytest.mark.parametrize("mid", ["0", "1e-999999999", "0.3", "-1", "1e999999999"])
@pytest.mark.parametrize("rad", ["0", "1e-999999999", "0.01", "1e999999999"])
def test_a_part_has_short_ends_whatever_the_exponents_of_its_ball(mid, rad):
    with precision(64):
        ball = arb(mid) + arb(0, rad)
        low, high = contraction._within(ball)
    assert max(low.q, high.q) < 2**80
    with precision(200):
        assert (low == -1 or low <= ball.lower() or low > 1) and (high == 1 or high >= ball.upper())


def test_a_node_at_a_great_distance_changes_nothing():
    nodes, box = [(0, 0), (10**6, 0)], ("-0.1", "0.1")
    found = fr.lebesgue_constant(nodes, kind="kernel", kernel=GAUSSIAN, interval=box, digits=8)
    assert found.mid == "1.0000000"


def test_a_distant_box_gives_the_same_supremum():
    def supremum(shift):
        nodes = [(x + shift, y + shift) for x, y in [(0, 0), (1, 0), (0, 1), (2, 2)]]
        box = shift, shift + 1
        return fr.power_maximum(nodes, kernel="polyharmonic(k=2)", interval=box, digits=5).mid

    assert supremum(10**18) == supremum(0)


def test_a_high_power_of_a_kernel():
    found = [
        fr.power_maximum([(0, 0), ("0.3", "0.1")], kernel=text, interval=(0, "0.3"), digits=5).mid
        for text in ("gaussian(eps=1)^11", "gaussian(gamma=11)")
    ]
    assert found[0] == found[1]


def test_scattered_nodes_take_the_kind_kernel_and_greedy_ones_name_their_tail(command, save):
    path, rest = save("0 0\n1 0\n0 1\n1 1\n"), "--eps 1 --interval 0 1 --grid 3 --format json"
    assert command(f"lebesgue {rest} --nodes", path).json["problem"]["kind"] == "kernel"
    assert command(f"lebesgue {rest} --kind basis --nodes", path).status == 2
    greedy = f"power -n 3 {rest} --family greedy --candidates-file {path}"
    assert "least tail" in command(f"{greedy} --degree 0").err and not command(greedy).err
