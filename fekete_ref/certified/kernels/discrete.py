"""The kernels that are not continuous: the nugget effect, and the covariance of tasks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from typing import cast

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.constants import number_text
from fekete_ref.certified.kernels.base import KernelFunction, Parameter
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders
from fekete_ref.certified.kernels.named import Matrix, Named, matrix_text
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.scalars import (
    Scalar,
    all_zero,
    at_rest,
    exact_if_whole,
    is_constant,
)
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.errors import InputError, NoDerivative

_NO_SLOPE_BY_TASK = "tasks has no derivative along the axis of the task numbers"


def coincidence(gaps: Sequence[Scalar], even_at_zero: bool) -> Real:
    """1 if all gaps are 0, and else 0. NotSmooth for a series across that jump."""
    found = all_zero(list(map(at_rest, gaps)))
    if found == 0 or all(map(is_constant, gaps)):
        return found
    if found == 1 and even_at_zero:
        return found
    raise NotSmooth("delta() jumps where two points meet")


def derivatives_of_jump(values: list[Real], wanted: Sequence[Orders]) -> DerivativeRows:
    """Those of delta(), from its values: 0 where the points differ, and none where they meet."""
    if any(map(any, wanted)):
        if any(value == 1 for value in values):
            raise NoDerivative("delta() has no derivative where two points are equal")
        if not all(value == 0 for value in values):
            raise NotSmooth("delta() jumps where two points meet")
    return [values] * len(wanted)


@dataclass(frozen=True)
class Delta(Named):
    """1 where the two points are equal, and else 0: the nugget effect of kriging."""

    stationary = definite = True
    continuous = False
    smoothness = 0

    def row(self, pairs: Pairs) -> list[Scalar]:
        return [coincidence(gaps, pairs.even_at_zero) for gaps in zip(*pairs.offsets, strict=True)]

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        return derivatives_of_jump(self.values(pairs), wanted)


@dataclass(frozen=True)
class Tasks(Named):
    """The entry of `covariance` for two task numbers, counted from 1, on the one axis of `axes`."""

    covariance: Matrix
    continuous = False
    smoothness = 0

    def _index(self, coordinate: Scalar) -> int:
        """The task's position, counted from 0."""
        task = cast(Real, exact_if_whole(at_rest(coordinate)))
        if isinstance(task, arb) and task.contains_integer():
            raise Imprecise("a task number is not known exactly")
        if isinstance(task, arb) or task.q != 1 or not 1 <= task <= len(self.covariance):
            raise InputError(
                f"{number_text(task)} is no task number: tasks has a covariance "
                f"for the whole numbers from 1 to {len(self.covariance)}"
            )
        return int(task.p) - 1

    def _indices(self, pairs: Pairs) -> tuple[int, list[int]]:
        moves = any((*pairs.x_step, *pairs.y_step)) or not is_constant(pairs.x[0])
        if moves and not pairs.even_at_zero:
            raise NoDerivative(_NO_SLOPE_BY_TASK)
        return self._index(pairs.x[0]), [self._index(y[0]) for y in pairs.ys]

    def row(self, pairs: Pairs) -> list[Scalar]:
        row, columns = self._indices(pairs)
        return [self.covariance[row][column] for column in columns]

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        if any(map(any, wanted)):
            raise NoDerivative(_NO_SLOPE_BY_TASK)
        return [self.values(pairs)] * len(wanted)

    @property
    def largest_rank(self) -> float:
        return float(len(self.covariance))

    @cached_property
    def _is_rational(self) -> bool:
        return all(isinstance(entry, fmpq) for row in self.covariance for entry in row)

    def pattern(self, pairs: Pairs) -> list[Real]:
        if self._is_rational:
            return self.values(pairs)
        row, columns = self._indices(pairs)  # `require_semidefinite` has proved it regular.
        return [fmpq(int(row == column)) for column in columns]

    def require_semidefinite(self) -> None:
        """Raises InputError unless the symmetric matrix is semidefinite, or in balls definite.

        It is so just if its first pivot is positive, or its first row 0, and the rest is so too.
        """
        rows = [list(cast(tuple[Real, ...], row)) for row in self.covariance]
        while rows:
            (pivot, *first), *others = rows
            if pivot > 0:
                rows = [
                    [
                        entry - row[0] * top / pivot
                        for entry, top in zip(row[1:], first, strict=True)
                    ]
                    for row in others
                ]
            elif self._is_rational and all(entry == 0 for entry in rows[0]):
                rows = [row[1:] for row in others]
            elif self._is_rational or pivot < 0:
                raise InputError("the covariance of tasks is not positive semidefinite")
            else:
                raise InputError(
                    "the covariance of tasks may be singular, and only with rational entries "
                    "can it then be proved positive semidefinite"
                )

    @property
    def _upper(self) -> list[tuple[int, int]]:
        return list(combinations_with_replacement(range(len(self.covariance)), 2))

    def parameters(self) -> list[Parameter]:
        """An entry off the diagonal and its mirror image are one."""
        entries = cast(tuple[tuple[Real, ...], ...], self.covariance)
        return [Parameter(f"covariance[{i}][{j}]", entries[i][j]) for i, j in self._upper]

    def with_parameters(self, values: Iterator[Scalar]) -> KernelFunction:
        upper, tasks = {place: next(values) for place in self._upper}, range(len(self.covariance))
        return Tasks(tuple(tuple(upper[min(i, j), max(i, j)] for j in tasks) for i in tasks))

    def require_dimension(self, dimension: int) -> None:
        if dimension != 1:
            raise InputError("tasks needs the one axis that holds the task numbers, as in axes=[3]")

    def __str__(self) -> str:
        return f"tasks(covariance={matrix_text(self.covariance)})"
