"""A system with a tail, reduced to the vectors that annihilate it: docs/mathematics.md, §5.

N is the matrix with a column for each node that is no anchor: its functional, less Σ ℓ_j times the
functional of anchor j, where ℓ_j is what it gives for that anchor's Lagrange function.
"""

from flint import arb, arb_mat

from fekete_ref.certified.arithmetic.linear import identity, rows_of, solve, stacked
from fekete_ref.certified.arithmetic.positive import PositiveMatrix
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.systems.tail import Tail


class Reduction:
    """Products with N, whose columns span the vectors that annihilate the tail.

    It proves that the anchors determine the tail, or raises Imprecise.
    """

    def __init__(self, tail: Tail, nodes: Functionals) -> None:
        self.tail, self.anchors = tail, list(tail.anchors)
        self.others = sorted(set(range(len(nodes))) - set(self.anchors))
        values = tail.of(nodes)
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
