"""A tail: functions that the interpolant reproduces, beside the kernel's translates.

docs/mathematics.md, §5, proves the reduction. The anchors are as many nodes as the tail has
functions, and determine a member of the tail. N is the matrix with a column for each other node
x: the functional δ_x − Σ ℓ_j(x) δ_j, where ℓ_j are the anchors' Lagrange functions.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat

from fekete_ref.certified.arithmetic.linear import PositiveMatrix, identity, solve
from fekete_ref.certified.arithmetic.precision import current_length, series_length
from fekete_ref.certified.functionals.at_places import AtPlaces, Functions
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.kernels.pairs import Place, Step, moved
from fekete_ref.certified.kernels.scalars import Scalar, as_series
from fekete_ref.certified.suprema.taylor import coefficients


@dataclass(frozen=True)
class Tail:
    """The tail's functions, and the positions of its anchors among the nodes."""

    functions: Functions
    anchors: Sequence[int]


def basis_tail(kernel: BaseKernel, count: int) -> Tail:
    """The first functions of the kernel's basis, as many as nodes. That gives s_f^φ (3.1)."""

    def functions(x: Place, step: Step) -> list[Scalar]:
        with series_length(current_length() if step else 1):
            found = kernel.basis(as_series(moved(x, step)[0]), count)
            return [phi if step else coefficients(phi, 1)[0] for phi in found]

    return Tail(functions, range(count))


def rows_of(matrix: arb_mat, positions: Sequence[int]) -> arb_mat:
    """The matrix of the rows at these positions."""
    rows = matrix.tolist()
    return arb_mat(len(positions), matrix.ncols(), [x for k in positions for x in rows[k]])


def stacked(*matrices: arb_mat) -> arb_mat:
    """The matrices, one above the other."""
    return arb_mat([row for matrix in matrices for row in matrix.tolist()])


class Reduction:
    """Products with N, whose columns span the vectors that annihilate the tail.

    It proves that the anchors determine the tail, or raises Imprecise.
    """

    def __init__(self, tail: Tail, nodes: Sequence[Place]) -> None:
        self.functions, self.anchors = tail.functions, list(tail.anchors)
        self.others = sorted(set(range(len(nodes))) - set(self.anchors))
        values = AtPlaces(nodes).of(tail.functions)
        # Column j holds the coefficients of ℓ_j in the tail's functions.
        self.lagrange = solve(rows_of(values, self.anchors), identity(len(self.anchors)))
        self.at_others = rows_of(values, self.others) * self.lagrange

    def reduced(self, matrix: arb_mat) -> arb_mat:
        """Nᵀ·matrix."""
        return rows_of(matrix, self.others) - self.at_others * rows_of(matrix, self.anchors)

    def extended(self, matrix: arb_mat) -> arb_mat:
        """N·matrix."""
        return self.merged(-(self.at_others.transpose() * matrix), matrix)

    def merged(self, for_anchors: arb_mat, for_others: arb_mat) -> arb_mat:
        """The rows of both matrices, in the order of the nodes."""
        order, both = [*self.anchors, *self.others], stacked(for_anchors, for_others)
        return rows_of(both, sorted(range(len(order)), key=order.__getitem__))

    def log_volume(self) -> arb:
        """log det NᵀN, which by Sylvester's identity is the log det of a small matrix."""
        small = identity(len(self.anchors)) + self.at_others.transpose() * self.at_others
        return PositiveMatrix(small).log_det()
