"""Expansions, subspaces, bounds, and a user's own kernel."""

from fractions import Fraction
from itertools import pairwise

import pytest
from support import oracle
from support.oracle import agrees, is_supremum

import fekete_ref as fr
from fekete_ref import paper

HALF = ("-1/2", "1/2")


def mercer(mp, gamma, sigma):
    """λ_ℓ and √λ_ℓ·ψ_ℓ as the paper prints them."""
    alpha, beta = 1 / (mp.sqrt(2) * sigma), (1 + 8 * mp.mpf(gamma) * sigma**2) ** 0.25
    delta2 = (beta**2 - 1) / (4 * sigma**2)
    total = alpha**2 + delta2 + gamma

    def eigenvalue(k):
        return mp.sqrt(alpha**2 / total) * (gamma / total) ** k

    def phi(k, x):
        hermite = mp.hermite(k, alpha * beta * x) / mp.sqrt(2) ** k
        return mp.sqrt(eigenvalue(k) * beta / mp.factorial(k)) * mp.exp(-delta2 * x * x) * hermite

    return delta2, eigenvalue, phi


@pytest.mark.parametrize("basis", [{}, {"basis": "mercer", "sigma": "1/2"}])
def test_both_expansions_sum_to_the_kernel(basis, mp):
    nodes = fr.points(120, eps="3/2", family="equispaced", **basis)
    expected = oracle.gaussian("9/4")(mp.mpf("0.7"), mp.mpf("-0.4"))
    assert agrees(paper.truncated_kernel(nodes, "0.7", "-0.4"), expected)


def test_the_mercer_basis_and_its_points(mp):
    weight, eigenvalue, phi = mercer(mp, 4, 2)
    nodes = fr.points(5, eps=2, basis="mercer", sigma=2, interval=(-1, 2))
    x, pinned = oracle.fekete(5, weight, -1, 2)
    assert all(map(agrees, nodes, x)) and nodes.pinned == pinned
    assert agrees(
        nodes.log_det, 2 * mp.log(mp.det(mp.matrix([[phi(k, s) for k in range(5)] for s in x])))
    )
    assert all(map(agrees, paper.mercer_eigenvalues(nodes), map(eigenvalue, range(5))))
    assert all(
        agrees(b, phi(k, mp.mpf("0.3"))) for k, b in enumerate(paper.basis_functions(nodes, "0.3"))
    )

    def tail(s):
        return mp.sqrt(1 - mp.fsum(phi(k, s) ** 2 for k in range(5)))

    assert is_supremum(paper.tail_maximum(nodes), tail, -1, 2)
    assert is_supremum(
        fr.lebesgue_constant(nodes),
        lambda s: mp.norm(oracle.basis_cardinals(phi, x, s), 1),
        -1,
        2,
        samples=20,
    )


def test_the_basis_interpolant_and_its_lagrange_functions(mp):
    nodes = fr.points(6, eps=2, interval=(0, 1))
    x, at = oracle.exact_nodes(nodes), mp.mpf("0.4")
    u = oracle.basis_cardinals(oracle.taylor_basis(4), x, at)
    assert all(map(agrees, paper.lagrange_functions(nodes, "0.4"), u))
    assert agrees(paper.basis_interpolant(nodes, "cos(x)", "0.4"), mp.fdot(u, map(mp.cos, x)))
    assert [float(s) for s in paper.basis_interpolant(nodes, range(3, 9), [0])] == [3]


def test_the_taylor_tail(mp):
    nodes, phi = fr.points(7, eps=2, interval=("-1/2", "3/4")), oracle.taylor_basis(4)

    def tail(s):
        return mp.sqrt(mp.fsum(phi(k, s) ** 2 for k in range(7, 120)))

    assert agrees(paper.tail(nodes, "0.1"), tail(mp.mpf("0.1"))) and paper.tail(nodes, 0).mid == "0"
    assert is_supremum(paper.tail_maximum(nodes), tail, "-1/2", "3/4", samples=8)


