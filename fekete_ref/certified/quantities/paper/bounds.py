"""The right-hand sides of the paper's bounds, for a function of norm 1.

They evaluate `formulas` on a node set. Whether a bound's hypotheses hold, and whether it is true,
is for the verification to say.
"""

from collections.abc import Callable, Iterable
from itertools import pairwise

from flint import arb, arb_mat, arb_poly, fmpq

from fekete_ref.certified.arithmetic.reals import Real, largest, sqrt_nonnegative
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.curves.curve import Curve, nodes_with_guard
from fekete_ref.certified.quantities.curves.direct import line_system
from fekete_ref.certified.quantities.curves.products import factored_curve
from fekete_ref.certified.quantities.curves.routes import lebesgue_curve, power_curve, tail_curve
from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.suprema.taylor import DiscPolynomial


def farthest(axis: IntervalNodes) -> fmpq:
    """c_Ω, the largest distance from the centre of the basis."""
    return max(abs(end - axis.gaussian.centre) for end in (axis.a, axis.b))


def tail_supremum(axis: IntervalNodes) -> arb:
    """sup (Σ_(ℓ≥n) φ_ℓ²)^½, the bound of Lemma 3.2."""
    return arb(tail_curve(axis).maximum().value)


def first_weight(axis: IntervalNodes, subspace: Subspace) -> arb:
    """α_n, the subspace's first weight in the tail."""
    return arb(subspace.alpha_squared(axis.n)).sqrt()


def parameters(axis: IntervalNodes) -> dict[str, Real]:
    """The values of n, eps2 and c in `formulas`. InputError unless the kernel is the Gaussian."""
    return {"n": fmpq(axis.n), "eps2": axis.gaussian.gamma, "c": farthest(axis)}


def _value(formula: Formula, axis: IntervalNodes, **others: Real) -> arb:
    gaussian = parameters(axis) if "eps2" in formula.variables() else {}
    return arb(formula.at({"n": fmpq(axis.n), **gaussian, **others}))


def theorem_3_3(axis: IntervalNodes) -> arb:
    """2(1 + Λ_φ)·T (3.9), where T is `tail_supremum`."""
    constant = lebesgue_curve(axis, "basis").maximum().value
    return _value(formulas.THEOREM_3_3, axis, Lambda=constant, T=tail_supremum(axis))


def corollary_3_4(axis: IntervalNodes) -> arb:
    """2(1 + n)·T (3.11), where T is `tail_supremum`."""
    return _value(formulas.COROLLARY_3_4, axis, T=tail_supremum(axis))


def theorem_3_5(axis: IntervalNodes, subspace: Subspace) -> arb:
    """2(1 + n)·T/α_n, where α_n is the subspace's first weight in the tail."""
    alpha = first_weight(axis, subspace)
    return _value(formulas.THEOREM_3_5, axis, T=tail_supremum(axis), alpha=alpha)


def lemma_4_3(axis: IntervalNodes) -> arb:
    """(√2·ε·c_Ω)ⁿ/√n!. InputError unless the kernel is the Gaussian."""
    return _value(formulas.LEMMA_4_3, axis)


def theorem_4_4(axis: IntervalNodes) -> arb:
    """C₁·n^¾·exp(−n(½ log n − log C₂)) (4.9), with C₁ = (128/π)^¼ and C₂ = √(2e)·ε·c_Ω."""
    return _value(formulas.THEOREM_4_4, axis)


def theorem_4_5(axis: IntervalNodes, subspace: Subspace) -> arb:
    """The bound of Theorem 4.4 over α_n, the subspace's first weight in the tail."""
    return _value(formulas.THEOREM_4_5, axis, alpha=first_weight(axis, subspace))


def theorem_4_7(axes: Iterable[IntervalNodes], formula: Formula = formulas.THEOREM_4_7) -> arb:
    """The sum of the axes' bounds (4.14). `formula` adds one axis to the earlier ones."""
    earlier = arb(0)
    for axis in axes:
        earlier = _value(formula, axis, earlier=earlier)
    return earlier


