"""The Gaussian's two optimal families: the largest det K, and the least sup P."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real, magnitude, power_of_two
from fekete_ref.certified.guesses import estimated, guessing
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes, equispaced, exactly
from fekete_ref.certified.nodes.optimal_certificate import ONE, certify_minimax, certify_true_fekete
from fekete_ref.heuristics.estimates.cancellation import gram_cancelled_bits
from fekete_ref.heuristics.finders.optimal import (
    first_guess,
    minimax_equations,
    settle,
    true_fekete_equations,
)

# These choose the precision, and affect only speed.
_LEAST_BITS = 192  # Cancellation sets the cost, so one enclosure should serve most questions.
_SPARE_BITS = 32  # A margin for what the estimates miss.


@dataclass(frozen=True)
class _Problem:
    """n nodes on [−1, 1], to `bits` bits."""

    minimax: bool
    n: int
    gamma: fmpq
    bits: int

    @classmethod
    def of(cls, axis: IntervalNodes, minimax: bool) -> "_Problem":
        axis.require_kernel()
        bits = _LEAST_BITS << ((current_bits() - 1) // _LEAST_BITS).bit_length()
        return cls(minimax, axis.n, axis.gaussian.gamma * ((axis.b - axis.a) / 2) ** 2, bits)

    @property
    def tilt(self) -> arb:
        """How far the finder misses its equations on purpose. It adds up over the nodes."""
        return power_of_two(-self.bits - 2 * self.n.bit_length())

    @property
    def point_bits(self) -> int:
        """What resolves the tilt. A narrow kernel magnifies an error of a place by about γ²."""
        return 2 * max(magnitude(self.gamma), 0) - magnitude(self.tilt) + _SPARE_BITS

    def working_bits(self, solves: float) -> int:
        """A precision that allows for the cancellation of this many solves."""
        cancelled = estimated(gram_cancelled_bits, equispaced(self.n + 1, -ONE, ONE), self.gamma)
        bits = self.point_bits + int(solves * max(cancelled, 0)) + _SPARE_BITS
        limits.require_square(self.n, bits, "the Gram matrix")
        return bits


@lru_cache(maxsize=16)
def _guess(problem: _Problem) -> list[fmpq]:
    n, gamma = problem.n, problem.gamma
    count, tilted = (2 * n - 1, n) if problem.minimax else (n - 2, n - 2)
    equations = partial(minimax_equations if problem.minimax else true_fekete_equations, gamma)
    with guessing(), precision(problem.working_bits(1)):
        if problem.bits > _LEAST_BITS:
            start = _guess(_Problem(problem.minimax, n, gamma, problem.bits // 2))
        else:
            start = first_guess(gamma, n, count, fmpq(2 * n) if problem.minimax else n - fmpq(1, 2))
        return settle(equations, start, tilted, problem.tilt, problem.point_bits)


@lru_cache(maxsize=16)
def _true_fekete(problem: _Problem) -> tuple[Real, ...]:
    with precision(problem.working_bits(1.5)):
        return certify_true_fekete(problem.gamma, problem.n, _guess(problem))


@lru_cache(maxsize=16)
def _minimax(problem: _Problem) -> tuple[tuple[Real, ...], arb]:
    with precision(problem.working_bits(2)):  # P² itself is as small as one solve cancels.
        return certify_minimax(problem.gamma, problem.n, _guess(problem))


def _placed(points: Sequence[Real], axis: IntervalNodes, pinned: bool) -> EnclosedNodes:
    placed = tuple(x * ((axis.b - axis.a) / 2) + axis.middle for x in points)
    return EnclosedNodes(placed, (pinned, pinned), axis.middle)


@dataclass(frozen=True)
class TrueFekete:
    """The nodes that maximise det K (2.6)."""

    name = "true-fekete"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        problem = _Problem.of(axis, minimax=False)
        if axis.n == 1:  # det K is 1 everywhere.
            return exactly([min(max(axis.gaussian.centre, axis.a), axis.b)], axis.a, axis.b)
        if axis.n <= 3:  # The ends are pinned, and the nodes are symmetric.
            return exactly(equispaced(axis.n, axis.a, axis.b), axis.a, axis.b)
        return _placed(_true_fekete(problem), axis, pinned=True)


@dataclass(frozen=True)
class Minimax:
    """The nodes at which all n + 1 peaks of P are equal. They have the least sup P."""

    name = "minimax"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        return _placed(_minimax(_Problem.of(axis, minimax=True))[0], axis, pinned=False)


def minimax_error(axis: IntervalNodes) -> arb:
    """The least sup P of any n nodes, for the axis's n, interval and Gaussian."""
    return _minimax(_Problem.of(axis, minimax=True))[1]
