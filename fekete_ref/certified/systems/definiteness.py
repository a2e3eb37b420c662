"""Proofs that a Gram matrix is not positive definite, so that this is not left undecided."""

from collections.abc import Sequence
from contextlib import suppress

from flint import arb_mat, fmpq, fmpq_mat

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.guesses import guessed_matrix
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.kernels.pairs import Point
from fekete_ref.certified.systems.polynomials import monomial_rows
from fekete_ref.errors import InputError
from fekete_ref.heuristics.finders.linear_algebra import lowest_direction

# A formula's exact values can be long, so only this many nodes are tried. It affects only speed.
_MOST_NODES_OF_A_FORMULA = 128


def is_singular(kernel: BaseKernel, points: Sequence[Point], degree: int) -> bool:
    """Whether some v ≠ 0 is proved to annihilate both the tail and the Gram matrix at the points.

    For a kernel that is semidefinite by theorem, False proves that there is none.
    """
    if kernel.definite or (not kernel.semidefinite and len(points) > _MOST_NODES_OF_A_FORMULA):
        return False
    rows = []
    for x in points:
        rows.append([entry for entry in kernel.pattern(x, points) if isinstance(entry, fmpq)])
        if len(rows[-1]) < len(points):
            return False
    monomials = monomial_rows(degree, points)
    return fmpq_mat([a + b for a, b in zip(rows, monomials, strict=True)]).rank() < len(points)


def require_regular(kernel: BaseKernel, noiseless: Sequence[Point], degree: int) -> None:
    """Raises InputError if the nodes without a nugget, which are distinct, make A singular."""
    # A kernel of low rank shows it on its first few nodes.
    for count in sorted({min(len(noiseless), 4**k) for k in range(2, 12)} - {0}):
        if is_singular(kernel, noiseless[:count], degree):
            raise InputError(
                f"the Gram matrix is singular: for the kernel {kernel}, the value at some node "
                "follows from the others. Add a nugget, or use fewer nodes or a richer kernel"
            )


def require_not_indefinite(matrix: arb_mat) -> None:
    """Raises InputError if an exact vector v ≠ 0 is found with vᵀ·matrix·v ≤ 0."""
    with suppress(Imprecise):
        v = guessed_matrix(lowest_direction, matrix, arb_mat(matrix.nrows(), 1))
        if any(entry != 0 for entry in v.entries()) and (v.transpose() * matrix * v)[0, 0] <= 0:
            raise InputError(
                "the kernel is not positive definite: its Gram matrix at these nodes has an "
                "eigenvalue that is not positive. Check the formula, or give the tail it needs"
            )
