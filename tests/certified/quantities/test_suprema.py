"""The power function, Lebesgue functions and errors."""

import pickle
from fractions import Fraction

import pytest
from flint import arb
from support import oracle
from support.oracle import agrees, is_supremum

import fekete_ref as fr
from fekete_ref.api.results.nodes import single_axis
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.quantities.curves.lebesgue import general_lebesgue
from fekete_ref.certified.quantities.curves.power import deflated_power, direct_power
from fekete_ref.certified.quantities.curves.routes import lebesgue_curve
from fekete_ref.heuristics.estimates.routes import deflation

SCATTERED = ["-0.9", "-0.85", "-1/3", "0.1", "0.55", "0.7"]


@pytest.mark.parametrize(
    "n, settings, power, lebesgue",
    [
        (10, {"eps": 1}, "2.67091284945501921199643042917e-5", "2.14646138407006051334347830154"),
        (20, {"eps": 2}, "2.66146587022427969922464098295e-7", "2.62103113882057847284536323270"),
        (40, {"eps": 1}, "1.78411749514843956616799763149e-30", "3.02963596262049945698765046716"),
        (40, {"eps": 2}, "3.98310046989626985208396205909e-19", "3.04601472829155308697249094046"),
        (100, {"eps": 1}, "1.56754322680992992152389772137e-94", None),
        (200, {"eps": 2}, "1.64821217451080820871018624273e-158", None),
        (12, {"eps": 1, "interval": (10, 12)}, "0.128297762118719629131664005484", None),
        (12, {"eps": 1}, "1.16970991588166531114658226788e-6", None),
        (
            12,
            {"eps": 1, "interval": (10, 12), "center": 11},
            "1.16970991588166531114658226788e-6",
            None,
        ),
        (20, {"eps": 2, "family": "chebyshev"}, "9.13538175058223634849141925768e-7", None),
    ],
)
def test_reference_suprema(n, settings, power, lebesgue):
    nodes = fr.points(n, **settings)
    assert fr.power_maximum(nodes).mid == power
    assert lebesgue is None or fr.lebesgue_constant(nodes).mid == lebesgue


def test_other_reference_values():
    chebyshev = fr.points(20, eps=2, family="chebyshev")
    assert (
        fr.lebesgue_constant(chebyshev, kind="polynomial").mid == "2.86977425302648431827129690831"
    )
    assert fr.error_maximum(fr.points(20, eps=2), m=5).mid == "4.31608753844830094049765276567e-12"


def overlap_tightly(first, second, bits=80):
    first, second = arb(first), arb(second)
    return first.overlaps(second) and min(x.rel_accuracy_bits() for x in (first, second)) > bits


@pytest.mark.parametrize(
    "nodes",
    [
        lambda: fr.points(1, eps=1),
        lambda: fr.points(14, eps="1/100"),
        lambda: fr.points(9, eps=3, family="equispaced"),
        lambda: fr.points(12, eps=1, interval=(0, 3)),
        lambda: fr.points(11, eps=2, family="lobatto"),
        lambda: fr.custom_nodes([*SCATTERED, "1.5"], eps=1),
    ],
)
def test_the_two_routes_to_the_power_function_agree(nodes):
    axis = single_axis(nodes())[0]
    with precision(130):
        first, second = (
            deflated_power(axis, deflation(axis)).maximum(),
            direct_power(axis, axis.kernel).maximum(),
        )
    assert overlap_tightly(first.value, second.value)
    for (low, high), (start, end) in zip(first.places, second.places, strict=True):
        assert low <= end and start <= high


def node_sets():
    return [
        fr.points(7, eps=2),
        fr.points(6, eps=1, interval=(0, 3)),
        fr.points(6, eps=9, family="chebyshev"),
        fr.custom_nodes(SCATTERED, eps="3/2"),
    ]


@pytest.mark.parametrize("index", range(4))
def test_values_and_suprema_against_the_textbook(index, mp):
    nodes = node_sets()[index]
    x, gamma, (a, b) = oracle.exact_nodes(nodes), nodes.problem["gamma"], nodes.problem["interval"]
    kernel, phi = oracle.gaussian(gamma), oracle.taylor_basis(gamma)

    def runge(s):
        return 1 / (1 + 25 * s * s)

    def error(cardinals, s):
        return abs(runge(s) - mp.fdot(cardinals, map(runge, x)))

    function = {"function": "1/(1 + 25*x^2)"}
    checks = [
        (fr.power, fr.power_maximum, {}, lambda s: oracle.power(kernel, x, s)),
        (
            fr.lebesgue,
            fr.lebesgue_constant,
            {},
            lambda s: mp.norm(oracle.basis_cardinals(phi, x, s), 1),
        ),
        (
            fr.lebesgue,
            fr.lebesgue_constant,
            {"kind": "kernel"},
            lambda s: mp.norm(oracle.cardinals(kernel, x, s), 1),
        ),
        (
            fr.lebesgue,
            fr.lebesgue_constant,
            {"kind": "polynomial"},
            lambda s: mp.norm(oracle.basis_cardinals(lambda k, t: t**k, x, s), 1),
        ),
        (fr.error, fr.error_maximum, function, lambda s: error(oracle.cardinals(kernel, x, s), s)),
        (
            fr.error,
            fr.error_maximum,
            function | {"kind": "basis"},
            lambda s: error(oracle.basis_cardinals(phi, x, s), s),
        ),
    ]
    for values, maximum, settings, textbook in checks:
        at = ["0.3", "-1.25"]
        assert all(map(agrees, values(nodes, at, **settings), map(textbook, map(mp.mpf, at))))
        assert is_supremum(maximum(nodes, **settings), textbook, a, b, samples=25)


