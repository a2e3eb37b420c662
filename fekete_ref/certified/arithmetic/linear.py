"""Operations on matrices of balls."""

from collections.abc import Sequence
from operator import mul

import numpy as np
from flint import arb, arb_mat, fmpq, fmpq_mat
from numpy.typing import NDArray

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real, largest, norm, total

Floats = NDArray[np.float64]


def column(entries: Sequence[arb]) -> arb_mat:
    return arb_mat(len(entries), 1, entries)


def identity(size: int) -> arb_mat:
    return arb_mat(size, size, 1)


def column_norms(matrix: arb_mat) -> list[arb]:
    """The Euclidean norm of each column."""
    return list(map(norm, matrix.transpose().tolist()))


def column_products(left: arb_mat, right: arb_mat) -> list[arb]:
    """The inner product of each column of `left` with the same column of `right`."""
    columns = zip(left.transpose().tolist(), right.transpose().tolist(), strict=True)
    return [total(map(mul, first, second)) for first, second in columns]


def scaled_rows(matrix: arb_mat, factors: Sequence[arb]) -> arb_mat:
    """diag(factors)·matrix."""
    return arb_mat(
        [list(map(mul, row, factors)) for row in matrix.transpose().tolist()]
    ).transpose()


def solve(matrix: arb_mat, right: arb_mat) -> arb_mat:
    # flint's default algorithm can get worse as the precision rises.
    result = matrix.solve(right, nonstop=True, algorithm="precond")
    if not all(entry.is_finite() for entry in result.entries()):
        raise Imprecise("a matrix could not be proved invertible")
    return result


def rows_of(matrix: arb_mat, positions: Sequence[int]) -> arb_mat:
    """The matrix of the rows at these positions."""
    rows = matrix.tolist()
    return arb_mat(len(positions), matrix.ncols(), [x for k in positions for x in rows[k]])


def stacked(*matrices: arb_mat) -> arb_mat:
    """The matrices, one above the other."""
    return arb_mat([row for matrix in matrices for row in matrix.tolist()])


def entry_products(left: arb_mat, right: arb_mat) -> arb:
    """The sum of the products of the entries."""
    return total(map(mul, left.entries(), right.entries()))


def row_sum_norm(matrix: arb_mat) -> arb:
    """‖matrix‖∞."""
    return largest(total(map(abs, row)) for row in matrix.tolist())


def exact_rows_are_dependent(rows: Sequence[Sequence[Real]]) -> bool:
    """Whether the rows that are known exactly are linearly dependent. That proves singularity."""
    exact = [
        [entry if isinstance(entry, fmpq) else entry.fmpq() for entry in row]
        for row in rows
        if all(isinstance(entry, fmpq) or entry.is_exact() for entry in row)
    ]
    return bool(exact) and fmpq_mat(exact).rank() < len(exact)
