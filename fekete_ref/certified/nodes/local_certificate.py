"""The proof of a strict local maximum near a guess: docs/mathematics.md, §6."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import PositiveMatrix, identity
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import Real, norm, power_of_two, total, zero_plus_minus
from fekete_ref.certified.guesses import are_nodes, guessed_matrix
from fekete_ref.certified.nodes.determinants import Derivatives
from fekete_ref.heuristics.finders.linear_algebra import inverse_cholesky

Objective = Callable[[Sequence[arb]], Derivatives]


@dataclass(frozen=True)
class LocalMaximum:
    """With the same ends held, no other critical point is within distance `reach` of `guess`."""

    guess: tuple[fmpq, ...]
    reach: arb
    points: tuple[Real, ...]


def curvature(at: Derivatives, free: Sequence[int]) -> arb_mat:
    """Minus the Hessian in the nodes `free`. Positive definite means strictly concave."""
    return arb_mat([[-at.hessian[k, j] for j in free] for k in free])


def certify_local(objective: Objective, guess: Sequence[fmpq], a: fmpq, b: fmpq) -> LocalMaximum:
    """Enclose a strict local maximum over as many nodes in [a, b] as the guess has.

    The ends that the guess puts on a or b are proved to stay there. Raises Imprecise if the
    guess is not exact and ascending in [a, b], or not near such a maximum.
    """
    if not are_nodes(guess, len(guess), a, b):
        raise Imprecise("the guess for the points is not exact and ordered inside the interval")
    free = [k for k, x in enumerate(guess) if x not in (a, b)]

    def around(radius: arb) -> list[Real]:
        return [zero_plus_minus(radius) + x if k in free else x for k, x in enumerate(guess)]

    at = objective([arb(x) for x in guess])
    distance = reach = arb(0)
    if free:
        # A guess at the least curvature, which the test of definiteness below proves.
        factor = guessed_matrix(inverse_cholesky, curvature(at, free))
        modulus = (1 / (2 * total(x * x for x in factor.entries()))).mid()
        if not modulus > 0:
            raise Imprecise("the guess at the least curvature is not positive")
        distance = norm(at.gradient[k] for k in free) / modulus
        reach = (4 * distance + (b - a) * power_of_two(-current_bits())).abs_upper()
        box = around(reach)
        inside = all(a < box[k] < b for k in free)
        if not (inside and all(x < y for x, y in pairwise(box))):
            raise Imprecise("no local maximum was found near the guess")
        at = objective([arb(x) for x in box])
        PositiveMatrix(curvature(at, free) - identity(len(free)) * modulus)
    for x, slope in zip(guess, at.gradient, strict=True):
        if (x == a and not slope < 0) or (x == b and not slope > 0):
            raise Imprecise("an end could not be proved pinned")
    return LocalMaximum(tuple(guess), reach, tuple(around(distance)))
