"""The route that serves every kernel and tail: a certified factorisation of the Gram matrix."""

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import mul

from flint import arb, arb_mat, arb_series, fmpq, fmpz

from fekete_ref import limits
from fekete_ref.certified.arithmetic.linear import Factored, PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import total
from fekete_ref.certified.functionals.at_places import (
    AtPlaces,
    Functionals,
    Functions,
    TaylorTerms,
    translates,
)
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.kernels.pairs import Place
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.definiteness import require_not_indefinite
from fekete_ref.certified.systems.tail import Reduction, Tail, rows_of, stacked


def _key(x: Place) -> tuple[tuple[fmpz, fmpz] | None, ...]:
    """Hashes faster than rationals do. An enclosed coordinate equals no exact one."""
    return tuple((t.p, t.q) if isinstance(t, fmpq) else None for t in x)


class Dense(System):
    """It also gives Taylor coefficients on a line, which suprema need."""

    def __init__(
        self,
        kernel: BaseKernel,
        nodes: Sequence[Place],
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
    def _translates(self) -> Functions:
        return translates(self.kernel, self.nodes)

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
            require_not_indefinite(matrix)
            raise Imprecise("the Gram matrix of the formula may be singular") from None

    @cached_property
    def _anchor_rows(self) -> arb_mat:
        anchors = self.tail.anchors if self.tail else ()
        rows = AtPlaces([self.nodes[k] for k in anchors]).of(self._translates)
        for row, k in enumerate(anchors if self.nuggets else ()):
            rows[row, k] += self.nuggets[k]
        return rows

    @cached_property
    def _noiseless(self) -> dict[object, int]:
        exact = (k for k in range(len(self.nodes)) if not (self.nuggets and self.nuggets[k] > 0))
        return {_key(self.nodes[k]): k for k in exact}

    def node_at(self, x: Place) -> int | None:
        return None if None in (key := _key(x)) else self._noiseless.get(key)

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
                return at.of(self._translates) * weights
            trend = at.of(self.tail.functions) * tail_weights
            return trend + at.of(self._translates) * weights if self._uses_kernel else trend

        return apply

    def _lagrange(self, reduction: Reduction, at: Functionals) -> arb_mat:
        """The functionals, one a column, of the anchors' Lagrange functions."""
        return (at.of(reduction.functions) * reduction.lagrange).transpose()

    def cardinals(self, at: AtPlaces) -> arb_mat:
        if (reduction := self._reduction) is None:
            return self.solve(at.of(self._translates).transpose())
        start = self._lagrange(reduction, at)
        found = reduction.merged(start, arb_mat(len(reduction.others), start.ncols()))
        if not self._uses_kernel:
            return found
        rest = at.of(self._translates) - start.transpose() * self._anchor_rows
        return found + self.solve(rest.transpose())

    def _explained(self, at: Functionals) -> tuple[arb_mat, arb_mat]:
        """Two matrices F and G such that the posterior covariance is the prior one less FᵀG."""
        between = at.of(self._translates).transpose()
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

    def variances(self, at: AtPlaces) -> list[arb]:
        first, second = (matrix.transpose().tolist() for matrix in self._explained(at))
        return [
            prior - total(map(mul, left, right))
            for prior, left, right in zip(at.priors(self.kernel), first, second, strict=True)
        ]

    def covariance(self, at: AtPlaces) -> arb_mat:
        first, second = self._explained(at)
        prior = arb_mat([at.prior(self.kernel, x, at.places) for x in at.places])
        return prior - first.transpose() * second

    def variance_jet(self, x: arb) -> arb_series:
        """The power series of the posterior variance at x, on a line."""
        at = TaylorTerms(x)
        first, second = (map(arb_series, matrix.tolist()) for matrix in self._explained(at))
        return at.prior(self.kernel) - sum(map(mul, first, second), arb_series([]))

    def log_det(self) -> arb:
        if self._reduction is None:
            return self._factored.log_det()
        if not self._uses_kernel:
            return arb(0)
        return self._factored.log_det() - self._reduction.log_volume()
