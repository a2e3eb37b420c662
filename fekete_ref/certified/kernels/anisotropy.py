"""Stationary kernels of a linear image of the difference of the points."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from operator import add
from typing import cast

from flint import arb_mat, fmpq, fmpq_mat

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.constants import number_text
from fekete_ref.certified.kernels.base import KernelFunction, Parameter
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders
from fekete_ref.certified.kernels.named import Matrix, Radial, matrix_text
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import Place
from fekete_ref.certified.kernels.scalars import Scalar, all_zero, exact_if_whole, inexact
from fekete_ref.certified.kernels.wrapper import Wrapper
from fekete_ref.errors import InputError


@dataclass(frozen=True)
class Mapped(Wrapper):
    """k(T(x − y)), for a stationary kernel k(x − y) and a matrix T."""

    @abstractmethod
    def matrix(self) -> Matrix:
        """T, at the working precision."""

    def image(self, pairs: Pairs) -> Pairs:
        """Pairs with the differences T(x − y). Where the points move, these are power series."""
        rows = [list(map(pairs.prepared, row)) for row in self.matrix()]
        ys = [
            tuple(-_dot(row, offsets) for row in rows)
            for offsets in zip(*pairs.offsets, strict=True)
        ]
        origin = (pairs.prepared(fmpq(0)),) * len(rows)
        return replace(pairs, x=cast(Place, origin), ys=cast(list[Place], ys), x_step=(), y_step=())

    def row(self, pairs: Pairs) -> list[Scalar]:
        return self.kernel.row(self.image(pairs))

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        matrix, half = cast(Sequence[Sequence[Real]], self.matrix()), len(pairs.x)
        # K depends on x − y, so a derivative by y is minus that by x.
        rules = [
            _chain_rule(matrix, tuple(map(add, each[:half], each[half:])), (-1) ** sum(each[half:]))
            for each in wanted
        ]
        needed = sorted({orders for rule in rules for orders in rule})
        inner = [orders + (0,) * len(matrix) for orders in needed]
        rows = self.kernel.derivatives(self.image(pairs), inner) if needed else []
        found = dict(zip(needed, rows, strict=True))
        return [
            [
                sum((factor * found[orders][k] for orders, factor in rule.items()), fmpq(0))
                for k in range(len(pairs.ys))
            ]
            for rule in rules
        ]

    def pattern(self, pairs: Pairs) -> list[Real]:
        image = self.image(pairs)
        if isinstance(self.kernel, Radial):
            return list(map(all_zero, image.ys))
        return self.kernel.pattern(image)


def _chain_rule(matrix: Sequence[Sequence[Real]], orders: Orders, sign: int) -> dict[Orders, Real]:
    """A derivative by d as a sum of those by u = T·d, since ∂/∂d_j = Σ T_ij ∂/∂u_i.

    An entry that is exactly 0 adds no term, so no derivative is asked for that is not needed.
    """
    terms: dict[Orders, Real] = {(0,) * len(matrix): fmpq(sign)}
    for axis in (axis for axis, order in enumerate(orders) for _ in range(order)):
        earlier, terms = terms, {}
        for (lower, factor), (i, row) in product(earlier.items(), enumerate(matrix)):
            if row[axis] == 0:
                continue
            raised = (*lower[:i], lower[i] + 1, *lower[i + 1 :])
            terms[raised] = terms.get(raised, fmpq(0)) + factor * row[axis]
    return terms


def _dot(row: Sequence[Scalar], offsets: Sequence[Scalar]) -> Scalar:
    return sum((entry * offset for entry, offset in zip(row, offsets, strict=True)), fmpq(0))


@dataclass(frozen=True)
class Rotated(Mapped):
    """In the plane, with the kernel's first axis `angle` degrees anticlockwise from x1."""

    angle: Scalar

    def matrix(self) -> Matrix:
        half_turns = self.angle / 180
        if isinstance(half_turns, fmpq):
            half_turns -= 2 * (half_turns / 2).floor()
        sine, cosine = map(exact_if_whole, inexact(half_turns).sin_cos_pi())
        return (cosine, sine), (-sine, cosine)

    @property
    def definite(self) -> bool:
        return self.kernel.definite

    def parameters(self) -> list[Parameter]:
        return [*self.kernel.parameters(), Parameter("angle", cast(Real, self.angle))]

    def with_parameters(self, values: Iterator[Scalar]) -> KernelFunction:
        return Rotated(self.kernel.with_parameters(values), next(values))

    def require_dimension(self, dimension: int) -> None:
        if dimension != 2:
            raise InputError(
                f"an angle needs the plane, but the dimension is {dimension}: "
                "name two axes, or give a transform"
            )
        self.kernel.require_dimension(2)

    def __str__(self) -> str:
        return self._with_keyword("angle", number_text(cast(fmpq, self.angle)))


@dataclass(frozen=True)
class Transformed(Mapped):
    """With the matrix `transform`. It has a column for each coordinate, and any number of rows."""

    transform: Matrix

    def matrix(self) -> Matrix:
        return self.transform

    @cached_property
    def definite(self) -> bool:
        return self.kernel.definite and _is_injective(self.transform)

    def parameters(self) -> list[Parameter]:
        own = [
            Parameter(f"transform[{i}][{j}]", cast(Real, entry))
            for i, row in enumerate(self.transform)
            for j, entry in enumerate(row)
        ]
        return self.kernel.parameters() + own

    def with_parameters(self, values: Iterator[Scalar]) -> KernelFunction:
        kernel = self.kernel.with_parameters(values)
        return Transformed(
            kernel, tuple(tuple(next(values) for _ in row) for row in self.transform)
        )

    def require_dimension(self, dimension: int) -> None:
        if (columns := len(self.transform[0])) != dimension:
            raise InputError(
                f"the transform has {columns} column(s), but the dimension is {dimension}"
            )
        self._require_inner_dimension(len(self.transform))

    def __str__(self) -> str:
        return self._with_keyword("transform", matrix_text(self.transform))


def _is_injective(rows: Matrix) -> bool:
    """Whether the columns are proved to be independent."""
    entries = cast(Sequence[Sequence[fmpq]], [list(row) for row in rows])
    if all(isinstance(entry, fmpq) for row in rows for entry in row):
        return fmpq_mat(entries).rank() == len(rows[0])
    matrix = arb_mat(entries)
    return bool((matrix.transpose() * matrix).det() > 0)
