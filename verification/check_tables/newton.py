"""Newton's method for the optimal nodes. It only guesses: no conclusion rests on this file.

Points are plain integers here, in units. They stay in [0, 1].
"""

from dataclasses import dataclass
from itertools import pairwise

from .arithmetic import Ball, one
from .equations import Equations

MOST_STEPS = 60  # For each 256 bits, since small gaps take more steps.


@dataclass(frozen=True)
class Guess:
    """About the solutions of F = 0, of F = −tilt and of F = tilt."""

    points: list[int]
    below: list[int]
    above: list[int]


def search(equations: Equations, points: list[int], tilt: int) -> Guess:
    """Step from these points until the next step would be lost in the rounding."""
    for _ in range(MOST_STEPS * (1 + Ball.bits // 256)):
        below, above = _step(equations, points, tilt)
        moves = [(low + high) // 2 - u for u, low, high in zip(points, below, above, strict=True)]
        damping = _damping(points, moves)
        points = [u + move // damping for u, move in zip(points, moves, strict=True)]
        # The error is squared in each step, so a third of the bits is nearly enough.
        if max(map(abs, moves)) ** 3 < one() ** 2:
            break
    return Guess(points, below, above)


def _damping(points: list[int], moves: list[int]) -> int:
    """A divisor of the moves, with which no gap loses a quarter of its length."""
    divisor = 1
    for (u, u_move), (v, v_move) in pairwise(zip(points, moves, strict=True)):
        gap = max(v - u, 1)
        divisor = max(divisor, 1 + 4 * (u_move - v_move) // gap)
    return divisor


def _step(equations: Equations, points: list[int], tilt: int) -> tuple[list[int], list[int]]:
    """The points after one step towards F = −tilt, and after one towards F = tilt."""
    linearised = equations([Ball(u) for u in points])
    residuals = [residual.mid for residual in linearised.residuals]
    free = [k for k, u in enumerate(points) if _may_move(u, residuals[k])]
    rows = []
    for j in free:
        coefficients = [linearised.jacobian[j][k].mid for k in free]
        rows.append([*coefficients, residuals[j], tilt])

    below = list(points)
    above = list(points)
    for k, (correction, offset) in zip(free, _solved(rows), strict=True):
        below[k] = _clamped(points[k] - correction - offset)
        above[k] = _clamped(points[k] - correction + offset)
    return below, above


def _may_move(u: int, residual: int) -> bool:
    """A point at an end stays there, unless its residual pushes it inwards."""
    if u <= 0:
        return residual < 0
    if u >= one():
        return residual > 0
    return True


def _clamped(u: int) -> int:
    return min(max(u, 0), one())


def _solved(rows: list[list[int]]) -> list[list[int]]:
    """About A⁻¹B, from the rows of [A | B]. Each step removes the first column."""
    bits = Ball.bits
    for k in range(len(rows)):
        pivot = rows[k][0] or 1
        pivot_row = [(x << bits) // pivot for x in rows[k][1:]]
        for j, (first, *rest) in enumerate(rows):
            rows[j] = [x - (first * y >> bits) for x, y in zip(rest, pivot_row, strict=True)]
        rows[k] = pivot_row
    return rows
