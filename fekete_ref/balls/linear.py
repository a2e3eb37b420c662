"""Certified linear algebra."""

from collections.abc import Sequence

from flint import arb, arb_mat

from fekete_ref.balls.guesses import guessed_matrix
from fekete_ref.balls.precision import Imprecise
from fekete_ref.balls.reals import largest, norm, total, zero_plus_minus
from fekete_ref.balls.unproved import inverse_cholesky


def column(entries: Sequence[arb]) -> arb_mat:
    return arb_mat(len(entries), 1, entries)


def identity(size: int) -> arb_mat:
    return arb_mat(size, size, 1)


def solve(matrix: arb_mat, right: arb_mat) -> arb_mat:
    # flint's default algorithm can get worse as the precision rises.
    result = matrix.solve(right, nonstop=True, algorithm="precond")
    if not all(entry.is_finite() for entry in result.entries()):
        raise Imprecise("a matrix could not be proved invertible")
    return result


class PositiveMatrix:
    """A symmetric matrix A that is proved positive definite.

    R is any exact lower triangular matrix for which B = R A Rᵀ has ‖B − I‖₂ ≤ δ < ½. Then
    A⁻¹ = Rᵀ B⁻¹ R, and both B⁻¹ and B^(−1/2) are within δ/(1 − δ) of I. The balls must hold a
    symmetric matrix. Raises Imprecise if they cannot, or if no such R is found.
    """

    def __init__(self, matrix: arb_mat) -> None:
        self.size = matrix.nrows()
        if matrix.ncols() != self.size or not matrix.overlaps(matrix.transpose()):
            raise Imprecise("a matrix is not symmetric")
        self._factor = guessed_matrix(inverse_cholesky, matrix)
        # `log_det` reads det R from the diagonal.
        above = (entry for k, row in enumerate(self._factor.tolist()) for entry in row[k + 1 :])
        if not all(map(arb.is_zero, above)):
            raise Imprecise("a guessed factor is not triangular")
        defect = self._factor * matrix * self._factor.transpose() - identity(self.size)
        # For a symmetric matrix the largest row sum bounds the spectral norm.
        sums = [total(map(abs, row)) for row in defect.tolist()]
        if not all(2 * row_sum < 1 for row_sum in sums):
            raise Imprecise("a matrix could not be proved positive definite")
        delta = largest(sums).abs_upper()
        self._slack = delta / (1 - delta)

    def whiten(self, right: arb_mat) -> arb_mat:
        """Encloses W·right, for the one matrix W = B^(−1/2) R, which has WᵀW = A⁻¹."""
        image = self._factor * right
        errors = [
            zero_plus_minus(self._slack * norm(entries)) for entries in image.transpose().tolist()
        ]
        return image + arb_mat([errors] * self.size)

    def solve(self, right: arb_mat) -> arb_mat:
        # The balls of `whiten` also hold B⁻¹ R·right.
        return self._factor.transpose() * self.whiten(right)

    def log_det(self) -> arb:
        diagonal = total(abs(self._factor[k, k]).log() for k in range(self.size))
        return zero_plus_minus(self.size * self._slack) - 2 * diagonal
