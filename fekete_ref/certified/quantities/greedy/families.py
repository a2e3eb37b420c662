"""P-greedy points, from a grid (5.1) or from the whole interval (2.9).

Each choice is proved. A tie goes to the leftmost point, and is proved by symmetry: the first step
ties everywhere, and a symmetric set of nodes ties x with its mirror image.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real, power_of_two
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes, equispaced, exactly
from fekete_ref.certified.quantities.curves.curve import Curve, nodes_with_guard
from fekete_ref.certified.quantities.curves.power import direct_power
from fekete_ref.certified.quantities.curves.products import factored_curve
from fekete_ref.certified.quantities.greedy.candidates import GreedySequence
from fekete_ref.certified.quantities.greedy.updated import UpdatedFactor


@lru_cache(maxsize=4)
def _grid_sequence(kernel: KernelFunction, a: fmpq, b: fmpq, size: int) -> GreedySequence:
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
        cancelled = guesses.solve_bits(kernel, equispaced(axis.n, axis.a, axis.b))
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

    A step widens the points by some bits. It takes the direct formula or the updated series.
    """

    def __init__(self, axis: IntervalNodes) -> None:
        self.axis, self.gamma, self.bits = axis, axis.gaussian.gamma, current_bits()
        self.plan = guesses.greedy_plan(axis)

    def precision_for(self, count: int) -> int:
        """The bits for the step that follows `count` points, so that the last has enough."""
        return self.bits + sum(self.plan.widening[count:])

    @cached_property
    def _factor(self) -> UpdatedFactor:
        """It starts at the precision of the first step that needs it, which is the highest."""
        bits, length = guesses.greedy_series(self.axis, self.plan.reach, self.bits)
        limits.require_room(self.axis.n * length, bits, "P-greedy")
        with precision(bits):
            return UpdatedFactor(self.gamma, self.plan.reach, length)

    def curve(self, points: list[Real]) -> Curve:
        """P for these points, which must extend those of the last call."""
        axis, kernel = self.axis, GaussianExpansion(self.gamma)
        family = _Enclosed(_ascending(points, axis))
        so_far = IntervalNodes(len(points), axis.a, axis.b, kernel, family)
        if self.plan.widening[len(points)] < self.plan.by_series:
            return direct_power(so_far, kernel)
        with nodes_with_guard(so_far, self.plan.by_series) as nodes:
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
