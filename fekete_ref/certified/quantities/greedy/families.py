"""P-greedy points, from a grid (5.1) or from the whole interval (2.9).

Each choice is proved. A tie goes to the leftmost point, and is proved by symmetry: the first step
ties everywhere, and a symmetric set of nodes ties x with its mirror image.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real, power_of_two
from fekete_ref.certified.guesses import estimated
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes, equispaced, exactly
from fekete_ref.certified.quantities.curves.curve import Curve, nodes_with_guard
from fekete_ref.certified.quantities.curves.power import direct_power
from fekete_ref.certified.quantities.curves.products import factored_curve
from fekete_ref.certified.quantities.greedy.candidates import SPARE_BITS, GreedySequence
from fekete_ref.certified.quantities.greedy.updated import UpdatedFactor
from fekete_ref.heuristics.estimates.cancellation import gram_cancelled_bits, log2

# Rules of thumb for precisions and routes. They affect only speed: every choice is proved.
_REACH = fmpq(9, 16)  # The radius R of the disc for the updated series, over the interval's length.
# One step over the interval widens the earlier points by at least these bits. The series give
# away a factor of about exp(2γR²), and the direct formula the square of a condition number.
_STEP_BITS, _STEP_BITS_PER_SQUARE = 6, 1.5
_DIVISION_BITS_PER_NODE = 3  # What the bound on the quotient by w² gives away.


@lru_cache(maxsize=4)
def _grid_sequence(kernel: BaseKernel, a: fmpq, b: fmpq, size: int) -> GreedySequence:
    return GreedySequence(kernel, [(x,) for x in equispaced(size, a, b)])


@dataclass(frozen=True)
class GridGreedy:
    """The P-greedy points (5.1), among `candidates` ≥ 2 equispaced points."""

    candidates: int
    name = "greedy"

    def sequence(self, axis: IntervalNodes) -> list[fmpq]:
        """The points in the order in which they are chosen."""
        axis.require_kernel()
        # All expansions of one Gaussian share a sequence.
        kernel = Gaussian(gamma=(axis.gaussian.gamma,)) if axis.is_gaussian else axis.kernel
        spread = equispaced(axis.n, axis.a, axis.b)
        cancelled = estimated(lambda: kernel.cancelled_bits(spread) or 0)
        sequence = _grid_sequence(kernel, axis.a, axis.b, self.candidates)
        return [x for (x,) in sequence.first(axis.n, cancelled)]

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        return exactly(sorted(self.sequence(axis)), axis.a, axis.b)


@dataclass(frozen=True)
class ListedGreedy:
    """P-greedy points that have been chosen, in this order, among a user's candidates."""

    chosen: tuple[fmpq, ...]
    name = "greedy"

    def sequence(self, axis: IntervalNodes) -> list[fmpq]:
        """The points in the order in which they were chosen."""
        return list(self.chosen)

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        return exactly(sorted(self.chosen), axis.a, axis.b)


@dataclass(frozen=True, eq=False)
class _Enclosed:
    """Nodes that are known at one precision only."""

    enclosed: EnclosedNodes
    name = "greedy"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        return self.enclosed


def _ascending(points: list[Real], axis: IntervalNodes) -> EnclosedNodes:
    rationals = [x for x in points if isinstance(x, fmpq)]
    if len(rationals) == len(points):
        return exactly(sorted(rationals), axis.a, axis.b)
    ordered = sorted(points, key=lambda x: arb(x).mid())
    if not all(ordered[k] < ordered[k + 1] for k in range(len(ordered) - 1)):
        raise Imprecise("the enclosures of two P-greedy points overlap")
    return EnclosedNodes(tuple(ordered), (True, True))


class _GrowingPower:
    """The curve of P at each step of one P-greedy sequence on the whole interval.

    A step widens the points by some bits. While the Gram matrix is benign the direct formula
    loses fewest, and from then on the updated series do.
    """

    def __init__(self, axis: IntervalNodes) -> None:
        self.axis, self.gamma, self.bits = axis, axis.gaussian.gamma, current_bits()
        self.reach = _REACH * (axis.b - axis.a)
        self.log_square = estimated(log2, 2 * self.gamma * self.reach**2)
        self.by_series = max(_STEP_BITS, int(_STEP_BITS_PER_SQUARE * 2**self.log_square))
        grids = (equispaced(count, axis.a, axis.b) for count in range(axis.n))
        direct = (
            _STEP_BITS + 2 * estimated(gram_cancelled_bits, grid, self.gamma) for grid in grids
        )
        self.widening = [min(bits, self.by_series) for bits in direct]

    def precision_for(self, count: int) -> int:
        """The bits for the step that follows `count` points, so that the last has enough."""
        return self.bits + sum(self.widening[count:])

    @cached_property
    def _factor(self) -> UpdatedFactor:
        """It starts at the precision of the first step that needs it, which is the highest."""
        n, log_square = self.axis.n, self.log_square
        # P² is about R^(2n)/n!, relative to the terms of which it is the difference.
        small = max(0, math.lgamma(n + 1) / math.log(2) - n * log_square)
        cancelled = math.ceil(small + _DIVISION_BITS_PER_NODE * n + 2**log_square)
        wanted = max(current_bits(), self.bits + cancelled) + SPARE_BITS
        length, log_term = 0, 0.0
        while log_term > -wanted:
            length += 1
            log_term += (1 + log_square - math.log2(length)) / 2
        limits.require_room(n * length, wanted + cancelled, "P-greedy")
        with precision(wanted + cancelled):
            return UpdatedFactor(self.gamma, self.reach, length)

    def curve(self, points: list[Real]) -> Curve:
        """P for these points, which must extend those of the last call."""
        axis, kernel = self.axis, GaussianExpansion(self.gamma)
        family = _Enclosed(_ascending(points, axis))
        so_far = IntervalNodes(len(points), axis.a, axis.b, kernel, family)
        if self.widening[len(points)] < self.by_series:
            return direct_power(so_far, kernel)
        with nodes_with_guard(so_far, self.by_series) as nodes:
            for x in points[len(self._factor.midpoints) :]:
                self._factor.add(x - axis.middle)
            smooth = self._factor.smooth()
            size = smooth.value(arb(0))
            # The search would spend its whole budget before it found that out.
            if not smooth.error < size * power_of_two(-self.bits // 2):
                raise Imprecise("the enclosures of the P-greedy points have grown too wide")
            smooth = smooth.shortened(size * power_of_two(-current_bits()))
            return factored_curve(so_far, nodes, axis.middle, self.gamma, smooth)


@dataclass(frozen=True)
class IntervalGreedy:
    """The P-greedy points (2.9) of the Gaussian, each a maximiser of P over the whole interval."""

    name = "greedy"

    def sequence(self, axis: IntervalNodes) -> list[Real]:
        """The points in the order in which they are chosen."""
        axis.require_kernel()
        # With the one node a, P² = 1 − K(x, a)² increases, so b comes second.
        points = list[Real]([axis.a, axis.b][: axis.n])
        power = _GrowingPower(axis)
        while len(points) < axis.n:
            with precision(power.precision_for(len(points))):
                curve = power.curve(points)
                places = curve.maximum().places
                low, high = places[0]
                # With symmetry the places come in mirror pairs, and the left one wins.
                if len(places) > (1 if curve.mirror is None else 2):
                    raise Imprecise(f"places for P-greedy point {len(points) + 1} seem to tie")
                points.append(low if low == high else arb(low).union(high))
        return points

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        return _ascending(self.sequence(axis), axis)
