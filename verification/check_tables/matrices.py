"""Gaussian elimination and Cholesky's method, in ball arithmetic: §2."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from .arithmetic import Ball, ball, dot, log, sqrt, total

Matrix = list[list[Ball]]
# A right-hand side holds balls or curves. `Combine` is Σ weight·entry for them, such as `dot`.
Entry = TypeVar("Entry")
Combine = Callable[[Sequence[Ball], Sequence[Entry]], Entry]


def applied(matrix: Matrix, vector: Sequence[Ball]) -> list[Ball]:
    return [dot(row, vector) for row in matrix]


def outer(left: Sequence[Ball], right: Sequence[Ball]) -> Matrix:
    return [[x * y for y in right] for x in left]


def identity(size: int) -> Matrix:
    return [[ball(1 if j == k else 0) for k in range(size)] for j in range(size)]


@dataclass(frozen=True)
class Inversion:
    inverse: Matrix
    log_det: Ball  # Of the determinant's absolute value.


def invert(matrix: Matrix) -> Inversion:
    """Gauss–Jordan elimination on [matrix | identity]. Each step removes the first column.

    Lemma: with the same pivots, exact elimination of any matrix in the balls stays in the balls.
    A division raises Undecided unless its pivot is proved not to be 0. So each such matrix is
    invertible.
    """
    size = len(matrix)
    rows = [row + unit for row, unit in zip(matrix, identity(size), strict=True)]
    pivots = []
    for k in range(size):
        rows[k:] = sorted(rows[k:], key=lambda row: -abs(row[0].mid))
        pivot = rows[k][0]
        pivot_row = [x / pivot for x in rows[k][1:]]
        for j in range(size):
            rows[j] = pivot_row if j == k else _minus_multiple(rows[j][1:], rows[j][0], pivot_row)
        pivots.append(pivot)
    return Inversion(rows, total(log(abs(pivot)) for pivot in pivots))


def _minus_multiple(row: list[Ball], factor: Ball, other: list[Ball]) -> list[Ball]:
    """row − factor·other. Passing over exact zeros only saves time."""
    return [x - factor * y if y.size() else x for x, y in zip(row, other, strict=True)]


class Cholesky:
    """A = LLᵀ for a symmetric matrix A, built one column at a time, in any order of the pivots.

    Lemma: as for `invert`. `sqrt` raises Undecided unless its pivot is proved positive.
    """

    def __init__(self, entry: Callable[[int, int], Ball], size: int) -> None:
        self._entry = entry
        # The indices of the pivots so far.
        self.order: list[int] = []
        # rows[k] is the row of L for index k. Once k has been a pivot, it ends on the diagonal.
        self.rows: Matrix = [[] for _ in range(size)]
        # The diagonal of the Schur complement, at the other indices.
        self.remaining = {k: entry(k, k) for k in range(size)}

    def eliminate(self, index: int) -> None:
        """Add the column of L that has its pivot at this index."""
        pivot = sqrt(self.remaining.pop(index))
        for k in self.remaining:
            value = (self._entry(k, index) - dot(self.rows[k], self.rows[index])) / pivot
            self.rows[k].append(value)
            self.remaining[k] -= value * value
        self.rows[index].append(pivot)
        self.order.append(index)

    def forward(self, right: Sequence[Entry], combine: Combine[Entry]) -> list[Entry]:
        """L⁻¹·right. `right` is in the order of A's rows, and the result in that of the pivots."""
        solved: list[Entry] = []
        for k in self.order:
            *before, diagonal = self.rows[k]
            excess: Entry = combine([*before, ball(-1)], [*solved, right[k]])
            solved.append(combine([ball(-1) / diagonal], [excess]))
        return solved

    def backward(self, right: Sequence[Entry], combine: Combine[Entry]) -> list[Entry]:
        """L⁻ᵀ·right. `right` is in the order of the pivots, and the result in that of A's rows."""
        solved: dict[int, Entry] = {}
        for step in reversed(range(len(self.order))):
            k = self.order[step]
            below = [self.rows[j][step] for j in solved]
            excess: Entry = combine([*below, ball(-1)], [*solved.values(), right[step]])
            solved[k] = combine([ball(-1) / self.rows[k][step]], [excess])
        return [solved[k] for k in sorted(solved)]

    def solve(self, right: Sequence[Ball]) -> list[Ball]:
        """A⁻¹·right."""
        return self.backward(self.forward(right, dot), dot)

    def log_det(self) -> Ball:
        return total(log(row[-1]) for row in self.rows) * 2


def factorise(entry: Callable[[int, int], Ball], size: int) -> Cholesky:
    """The whole factor. Taking the largest pivot first keeps the balls narrow."""
    factor = Cholesky(entry, size)
    for _ in range(size):
        factor.eliminate(max(factor.remaining, key=lambda k: factor.remaining[k].mid))
    return factor


def exact_rank(rows: Iterable[Sequence[Fraction]]) -> int:
    """The rank of a matrix of fractions, by elimination without any rounding."""
    # By its column, each row that has a 1 there, and a 0 in the columns of those before it.
    pivot_rows: dict[int, list[Fraction]] = {}
    for row in rows:
        for column, pivot_row in pivot_rows.items():
            factor = row[column]
            if factor != 0:
                row = [x - factor * y for x, y in zip(row, pivot_row, strict=True)]
        nonzero = [column for column, x in enumerate(row) if x != 0]
        if nonzero:
            pivot_rows[nonzero[0]] = [x / row[nonzero[0]] for x in row]
        if len(pivot_rows) == len(row):
            break
    return len(pivot_rows)
