"""The argument of a kernel's formula.

Only kernels and functionals may import it. All other code gets a kernel's values from `block`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress, count, repeat
from operator import is_, itemgetter, sub

from flint import arb_series, fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.places import Direction, Place
from fekete_ref.certified.kernels.scalars import Scalar, inexact

_ZERO = fmpq(0)


@dataclass(frozen=True)
class Pairs:
    """The pairs (x + t·x_step, y + t·y_step), for one place x and each y of `ys`.

    With `even_at_zero`, a rough kernel gives only the even terms of its series where a pair meets.
    That is for a caller that reads only derivatives which it has proved to exist, or that wants
    the mean of both sides. delta() and tasks then stay as they are.
    """

    x: Place
    ys: Sequence[Place]
    x_step: Direction = ()
    y_step: Direction = ()
    even_at_zero: bool = False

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
