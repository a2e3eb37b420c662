"""Linear algebra without error bounds. Finders use it, and a certificate checks what they find."""

from bisect import bisect_left

from flint import arb, arb_mat

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import total


def approximate_solve(matrix: arb_mat, right: arb_mat) -> arb_mat:
    try:
        return matrix.mid().solve(right.mid(), algorithm="approx").mid()
    except ZeroDivisionError:
        raise Imprecise("a matrix is singular at this precision") from None


def inverse_cholesky(matrix: arb_mat) -> arb_mat:
    """An exact lower triangular R with R·matrix·Rᵀ near I. Blocks let FLINT do the work."""
    size = matrix.nrows()
    if size == 1:
        pivot = matrix[0, 0].mid()
        if not pivot > 0:
            raise Imprecise("a matrix is not positive definite at this precision")
        return arb_mat([[pivot.rsqrt().mid()]])
    half, rows = size // 2, matrix.mid().tolist()
    top = inverse_cholesky(arb_mat([row[:half] for row in rows[:half]]))
    coupling = (arb_mat([row[:half] for row in rows[half:]]) * top.transpose()).mid()
    corner = arb_mat([row[half:] for row in rows[half:]])
    bottom = inverse_cholesky(corner - coupling * coupling.transpose())
    below = (-(bottom * (coupling * top).mid())).mid()
    zeros = [arb(0)] * (size - half)
    return arb_mat(
        [row + zeros for row in top.tolist()]
        + [left + right for left, right in zip(below.tolist(), bottom.tolist(), strict=True)]
    )


def lowest_direction(matrix: arb_mat, zeros: arb_mat) -> arb_mat:
    """A column v for which vᵀ·matrix·v is the first pivot that is not positive."""
    rows = matrix.tolist()

    def breaks_down(size: int) -> bool:
        try:
            inverse_cholesky(arb_mat([row[:size] for row in rows[:size]]))
        except Imprecise:
            return True
        return False

    size = bisect_left(range(1, len(rows)), True, key=breaks_down)
    entries = [arb(1), *zeros.entries()[size + 1 :]]
    if size:
        block, last = arb_mat([row[:size] for row in rows[:size]]), arb_mat([rows[size][:size]])
        entries = approximate_solve(block, -last.transpose()).entries() + entries
    return arb_mat(len(rows), 1, entries)


def least_eigenvalue(matrix: arb_mat) -> arb:
    """Half the reciprocal of the inverse's trace, which is below every eigenvalue."""
    return 1 / (2 * total(x * x for x in inverse_cholesky(matrix).entries()))
