"""The subspaces H_K^α of Section 3.3, norms, and worst-case errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments.inputs import at_each, listed, point, positive
from fekete_ref.api.questions.models import Request, checked_values
from fekete_ref.api.questions.sites import NodeSetSites
from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.api.results.nodes import Nodes, single_axis
from fekete_ref.certified.arithmetic.exact import Number, exact, whole_number
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.certified.nodes.on_interval import IntervalNodes, power_scale
from fekete_ref.certified.quantities.curves.curve import Curve
from fekete_ref.certified.quantities.curves.power import direct_power
from fekete_ref.certified.quantities.curves.routes import worst_case_curve
from fekete_ref.certified.quantities.maximum import Maximum, maximum_of, values_of
from fekete_ref.certified.quantities.paper import subspaces
from fekete_ref.certified.systems.fit import Data
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError


@dataclass(frozen=True)
class Alpha:
    """The weights α_ℓ² = first·ratio^ℓ·(ℓ!)^power, with ℓ from 0, for the Taylor basis.

    The paper's example is Alpha(ratio=2ε², power=1). α_ℓ = 100^ℓ is Alpha(ratio=10000).
    """

    ratio: Number = 1
    power: Number = 0
    first: Number = 1


Alpha.__module__ = "fekete_ref.paper"  # The name by which a pickle finds it.


def subspace_of(axis: IntervalNodes, alpha: Alpha) -> Subspace:
    """H_K^α for the axis's kernel. InputError for bad weights, or a basis other than Taylor's."""
    axis.require_kernel()
    if not isinstance(alpha, Alpha):
        raise InputError("alpha must be an Alpha, such as Alpha(ratio=4)")
    if not axis.has_taylor_basis:
        raise InputError("the weights alpha are for the Gaussian's Taylor basis")
    first, ratio = positive(alpha.first, "first"), positive(alpha.ratio, "ratio")
    return Subspace(axis.gaussian, first, ratio, whole_number(alpha.power, "power", 0, 10))


def _space(axis: IntervalNodes, alpha: Alpha | None) -> Subspace | None:
    return None if alpha is None else subspace_of(axis, alpha)


def expansion_norm(
    nodes: Nodes, coefficients: Any, *, alpha: Alpha | None = None, digits: Number | None = None
) -> Ball:
    """The norm of Σ f_ℓ φ_ℓ in H_K (3.8), or in H_K^α, from finitely many coefficients."""
    axis, checked = single_axis(nodes, digits)
    terms = [exact(f, "a coefficient") for f in listed(coefficients, limits.NODES)]
    return subspaces.expansion_norm(terms, _space(axis, alpha), checked)


def function_norm(
    nodes: Nodes, *, m: Number, alpha: Alpha | None = None, digits: Number | None = None
) -> Ball:
    """The norm of x^m·exp(x − ε²x²) (5.2): ‖f‖² = m!·z^m·₁F₁(m + 1; 1; z), with z = 1/(2ε²).

    >>> from fekete_ref import points, paper
    >>> print(paper.function_norm(points(1, eps=1), m=5, digits=8))
    5.5441884
    """
    axis, checked = single_axis(nodes, digits)
    order = whole_number(m, "m", 0, limits.EXPONENT)
    return subspaces.function_norm(axis, order, _space(axis, alpha), checked)


def alpha_kernel(
    nodes: Nodes, alpha: Alpha, x: Number, y: Number, *, digits: Number | None = None
) -> Ball:
    """K^α(x, y) = Σ φ_ℓ(x) φ_ℓ(y)/α_ℓ²."""
    axis, checked = single_axis(nodes, digits)
    return subspaces.alpha_kernel(subspace_of(axis, alpha), point(x, 1), point(y, 1), checked)


def alpha_interpolant(
    nodes: Nodes, alpha: Alpha, values: Any, *, digits: Number | None = None
) -> Interpolant:
    """The interpolant of the kernel K^α. Its `std` is the power function of K^α."""
    axis, checked = single_axis(nodes, digits)
    model = Model(subspace_of(axis, alpha), (axis,), variance=fmpq(1))
    data = Data(checked_values(values, axis.n, 1))
    given = values if isinstance(values, str) else data.values
    call = partial(alpha_interpolant, nodes, alpha, given, digits=checked)
    return Interpolant(Request(model, NodeSetSites(nodes).arranged(), checked), data, call)


def alpha_power_maximum(nodes: Nodes, alpha: Alpha, *, digits: Number | None = None) -> Maximum:
    """The supremum of the power function of K^α."""
    axis, checked = single_axis(nodes, digits)
    space = subspace_of(axis, alpha)
    return maximum_of([axis], lambda axis: direct_power(axis, space), checked)


def worst_case_error(
    nodes: Nodes, at: Any, *, alpha: Alpha | None = None, digits: Number | None = None
) -> Any:
    """sup |f(x) − s_f^φ(x)| over the unit ball of H_K, or of H_K^α."""
    axis, checked = single_axis(nodes, digits)
    space = _space(axis, alpha)
    scale = partial(power_scale, [axis])

    def curve(axis: IntervalNodes, points: Sequence[fmpq]) -> Curve:
        return worst_case_curve(axis, space, points)

    return at_each(at, 1, partial(values_of, [axis], curve, digits=checked, scale=scale))


def worst_case_error_maximum(
    nodes: Nodes, *, alpha: Alpha | None = None, digits: Number | None = None
) -> Maximum:
    """The supremum of `worst_case_error` over the interval.

    >>> from fekete_ref import points, paper
    >>> print(paper.worst_case_error_maximum(points(10, eps=2), digits=6))
    0.0252928
    """
    axis, checked = single_axis(nodes, digits)
    space = _space(axis, alpha)
    return maximum_of([axis], lambda axis: worst_case_curve(axis, space), checked)
