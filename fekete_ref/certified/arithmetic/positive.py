"""Solves with a positive definite matrix, from a guessed factor and a bound for its defect."""

from typing import Protocol

from flint import arb, arb_mat

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.linear import column_norms, identity
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import largest, total, zero_plus_minus
from fekete_ref.progress import report


class Factored(Protocol):
    """A positive definite matrix A, ready for solves."""

    def solve(self, right: arb_mat) -> arb_mat:
        """Encloses A⁻¹·right."""

    def inverse_form(self, right: arb_mat) -> tuple[arb_mat, arb_mat]:
        """Encloses two matrices F and G with FᵀG = rightᵀ·A⁻¹·right."""

    def log_det(self) -> arb:
        """Encloses log det A."""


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
        self._factor = guesses.inverse_factor(matrix)
        report(1, 2, "halves of a factorisation")
        # `log_det` reads det R from the diagonal.
        above = (entry for k, row in enumerate(self._factor.tolist()) for entry in row[k + 1 :])
        if not all(map(arb.is_zero, above)):
            raise Imprecise("a guessed factor is not triangular")
        defect = self._factor * matrix * self._factor.transpose() - identity(self.size)
        report(2, 2, "halves of a factorisation")
        # For a symmetric matrix the largest row sum bounds the spectral norm.
        sums = [total(map(abs, row)) for row in defect.tolist()]
        if not all(2 * row_sum < 1 for row_sum in sums):
            raise Imprecise("a matrix could not be proved positive definite")
        delta = largest(sums).abs_upper()
        self._slack = delta / (1 - delta)

    def whiten(self, right: arb_mat) -> arb_mat:
        """Encloses W·right, for the one matrix W = B^(−1/2) R, which has WᵀW = A⁻¹."""
        image = self._factor * right
        errors = [zero_plus_minus(self._slack * size) for size in column_norms(image)]
        return image + arb_mat([errors] * self.size)

    def solve(self, right: arb_mat) -> arb_mat:
        # The balls of `whiten` also hold B⁻¹ R·right.
        return self._factor.transpose() * self.whiten(right)

    def inverse_form(self, right: arb_mat) -> tuple[arb_mat, arb_mat]:
        white = self.whiten(right)
        return white, white

    def nearly_solved(self, right: arb_mat) -> tuple[arb_mat, list[arb]]:
        """RᵀR·right, and for each column a bound for its distance d from A⁻¹·right, as √(dᵀAd).

        That distance is far smaller than the radii of `solve`, in a product that A bounds.
        """
        image = self._factor * right
        misses = [self._slack * length for length in column_norms(image)]
        return self._factor.transpose() * image, misses

    def trace_against(self, other: arb_mat) -> arb:
        """Encloses tr(A⁻¹·other), for a matrix that is known to be positive semidefinite."""
        plain = (self._factor * other * self._factor.transpose()).trace()
        return plain * (1 + zero_plus_minus(self._slack))

    def log_det(self) -> arb:
        diagonal = total(abs(self._factor[k, k]).log() for k in range(self.size))
        return zero_plus_minus(self.size * self._slack) - 2 * diagonal
