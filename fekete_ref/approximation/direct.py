"""Interpolation by the textbook formulas, for any kernel and basis."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from functools import cached_property, partial

from flint import arb, arb_mat, arb_series, fmpq

from fekete_ref import limits
from fekete_ref.approximation.curve import Curve, gaps, nodes_with_guard
from fekete_ref.balls.linear import PositiveMatrix, identity, solve
from fekete_ref.balls.precision import current_bits, series_length
from fekete_ref.balls.reals import Real, total
from fekete_ref.balls.supremum import Branch
from fekete_ref.balls.taylor import (
    AdaptiveModel,
    Jet,
    combination,
    constant,
    range_of,
    value_of,
    variable,
)
from fekete_ref.kernels.conditioning import gram_loss
from fekete_ref.kernels.determinants import basis_matrices
from fekete_ref.kernels.gaussian import Gaussian
from fekete_ref.kernels.space import Space, gram_matrix, series_matrix
from fekete_ref.kernels.subspace import Subspace
from fekete_ref.nodes.axis import Axis, Located


def direct_loss(axis: Axis, space: Space) -> int:
    """About the bits that a solve loses. For a user's kernel it is a first try."""
    points = axis.locate().points
    if isinstance(space, Gaussian):
        return gram_loss(points, space.gamma)
    if isinstance(space, Subspace):
        factorials = space.power * axis.n * axis.n.bit_length()
        return gram_loss(points, space.gaussian.gamma / space.ratio) + factorials
    return 6 * axis.n


def nodes_for_solving(axis: Axis, space: Space) -> AbstractContextManager[Located]:
    """A solve loses its bits once, and the small differences that follow lose as many again."""
    return nodes_with_guard(axis, 11 * direct_loss(axis, space) // 4)


def sum_of_products(left: arb_mat, right: arb_mat) -> arb_series:
    """Σ_k left_k·right_k, where each row holds a series."""
    pairs = zip(left.tolist(), right.tolist(), strict=True)
    return sum((arb_series(first) * arb_series(second) for first, second in pairs), arb_series([]))


class Scheme:
    """Interpolation from the kernel's translates (kind "kernel") or the basis (kind "basis")."""

    def __init__(self, space: Space, nodes: Located, kind: str) -> None:
        self.space, self.points, self.kind = space, nodes.balls(), kind
        limits.require_room(len(self.points) ** 2, current_bits(), "the direct formula")

    @cached_property
    def gram(self) -> arb_mat:
        return gram_matrix(self.space, self.points)

    @cached_property
    def factored(self) -> PositiveMatrix:
        return PositiveMatrix(self.gram)

    @cached_property
    def _basis_inverse(self) -> arb_mat:
        return solve(basis_matrices(self.space, self.points, 1)[0], identity(len(self.points)))

    def translates(self, x: arb) -> list[arb_series]:
        along = variable(x)
        return [self.space.kernel_series(along, constant(node)) for node in self.points]

    def generators(self, x: arb) -> list[arb_series]:
        if self.kind == "kernel":
            return self.translates(x)
        return self.space.basis(variable(x), len(self.points))

    def coefficients(self, values: arb_mat) -> arb_mat:
        """The weights of the generators, for each column of values."""
        if self.kind == "kernel":
            return self.factored.solve(values)
        return self._basis_inverse * values

    def cardinal_jets(self, x: arb) -> arb_mat:
        """Row k holds the series of the cardinal function u_k."""
        generators = series_matrix(self.generators(x))
        if self.kind == "kernel":
            return self.factored.solve(generators)
        return self._basis_inverse.transpose() * generators

    def cardinals(self, x: fmpq) -> list[arb]:
        with series_length(1):
            return self.cardinal_jets(arb(x)).entries()

    def interpolant(self, weights: Sequence[arb]) -> Jet:
        return lambda x: combination(weights, self.generators(x))

    def interpolant_at(self, weights: Sequence[arb], x: arb) -> arb:
        if self.kind == "kernel":  # Several times faster than series of one term.
            return total(map(arb.__mul__, weights, (self.space.kernel(x, y) for y in self.points)))
        return value_of(self.interpolant(weights), x)

    def worst_case_squared(self, x: arb) -> arb_series:
        """K(x, x) − 2uᵀk + uᵀKu, which for the kernel's own scheme is P² (2.4)."""
        along, translates = variable(x), series_matrix(self.translates(x))
        diagonal = self.space.kernel_series(along, along)
        if self.kind == "kernel":
            white = self.factored.whiten(translates)
            return diagonal - sum_of_products(white, white)
        cardinals = self.cardinal_jets(x)
        return diagonal + sum_of_products(cardinals, self.gram * cardinals - 2 * translates)


def squared_curve(
    axis: Axis, nodes: Located, jet: Jet, mirror: fmpq | None, zero_at_nodes: bool = True
) -> Curve:
    """The root of the function that has this jet."""

    def value(x: fmpq) -> Real:
        return fmpq(0) if zero_at_nodes and nodes.index(x) is not None else value_of(jet, arb(x))

    def branches() -> list[Branch]:
        model, rough, cover = AdaptiveModel(jet), partial(range_of, jet), gaps(axis, nodes, mirror)
        return [Branch(gap.low, gap.high, value, model, gap.even, rough) for gap in cover]

    return Curve(axis, value, branches, mirror, squared=True)
