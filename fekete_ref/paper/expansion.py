"""The orthonormal expansion: its functions, its tail, and interpolation in its first n terms."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.api.arguments.inputs import evaluation_points, point
from fekete_ref.api.interpolate import checked_values
from fekete_ref.api.results.nodes import Nodes, single_axis
from fekete_ref.certified.arithmetic.exact import Number, whole_number
from fekete_ref.certified.arithmetic.precision import bits_for, refine, series_length
from fekete_ref.certified.arithmetic.reals import Real, total
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes
from fekete_ref.certified.quantities.curves.lebesgue import Lagrange, cardinals_at
from fekete_ref.certified.quantities.curves.worst_case import tail_curve
from fekete_ref.certified.quantities.maximum import Maximum, maximum_of, values_of
from fekete_ref.certified.quantities.paper.rounded import ONE, rounded_list, rounded_one
from fekete_ref.certified.suprema.taylor import coefficients, constant
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.fit import data_scale, sample
from fekete_ref.certified.systems.tail import basis_tail
from fekete_ref.errors import InputError


def _basis_at(axis: IntervalNodes, x: Number, count: int) -> list[arb]:
    with series_length(1):
        functions = axis.kernel.basis(constant(arb(point(x, 1)[0])), count)
        return [coefficients(phi, 1)[0] for phi in functions]


def basis_functions(
    nodes: Nodes, x: Number, *, count: Number | None = None, digits: Number | None = None
) -> list[Ball]:
    """φ_0(x), …, φ_(count−1)(x), of (4.3), of (4.5) as √λ_ℓ·ψ_ℓ, or your own. Default count: n."""
    axis, checked = single_axis(nodes, digits)
    axis.require_kernel()
    terms = axis.n if count is None else whole_number(count, "count", 1, limits.NODES)
    return rounded_list(axis, checked, lambda _: _basis_at(axis, x, terms), ONE)


def mercer_eigenvalues(nodes: Nodes, *, digits: Number | None = None) -> list[Ball]:
    """λ_0, …, λ_(n−1) of (4.5), for nodes made with basis="mercer"."""
    axis, checked = single_axis(nodes, digits)
    if axis.gaussian.sigma is None:
        raise InputError('only the basis "mercer" has eigenvalues')
    return rounded_list(axis, checked, lambda _: axis.gaussian.eigenvalues(axis.n))


def truncated_kernel(nodes: Nodes, x: Number, y: Number, *, digits: Number | None = None) -> Ball:
    """K̂(x, y) = Σ_(ℓ<n) φ_ℓ(x) φ_ℓ(y) (2.7).

    >>> from fekete_ref import points, paper
    >>> print(paper.truncated_kernel(points(10, eps=1), "0.5", "0.5", digits=12))
    0.999999999829
    """
    axis, checked = single_axis(nodes, digits)

    def compute() -> arb:
        return total(map(arb.__mul__, _basis_at(axis, x, axis.n), _basis_at(axis, y, axis.n)))

    return rounded_one(checked, compute, ONE)


def tail(nodes: Nodes, at: Any, *, digits: Number | None = None) -> Any:
    """(Σ_(ℓ≥n) φ_ℓ(x)²)^½, as in Lemmas 3.2 and 4.3, at one point or a list of points."""
    axis, checked = single_axis(nodes, digits)
    return values_of([axis], lambda axis, _: tail_curve(axis), at, checked)


def tail_maximum(nodes: Nodes, *, digits: Number | None = None) -> Maximum:
    """The supremum of `tail` over the interval."""
    axis, checked = single_axis(nodes, digits)
    return maximum_of([axis], tail_curve, checked)


def _lagrange(
    axis: IntervalNodes, enclosed: EnclosedNodes, points: Sequence[fmpq]
) -> list[Sequence[Real]]:
    cardinals: Callable[[fmpq], list[arb]]
    if axis.is_gaussian:
        cardinals = Lagrange(enclosed, axis.gaussian.centre, axis.gaussian.weight()).cardinals
    else:
        places = [(x,) for x in enclosed.points]
        cardinals = partial(
            cardinals_at, Dense(axis.kernel, places, basis_tail(axis.kernel, axis.n))
        )
    rows: list[Sequence[Real]] = []
    for x in points:
        node = enclosed.index(x)
        rows.append(cardinals(x) if node is None else [fmpq(int(k == node)) for k in range(axis.n)])
    return rows


def lagrange_functions(nodes: Nodes, x: Number, *, digits: Number | None = None) -> list[Ball]:
    """u_k^φ(x) for each node (3.3), which for the Gaussian is (4.11)."""
    axis, checked = single_axis(nodes, digits)
    return rounded_list(axis, checked, lambda found: _lagrange(axis, found, point(x, 1))[0], ONE)


def basis_interpolant(nodes: Nodes, values: Any, at: Any, *, digits: Number | None = None) -> Any:
    """s_f^φ (3.1) at one point or a list of points, for a list of `values` or a formula in x.

    >>> from fekete_ref import points, paper
    >>> print(paper.basis_interpolant(points(2, eps=1), "exp(-x^2)", 0, digits=5))
    1.0000
    """
    axis, checked = single_axis(nodes, digits)
    data, (points, single) = checked_values(values, axis.n, 1), evaluation_points(at, 1)

    def samples(enclosed: EnclosedNodes) -> Sequence[Real]:
        return [sample(data, (x,)) for x in enclosed.points] if isinstance(data, Formula) else data

    def compute(enclosed: EnclosedNodes) -> list[Real]:
        heights, rows = samples(enclosed), _lagrange(axis, enclosed, [x for (x,) in points])
        return [total(arb(u * f) for u, f in zip(row, heights, strict=True)) for row in rows]

    scale = refine(lambda: data_scale(samples(axis.locate())), bits_for(checked))
    found = rounded_list(axis, checked, compute, scale)
    return found[0] if single else found
