"""The orthonormal expansion at a point, and interpolation in its first n terms."""

from collections.abc import Callable, Sequence
from functools import partial

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import bits_for, refine, series_length
from fekete_ref.certified.arithmetic.reals import Real, total
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.samples import sample
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes
from fekete_ref.certified.quantities.curves.direct import line_system
from fekete_ref.certified.quantities.curves.lebesgue import Lagrange, cardinals_at
from fekete_ref.certified.quantities.paper.rounded import ONE, rounded_list, rounded_one
from fekete_ref.certified.suprema.taylor import coefficients, constant
from fekete_ref.certified.systems.fit import data_scale
from fekete_ref.errors import InputError


def _basis_at(axis: IntervalNodes, x: fmpq, count: int) -> list[arb]:
    with series_length(1):
        return [coefficients(phi, 1)[0] for phi in axis.kernel.basis(constant(arb(x)), count)]


def basis_functions(axis: IntervalNodes, x: fmpq, count: int, digits: int) -> list[Ball]:
    """φ_0(x), …, φ_(count−1)(x)."""
    return rounded_list(axis, digits, lambda _: _basis_at(axis, x, count), ONE)


def mercer_eigenvalues(axis: IntervalNodes, digits: int) -> list[Ball]:
    """λ_0, …, λ_(n−1) of (4.5)."""
    if axis.gaussian.sigma is None:
        raise InputError('only the basis "mercer" has eigenvalues')
    return rounded_list(axis, digits, lambda _: axis.gaussian.eigenvalues(axis.n))


def truncated_kernel(axis: IntervalNodes, x: fmpq, y: fmpq, digits: int) -> Ball:
    """K̂(x, y) (2.7)."""

    def compute() -> arb:
        return total(map(arb.__mul__, _basis_at(axis, x, axis.n), _basis_at(axis, y, axis.n)))

    return rounded_one(digits, compute, ONE)


def _cardinals(
    axis: IntervalNodes, enclosed: EnclosedNodes, points: Sequence[fmpq]
) -> list[Sequence[Real]]:
    """For each point, the cardinal functions of the basis there."""

    def rows(at: Callable[[fmpq], list[arb]]) -> list[Sequence[Real]]:
        nodes = zip(points, map(enclosed.index, points), strict=True)
        return [
            at(x) if node is None else [fmpq(int(k == node)) for k in range(axis.n)]
            for x, node in nodes
        ]

    if axis.is_gaussian:
        return rows(Lagrange(enclosed, axis.gaussian.centre, axis.gaussian.weight()).cardinals)
    with line_system(axis, axis.kernel, "basis") as (_, system):
        return rows(partial(cardinals_at, system))


def lagrange_functions(axis: IntervalNodes, x: fmpq, digits: int) -> list[Ball]:
    """u_k^φ(x) for each node (3.3)."""
    return rounded_list(axis, digits, lambda enclosed: _cardinals(axis, enclosed, [x])[0], ONE)


def basis_interpolant(
    axis: IntervalNodes, data: Sequence[fmpq] | Formula, points: Sequence[Point], digits: int
) -> list[Ball]:
    """s_f^φ (3.1) at each point."""

    def samples(enclosed: EnclosedNodes) -> Sequence[Real]:
        return [sample(data, (x,)) for x in enclosed.points] if isinstance(data, Formula) else data

    def compute(enclosed: EnclosedNodes) -> list[Real]:
        heights, rows = samples(enclosed), _cardinals(axis, enclosed, [x for (x,) in points])
        return [total(arb(u * f) for u, f in zip(row, heights, strict=True)) for row in rows]

    scale = refine(lambda: data_scale(samples(axis.locate())), bits_for(digits))
    return rounded_list(axis, digits, compute, scale)
