"""Newton's method for a determinant that need not be concave. Nothing here is certified."""

from collections.abc import Sequence
from itertools import pairwise

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import column, identity
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import largest, norm
from fekete_ref.certified.nodes.determinants import Objective, curvature
from fekete_ref.heuristics.finders.linear_algebra import inverse_cholesky

# Rules of thumb. They may change which maximum is found, if any, but the certificate proves it.
STEPS = 200  # A budget of Newton steps. The last iterate is the guess if it runs out.
HALVINGS = 40  # Of one step, before the climb gives up on it.
_SHIFT_POWERS = range(10, -2, -1)  # The last shift, 4 times the norm, makes any matrix positive.
_NOISE_FACTOR = 64  # A gradient within this many of its radii counts as zero.


def _ascent(matrix: arb_mat, slopes: list[arb]) -> list[arb]:
    """The Newton step, with the curvature raised until it is positive."""
    size = norm(matrix.mid().entries())
    for shift in (arb(0), *(size / 4**k for k in _SHIFT_POWERS)):
        try:
            factor = inverse_cholesky(matrix + identity(len(slopes)) * shift)
        except Imprecise:
            continue
        return (factor.transpose() * (factor * column(slopes))).entries()
    raise Imprecise("the determinant has no usable curvature")


def climb(objective: Objective, start: Sequence[fmpq], a: fmpq, b: fmpq) -> list[fmpq]:
    """Go uphill from `start` until the gradient is lost in its rounding errors."""
    points = list(start)
    at = objective([arb(x) for x in points])
    for _ in range(STEPS):
        free = [
            k
            for k, (x, slope) in enumerate(zip(points, at.gradient, strict=True))
            if not (x == a and slope < 0) and not (x == b and slope > 0)
        ]
        slopes = [at.gradient[k] for k in free]
        if not free:
            break
        if not norm(g.mid() for g in slopes) > _NOISE_FACTOR * largest(g.rad() for g in slopes):
            break
        steps = _ascent(curvature(at, free), slopes)
        for halving in range(HALVINGS):
            trial = list(points)
            for k, step in zip(free, steps, strict=True):
                trial[k] = min(max((step / 2**halving + points[k]).mid().fmpq(), a), b)
            if all(x < y for x, y in pairwise(trial)):
                there = objective([arb(x) for x in trial])
                if not there.value < at.value:
                    break
        else:
            break
        if trial == points:
            break
        points, at = trial, there
    return points


def highest(objective: Objective, starts: Sequence[list[fmpq]]) -> list[fmpq]:
    """The start with the largest objective, and the first of those that cannot be told apart."""
    if len(starts) == 1:
        return starts[0]
    return max(starts, key=lambda start: objective([arb(x) for x in start]).value)