@pytest.mark.parametrize("alpha", [None, paper.Alpha(ratio=8, power=1), paper.Alpha(3, 0, 2)])
@pytest.mark.parametrize("interval", [(-1, 1), (0, 3)])
def test_worst_case_errors(alpha, interval, mp):
    nodes, phi = fr.points(5, eps=2, interval=interval), oracle.taylor_basis(4)
    x, weights = oracle.exact_nodes(nodes), alpha or paper.Alpha()

    def kernel(s, t):
        series = mp.hyper([], [1] * weights.power, 8 * s * t / weights.ratio)
        return mp.exp(-4 * (s * s + t * t)) * series / weights.first

    gram = oracle.gram(kernel, x)

    def worst(s):
        u = oracle.basis_cardinals(phi, x, s)
        return mp.sqrt(
            kernel(s, s) - 2 * mp.fdot(u, (kernel(s, t) for t in x)) + mp.fdot(u, gram * u)
        )

    at = mp.mpf("0.3")
    assert agrees(paper.worst_case_error(nodes, "0.3", alpha=alpha), worst(at))
    assert is_supremum(
        paper.worst_case_error_maximum(nodes, alpha=alpha), worst, *interval, samples=15
    )
    if alpha is not None:
        assert agrees(paper.alpha_kernel(nodes, alpha, "0.3", -1), kernel(at, -1))
        fit = paper.alpha_interpolant(nodes, alpha, "x^2")
        assert agrees(fit("0.3"), mp.fdot(oracle.cardinals(kernel, x, at), (s * s for s in x)))
        assert agrees(fit.std("0.3"), oracle.power(kernel, x, at))
        found = paper.alpha_power_maximum(nodes, alpha)
        assert is_supremum(found, lambda s: oracle.power(kernel, x, s), *interval, samples=15)


def test_norms(mp):
    nodes = fr.points(3, eps=1)

    def norm(alpha_squared):
        terms = (
            alpha_squared(5 + j) * mp.factorial(5 + j) / 2 ** (5 + j) / mp.factorial(j) ** 2
            for j in range(400)
        )
        return mp.sqrt(mp.fsum(terms))

    assert agrees(paper.function_norm(nodes, m=5), norm(lambda k: 1))
    assert mp.nstr(norm(lambda k: 1) ** 2, 7) == "30.73803"
    assert agrees(
        paper.function_norm(nodes, m=5, alpha=paper.Alpha(1, 1, 3)),
        norm(lambda k: 3 * mp.factorial(k)),
    )
    assert agrees(paper.expansion_norm(nodes, [1, 0, 2], alpha=paper.Alpha(3, 1)), mp.sqrt(73))
    with pytest.raises(fr.InputError, match="infinite"):
        paper.function_norm(nodes, m=5, alpha=paper.Alpha(2, 1))


def test_fill_distances(mp):
    assert agrees(paper.fill_distance(fr.points(3, eps=1)), mp.sqrt(3) / 4)
    for nodes, expected in (([0, "0.2"], 1), ([-1, "0.5", 1], "3/4"), ([-1, 0, 9], 1), ([5], 6)):
        assert agrees(paper.fill_distance(fr.custom_nodes(nodes, eps=1)), expected)


