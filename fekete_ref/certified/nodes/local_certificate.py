"""The proof of a strict local maximum near a guess: docs/mathematics.md, §6."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from flint import arb, fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.linear import identity
from fekete_ref.certified.arithmetic.positive import PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import Real, norm, power_of_two, zero_plus_minus
from fekete_ref.certified.nodes.determinants import Objective, curvature
from fekete_ref.certified.nodes.on_interval import are_nodes


@dataclass(frozen=True)
class LocalMaximum:
    """With the same ends held, no other critical point is within distance `reach` of `guess`."""

    guess: tuple[fmpq, ...]
    reach: arb
    points: tuple[Real, ...]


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
        # The test of definiteness below proves this lower bound for the curvature.
        modulus = guesses.least_eigenvalue(curvature(at, free))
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
