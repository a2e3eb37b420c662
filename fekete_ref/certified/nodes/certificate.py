"""The proof that the approximate Fekete points lie in given balls: docs/mathematics.md, §1."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real, norm, zero_plus_minus
from fekete_ref.certified.nodes.energy import energy_slope, gradient
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, are_nodes, exactly


@dataclass(frozen=True)
class EnergyProblem:
    """Minimise the energy of weight c over n ≥ 2 points of [a, b], with the centre at 0."""

    n: int
    a: fmpq
    b: fmpq
    weight: Real


def _is_feasible(problem: EnergyProblem, guess: Sequence[fmpq]) -> bool:
    return are_nodes(guess, problem.n, problem.a, problem.b)


def certify_exact(problem: EnergyProblem, guess: Sequence[fmpq]) -> EnclosedNodes | None:
    """The guess, if it meets the optimality conditions in rational arithmetic."""
    if not (isinstance(problem.weight, fmpq) and _is_feasible(problem, guess)):
        return None
    for k, x in enumerate(guess):
        slope = energy_slope(guess, k, problem.weight)
        if (slope > 0 and x != problem.a) or (slope < 0 and x != problem.b):
            return None
    return exactly(list(guess), problem.a, problem.b)


def certify(problem: EnergyProblem, guess: Sequence[fmpq]) -> EnclosedNodes:
    """Enclose the minimiser, starting from any guess. A poor guess gives wide balls."""
    if not _is_feasible(problem, guess):
        raise Imprecise("the guess for the points is not exact and ordered inside the interval")
    residual = gradient(guess, problem.weight)
    at_a, at_b = guess[0] == problem.a, guess[-1] == problem.b
    if at_a and at_b:
        modulus = 2 * arb(problem.weight) + 8 / (problem.b - problem.a) ** 2
        inner = _around(guess[1:-1], norm(residual[1:-1]) / modulus)
        points = [problem.a, *inner, problem.b]
        if _pushes_outwards(problem, points) == (True, True):
            return _enclosed(problem, points, (True, True))
    if at_a:
        residual[0] = residual[0].min(arb(0))
    if at_b:
        residual[-1] = residual[-1].max(arb(0))
    points = _around(guess, norm(residual) / (2 * arb(problem.weight)))
    left, right = _pushes_outwards(problem, points)
    pinned = (
        True if left else False if points[0] > problem.a else None,
        True if right else False if points[-1] < problem.b else None,
    )
    return _enclosed(problem, points, pinned)


def _around(centres: Sequence[fmpq], radius: arb) -> list[Real]:
    return [zero_plus_minus(radius) + x for x in centres]


def _pushes_outwards(problem: EnergyProblem, points: Sequence[Real]) -> tuple[bool, bool]:
    """Whether the energy, all over the enclosure, falls as each outer point moves outwards."""
    balls = [arb(x) for x in points]
    if not all(x < y for x, y in pairwise(balls)):
        return False, False
    first, last = (energy_slope(balls, k, problem.weight) for k in (0, problem.n - 1))
    return bool(first > 0), bool(last < 0)


def _enclosed(
    problem: EnergyProblem, points: list[Real], pinned: tuple[bool | None, bool | None]
) -> EnclosedNodes:
    if not all(x < y for x, y in pairwise(points)):
        raise Imprecise("the enclosures of the points overlap")
    if pinned[0]:
        points[0] = problem.a
    if pinned[1]:
        points[-1] = problem.b
    # The minimiser is unique, so it has every symmetry of the problem. With both ends free it
    # also minimises over the whole line, which is symmetric.
    symmetric = problem.a == -problem.b or pinned == (False, False)
    if symmetric and problem.n % 2:
        points[problem.n // 2] = fmpq(0)
    return EnclosedNodes(tuple(points), pinned, fmpq(0) if symmetric else None)
