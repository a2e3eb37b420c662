"""Points, and places that are exact, enclosed, or moving along a line."""

import itertools
from collections.abc import Sequence

from flint import arb_series, fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.scalars import Scalar

# A point has exact coordinates. Those of a place may be enclosed.
Point = tuple[fmpq, ...]
Place = tuple[Real, ...]
# The velocity of a place, or () for a place at rest.
Direction = Sequence[int]


def point_text(x: Point) -> str:
    """A number, or several in brackets, for a message."""
    text = ", ".join(map(exact_text, x))
    return f"({text})" if len(x) > 1 else text


def moved(place: Place, step: Direction) -> list[Scalar]:
    """The coordinates of place + t·step, as power series in t where they move."""
    speeds = step or [0] * len(place)
    return [arb_series([x, v]) if v else x for x, v in zip(place, speeds, strict=True)]


def nearby_points(places: Sequence[Place]) -> list[Point]:
    """The places themselves where they are exact, and otherwise the midpoints of their balls."""
    return [tuple(t if isinstance(t, fmpq) else t.mid().fmpq() for t in x) for x in places]


def grid_places(lines: Sequence[Sequence[Place]]) -> list[Place]:
    """Every combination of one place from each line, with the last line running fastest."""
    if len(lines) == 1:
        return list(lines[0])
    return [sum(parts, ()) for parts in itertools.product(*lines)]
