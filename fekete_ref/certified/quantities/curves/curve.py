"""A function of one variable whose values and supremum can be enclosed."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from flint import arb, fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real, bounds, magnitude
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes, equispaced
from fekete_ref.certified.suprema.line import Branch, Extremum, best_of, supremum
from fekete_ref.certified.systems.posterior import deviation

_OVERLAP_BITS = 12  # A gap passes an inexact node by about 2^−12 of its width, to have short ends.


@contextmanager
def nodes_with_guard(axis: IntervalNodes, cancelled: int) -> Iterator[EnclosedNodes]:
    """The nodes, at a precision that allows for `cancelled` bits of cancellation."""
    with precision(current_bits() + guesses.curve_guard_bits(axis, cancelled)):
        yield axis.locate()


@dataclass(frozen=True)
class Gap:
    """An interval that covers the stretch between two nodes, with `index` nodes to its left."""

    index: int
    low: fmpq
    high: fmpq
    even: bool


def _outside(node: Real, gap: arb, side: int) -> fmpq:
    """A short rational just beyond a node, or the node itself if it is exact."""
    if isinstance(node, fmpq):
        return node
    unit = fmpq(2) ** (magnitude(gap) - _OVERLAP_BITS)
    return ((bounds(node)[side > 0] / unit).floor() + 2 * side) * unit


def gaps(axis: IntervalNodes, nodes: EnclosedNodes, mirror: fmpq | None) -> list[Gap]:
    """Covers the interval, or its right half for a function that is even about `mirror`."""
    start, found = axis.a if mirror is None else mirror, []
    ends: list[Real] = [min(axis.a, *nodes.hull()), *nodes.points, max(axis.b, *nodes.hull())]
    for index in range(axis.n + 1):
        width = arb(ends[index + 1] - ends[index])
        low = max(start, _outside(ends[index], width, -1))
        high = min(axis.b, _outside(ends[index + 1], width, 1))
        if low < high:
            found.append(Gap(index, low, high, mirror is not None and 2 * index == axis.n))
    return found


def symmetry(axis: IntervalNodes, nodes: EnclosedNodes, centre: fmpq | None) -> fmpq | None:
    """The middle of the interval, if the nodes are symmetric about it and it is `centre`."""
    return centre if nodes.mirror == axis.middle and centre == axis.middle else None


@dataclass(frozen=True)
class Curve:
    """A function, or its square if `squared`, that is the upper envelope of its branches.

    It keeps the working precision at which it was built.
    """

    axis: IntervalNodes
    value: Callable[[fmpq], Real]
    branches: Callable[[], list[Branch]]
    mirror: fmpq | None = None
    squared: bool = False
    working_bits: int = field(default_factory=current_bits)

    def _unsquared(self, value: Real) -> Real:
        return deviation(value) if self.squared else value

    def values(self, points: Iterable[fmpq]) -> list[Real]:
        """The function itself, not its square, at each point. Imprecise if it has no enclosure."""
        with precision(self.working_bits):
            return [self._unsquared(self.value(x)) for x in points]

    def maximum(self, grid: int | None = None) -> Extremum:
        """The supremum over the interval, or the maximum over `grid` equispaced points."""
        bits = current_bits()
        with precision(self.working_bits):
            if grid is None:
                found = supremum(self.branches(), bits)
            else:
                points = equispaced(grid, self.axis.a, self.axis.b)
                half = [x for x in points if self.mirror is None or x >= self.mirror]
                found = best_of([((x, x), self.value(x)) for x in half])
            return Extremum(self._unsquared(found.value), found.places).mirrored(self.mirror)
