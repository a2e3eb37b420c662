"""What every kernel offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NoReturn, cast

from flint import arb_series

from fekete_ref.certified.arithmetic.precision import series_length
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders, partial_derivative
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import Direction
from fekete_ref.certified.kernels.scalars import Scalar, as_series
from fekete_ref.certified.suprema.taylor import coefficients
from fekete_ref.errors import InputError, width_names


@dataclass(frozen=True)
class Parameter:
    """One number of a kernel, as the user spelled it. A constant expression is enclosed."""

    name: str
    value: Real


class KernelFunction(ABC):
    """A symmetric function K(x, y). Kernels are immutable."""

    @abstractmethod
    def row(self, pairs: Pairs) -> list[Scalar]:
        """K at each pair. Raises NotSmooth for a power series that may not exist."""

    def values(self, pairs: Pairs) -> list[Real]:
        """`row`, for pairs at rest."""
        return cast(list[Real], self.row(pairs))

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        """Each wanted partial derivative of K, at each pair at rest.

        Raises NoDerivative if one is proved not to exist, and NotSmooth if it may not.
        """
        half = len(pairs.x)

        def along(step: Direction) -> list[Scalar]:
            return self.row(replace(pairs, x_step=step[:half], y_step=step[half:]))

        return [partial_derivative(orders, along) for orders in wanted]

    @property
    def stationary(self) -> bool:
        """Whether K is known to depend on x − y only."""
        return False

    @property
    def semidefinite(self) -> bool:
        """Whether a theorem makes K positive semidefinite, with a tail of `least_degree`."""
        return False

    @property
    def definite(self) -> bool:
        """Whether a theorem also makes it strictly so, at all distinct nodes."""
        return False

    @property
    def least_degree(self) -> int:
        """The least degree of the tail that K needs, and −1 for none."""
        return -1

    @property
    def smoothness(self) -> float:
        """The highest order of a derivative that can be taken in x and in y at once, if known."""
        return math.inf

    @property
    def continuous(self) -> bool:
        """False for a kernel that is known to jump, or to be defined at whole numbers only."""
        return True

    @property
    def largest_rank(self) -> float:
        """A bound for the rank of every Gram matrix of values."""
        return math.inf

    @property
    def analytic(self) -> bool:
        """Whether K is definite and smooth. It then has no zero or kink that balls would blur."""
        return self.definite and self.smoothness == math.inf

    @property
    def has_basis(self) -> bool:
        """Whether K comes with an orthonormal expansion on a line."""
        return False

    def require_dimension(self, dimension: int) -> None:  # noqa: B027
        """Raises InputError unless K is a kernel for nodes with this many coordinates."""

    @property
    def has_pattern(self) -> bool:
        """Whether the matrix of `pattern` is positive semidefinite, so that patterns combine."""
        return self.semidefinite

    def pattern(self, pairs: Pairs) -> list[Real]:
        """A row of a matrix whose null vectors are the Gram matrix's. It is exact if it can be.

        The pairs are exact and at rest. Unless K is `semidefinite`, its Gram matrix may have more.
        """
        return self.values(pairs)

    def parameters(self) -> list[Parameter]:
        """The numbers by which K can be differentiated."""
        return []

    def with_parameters(self, values: Iterator[Scalar]) -> "KernelFunction":
        """The kernel with the next of `values` in place of each of its `parameters`."""
        return self

    def slopes(self, index: int, pairs: Pairs) -> list[Real]:
        """The derivative of K by one of the `parameters`, at each pair at rest."""
        with series_length(2):
            given = enumerate(parameter.value for parameter in self.parameters())
            varied = self.with_parameters(arb_series([p, 1]) if k == index else p for k, p in given)
            return [coefficients(as_series(k), 2)[1] for k in varied.row(pairs)]

    def along_axes(self, dimension: int) -> "list[KernelFunction] | None":
        """Kernels on a line whose product is K, if there are any."""
        return None

    def basis(self, x: arb_series, count: int) -> list[arb_series]:
        """The first `count` functions of the expansion K(x, y) = Σ φ_ℓ(x) φ_ℓ(y) on a line."""
        raise InputError(
            f'the kernel {self} has no orthonormal basis here: ask for the kind "kernel"'
        )


@dataclass(frozen=True)
class NoKernel(KernelFunction):
    """Stands in where nodes were made without a kernel, so that none is assumed."""

    def refuse(self, *_: object) -> NoReturn:
        """Raises InputError."""
        raise InputError(
            "this quantity needs a kernel, and the nodes have none: "
            f"make them with exactly one of {width_names()}, or with a kernel"
        )

    row = basis = refuse  # type: ignore[assignment]
