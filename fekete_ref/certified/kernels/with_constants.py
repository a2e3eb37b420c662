"""A kernel whose numbers include constant expressions, such as 2*pi."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.constants import ConstantExpression
from fekete_ref.certified.kernels.base import KernelFunction, Parameter
from fekete_ref.certified.kernels.combinations import Constant
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.kernels.wrapper import Wrapper

# The hypotheses of theorems are tested at this precision. One that is undecided counts as false.
DECIDING_BITS = 256


def enclosed(number: Real | ConstantExpression) -> Real:
    """A rational as it is, and a constant expression as a ball at the working precision."""
    return number.enclosure() if isinstance(number, ConstantExpression) else number


@dataclass(frozen=True)
class WithConstants(Wrapper):
    """The outermost wrapper. `kernel` holds the expressions, so only `in_balls` has values."""

    _last: dict[int, KernelFunction] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    def in_balls(self) -> KernelFunction:
        """The kernel with each expression enclosed at the working precision."""
        bits = current_bits()
        if (found := self._last.get(bits)) is None:
            found = self.kernel.with_parameters(enclosed(p.value) for p in self.kernel.parameters())
            self._last.clear()
            self._last[bits] = found
        return found

    def row(self, pairs: Pairs) -> list[Scalar]:
        return self.in_balls().row(pairs)

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        return self.in_balls().derivatives(pairs, wanted)

    def pattern(self, pairs: Pairs) -> list[Real]:
        return self.in_balls().pattern(pairs)

    def parameters(self) -> list[Parameter]:
        return self.in_balls().parameters()

    def with_parameters(self, values: Iterator[Scalar]) -> KernelFunction:
        return self.kernel.with_parameters(values)

    @cached_property
    def semidefinite(self) -> bool:
        with precision(DECIDING_BITS):
            return self.in_balls().semidefinite

    @cached_property
    def definite(self) -> bool:
        with precision(DECIDING_BITS):
            return self.in_balls().definite

    @cached_property
    def has_pattern(self) -> bool:
        with precision(DECIDING_BITS):
            return self.in_balls().has_pattern

    def require_dimension(self, dimension: int) -> None:
        self.kernel.require_dimension(dimension)

    def __str__(self) -> str:
        if isinstance(self.kernel, Constant):
            return cast(ConstantExpression, self.kernel.value).grouped()
        return str(self.kernel)
