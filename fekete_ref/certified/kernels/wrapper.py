"""Kernels that hand their work to another kernel."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from fekete_ref.certified.kernels.base import KernelFunction, Parameter
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.errors import InputError


@dataclass(frozen=True)
class Wrapper(KernelFunction):
    """One named kernel or number, changed. It is never `definite` unless a subclass proves that."""

    kernel: KernelFunction

    @property
    def stationary(self) -> bool:
        return self.kernel.stationary

    @property
    def semidefinite(self) -> bool:
        return self.kernel.semidefinite

    @property
    def has_pattern(self) -> bool:
        return self.kernel.has_pattern

    @property
    def continuous(self) -> bool:
        return self.kernel.continuous

    @property
    def least_degree(self) -> int:
        return self.kernel.least_degree

    @property
    def smoothness(self) -> float:
        return self.kernel.smoothness

    @property
    def largest_rank(self) -> float:
        return self.kernel.largest_rank

    def parameters(self) -> list[Parameter]:
        return self.kernel.parameters()

    def with_parameters(self, values: Iterator[Scalar]) -> KernelFunction:
        return replace(self, kernel=self.kernel.with_parameters(values))

    def _require_inner_dimension(self, count: int) -> None:
        """Raises InputError unless the inner kernel takes points of `count` coordinates."""
        try:
            self.kernel.require_dimension(count)
        except InputError as failure:
            raise InputError(f"{self} acts on {count} coordinate(s). On those, {failure}") from None

    def _with_keyword(self, keyword: str, value: str) -> str:
        """The text of the inner kernel, with one more keyword."""
        opening = str(self.kernel).removesuffix(")")
        return f"{opening}{'' if opening.endswith('(') else ', '}{keyword}={value})"


def layers(kernel: KernelFunction) -> list[KernelFunction]:
    """The kernel, and then what each of its wrappers holds."""
    return [kernel, *(layers(kernel.kernel) if isinstance(kernel, Wrapper) else ())]


def innermost(kernel: KernelFunction) -> KernelFunction:
    """The kernel without its wrappers. It tells the kind, and not the values."""
    return layers(kernel)[-1]