def remark_4_6(axis: IntervalNodes) -> arb:
    """C₂·Λ_pol, with C₂ = exp(c·c_Ω²), for nodes in the interval."""
    constant = _value(formulas.REMARK_4_6_EXPONENT, axis, eps2=axis.gaussian.weight()).exp()
    return constant * lebesgue_curve(axis, "polynomial").maximum().value


def fill_distance(axis: IntervalNodes) -> Real:
    """The distance to the nearest node peaks at an end, or halfway between two nodes."""
    points = axis.locate().points
    rationals = [x for x in points if isinstance(x, fmpq)]
    if len(rationals) == len(points):
        halfway = [min(max((x + y) / 2, axis.a), axis.b) for x, y in pairwise(rationals)]
        ends = [min(abs(end - x) for x in rationals) for end in (axis.a, axis.b)]
        inner = [min(m - x, y - m) for m, (x, y) in zip(halfway, pairwise(rationals), strict=True)]
        return max(ends + inner)
    # Only a user's nodes can lie outside the interval, and those are exact.
    gaps = [points[0] - axis.a, axis.b - points[-1], *((y - x) / 2 for x, y in pairwise(points))]
    return largest(map(arb, gaps))


def equation_4_10(axis: IntervalNodes) -> arb:
    """With the largest constant C that the paper allows."""
    constant, h = min((axis.b - axis.a) / 6, fmpq(1)) / 8, arb(fill_distance(axis))
    return _value(formulas.EQUATION_4_10, axis, C=constant, h=h)


def power_l2_norm(axis: IntervalNodes) -> arb:
    """‖P‖ in L²(a, b), for (3.12): ∫P² = b − a − trace(K⁻¹M), with M_jk = ∫K(x, x_j)K(x, x_k)."""
    gamma = axis.gaussian.gamma
    with line_system(axis, axis.kernel, "kernel") as (nodes, system):
        stretch = arb(2 * gamma).sqrt()

        def overlap(x: arb, y: arb) -> arb:
            left, right = ((stretch * (end - (x + y) / 2)).erf() for end in (axis.a, axis.b))
            return (-(x - y) * (x - y) * gamma / 2).exp() * (right - left)

        overlaps = arb_mat([[overlap(x, y) for y in nodes.balls()] for x in nodes.balls()])
        explained = system.solve(overlaps).trace() * arb.pi().sqrt() / (2 * stretch)
        return sqrt_nonnegative(axis.b - axis.a - explained)


def node_product_curve(axis: IntervalNodes, formula: Formula) -> Curve:
    """A formula that is a multiple of w = |∏(x − x_k)|, as a function of x."""
    with nodes_with_guard(axis, 0) as nodes:
        factor = arb_poly([_value(formula, axis, w=fmpq(1)) ** 2])
        constant = DiscPolynomial(factor, arb(axis.b - axis.a), arb(0))
        return factored_curve(axis, nodes, axis.middle, fmpq(0), constant)


def sharper_curve(axis: IntervalNodes) -> Curve:
    """√((2ε²)ⁿ/n!)·|w(x)|, which bounds P for any nodes."""
    return node_product_curve(axis, formulas.SHARPER)


def _power(axis: IntervalNodes) -> arb:
    return arb(power_curve(axis).maximum().value)


# The bounds by the names that users give: those of H_K, and those that take a subspace.
PLAIN: dict[str, Callable[[IntervalNodes], Real]] = {
    "equation-2.3": _power,
    "proposition-3.1": lambda axis: formulas.PROPOSITION_3_1.at({"n": fmpq(axis.n)}),
    "lemma-3.2": tail_supremum,
    "theorem-3.3": theorem_3_3,
    "corollary-3.4": corollary_3_4,
    "equation-3.12": lambda axis: _power(axis) * power_l2_norm(axis),
    "lemma-4.3": lemma_4_3,
    "theorem-4.4": theorem_4_4,
    "equation-4.10": equation_4_10,
    "remark-4.6": remark_4_6,
    "sharper": lambda axis: sharper_curve(axis).maximum().value,
}


WEIGHTED = {"theorem-3.5": theorem_3_5, "theorem-4.5": theorem_4_5}
