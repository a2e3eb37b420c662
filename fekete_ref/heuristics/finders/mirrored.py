"""Linear algebra for symmetric nodes, at a quarter of the cost. Nothing here is certified.

A matrix has the parity p if reversing both its rows and its columns multiplies it by p. Kernel
values between symmetric points have the parity 1, and each derivative changes its sign.
"""

from flint import arb, arb_mat

from fekete_ref.heuristics.finders.linear_algebra import approximate_solve

BallRows = list[list[arb]]


def _left_half(matrix: arb_mat) -> BallRows:
    return [row[: (matrix.ncols() + 1) // 2] for row in matrix.tolist()]


def _completed(left: BallRows, columns: int, parity: int) -> arb_mat:
    pairs = zip(left, reversed(left), strict=True)
    return arb_mat([row + [parity * x for x in twin[: columns // 2][::-1]] for row, twin in pairs])


def mirrored_product(first: arb_mat, second: arb_mat, parity: int) -> arb_mat:
    """first·second, which is known to have this parity."""
    return _completed((first * arb_mat(_left_half(second))).tolist(), second.ncols(), parity)


def _solve_part(gram: BallRows, right: BallRows, sign: int) -> BallRows:
    """The solution for the even (`sign` 1) or odd (−1) part of the columns of `right`."""
    n = len(gram)
    size, zeros = (n + (sign > 0)) // 2, [[arb(0)] * len(right[0])]
    folded = [
        [row[j] + sign * row[~j] if 2 * j + 1 < n else row[j] for j in range(size)]
        for row in gram[:size]
    ]
    part = [
        [(x + sign * y) / 2 for x, y in zip(right[i], right[~i], strict=True)] for i in range(size)
    ]
    top: BallRows = approximate_solve(arb_mat(folded), arb_mat(part)).tolist()
    bottom = [[sign * x for x in row] for row in reversed(top[: n // 2])]
    return top + zeros * (n - len(top) - len(bottom)) + bottom


def mirrored_solves(gram: arb_mat, values: arb_mat, slopes: arb_mat) -> tuple[arb_mat, arb_mat]:
    """gram⁻¹ times `values`, of parity 1, and times `slopes`, of parity −1 and the same shape."""
    right = [
        first + second for first, second in zip(*map(_left_half, (values, slopes)), strict=True)
    ]
    middle, half, columns = gram.nrows() // 2, len(right[0]) // 2, values.ncols()
    if middle and 2 * gram[middle - 1, middle] > 1:
        even, odd = (arb_mat(_solve_part(gram.tolist(), right, sign)) for sign in (1, -1))
        rows = (even + odd).tolist()
    else:  # The sum of two parts would lose the tiny entries of a narrow kernel.
        rows = approximate_solve(gram, arb_mat(right)).tolist()
    return (
        _completed([row[:half] for row in rows], columns, 1),
        _completed([row[half:] for row in rows], columns, -1),
    )