def test_the_squared_power_function_is_a_ratio_of_determinants(mp):
    nodes, kernel, at = fr.points(9, eps=1), oracle.gaussian(1), mp.mpf("0.3")
    x = oracle.exact_nodes(nodes)
    ratio = mp.det(oracle.gram(kernel, [*x, at])) / mp.det(oracle.gram(kernel, x))
    assert agrees(fr.power(nodes, "0.3"), mp.sqrt(ratio))


def test_the_grid_maximum_is_labelled_and_below_the_supremum():
    nodes = fr.points(40, eps=1, digits=6)
    on_grid, true = fr.power_maximum(nodes, grid=1000), fr.power_maximum(nodes)
    assert (on_grid.mid, on_grid.grid, true.mid, true.grid) == (
        "1.78265e-30",
        1000,
        "1.78412e-30",
        None,
    )
    assert [float(x) for x in on_grid.argmax] == [-1 / 999, 1 / 999]
    assert pickle.loads(pickle.dumps(on_grid)) == on_grid


def test_the_power_function_is_zero_at_nodes_and_has_digits_next_to_them(mp):
    assert [p.mid for p in fr.power(fr.points(5, eps=1), [-1, 0, 1])] == ["0"] * 3
    assert fr.power(fr.points(2, eps=1), "1/2").mid == "0"
    nodes = fr.custom_nodes([0, "1e-30", 1], eps=1)
    with mp.workdps(600):
        x = [mp.mpf(0), mp.mpf("1e-30"), mp.mpf(1)]
        expected = oracle.power(oracle.gaussian(1), x, mp.mpf("1e-100"))
    assert agrees(fr.power(nodes, "1e-100"), expected)
    assert fr.power_maximum(fr.custom_nodes([-1, 0, 1], eps=1), grid=3).mid == "0"


@pytest.mark.parametrize("nodes", [[-1, 1], ["1/3"]])
def test_a_constant_lebesgue_function_peaks_on_the_whole_interval(nodes):
    found = fr.lebesgue_constant(fr.custom_nodes(nodes, eps=1, digits=3), kind="polynomial")
    assert found.mid == "1.00" and [x.bounds() for x in found.argmax] == [(-1, 1)]


@pytest.mark.parametrize("kind", ["basis", "kernel"])
def test_lebesgue_constants_without_knowing_the_signs(kind):
    axis = single_axis(fr.custom_nodes(SCATTERED[1:], eps=1))[0]
    with precision(120):
        known, unknown = (
            route(axis, kind).maximum() for route in (lebesgue_curve, general_lebesgue)
        )
    assert overlap_tightly(known.value, unknown.value)


@pytest.mark.parametrize(
    "text, function",
    [
        ("abs(x - 1/3)", lambda mp, x: abs(x - mp.mpf(1) / 3)),
        ("sqrt(1 - x^2)", lambda mp, x: mp.sqrt(1 - x * x)),
        ("sin(3*x) + erf(x)*tanh(x)", lambda mp, x: mp.sin(3 * x) + mp.erf(x) * mp.tanh(x)),
    ],
)
def test_errors_of_functions_with_kinks_and_without(text, function, mp):
    nodes = fr.points(6, eps=1, digits=15)
    x = oracle.exact_nodes(nodes)

    def error(s):
        weights = oracle.cardinals(oracle.gaussian(1), x, s)
        return abs(
            function(mp, s) - mp.fsum(u * function(mp, t) for u, t in zip(weights, x, strict=True))
        )

    assert is_supremum(fr.error_maximum(nodes, function=text), error, -1, 1, digits=14)


@pytest.mark.parametrize("text", ["1/x", "tan(2*x)", "1/(x^2 - 1/2)"])
def test_a_pole_is_named(text):
    with pytest.raises(fr.InputError, match="pole"):
        fr.error_maximum(fr.points(4, eps=1), function=text)


def test_an_error_that_is_zero_gets_an_enclosure():
    found = fr.error_maximum(fr.points(3, eps=1, digits=5), function="exp(-x^2)")
    assert not found.rounded and found.bounds()[0] <= 0 and found.bounds()[1] < Fraction(1, 10**110)


def test_without_a_kernel_only_points_are_defined():
    nodes = fr.points(3, eps=0)
    for ask in (fr.power_maximum, fr.lebesgue_constant, lambda x: fr.error_maximum(x, m=1)):
        with pytest.raises(fr.InputError, match="only the points"):
            ask(nodes)
    assert float(fr.lebesgue_constant(nodes, kind="polynomial")) == 1.25


def test_nodes_crowded_at_one_end_of_a_distant_interval(mp):
    nodes = fr.points(8, eps="3/2", interval=(10**6, 10**6 + 2), digits=12)
    x, end = oracle.exact_nodes(nodes), mp.mpf(10**6 + 2)
    with mp.workdps(400):
        assert agrees(fr.power_maximum(nodes), oracle.power(oracle.gaussian("9/4"), x, end), 12)
    found = fr.lebesgue_constant(fr.points(2, eps=3, interval=(10**6, 10**6 + 3)))
    assert found.rounded and 1 < float(found) < 2


def test_the_power_function_on_a_grid_is_that_of_its_nodes(mp):
    """With the one node (0, 0), P² is 1 − exp(−2|x|²)."""
    nodes = fr.points([1, 1], eps=1)
    assert agrees(fr.power(nodes, [["1/2", "1/4"]])[0], mp.sqrt(1 - mp.exp(-mp.mpf(5) / 8)))
    assert agrees(fr.power_maximum(nodes), mp.sqrt(1 - mp.exp(-4)))
