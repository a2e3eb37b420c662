"""The arguments of a kernel: places that are exact, enclosed, or moving along a line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb_series, fmpq

from fekete_ref.balls.reals import Real
from fekete_ref.kernels.scalars import Scalar

Point = tuple[fmpq, ...]
Place = tuple[Real, ...]
# The velocity of a place, or () for a place at rest.
Step = Sequence[int]

_ZERO = fmpq(0)


def moved(place: Place, step: Step) -> list[Scalar]:
    """The coordinates of place + t·step, as power series in t where they move."""
    speeds = step or [0] * len(place)
    return [arb_series([x, v]) if v else x for x, v in zip(place, speeds, strict=True)]


@dataclass(frozen=True)
class Pairs:
    """The pairs (x + t·x_step, y + t·y_step), for one place x and each y of `ys`."""

    x: Place
    ys: Sequence[Place]
    x_step: Step = ()
    y_step: Step = ()

    @cached_property
    def offsets(self) -> list[list[Scalar]]:
        """For each axis, the differences of the pairs.

        Equal coordinates give an exact 0, even where one ball stands for both. So a kernel that
        is rough at distance 0 can tell that it is there.
        """
        found: list[list[Scalar]] = []
        for axis, x in enumerate(self.x):
            gaps = [_ZERO if y[axis] is x else x - y[axis] for y in self.ys]
            x_speed, y_speed = (step[axis] if step else 0 for step in (self.x_step, self.y_step))
            speed = x_speed - y_speed
            found.append([arb_series([gap, speed]) if speed else gap for gap in gaps])
        return found