def test_right_hand_sides(mp):
    n, nodes, alpha = 10, fr.points(10, eps=2, digits=50), paper.Alpha(ratio=8, power=1)
    x = oracle.exact_nodes(nodes)
    tail = mp.sqrt(1 - mp.fsum(oracle.taylor_basis(4)(k, mp.mpf(1)) ** 2 for k in range(n)))
    rate = (128 / mp.pi) ** 0.25 * mp.mpf(n) ** 0.75 * (mp.sqrt(2 * mp.e) * 2 / mp.sqrt(n)) ** n
    h, alpha_n = mp.mpf(paper.fill_distance(nodes).mid), mp.sqrt(mp.factorial(n) * 8**n)
    expected = {
        "equation-2.3": mp.mpf(fr.power_maximum(nodes).mid),
        "proposition-3.1": n,
        "lemma-3.2": tail,
        "theorem-3.3": 2 * (1 + mp.mpf(fr.lebesgue_constant(nodes).mid)) * tail,
        "corollary-3.4": 2 * (1 + n) * tail,
        "lemma-4.3": mp.sqrt(8**n / mp.factorial(n)),
        "theorem-4.4": rate,
        "equation-4.10": 2 * mp.exp(mp.log(h) / h / 24),
        "remark-4.6": mp.exp(4) * mp.mpf(fr.lebesgue_constant(nodes, kind="polynomial").mid),
    }
    for name, value in expected.items():
        assert agrees(paper.bound(name, nodes, digits=30), value), name
    assert agrees(paper.bound("theorem-3.5", nodes, alpha=alpha), 22 * tail / alpha_n, 50)
    assert agrees(paper.bound("theorem-4.5", nodes, alpha=alpha), rate / alpha_n, 50)
    assert agrees(paper.bound("theorem-4.7", fr.points([n, n], eps=2)), 2 * rate)

    def w(s):
        return mp.fprod(s - t for t in x)

    peaks = [
        mp.findroot(
            lambda s: mp.fsum(1 / (s - t) for t in x), (p + 1e-9, q - 1e-9), "bisect", maxsteps=600
        )
        for p, q in pairwise(x)
    ]
    assert agrees(
        paper.bound("sharper", nodes), expected["lemma-4.3"] * max(abs(w(s)) for s in peaks), 50
    )


def test_right_hand_sides_off_centre(mp):
    """c_Ω is the distance to the farther end, here 3."""
    nodes = fr.points(4, eps=1, interval=(-1, 3))
    assert agrees(paper.bound("lemma-4.3", nodes), 18**2 / mp.sqrt(24))


def test_the_bound_with_the_l2_norm(mp):
    nodes = fr.custom_nodes(["-1/2", "1/4"], eps=1, digits=12)
    x = [mp.mpf(-0.5), mp.mpf(0.25)]
    with mp.workdps(30):
        integral = mp.quad(lambda s: abs(oracle.power(oracle.gaussian(1), x, s) ** 2), [-1, 1])
    expected = mp.sqrt(integral) * mp.mpf(fr.power_maximum(nodes, digits=30).mid)
    assert agrees(paper.bound("equation-3.12", nodes), expected, 12)


def test_a_second_kernel(mp):
    szego = fr.Kernel("1/(1 - x*y)", basis="x^k")
    nodes = fr.points(6, kernel=szego, interval=HALF)
    # The basis is the monomials, so the points are the Gauss–Lobatto nodes.
    assert list(nodes) == list(fr.points(6, eps=0, interval=HALF)) and nodes.optimum == "local"
    x, at = oracle.exact_nodes(nodes), mp.mpf("0.3")

    def kernel(s, t):
        return 1 / (1 - s * t)

    def blaschke(s):
        return abs(mp.fprod((s - t) / (1 - s * t) for t in x)) / mp.sqrt(1 - s * s)

    assert agrees(fr.power(nodes, "0.3"), blaschke(at))
    assert is_supremum(fr.power_maximum(nodes), blaschke, *HALF)
    assert (
        fr.lebesgue_constant(nodes).maximum
        == fr.lebesgue_constant(nodes, kind="polynomial").maximum
    )
    found = fr.lebesgue_constant(nodes, kind="kernel")
    assert is_supremum(
        found, lambda s: mp.norm(oracle.cardinals(kernel, x, s), 1), *HALF, samples=20
    )
    assert agrees(
        fr.interpolate(nodes, "exp(x)")("0.3"),
        mp.fdot(oracle.cardinals(kernel, x, at), map(mp.exp, x)),
    )
    assert agrees(paper.basis_interpolant(nodes, "x^5", "0.3"), at**5)
    assert agrees(paper.tail_maximum(nodes), mp.sqrt(mp.mpf(4) ** -6 * 4 / 3))
    assert agrees(nodes.log_det, -2 * oracle.energy(x, 0)) and nodes.energy is None
    own = fr.interpolate(["1/4", 0], [2, 1], kernel=szego)
    assert all(
        map(agrees, own.cardinals("0.3"), oracle.cardinals(kernel, [mp.mpf(0.25), mp.mpf(0)], at))
    )


