"""The arguments of a kernel: places that are exact, enclosed, or moving along a line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count, repeat
from operator import is_, itemgetter, sub

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.scalars import Scalar, inexact

Point = tuple[fmpq, ...]
Place = tuple[Real, ...]
# The velocity of a place, or () for a place at rest.
Step = Sequence[int]

_ZERO = fmpq(0)


def point_text(x: Point) -> str:
    """A number, or several in brackets, for a message."""
    text = ", ".join(map(exact_text, x))
    return f"({text})" if len(x) > 1 else text


def moved(place: Place, step: Step) -> list[Scalar]:
    """The coordinates of place + t·step, as power series in t where they move."""
    speeds = step or [0] * len(place)
    return [arb_series([x, v]) if v else x for x, v in zip(place, speeds, strict=True)]


def as_balls(places: Sequence[Place], origin: Point) -> list[Place]:
    """The places less the origin, as balls, with which a kernel is faster than with rationals.

    Equal exact coordinates become one ball, so that their offset is still an exact 0.
    """
    lines = []
    for axis, line in enumerate(zip(*places, strict=True)):
        start, known = origin[axis], dict[object, arb]()
        keys = ((x.p, x.q) if isinstance(x, fmpq) else id(x) for x in line)
        lines.append(
            [known.setdefault(key, arb(x - start)) for key, x in zip(keys, line, strict=True)]
        )
    return list(zip(*lines, strict=True))


@dataclass(frozen=True)
class Pairs:
    """The pairs (x + t·x_step, y + t·y_step), for one place x and each y of `ys`."""

    x: Place
    ys: Sequence[Place]
    x_step: Step = ()
    y_step: Step = ()

    def prepared(self, number: Scalar) -> Scalar:
        """A kernel's number, as a ball unless x is exact and at rest. That saves conversions."""
        return number if isinstance(self.x[0], fmpq) and not self.x_step else inexact(number)

    @cached_property
    def offsets(self) -> list[list[Scalar]]:
        """For each axis, the differences of the pairs.

        Equal coordinates give an exact 0, even where one ball stands for both. So a kernel that
        is rough at distance 0 can tell that it is there.
        """
        found: list[list[Scalar]] = []
        for axis, x in enumerate(self.x):
            line = list(map(itemgetter(axis), self.ys))
            gaps: list[Real] = list(map(sub, repeat(x), line))
            for k in compress(count(), map(is_, repeat(x), line)):
                gaps[k] = _ZERO
            x_speed, y_speed = (step[axis] if step else 0 for step in (self.x_step, self.y_step))
            speed = x_speed - y_speed
            found.append([arb_series([gap, speed]) for gap in gaps] if speed else [*gaps])
        return found
