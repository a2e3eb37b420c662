"""The slopes with which a function's values change as the nodes move, for sensitivities."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from flint import fmpq

from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import EntryRows, Functionals, Functions
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import Direction, Place
from fekete_ref.certified.kernels.scalars import Scalar


@dataclass(frozen=True)
class NodeSlopes(Functionals):
    """At each place, the derivative along one axis.

    A rough kernel has a kink where its two arguments meet. There this is the mean of both sides,
    which is half the slope of K(x, x): the entry changes as both of its arguments move.
    """

    places: Sequence[Place]
    axis: int
    precedence = 2

    @property
    def sites(self) -> Sequence[Place]:
        return self.places

    def subset(self, positions: Sequence[int]) -> "NodeSlopes":
        return replace(self, places=[self.places[k] for k in positions])

    def applied(self, functions: Functions) -> EntryRows:
        orders = [int(k == self.axis) for k in range(len(self.places[0]))]
        return AtPlaces(self.places, orders).applied(functions)

    def against(self, kernel: KernelFunction, others: Functionals) -> EntryRows:
        return self.applied(partial(_translates, kernel, others.require_points("a sensitivity")))


def _translates(
    kernel: KernelFunction, ys: Sequence[Place], x: Place, step: Direction
) -> list[Scalar]:
    """Series that have the slopes of K(·, y) at x."""
    same = [y is x or y == x for y in ys]
    # Distinct places meet too, for a kernel on some axes or on the sphere.
    others = [y for y, at in zip(ys, same, strict=True) if not at]
    apart = iter(kernel.row(Pairs(x, others, step, even_at_zero=True)))
    together = Pairs(x, [x], step, step, even_at_zero=True)
    return [kernel.row(together)[0] * fmpq(1, 2) if at else next(apart) for at in same]
