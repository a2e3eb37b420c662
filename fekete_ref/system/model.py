"""An interpolation problem as an exact description, and the choice of the route that solves it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import prod

from flint import fmpq

from fekete_ref import limits
from fekete_ref.balls.formula import Formula
from fekete_ref.balls.reals import Real
from fekete_ref.kernels.base import BaseKernel, Constant, Product
from fekete_ref.kernels.pairs import Place, Point
from fekete_ref.nodes.on_interval import IntervalNodes
from fekete_ref.system.base import System
from fekete_ref.system.dense import Dense
from fekete_ref.system.tensor import Tensor, grid_places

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
    """

    kernel: BaseKernel
    blocks: tuple[Block, ...]
    values: tuple[fmpq, ...] | Formula
    variance: fmpq
    nuggets: tuple[fmpq, ...] = ()

    def __post_init__(self) -> None:
        side = max(self._shape) if self._factors else prod(self._shape)
        limits.require_room(side**2, _USUAL_BITS, "the Gram matrix")

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return sum(
            1 if isinstance(block, IntervalNodes) else len(block[0]) for block in self.blocks
        )

    @property
    def _shape(self) -> list[int]:
        return [
            block.n if isinstance(block, IntervalNodes) else len(block) for block in self.blocks
        ]

    @property
    def _scaled_kernel(self) -> BaseKernel:
        return Product((self.kernel, Constant(self.variance)))

    @cached_property
    def _factors(self) -> list[BaseKernel] | None:
        """The kernel of each axis, if the problem splits into its axes."""
        plain_grid = len(self.blocks) > 1 and not self.nuggets
        return self._scaled_kernel.along_axes(len(self.blocks)) if plain_grid else None

    def system(self) -> System:
        """The system at the working precision. This is where its route is chosen."""
        blocks = [_places(block) for block in self.blocks]
        if self._factors:
            return Tensor(self._scaled_kernel, self._factors, blocks)
        return Dense(self._scaled_kernel, grid_places(blocks), None, self.nuggets)

    def guard_bits(self) -> int:
        """The extra precision to start with. It affects only speed."""
        on_lines = self.dimension == 1 or self._factors
        if not on_lines or (self.nuggets and min(self.nuggets) > 0):
            return _LEAST_GUARD
        kernels = self.kernel.along_axes(self.dimension) or [self.kernel]
        lost = [
            k.cancelled_bits(_ascending(b)) or 0 for k, b in zip(kernels, self.blocks, strict=True)
        ]
        return _LEAST_GUARD + int(GUARD_PER_CANCELLED_BIT * max(lost))


def _ascending(line: Block) -> Sequence[Real]:
    return line.locate().points if isinstance(line, IntervalNodes) else sorted({x for (x,) in line})
