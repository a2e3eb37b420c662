"""The route for tensor grids (Section 4.3). It needs no matrix over the whole grid."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from math import prod
from operator import sub

from flint import arb, arb_mat

from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real, product, total
from fekete_ref.certified.functionals.at_places import AtPlaces, values_at
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.model import grid_of


def grid_total(shape: Sequence[int], per_axis: Sequence[arb]) -> arb:
    """The log det of a Kronecker product, from those of its factors."""
    return total(value * (prod(shape) // n) for n, value in zip(shape, per_axis, strict=True))


class Tensor(System):
    """For a kernel that is the product of `factors`, without a tail or a nugget.

    The Gram matrix is then the Kronecker product of those on the `lines`.
    """

    has_values = True

    def __init__(
        self,
        kernel: KernelFunction,
        factors: Sequence[KernelFunction],
        lines: Sequence[Functionals],
    ) -> None:
        self.kernel, self._axes = kernel, list(map(Dense, factors, lines))
        self.bits = current_bits()
        self._shape = [len(values_at(line, "a grid")) for line in lines]

    @cached_property
    def nodes(self) -> Functionals:  # type: ignore[override]
        """Listed only when needed, since a grid can be huge."""
        return grid_of([axis.nodes for axis in self._axes])

    @cached_property
    def _whole(self) -> Dense:
        """For functionals that do not split into the axes."""
        with precision(self.bits):
            return Dense(self.kernel, self.nodes)

    def _by_axis(self, at: AtPlaces) -> Iterator[tuple[Dense, AtPlaces]]:
        for k, axis in enumerate(self._axes):
            order = at.orders[k : k + 1]
            yield axis, AtPlaces([x[k : k + 1] for x in at.places], order if any(order) else ())

    def _applied(
        self, maps: Sequence[Callable[[arb_mat], arb_mat]], values: list[arb]
    ) -> list[arb]:
        """The Kronecker product of the maps on each column of a matrix, column after column."""
        for n, linear in zip(self._shape, maps, strict=True):
            values = linear(arb_mat(n, len(values) // n, values)).transpose().entries()
        return values

    def _axis_cardinals(self, at: AtPlaces) -> Iterator[tuple[list[arb], ...]]:
        """For each functional, its cardinals on each axis. They are exact on a grid line."""
        found = []
        for axis, part in self._by_axis(at):
            rows = axis.cardinals(part).transpose().tolist()
            for k, node in enumerate(axis.positions(part)):
                if node is not None:
                    rows[k] = [arb(int(j == node)) for j in range(len(axis.nodes))]
            found.append(rows)
        return zip(*found, strict=True)

    def positions(self, at: Functionals) -> list[int | None]:
        if not isinstance(at, AtPlaces):
            return [None] * len(at)
        by_axis = [axis.positions(part) for axis, part in self._by_axis(at)]
        return [self._position(indices) for indices in zip(*by_axis, strict=True)]

    def _position(self, indices: Sequence[int | None]) -> int | None:
        position = 0
        for n, index in zip(self._shape, indices, strict=True):
            if index is None:
                return None
            position = position * n + index
        return position

    def solve(self, values: arb_mat) -> arb_mat:
        columns = self._applied([axis.solve for axis in self._axes], values.entries())
        return arb_mat(values.ncols(), values.nrows(), columns).transpose()

    def interpolant(self, values: arb_mat) -> Callable[[Functionals], arb_mat]:
        entries, general = values.entries(), cache(lambda: self._whole.interpolant(values))

        def apply(at: Functionals) -> arb_mat:
            if not isinstance(at, AtPlaces):
                return general()(at)
            # Weights would cancel by the product of the axes' condition numbers; cardinals do not.
            return arb_mat(
                [
                    self._applied([arb_mat([row]).__mul__ for row in rows], entries)
                    for rows in self._axis_cardinals(at)
                ]
            )

        return apply

    def explained(self, at: Functionals) -> tuple[arb_mat, arb_mat]:
        return self._whole.explained(at)

    def cardinals(self, at: Functionals) -> arb_mat:
        if not isinstance(at, AtPlaces):
            return self._whole.cardinals(at)
        columns = [
            list(map(product, itertools.product(*rows))) for rows in self._axis_cardinals(at)
        ]
        return arb_mat(columns).transpose()

    def lebesgue(self, at: Functionals) -> list[arb]:
        if not isinstance(at, AtPlaces):
            return super().lebesgue(at)
        return [product(total(map(abs, row)) for row in rows) for rows in self._axis_cardinals(at)]

    def variances(self, at: Functionals) -> list[arb]:
        if not isinstance(at, AtPlaces):
            return super().variances(at)
        parts = [
            (part.priors(axis.kernel), axis.variances(part)) for axis, part in self._by_axis(at)
        ]
        return _combined(parts)

    def covariance(self, at: Functionals) -> arb_mat:
        if not isinstance(at, AtPlaces):
            return super().covariance(at)
        parts = [
            (
                [*block(axis.kernel, part, part).entries()],
                axis.covariance(part).entries(),
            )
            for axis, part in self._by_axis(at)
        ]
        return arb_mat(len(at.places), len(at.places), _combined(parts))

    def log_det(self) -> arb:
        return grid_total(self._shape, [axis.log_det() for axis in self._axes])


def _combined(parts: Sequence[tuple[Sequence[Real], list[arb]]]) -> list[arb]:
    """Posterior entries from each axis's prior and posterior ones: what is explained multiplies."""
    priors = zip(*(prior for prior, _ in parts), strict=True)
    explained = zip(*(map(sub, prior, posterior) for prior, posterior in parts), strict=True)
    return [
        product(map(arb, prior)) - product(part)
        for prior, part in zip(priors, explained, strict=True)
    ]
