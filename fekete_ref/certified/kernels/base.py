"""What every kernel offers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NoReturn, cast

from flint import arb_mat, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import series_length
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.pairs import Pairs, Place, Point, as_balls
from fekete_ref.certified.kernels.scalars import Scalar, as_series
from fekete_ref.certified.suprema.taylor import coefficients
from fekete_ref.errors import InputError, width_names
from fekete_ref.progress import counted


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
    def analytic(self) -> bool:
        """Whether K is definite and smooth. It then has no zero or kink that balls would blur."""
        return self.definite and self.smoothness == math.inf

    @property
    def has_basis(self) -> bool:
        """Whether K comes with an orthonormal expansion on a line."""
        return False

    def require_dimension(self, dimension: int) -> None:  # noqa: B027
        """Raises InputError unless K is a kernel for nodes with this many coordinates."""

    def pattern(self, x: Point, ys: Sequence[Point]) -> list[Real]:
        """A row of a matrix that has the null space of the Gram matrix, and is exact if it can be.

        For a `semidefinite` kernel that matrix is positive semidefinite too.
        """
        return self.values(x, ys)

    def parameters(self) -> list[Parameter]:
        """The numbers by which K can be differentiated."""
        return []

    def with_parameters(self, values: Iterator[Scalar]) -> "BaseKernel":
        """The kernel with the next of `values` in place of each of its `parameters`."""
        return self

    def slopes(self, index: int, x: Place, ys: Sequence[Place]) -> list[Real]:
        """The derivative of K(x, y) by one of the `parameters`, for each of `ys`."""
        with series_length(2):
            given = enumerate(parameter.value for parameter in self.parameters())
            varied = self.with_parameters(arb_series([p, 1]) if k == index else p for k, p in given)
            return [coefficients(as_series(k), 2)[1] for k in varied.row(Pairs(x, ys))]

    def along_axes(self, dimension: int) -> "list[BaseKernel] | None":
        """Kernels on a line whose product is K, if there are any."""
        return None

    def basis(self, x: arb_series, count: int) -> list[arb_series]:
        """The first `count` functions of the expansion K(x, y) = Σ φ_ℓ(x) φ_ℓ(y) on a line."""
        raise InputError(
            f'the kernel {self} has no orthonormal basis here: ask for the kind "kernel"'
        )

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
            f"make them with exactly one of {width_names()}, or with a kernel"
        )

    row = basis = refuse  # type: ignore[assignment]


def origin_for(kernel: BaseKernel, places: Sequence[Place]) -> Point:
    """A point from which the kernel may be measured: near the places, if it is stationary."""
    return tuple(x if kernel.stationary and isinstance(x, fmpq) else fmpq(0) for x in places[0])


def gram_matrix(kernel: BaseKernel, places: Sequence[Place]) -> arb_mat:
    """The matrix K(x_i, x_j)."""
    if kernel.analytic:
        places = as_balls(places, origin_for(kernel, places))
    rows = counted(range(len(places)), "rows of the Gram matrix")
    return symmetric([kernel.values(places[k], places[: k + 1]) for k in rows])


def symmetric(lower: Sequence[list[Real]]) -> arb_mat:
    """The symmetric matrix with these rows up to the diagonal."""
    return arb_mat(symmetric_rows(lower))


def symmetric_rows(lower: Sequence[list[Real]]) -> list[list[Real]]:
    """The whole rows of that matrix."""
    return [row + [below[k] for below in lower[k + 1 :]] for k, row in enumerate(lower)]
