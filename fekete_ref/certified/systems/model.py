"""An interpolation problem as an exact description."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import repeat
from math import prod
from typing import cast

from flint import fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import Imprecise, precision, refine
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.kernels.combinations import Constant, Product
from fekete_ref.certified.kernels.pairs import Place, Point
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.systems.definiteness import is_singular, require_regular
from fekete_ref.certified.systems.polynomials import Polynomials, nearby_points
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.certified.systems.tensor import grid_places

# Exact nodes in any dimension, or a family of nodes on an interval.
Block = tuple[Point, ...] | IntervalNodes

# Guard bits, and the least precision for which room is checked beforehand. They affect only speed.
_LEAST_GUARD = 32
_USUAL_BITS = 128
# A solve cancels its bits once, and the small variance that follows as many again, or a few more.
GUARD_PER_CANCELLED_BIT = 2.5


def _places(block: Block) -> Sequence[Place]:
    return [(x,) for x in block.locate().points] if isinstance(block, IntervalNodes) else block


@dataclass(frozen=True)
class Model:
    """Values at the product of `blocks`, in row-major order, for the kernel variance·K.

    There is one block, or one for each axis of a grid. `nuggets` is empty, or has one a node.
    `degree` is that of the tail. Making a model raises InputError if its system is singular.
    """

    kernel: BaseKernel
    blocks: tuple[Block, ...]
    values: tuple[fmpq, ...] | Formula
    variance: fmpq
    nuggets: tuple[fmpq, ...] = ()
    degree: int = -1
    normalize: bool = False

    def __post_init__(self) -> None:
        side = max(self._shape) if self.factors else self.count
        if not (self.nuggets and min(self.nuggets) > 0 and self.kernel.semidefinite):
            advice = ", or far more with a nugget at every node and a named kernel"
            limits.require_square(side, _USUAL_BITS, "the Gram matrix", advice)
        if self.degree >= 0:
            _ = self.polynomials
        if not self.kernel.definite:
            with precision(_USUAL_BITS), suppress(Imprecise):
                require_regular(self.kernel, self._noiseless, self.degree)

    @cached_property
    def _nodes(self) -> list[Place]:
        return refine(lambda: grid_places(self.places()), _USUAL_BITS)

    @cached_property
    def _noiseless(self) -> list[Point]:
        pairs = zip(nearby_points(self._nodes), self.nuggets or repeat(0), strict=False)
        return [x for x, nugget in pairs if nugget == 0]

    @cached_property
    def is_exact(self) -> bool:
        """Whether every node is known as a rational."""
        return all(isinstance(t, fmpq) for x in self._nodes for t in x)

    @cached_property
    def polynomials(self) -> Polynomials:
        """The tail, for a degree of at least 0."""
        return Polynomials(self.degree, nearby_points(self._nodes))

    def determines(self, x: Place) -> bool:
        """Whether the value at x is proved to follow from those at the nodes without a nugget."""
        if self.kernel.definite:
            return bool(self.nuggets) and self.is_exact and x in self._noiseless
        # For a formula, a null vector of a part of A need not be one of A.
        provable = self.is_exact and (self.kernel.semidefinite or not self.nuggets)
        return provable and is_singular(
            self.kernel, [*self._noiseless, cast(Point, x)], self.degree
        )

    def is_singular_without_tail(self) -> bool:
        """Whether A is proved singular, for a kernel that needs no tail."""
        plain = self.kernel.least_degree < 0 and bool(self._noiseless) and self.is_exact
        return plain and self.kernel.semidefinite and is_singular(self.kernel, self._noiseless, -1)

    def std_scale(self, x: Point, orders: Sequence[int]) -> Real | None:
        """The size against which a standard deviation counts as zero, if it may be zero."""
        axes = [block for block in self.blocks if isinstance(block, IntervalNodes)]
        low_rank = self.kernel.semidefinite and not self.kernel.definite
        partly_noisy = bool(self.nuggets) and min(self.nuggets) == 0
        # In these cases `determines` cannot tell whether the variance is 0.
        if (low_rank and (orders or not self.is_exact)) or (
            not self.kernel.semidefinite and (orders or partly_noisy)
        ):
            return fmpq(1)
        return (
            fmpq(1)
            if axes and not orders and all(map(IntervalNodes.may_be_node, axes, x))
            else None
        )

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return sum(
            1 if isinstance(block, IntervalNodes) else len(block[0]) for block in self.blocks
        )

    @property
    def count(self) -> int:
        """The number of nodes."""
        return prod(self._shape)

    @property
    def _shape(self) -> list[int]:
        return [
            block.n if isinstance(block, IntervalNodes) else len(block) for block in self.blocks
        ]

    @property
    def scaled_kernel(self) -> BaseKernel:
        """variance·K."""
        return Product((self.kernel, Constant(self.variance)))

    @cached_property
    def factors(self) -> list[BaseKernel] | None:
        """The kernel of each axis, if the problem splits into its axes."""
        plain_grid = len(self.blocks) > 1 and not self.nuggets and self.degree < 0
        return self.scaled_kernel.along_axes(len(self.blocks)) if plain_grid else None

    def places(self) -> list[Sequence[Place]]:
        """The nodes of each block, at the working precision."""
        return [_places(block) for block in self.blocks]

    @property
    def tail(self) -> Tail | None:
        """The tail for a system, if there is one."""
        return self.polynomials.tail if self.degree >= 0 else None

    def guard_bits(self) -> int:
        """The extra precision to start with. It affects only speed."""
        on_lines = self.dimension == 1 or self.factors
        if not on_lines or (self.nuggets and min(self.nuggets) > 0):
            return _LEAST_GUARD
        kernels = self.kernel.along_axes(self.dimension) or [self.kernel]
        lost = [
            k.cancelled_bits(_ascending(b)) or 0 for k, b in zip(kernels, self.blocks, strict=True)
        ]
        return _LEAST_GUARD + int(GUARD_PER_CANCELLED_BIT * max(lost))


def _ascending(line: Block) -> Sequence[Real]:
    return line.locate().points if isinstance(line, IntervalNodes) else sorted({x for (x,) in line})
