"""A node set on an interval, as an exact description that can be enclosed to any precision."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Protocol, cast

from flint import arb, fmpq, fmpz

from fekete_ref.certified.arithmetic.exact import are_rationals
from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real, bounds, magnitude
from fekete_ref.certified.kernels.base import KernelFunction, NoKernel
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.errors import InputError, input_name


@dataclass(frozen=True)
class EnclosedNodes:
    """The true nodes in ascending order, each exact or enclosed.

    `pinned` says whether the outer nodes are the ends of the interval, or None where that is
    not decided. `mirror` is a point about which the nodes are proved symmetric.
    """

    points: tuple[Real, ...]
    pinned: tuple[bool | None, bool | None]
    mirror: fmpq | None = None

    def balls(self) -> list[arb]:
        """The nodes as balls, with the exact ones enclosed at the working precision."""
        return [arb(x) for x in self.points]

    def hull(self) -> tuple[fmpq, fmpq]:
        """The exact ends of an interval that holds every node."""
        return bounds(self.points[0])[0], bounds(self.points[-1])[1]

    def index(self, x: fmpq) -> int | None:
        """The position of x, if it is known to be a node."""
        return self._positions.get((x.p, x.q))

    @cached_property
    def _positions(self) -> dict[tuple[fmpz, fmpz], int]:
        return {(x.p, x.q): k for k, x in enumerate(self.points) if isinstance(x, fmpq)}


class Family(Protocol):
    """A rule that places nodes on an interval."""

    @property
    def name(self) -> str:
        """What users call the family, such as "fekete"."""

    def locate(self, axis: "IntervalNodes") -> EnclosedNodes:
        """The axis's n nodes, to about the working precision. Imprecise if the proof fails."""


@dataclass(frozen=True)
class IntervalNodes:
    """One axis: n nodes of a family on [a, b], and their kernel. `locate` computes them."""

    n: int
    a: fmpq
    b: fmpq
    kernel: KernelFunction
    family: Family
    _known: dict[int, EnclosedNodes] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    @property
    def middle(self) -> fmpq:
        """(a + b)/2, which need not be the centre of the basis."""
        return (self.a + self.b) / 2

    @property
    def is_gaussian(self) -> bool:
        """Whether the paper's Section 4 applies."""
        return isinstance(self.kernel, GaussianExpansion)

    @property
    def has_taylor_basis(self) -> bool:
        """Whether the kernel is the Gaussian, with the basis (4.3)."""
        return self.is_gaussian and self.gaussian.sigma is None

    @property
    def gaussian(self) -> GaussianExpansion:
        """The kernel, for a quantity that only the Gaussian has."""
        if not self.is_gaussian:
            self.require_kernel()
            raise InputError("this quantity is defined for the Gaussian kernel only")
        return cast(GaussianExpansion, self.kernel)

    def require_kernel(self) -> None:
        """Refuse nodes that have no kernel to interpolate with."""
        if isinstance(self.kernel, NoKernel):
            self.kernel.refuse()
        if self.is_gaussian and self.gaussian.gamma == 0:
            raise InputError(
                "at eps = 0 the kernel is constant and interpolates nothing, "
                f"so only the points are defined: give {input_name('eps')} > 0"
            )

    def locate(self) -> EnclosedNodes:
        """The nodes, to about the working precision relative to the interval's length."""
        bits = current_bits()
        for known_bits, enclosed in self._known.items():
            if known_bits >= bits:
                return enclosed
        offset = magnitude(max(abs(self.a), abs(self.b))) - magnitude(self.b - self.a)
        with precision(bits + max(offset, 0)):
            self._known[bits] = self.family.locate(self)
        return self._known[bits]

    def may_be_node(self, x: fmpq) -> bool:
        """Whether x is a node, or is still inside one's ball at far more bits than x has."""
        bits, nodes = current_bits(), self.locate()
        inside = bits > 4 * x.height_bits() and any(arb(y - x).contains(0) for y in nodes.points)
        return inside or nodes.index(x) is not None


def equispaced(count: int, a: fmpq, b: fmpq) -> list[fmpq]:
    """`count` equally spaced points from a to b, or the middle if `count` is 1."""
    if count == 1:
        return [(a + b) / 2]
    return [a + (b - a) * fmpq(k, count - 1) for k in range(count)]


def exactly(points: list[fmpq], a: fmpq, b: fmpq) -> EnclosedNodes:
    """Ascending rational nodes."""
    mirror = (points[0] + points[-1]) / 2
    symmetric = all(x + y == 2 * mirror for x, y in zip(points, reversed(points), strict=True))
    return EnclosedNodes(
        tuple(points), (points[0] == a, points[-1] == b), mirror if symmetric else None
    )


def are_nodes(guess: Sequence[fmpq], count: int, a: fmpq, b: fmpq) -> bool:
    """Whether the guess is `count` ≥ 1 exact rationals that ascend strictly in [a, b]."""
    if not are_rationals(guess, count):
        return False
    return all(x < y for x, y in pairwise(guess)) and a <= guess[0] and guess[-1] <= b


def power_scale(axes: Sequence[IntervalNodes], x: Sequence[fmpq]) -> Real | None:
    """P is positive off the nodes. Only where x may be a node is there a scale for zero."""
    return fmpq(1) if all(map(IntervalNodes.may_be_node, axes, x)) else None