def test_the_general_machinery_finds_the_convex_optimum():
    own = fr.Kernel("exp(-4*(x - y)^2)", "sqrt(8^k/factorial(k)) * x^k * exp(-4*x^2)")
    general, convex = (fr.points(4, interval=(0, 3), **k) for k in ({"kernel": own}, {"eps": 2}))
    assert list(general) == list(convex) and general.pinned == convex.pinned
    assert general.log_det == convex.log_det


@pytest.mark.parametrize(
    "kernel, cause",
    [
        (fr.Kernel("exp(x - 2*y)", "x^k"), "not symmetric"),
        (fr.Kernel("1/(1 - x*y)", "x^k"), "undefined"),
        (fr.Kernel("exp(x*y)", ["1"]), "2 basis functions"),
    ],
)
def test_a_bad_kernel(kernel, cause):
    with pytest.raises(fr.InputError, match=cause):
        fr.power(fr.points(2, kernel=kernel), Fraction(1, 3))


def test_a_kernel_with_a_kink(mp):
    x = [mp.mpf(s) for s in (-1, -0.25, 0.5, 1)]
    nodes = fr.custom_nodes(x, kernel=fr.Kernel("(1 + abs(x - y))*exp(-abs(x - y))"), digits=15)

    def kernel(s, t):
        return (1 + abs(s - t)) * mp.exp(-abs(s - t))

    def cardinals(s):
        return oracle.cardinals(kernel, x, s)

    for found, function in (
        (fr.power_maximum(nodes), lambda s: oracle.power(kernel, x, s)),
        (fr.lebesgue_constant(nodes, kind="kernel"), lambda s: mp.norm(cardinals(s), 1)),
        (fr.error_maximum(nodes, function="x"), lambda s: abs(s - mp.fdot(cardinals(s), x))),
    ):
        assert is_supremum(found, function, -1, 1, digits=14, samples=20)


def test_the_power_function_at_a_node_that_is_only_enclosed():
    nodes = fr.points(3, kernel=fr.Kernel("1/(1 - x*y)", "x^k"), interval=HALF, digits=5)
    for found in (fr.power(nodes, 0), fr.interpolate(nodes, "x").std(0), nodes[1]):
        assert found.mid == "0" and float(found.rad) < 1e-100
    assert fr.power(nodes, "1e-300").mid == "2.5000e-301"


def test_repeated_nodes_with_a_nugget_and_an_own_kernel():
    own, data = fr.Kernel("exp(-(x - y)^2)"), ([0, 0, 1], [1, 2, 3])
    first, second = (
        fr.interpolate(*data, nugget="0.1", **k) for k in ({"kernel": own}, {"eps": 1})
    )
    assert first("0.3") == second("0.3")


def test_tiny_data_and_distant_nodes_keep_their_digits():
    nodes = fr.points(40, eps=1, digits=5)
    assert paper.basis_interpolant(nodes, "1e-200*exp(-x^2)*x^30", "0.01").mid == "9.9990e-261"
    assert paper.worst_case_error(fr.custom_nodes([-30, 0, 30], eps=1), "0.5").rounded
    assert len(fr.lebesgue(fr.points(5, eps=1), "1e2200", digits=100).mid) > 4400
