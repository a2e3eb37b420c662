"""The route for a matrix that need not be definite or symmetric: docs/functionals.md.

It solves [[A, P], [Cᵀ, 0]] as it stands. A holds the nodes applied to the kernel's translates at
the centres, and P and C hold the nodes and the centres applied to the tail.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

from flint import arb, arb_mat, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.linear import exact_rows_are_dependent, rows_of, solve, stacked
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.functionals.base import EntryRows, Functionals
from fekete_ref.certified.functionals.block import Entries, block
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.systems.base import System, only_means_and_weights
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.errors import InputError


class Bordered(System):
    """The centres are the nodes, or for Kansa's collocation the values at the nodes' points.

    Such a system has means and weights. It has no variance, and no likelihood.
    """

    def __init__(
        self,
        kernel: KernelFunction,
        nodes: Functionals,
        centres: Functionals,
        tail: Tail | None,
        nuggets: Sequence[fmpq],
    ) -> None:
        self.bits = current_bits()
        self.kernel, self.nodes, self.tail, self.nuggets = kernel, nodes, tail, nuggets
        self._centres = centres

    def _rows(self, at: Functionals) -> EntryRows:
        """The functionals of the translates, and then of the tail."""
        rows = block(self.kernel, at, self._centres, Entries.whole)
        if self.tail is None:
            return rows
        return [a + b for a, b in zip(rows, self.tail.rows(at), strict=True)]

    @cached_property
    def _entries(self) -> EntryRows:
        limits.require_square(len(self.nodes), current_bits(), "the Gram matrix")
        rows = [list(row) for row in self._rows(self.nodes)]
        for k, nugget in enumerate(self.nuggets):
            rows[k][k] += nugget
        sides = list(zip(*self.tail.rows(self._centres), strict=True)) if self.tail else []
        return rows + [[*side, *[fmpq(0)] * len(sides)] for side in sides]

    @cached_property
    def gram(self) -> arb_mat:
        count = len(self.nodes)
        return arb_mat([row[:count] for row in self._entries[:count]])

    def _solved(self, matrix: arb_mat, right: arb_mat) -> tuple[arb_mat, arb_mat]:
        """The solution's rows for the nodes, and those for the tail."""
        try:
            found = solve(matrix, right)
        except Imprecise:
            self._require_not_singular()
            raise Imprecise("the matrix may be singular") from None
        self._is_regular, count = True, len(self.nodes)
        return rows_of(found, range(count)), rows_of(found, range(count, found.nrows()))

    def _require_not_singular(self) -> None:
        """Raises InputError if the rows that are known exactly are dependent."""
        if exact_rows_are_dependent(self._entries):
            raise InputError("the matrix is singular: change the nugget, the tail or the nodes")

    def _for_values(self, values: arb_mat) -> tuple[arb_mat, arb_mat]:
        zeros = arb_mat(len(self._entries) - len(self.nodes), values.ncols())
        return self._solved(arb_mat(self._entries), stacked(values, zeros))

    def _for_targets(self, at: Functionals) -> tuple[arb_mat, arb_mat]:
        return self._solved(arb_mat(self._entries).transpose(), arb_mat(self._rows(at)).transpose())

    def prove_regular(self) -> None:
        if not self._is_regular:
            self._for_values(arb_mat(len(self.nodes), 1, [1] * len(self.nodes)))

    def solve(self, values: arb_mat) -> arb_mat:
        return self._for_values(values)[0]

    def tail_weights(self, values: arb_mat, weights: arb_mat) -> arb_mat:
        return self._for_values(values)[1]

    def interpolant(self, values: arb_mat) -> Callable[[Functionals], arb_mat]:
        weights = stacked(*self._for_values(values))
        return lambda at: arb_mat(self._rows(at)) * weights

    def cardinals(self, at: Functionals) -> arb_mat:
        return self._for_targets(at)[0]

    def multipliers(self, at: Functionals, cardinals: arb_mat) -> arb_mat:
        return self._for_targets(at)[1]

    def explained(self, at: Functionals) -> tuple[arb_mat, arb_mat]:
        raise only_means_and_weights("variance")

    def log_det(self) -> arb:
        raise only_means_and_weights("log det")
