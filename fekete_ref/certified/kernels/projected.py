"""A kernel that acts on some of the coordinates only."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.kernels.wrapper import Wrapper
from fekete_ref.errors import InputError

T = TypeVar("T")


@dataclass(frozen=True)
class Projected(Wrapper):
    """The kernel of the coordinates `axes`, counted from 0 and taken in that order.

    It is not `definite`, since distinct nodes can agree on these axes.
    """

    axes: tuple[int, ...]

    def own(self, entries: Sequence[T]) -> tuple[T, ...]:
        """Of an entry for each axis, those on which the kernel acts."""
        return tuple([entries[axis] for axis in self.axes])

    def _projected(self, pairs: Pairs) -> Pairs:
        x_step, y_step = (
            self.own(step) if step and any(self.own(step)) else ()
            for step in (pairs.x_step, pairs.y_step)
        )
        ys = list(map(self.own, pairs.ys))
        return replace(pairs, x=self.own(pairs.x), ys=ys, x_step=x_step, y_step=y_step)

    def row(self, pairs: Pairs) -> list[Scalar]:
        return self.kernel.row(self._projected(pairs))

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        half = len(pairs.x)
        own = {orders: self.own(orders[:half]) + self.own(orders[half:]) for orders in wanted}
        # Along any other axis K is constant, so every derivative that goes there is 0.
        kept = [orders for orders in own if sum(own[orders]) == sum(orders)]
        inner = [own[orders] for orders in kept]
        rows = self.kernel.derivatives(self._projected(pairs), inner) if kept else []
        found = dict(zip(kept, rows, strict=True))
        return [found.get(orders, [fmpq(0)] * len(pairs.ys)) for orders in wanted]

    def pattern(self, pairs: Pairs) -> list[Real]:
        return self.kernel.pattern(self._projected(pairs))

    def require_dimension(self, dimension: int) -> None:
        if max(self.axes) >= dimension:
            raise InputError(
                f"{self} acts on axis {max(self.axes) + 1}, but the dimension is {dimension}"
            )
        self._require_inner_dimension(len(self.axes))

    def __str__(self) -> str:
        return self._with_keyword("axes", str([axis + 1 for axis in self.axes]))
