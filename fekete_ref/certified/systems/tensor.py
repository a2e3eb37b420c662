"""The route for tensor grids (Section 4.3). It needs no matrix over the whole grid."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from math import prod
from operator import sub

from flint import arb, arb_mat

from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.arithmetic.reals import Real, product, total
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.kernels.pairs import Place
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.dense import Dense


def grid_places(blocks: Sequence[Sequence[Place]]) -> list[Place]:
    """Every combination of one place from each block, with the last block running fastest."""
    if len(blocks) == 1:
        return list(blocks[0])
    return [sum(parts, ()) for parts in itertools.product(*blocks)]


def grid_total(shape: Sequence[int], per_axis: Sequence[arb]) -> arb:
    """The log det of a Kronecker product, from those of its factors."""
    return total(value * (prod(shape) // n) for n, value in zip(shape, per_axis, strict=True))


class Tensor(System):
    """For a kernel that is the product of `factors`, without a tail or a nugget.

    The Gram matrix is then the Kronecker product of those on the `lines`.
    """

    def __init__(
        self, kernel: BaseKernel, factors: Sequence[BaseKernel], lines: Sequence[Sequence[Place]]
    ) -> None:
        self.kernel, self._axes = kernel, list(map(Dense, factors, lines))
        self.bits = current_bits()
        self._shape = [len(line) for line in lines]

    @cached_property
    def nodes(self) -> list[Place]:  # type: ignore[override]
        """Listed only when needed, since a grid can be huge."""
        return grid_places([axis.nodes for axis in self._axes])

    def _by_axis(self, at: AtPlaces) -> Iterator[tuple[Dense, AtPlaces]]:
        for k, axis in enumerate(self._axes):
            yield axis, AtPlaces([x[k : k + 1] for x in at.places], at.orders[k : k + 1])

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
            for k, x in enumerate(() if any(part.orders) else part.places):
                if (node := axis.node_at(x)) is not None:
                    rows[k] = [arb(int(j == node)) for j in range(len(axis.nodes))]
            found.append(rows)
        return zip(*found, strict=True)

    def node_at(self, x: Place) -> int | None:
        position = 0
        for axis, t in zip(self._axes, x, strict=True):
            if (index := axis.node_at((t,))) is None:
                return None
            position = position * len(axis.nodes) + index
        return position

    def solve(self, values: arb_mat) -> arb_mat:
        columns = self._applied([axis.solve for axis in self._axes], values.entries())
        return arb_mat(values.ncols(), values.nrows(), columns).transpose()

    def interpolant(self, values: arb_mat) -> Callable[[AtPlaces], arb_mat]:
        # Weights would cancel by the product of the axes' condition numbers; cardinals do not.
        entries = values.entries()
        return lambda at: arb_mat(
            [
                self._applied([arb_mat([row]).__mul__ for row in rows], entries)
                for rows in self._axis_cardinals(at)
            ]
        )

    def cardinals(self, at: AtPlaces) -> arb_mat:
        columns = [
            list(map(product, itertools.product(*rows))) for rows in self._axis_cardinals(at)
        ]
        return arb_mat(columns).transpose()

    def lebesgue(self, at: AtPlaces) -> list[arb]:
        return [product(total(map(abs, row)) for row in rows) for rows in self._axis_cardinals(at)]

    def variances(self, at: AtPlaces) -> list[arb]:
        parts = [
            (part.priors(axis.kernel), axis.variances(part)) for axis, part in self._by_axis(at)
        ]
        return _combined(parts)

    def covariance(self, at: AtPlaces) -> arb_mat:
        parts = [
            (
                [entry for x in part.places for entry in part.prior(axis.kernel, x, part.places)],
                axis.covariance(part).entries(),
            )
            for axis, part in self._by_axis(at)
        ]
        return arb_mat(len(at.places), len(at.places), _combined(parts))

    def log_det(self) -> arb:
        return grid_total(self._shape, [axis.log_det() for axis in self._axes])


def _combined(parts: Sequence[tuple[list[Real], list[arb]]]) -> list[arb]:
    """Posterior entries from each axis's prior and posterior ones: what is explained multiplies."""
    priors = zip(*(prior for prior, _ in parts), strict=True)
    explained = zip(*(map(sub, prior, posterior) for prior, posterior in parts), strict=True)
    return [
        product(map(arb, prior)) - product(part)
        for prior, part in zip(priors, explained, strict=True)
    ]
