"""The orthonormal expansion: its functions, its tail, and interpolation in its first n terms."""

from functools import partial
from typing import Any

from fekete_ref import limits
from fekete_ref.api.arguments.inputs import at_each, point
from fekete_ref.api.questions.models import checked_values
from fekete_ref.api.results.nodes import Nodes, single_axis
from fekete_ref.certified.arithmetic.exact import Number, whole_number
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.quantities.curves.routes import tail_curve
from fekete_ref.certified.quantities.maximum import Maximum, maximum_of, values_of
from fekete_ref.certified.quantities.paper import expansion


def basis_functions(
    nodes: Nodes, x: Number, *, count: Number | None = None, digits: Number | None = None
) -> list[Ball]:
    """φ_0(x), …, φ_(count−1)(x), of (4.3), of (4.5) as √λ_ℓ·ψ_ℓ, or your own. Default count: n."""
    axis, checked = single_axis(nodes, digits)
    axis.require_kernel()
    terms = axis.n if count is None else whole_number(count, "count", 1, limits.NODES)
    return expansion.basis_functions(axis, point(x, 1)[0], terms, checked)


def mercer_eigenvalues(nodes: Nodes, *, digits: Number | None = None) -> list[Ball]:
    """λ_0, …, λ_(n−1) of (4.5), for nodes made with basis="mercer"."""
    return expansion.mercer_eigenvalues(*single_axis(nodes, digits))


def truncated_kernel(nodes: Nodes, x: Number, y: Number, *, digits: Number | None = None) -> Ball:
    """K̂(x, y) = Σ_(ℓ<n) φ_ℓ(x) φ_ℓ(y) (2.7).

    >>> from fekete_ref import points, paper
    >>> print(paper.truncated_kernel(points(10, eps=1), "0.5", "0.5", digits=12))
    0.999999999829
    """
    axis, checked = single_axis(nodes, digits)
    return expansion.truncated_kernel(axis, point(x, 1)[0], point(y, 1)[0], checked)


def tail(nodes: Nodes, at: Any, *, digits: Number | None = None) -> Any:
    """(Σ_(ℓ≥n) φ_ℓ(x)²)^½, as in Lemmas 3.2 and 4.3, at one point or a list of points."""
    axis, checked = single_axis(nodes, digits)
    values = partial(values_of, [axis], lambda axis, _: tail_curve(axis), digits=checked)
    return at_each(at, 1, values)


def tail_maximum(nodes: Nodes, *, digits: Number | None = None) -> Maximum:
    """The supremum of `tail` over the interval."""
    axis, checked = single_axis(nodes, digits)
    return maximum_of([axis], tail_curve, checked)


def lagrange_functions(nodes: Nodes, x: Number, *, digits: Number | None = None) -> list[Ball]:
    """u_k^φ(x) for each node (3.3), which for the Gaussian is (4.11)."""
    axis, checked = single_axis(nodes, digits)
    return expansion.lagrange_functions(axis, point(x, 1)[0], checked)


def basis_interpolant(nodes: Nodes, values: Any, at: Any, *, digits: Number | None = None) -> Any:
    """s_f^φ (3.1) at one point or a list of points, for a list of `values` or a formula in x.

    >>> from fekete_ref import points, paper
    >>> print(paper.basis_interpolant(points(2, eps=1), "exp(-x^2)", 0, digits=5))
    1.0000
    """
    axis, checked = single_axis(nodes, digits)
    data = checked_values(values, axis.n, 1)
    return at_each(at, 1, partial(expansion.basis_interpolant, axis, data, digits=checked))
