"""The proof that the optimal nodes lie between two guesses: the lemma of §5."""

from itertools import pairwise

from . import newton
from .arithmetic import Ball, Enclosure, one, precision
from .equations import Equations
from .verdicts import Undecided

BELOW, ABOVE = -1, 1


def enclose_solution(equations: Equations, start: list[Ball]) -> list[Enclosure]:
    """Find points just below the solution and points just above it, and prove that they are."""
    bits = Ball.bits
    rough = newton.search(equations, [u.mid for u in start], tilt=1)
    # With twice the bits, the sign of a residual of one former unit can be proved.
    with precision(2 * bits):
        guess = newton.search(equations, [u << bits for u in rough.points], tilt=1 << bits)
        require_side(equations, guess.below, BELOW)
        require_side(equations, guess.above, ABOVE)
        pairs = zip(guess.below, guess.above, strict=True)
        return [Enclosure(Ball(low).ends().low, Ball(high).ends().high) for low, high in pairs]


def require_side(equations: Equations, points: list[int], side: int) -> None:
    """Prove that each of these exact points, in units, is on this side of the true one, or on it.

    Lemma: let the points u ascend in [0, 1]. If F_k(u) ≤ 0 wherever u_k > 0, then u is at most the
    solution in each entry. If F_k(u) ≥ 0 wherever u_k < 1, then it is at least the solution.
    """
    ascending = all(u < v for u, v in pairwise(points))
    inside = points[0] >= 0 and points[-1] <= one()
    if not (ascending and inside):
        raise Undecided("the nodes were not found")
    end_on_this_side = 0 if side == BELOW else one()
    residuals = equations([Ball(u) for u in points]).residuals
    for u, residual in zip(points, residuals, strict=True):
        is_exactly_zero = residual.size() == 0
        if u == end_on_this_side or is_exactly_zero:
            continue
        if residual.sign() != side:
            raise Undecided("the nodes were not enclosed")
