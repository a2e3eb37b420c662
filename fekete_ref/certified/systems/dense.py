"""The route that serves every kernel and tail: a certified factorisation of the Gram matrix."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property

from flint import arb, arb_mat, fmpq

from fekete_ref import limits
from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.linear import rows_of, stacked
from fekete_ref.certified.arithmetic.positive import Factored, PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.reduction import Reduction
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.errors import InputError


def _require_not_indefinite(matrix: arb_mat) -> None:
    """Raises InputError if an exact vector v ≠ 0 is found with vᵀ·matrix·v ≤ 0."""
    with suppress(Imprecise):
        v = guesses.lowest_direction(matrix)
        if any(entry != 0 for entry in v.entries()) and (v.transpose() * matrix * v)[0, 0] <= 0:
            raise InputError(
                "the kernel is not positive definite: its Gram matrix at these nodes has an "
                "eigenvalue that is not positive. Check the formula, or give the tail it needs"
            )


class Dense(System):
    """The large routes derive from it, and replace how the matrix is `_factored`."""

    def __init__(
        self,
        kernel: KernelFunction,
        nodes: Functionals,
        tail: Tail | None = None,
        nuggets: Sequence[fmpq] = (),
    ) -> None:
        self.bits = current_bits()
        self.kernel, self.nodes, self.tail, self.nuggets = kernel, nodes, tail, nuggets
        if tail is not None:
            limits.require_room(len(nodes) * len(tail.anchors), current_bits(), "the tail")
        self._reduction = None if tail is None else Reduction(tail, nodes)
        # If the tail alone interpolates, the kernel matters for the variance only.
        self._uses_kernel = tail is None or len(tail.anchors) < len(nodes)

    @cached_property
    def _factored(self) -> Factored:
        """A, or with a tail NᵀAN."""
        matrix = self.gram
        if self._reduction is not None:
            matrix = self._reduction.reduced(self._reduction.reduced(matrix).transpose())
        try:
            return PositiveMatrix(matrix)
        except Imprecise:
            if self.kernel.semidefinite:
                raise
            _require_not_indefinite(matrix)
            raise Imprecise("the Gram matrix of the formula may be singular") from None

    @cached_property
    def _anchor_rows(self) -> arb_mat:
        anchors = self.tail.anchors if self.tail else ()
        rows = block(self.kernel, self.nodes.subset(anchors), self.nodes)
        for row, k in enumerate(anchors if self.nuggets else ()):
            rows[row, k] += self.nuggets[k]
        return rows

    def solve(self, values: arb_mat) -> arb_mat:
        if self._reduction is None:
            return self._factored.solve(values)
        if not self._uses_kernel:
            return arb_mat(values.nrows(), values.ncols())
        return self._reduction.extended(self._factored.solve(self._reduction.reduced(values)))

    def tail_weights(self, values: arb_mat, weights: arb_mat) -> arb_mat:
        if self._reduction is None:
            return super().tail_weights(values, weights)
        rest = rows_of(values, self._reduction.anchors)
        # Where the tail alone interpolates, data have no weights, but cardinal functions do.
        if not all(map(arb.is_zero, weights.entries())):
            rest -= self._anchor_rows * weights
        return self._reduction.lagrange * rest

    def interpolant(self, values: arb_mat) -> Callable[[Functionals], arb_mat]:
        weights = self.weights(values)
        tail_weights = self.tail_weights(values, weights)

        def apply(at: Functionals) -> arb_mat:
            if self.tail is None:
                return block(self.kernel, at, self.nodes) * weights
            trend = self.tail.of(at) * tail_weights
            return (
                trend + block(self.kernel, at, self.nodes) * weights if self._uses_kernel else trend
            )

        return apply

    def _lagrange(self, reduction: Reduction, at: Functionals) -> arb_mat:
        """The functionals, one a column, of the anchors' Lagrange functions."""
        return (reduction.tail.of(at) * reduction.lagrange).transpose()

    def cardinals(self, at: Functionals) -> arb_mat:
        if (reduction := self._reduction) is None:
            return self.solve(block(self.kernel, at, self.nodes).transpose())
        start = self._lagrange(reduction, at)
        found = reduction.merged(start, arb_mat(len(reduction.others), start.ncols()))
        if not self._uses_kernel:
            return found
        rest = block(self.kernel, at, self.nodes) - start.transpose() * self._anchor_rows
        return found + self.solve(rest.transpose())

    def explained(self, at: Functionals) -> tuple[arb_mat, arb_mat]:
        between = block(self.kernel, at, self.nodes).transpose()
        if (reduction := self._reduction) is None:
            return self._factored.inverse_form(between)
        start = self._lagrange(reduction, at)
        rest = between - self._anchor_rows.transpose() * start
        first, second = (
            [start, rows_of(rest, reduction.anchors)],
            [rows_of(between, reduction.anchors), start],
        )
        if self._uses_kernel:
            left, right = self._factored.inverse_form(reduction.reduced(rest))
            first, second = [*first, left], [*second, right]
        return stacked(*first), stacked(*second)

    def log_det(self) -> arb:
        if self._reduction is None:
            return self._factored.log_det()
        if not self._uses_kernel:
            return arb(0)
        return self._factored.log_det() - self._reduction.log_volume()
