"""What every kernel offers, and the constants and products that build kernels from others."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import mul
from typing import NoReturn, cast

from flint import arb_mat, arb_series, fmpq

from fekete_ref.balls.reals import Real
from fekete_ref.errors import InputError
from fekete_ref.kernels.pairs import Pairs, Place, Scalar


@dataclass(frozen=True)
class Parameter:
    """One number of a kernel, as the user spelled it."""

    name: str
    value: fmpq


class BaseKernel(ABC):
    """A symmetric function K(x, y). Kernels are immutable."""

    @abstractmethod
    def row(self, pairs: Pairs) -> list[Scalar]:
        """K at each pair. Raises NotSmooth for a power series that may not exist."""

    def values(self, x: Place, ys: Sequence[Place]) -> list[Real]:
        """K(x, y) for each of `ys`."""
        return cast(list[Real], self.row(Pairs(x, ys)))

    @property
    def stationary(self) -> bool:
        """Whether K is known to depend on x − y only."""
        return False

    def parameters(self) -> list[Parameter]:
        """The numbers by which K can be differentiated."""
        return []

    def with_parameters(self, values: Iterator[Scalar]) -> "BaseKernel":
        """The kernel with the next of `values` in place of each of its `parameters`."""
        return self

    def along_axes(self, dimension: int) -> "list[BaseKernel] | None":
        """Kernels on a line whose product is K, if there are any."""
        return None

    def basis(self, x: arb_series, count: int) -> list[arb_series]:
        """The first `count` functions of the expansion K(x, y) = Σ φ_ℓ(x) φ_ℓ(y) on a line."""
        raise InputError(f"this needs an orthonormal basis, and the kernel {self} has none")

    def cancelled_bits(self, points: Sequence[Real]) -> int | None:
        """About log₂ of the Gram matrix's condition number at ascending points, if known.

        It chooses the first precision, and no proof rests on it.
        """
        return None


@dataclass(frozen=True)
class NoKernel(BaseKernel):
    """Stands in where nodes were made without a kernel, so that none is assumed."""

    def refuse(self, *_: object) -> NoReturn:
        """Raises InputError."""
        raise InputError(
            "this quantity needs a kernel, and the nodes have none: "
            "make them with exactly one of eps, lengthscale and gamma"
        )

    row = basis = refuse  # type: ignore[assignment]


def gram_matrix(kernel: BaseKernel, places: Sequence[Place]) -> arb_mat:
    """The matrix K(x_i, x_j)."""
    return symmetric([kernel.values(x, places[: k + 1]) for k, x in enumerate(places)])


def symmetric(lower: Sequence[list[Real]]) -> arb_mat:
    """The symmetric matrix with these rows up to the diagonal."""
    return arb_mat([row + [below[k] for below in lower[k + 1 :]] for k, row in enumerate(lower)])


def varied(kernel: BaseKernel, index: int) -> BaseKernel:
    """The kernel with p + t in place of one parameter p. Its values are power series in t."""
    given = enumerate(parameter.value for parameter in kernel.parameters())
    return kernel.with_parameters(arb_series([p, 1]) if k == index else p for k, p in given)


@dataclass(frozen=True)
class Constant(BaseKernel):
    """A positive number."""

    value: Scalar
    stationary = True

    def row(self, pairs: Pairs) -> list[Scalar]:
        return [self.value] * len(pairs.ys)

    def parameters(self) -> list[Parameter]:
        return [Parameter("constant", cast(fmpq, self.value))]

    def with_parameters(self, values: Iterator[Scalar]) -> BaseKernel:
        return Constant(next(values))

    def along_axes(self, dimension: int) -> list[BaseKernel]:
        return [self, *[UNIT] * (dimension - 1)]


UNIT = Constant(fmpq(1))


@dataclass(frozen=True)
class Product(BaseKernel):
    """The product of some kernels."""

    parts: tuple[BaseKernel, ...]

    def row(self, pairs: Pairs) -> list[Scalar]:
        first, *others = [part.row(pairs) for part in self.parts if part != UNIT] or [
            UNIT.row(pairs)
        ]
        for other in others:
            first = list(map(mul, first, other))
        return first

    @property
    def stationary(self) -> bool:
        return all(part.stationary for part in self.parts)

    def parameters(self) -> list[Parameter]:
        return [parameter for part in self.parts for parameter in part.parameters()]

    def with_parameters(self, values: Iterator[Scalar]) -> BaseKernel:
        return Product(tuple(part.with_parameters(values) for part in self.parts))

    def along_axes(self, dimension: int) -> list[BaseKernel] | None:
        found = [lines for part in self.parts if (lines := part.along_axes(dimension))]
        return (
            list(map(Product, zip(*found, strict=True))) if len(found) == len(self.parts) else None
        )
