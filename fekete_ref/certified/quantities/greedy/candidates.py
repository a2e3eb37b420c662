"""P-greedy points (5.1) from finitely many candidates, for any kernel: docs/boxes.md, §5.

Each choice is proved. A tie goes to the first candidate, and is proved in exact arithmetic.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from operator import mul, sub

from flint import arb, arb_mat, fmpq, fmpq_mat

from fekete_ref import limits
from fekete_ref.certified.arithmetic.linear import column, rows_of
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, refine
from fekete_ref.certified.arithmetic.reals import total
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Point, point_text
from fekete_ref.certified.quantities.greedy.ties import are_tied
from fekete_ref.certified.suprema.line import best_of
from fekete_ref.certified.systems.definiteness import is_singular
from fekete_ref.certified.systems.polynomials import monomial_rows, require_unisolvent
from fekete_ref.errors import InputError
from fekete_ref.progress import report

_SPARE_BITS = 64  # Beyond the bits that are estimated to cancel. It affects only speed.


def _leja(degree: int, candidates: Sequence[Point]) -> list[int]:
    """The discrete Leja points, which determine a tail. InputError if the candidates do not.

    For each monomial in turn, it is the first candidate at which the error of its interpolant
    from the earlier ones is largest.
    """
    require_unisolvent(degree, AtPlaces(candidates))
    chosen, columns = (
        list[int](),
        list(map(list, zip(*monomial_rows(degree, candidates), strict=True))),
    )
    while columns:
        pivots, sizes = columns[0], list(map(abs, columns[0]))
        chosen.append(k := sizes.index(max(sizes)))
        columns = [
            [x - p * c[k] / pivots[k] for x, p in zip(c, pivots, strict=True)] for c in columns[1:]
        ]
    return chosen


def _is_even_line(candidates: Sequence[Point]) -> bool:
    steps = (y[0] - x[0] for x, y in pairwise(candidates))
    return len(candidates[0]) == 1 and all(a == b for a, b in pairwise(steps))


class _NewtonBasis:
    """The Newton basis v_1, v_2, … at the candidates, so that `squares` = K(x, x) − Σ v_k² is P².

    With a tail, K is the covariance that remains once the `anchors` are nodes. Where K(x, x) is
    constant it is left out, which keeps the relative accuracy where P is nearly at its bound.
    """

    def __init__(
        self, kernel: KernelFunction, candidates: Sequence[Point], anchors: list[int]
    ) -> None:
        self.bits, self.anchors = current_bits(), anchors
        self.kernel, self.values = kernel, AtPlaces(candidates)
        self._by_distance: list[arb] | None = None
        if kernel.stationary and _is_even_line(candidates):  # One row then gives all the others.
            self._by_distance = self._kernel_row(0).entries()
        self.rows: list[arb_mat] = []
        self.squares = list(map(arb, self.values.priors(kernel)))
        self.left_out = arb(0)
        if anchors:
            monomials = fmpq_mat(monomial_rows(kernel.least_degree, candidates))
            at_anchors = fmpq_mat([[monomials[k, j] for j in range(len(anchors))] for k in anchors])
            # Both have a row for each candidate, and a column for each anchor.
            self.lagrange = arb_mat(monomials * at_anchors.inv())
            near = block(kernel, self.values.subset(anchors), self.values).transpose()
            self.mixed = near - self.lagrange * rows_of(near, anchors) / 2
            pairs = zip(self.lagrange.tolist(), self.mixed.tolist(), strict=True)
            self.squares = list(map(sub, self.squares, (2 * total(map(mul, *p)) for p in pairs)))
        elif kernel.stationary:
            self.left_out, self.squares = self.squares[0], [arb(0)] * len(candidates)

    def _kernel_row(self, index: int) -> arb_mat:
        if (table := self._by_distance) is None:
            return block(self.kernel, self.values.subset([index]), self.values)
        return arb_mat([table[index:0:-1] + table[: len(table) - index]])

    def _covariances(self, index: int) -> arb_mat:
        row = self._kernel_row(index)
        if self.anchors:
            for first, second in ((self.lagrange, self.mixed), (self.mixed, self.lagrange)):
                own = column([second[index, j] for j in range(len(self.anchors))])
                row -= (first * own).transpose()
        return row

    def add(self, index: int) -> None:
        """Append the basis function of a candidate. Imprecise unless P > 0 is proved there."""
        row = self._covariances(index)
        for earlier in self.rows:
            row -= earlier * earlier[0, index]
        pivot = self.left_out + self.squares[index]
        if not pivot > 0:
            raise Imprecise("the power function at a chosen point is lost in rounding errors")
        self.rows.append(row * pivot.rsqrt())
        values = self.rows[-1].entries()
        self.squares = [q - v * v for q, v in zip(self.squares, values, strict=True)]


class GreedySequence:
    """The positions that are chosen among distinct candidates, with the kernel's least tail.

    They are exact, so one sequence serves every n and precision.
    """

    def __init__(self, kernel: KernelFunction, candidates: Sequence[Point]) -> None:
        self.kernel, self.candidates = kernel, candidates
        self.chosen = list(self._anchors)
        self.basis: _NewtonBasis | None = None

    @cached_property
    def _anchors(self) -> list[int]:
        degree = self.kernel.least_degree
        return _leja(degree, self.candidates) if degree >= 0 else []

    def _require_choice(self, squares: list[arb], best: list[int]) -> None:
        """Raises InputError if P² is proved to be negative, or 0, at all of the best candidates."""
        if all(squares[k] < 0 for k in best):
            raise InputError("the kernel is not positive definite at the candidates")
        nodes, degree = [self.candidates[k] for k in self.chosen], self.kernel.least_degree
        if all(is_singular(self.kernel, [*nodes, self.candidates[k]], degree) for k in best):
            raise InputError(
                f"for the kernel {self.kernel}, P is 0 at every candidate after {len(nodes)} "
                "point(s): ask for no more, or use a richer kernel"
            )

    def _choose(self, basis: _NewtonBasis) -> int:
        """The first position at which P is largest. Imprecise at a near tie."""
        squares, still_open = basis.squares, set(range(len(self.candidates))) - set(self.chosen)
        found = best_of([((fmpq(k), fmpq(k)), squares[k]) for k in still_open])
        first, *rivals = best = [int(k.p) for k, _ in found.places]
        if not basis.left_out + squares[first] > 0:
            self._require_choice([basis.left_out + square for square in squares], best)
            raise Imprecise("the power function at a chosen point is lost in rounding errors")
        nodes, x = [self.candidates[k] for k in self.chosen], self.candidates[first]
        for k in rivals:
            y = self.candidates[k]
            # Two balls are equal only if both are exact.
            if not (squares[k] == squares[first] or are_tied(self.kernel, nodes, x, y)):
                raise Imprecise(
                    f"candidates for P-greedy point {len(nodes) + 1} seem to tie: "
                    f"{point_text(x)} and {point_text(y)}"
                )
        return first

    def _extend(self, count: int) -> None:
        limits.require_room(count * len(self.candidates), current_bits(), "P-greedy")
        basis, self.basis = self.basis, None  # An interrupted update must not be kept.
        if basis is None or basis.bits != current_bits():
            basis = _NewtonBasis(self.kernel, self.candidates, self._anchors)
        while len(self.chosen) < count:
            for index in self.chosen[len(self._anchors) + len(basis.rows) :]:
                basis.add(index)
            self.chosen.append(self._choose(basis))
            report(len(self.chosen), count, "P-greedy points")
        self.basis = basis

    def first(self, count: int, cancelled: int = 0) -> list[Point]:
        """The first `count` points, in order. UndecidedError if a choice cannot be proved.

        `cancelled` estimates the bits that a solve at them cancels.
        """
        if len(self.chosen) < count:
            # A power of two, so that a slightly longer sequence can keep the basis.
            bits = 1 << (_SPARE_BITS + 2 * cancelled).bit_length()
            basis = self.basis  # Read once: another thread's update takes it away meanwhile.
            refine(lambda: self._extend(count), max(bits, basis.bits if basis else 0))
        return [self.candidates[k] for k in self.chosen[:count]]
