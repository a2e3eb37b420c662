"""The Gaussian's two optimal families: the largest det K, and the least sup P."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes, equispaced, exactly
from fekete_ref.certified.nodes.optimal_certificate import certify_minimax, certify_true_fekete
from fekete_ref.certified.nodes.optimal_problem import OptimalProblem


def _problem(axis: IntervalNodes, minimax: bool) -> OptimalProblem:
    axis.require_kernel()
    gamma = axis.gaussian.gamma * ((axis.b - axis.a) / 2) ** 2
    return OptimalProblem(minimax, axis.n, gamma, guesses.optimal_aim(current_bits()))


@contextmanager
def _certifying(problem: OptimalProblem) -> Iterator[list[fmpq]]:
    """The guess, at a precision at which its certificate should succeed."""
    bits = guesses.optimal_bits(problem)
    limits.require_square(problem.n, bits, "the Gram matrix")
    with precision(bits):
        yield guesses.optimal_points(problem)


@lru_cache(maxsize=16)
def _true_fekete(problem: OptimalProblem) -> tuple[Real, ...]:
    with _certifying(problem) as guess:
        return certify_true_fekete(problem.gamma, problem.n, guess)


@lru_cache(maxsize=16)
def _minimax(problem: OptimalProblem) -> tuple[tuple[Real, ...], arb]:
    with _certifying(problem) as guess:
        return certify_minimax(problem.gamma, problem.n, guess)


def _placed(points: Sequence[Real], axis: IntervalNodes, pinned: bool) -> EnclosedNodes:
    placed = tuple(x * ((axis.b - axis.a) / 2) + axis.middle for x in points)
    return EnclosedNodes(placed, (pinned, pinned), axis.middle)


@dataclass(frozen=True)
class TrueFekete:
    """The nodes that maximise det K (2.6)."""

    name = "true-fekete"

    def locate(self, axis: IntervalNodes) -> EnclosedNodes:
        problem = _problem(axis, minimax=False)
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
        return _placed(_minimax(_problem(axis, minimax=True))[0], axis, pinned=False)


def minimax_error(axis: IntervalNodes) -> arb:
    """The least sup P of any n nodes, for the axis's n, interval and Gaussian."""
    return _minimax(_problem(axis, minimax=True))[1]
