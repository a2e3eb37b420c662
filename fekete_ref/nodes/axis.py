"""A node set on an interval, as an exact description that can be enclosed to any precision."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol

from flint import arb, fmpq, fmpz

from fekete_ref.balls.precision import current_bits, precision
from fekete_ref.balls.reals import Real, bounds, magnitude
from fekete_ref.errors import InputError
from fekete_ref.kernels.gaussian import Gaussian
from fekete_ref.kernels.space import Space


@dataclass(frozen=True)
class Located:
    """The true nodes in ascending order, each exact or enclosed.

    `pinned` says whether the outer nodes are the ends of the interval, or None where that is
    not decided. `mirror` is a point about which the nodes are proved symmetric.
    """

    points: tuple[Real, ...]
    pinned: tuple[bool | None, bool | None]
    mirror: fmpq | None = None

    def balls(self) -> list[arb]:
        return [arb(x) for x in self.points]

    def hull(self) -> tuple[fmpq, fmpq]:
        return bounds(self.points[0])[0], bounds(self.points[-1])[1]

    def index(self, x: fmpq) -> int | None:
        """The position of x, if it is known to be a node."""
        return self._positions.get((x.p, x.q))

    @cached_property
    def _positions(self) -> dict[tuple[fmpz, fmpz], int]:
        return {(x.p, x.q): k for k, x in enumerate(self.points) if isinstance(x, fmpq)}


class Family(Protocol):
    @property
    def name(self) -> str: ...

    def locate(self, axis: "Axis") -> Located: ...


@dataclass(frozen=True)
class Axis:
    n: int
    a: fmpq
    b: fmpq
    space: Space
    family: Family
    _known: dict[int, Located] = field(default_factory=dict, init=False, compare=False, repr=False)

    @property
    def middle(self) -> fmpq:
        return (self.a + self.b) / 2

    @property
    def gaussian(self) -> Gaussian:
        if not isinstance(self.space, Gaussian):
            raise InputError("this quantity is defined for the Gaussian kernel only")
        return self.space

    def require_kernel(self) -> None:
        if isinstance(self.space, Gaussian) and self.space.gamma == 0:
            raise InputError(
                "at eps = 0 the kernel is constant and interpolates nothing, "
                "so only the points are defined: give eps > 0"
            )

    def locate(self) -> Located:
        """The nodes, to about the working precision relative to the interval's length."""
        bits = current_bits()
        for known_bits, located in self._known.items():
            if known_bits >= bits:
                return located
        offset = magnitude(max(abs(self.a), abs(self.b))) - magnitude(self.b - self.a)
        with precision(bits + max(offset, 0)):
            self._known[bits] = self.family.locate(self)
        return self._known[bits]

    def may_be_node(self, x: fmpq) -> bool:
        """Whether x is a node, or is still inside one's ball at far more bits than x has."""
        bits, nodes = current_bits(), self.locate()
        inside = bits > 4 * x.height_bits() and any(arb(y - x).contains(0) for y in nodes.points)
        return inside or nodes.index(x) is not None

    def __reduce__(self) -> tuple[Any, ...]:
        # Balls do not pickle, and can be found again.
        return Axis, (self.n, self.a, self.b, self.space, self.family)


def equispaced(count: int, a: fmpq, b: fmpq) -> list[fmpq]:
    if count == 1:
        return [(a + b) / 2]
    return [a + (b - a) * fmpq(k, count - 1) for k in range(count)]


def exactly(points: list[fmpq], a: fmpq, b: fmpq) -> Located:
    """Ascending rational nodes."""
    mirror = (points[0] + points[-1]) / 2
    symmetric = all(x + y == 2 * mirror for x, y in zip(points, reversed(points), strict=True))
    return Located(tuple(points), (points[0] == a, points[-1] == b), mirror if symmetric else None)
