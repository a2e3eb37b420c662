"""Finding a few centres whose translates nearly span the kernel's. Nothing here is certified."""

import random
from collections.abc import Iterator, Sequence
from itertools import islice
from math import cos, pi
from operator import mul, sub

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.reals import magnitude
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Point

# These affect only speed, or whether another route is taken. With this many candidates for each
# centre, on a line and in a box, P is small between the candidates too.
_ON_A_LINE, _IN_A_BOX = 3, 8
_FIRST_CENTRES = 36
_PATIENCE = 3  # A search may give up once it has used this share of the centres that it may have.


def _candidates(box: Sequence[tuple[fmpq, fmpq]], count: int) -> list[Point]:
    """Points of the box that crowd towards its faces, as Chebyshev points do."""
    draw = random.Random(0).random
    angles = [[k / (count - 1)] if len(box) == 1 else [draw() for _ in box] for k in range(count)]
    shares = [[fmpq(round(2**30 * (1 - cos(pi * t))), 2**31) for t in row] for row in angles]
    return [tuple(a + (b - a) * t for (a, b), t in zip(box, row, strict=True)) for row in shares]


def _greedy(kernel: KernelFunction, candidates: Sequence[Point]) -> Iterator[tuple[Point, arb]]:
    """P-greedy (2.9) without error bounds: each centre, and P² there before it is added."""
    values_there = AtPlaces(candidates).in_balls()
    squares, basis = [arb(k).mid() for k in values_there.priors(kernel)], list[arb_mat]()
    while True:
        best = squares.index(max(squares))
        yield candidates[best], squares[best]
        row = block(kernel, values_there.subset([best]), values_there)
        for earlier in basis:
            row -= earlier * earlier[0, best]
        basis.append((row * squares[best].rsqrt()).mid())
        values = basis[-1].entries()
        squares = list(map(arb.mid, map(sub, squares, map(mul, values, values))))


def find_centres(
    kernel: KernelFunction, box: Sequence[tuple[fmpq, fmpq]], tolerance: arb, most: int
) -> list[Point]:
    """Centres that keep P² near `tolerance` in the box, or none if that takes over `most`."""
    count = min(_FIRST_CENTRES, most)
    while True:
        candidates = _candidates(box, count * (_ON_A_LINE if len(box) == 1 else _IN_A_BOX))
        centres, sizes = list[Point](), list[int]()
        for centre, square in islice(_greedy(kernel, candidates), count + 1):
            if not square > tolerance:
                return centres
            centres.append(centre)
            sizes.append(magnitude(square))
            # For analytic kernels, the centres grow at least about like the bits to the power d/2.
            share = max(sizes[0] - sizes[-1], 1) / max(sizes[0] - magnitude(tolerance), 1)
            if _PATIENCE * len(centres) > most and len(centres) > most * share ** (len(box) / 2):
                return []
        if count == most:
            return []
        count = min(2 * count, most)
