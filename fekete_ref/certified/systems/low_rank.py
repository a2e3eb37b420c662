"""The route for smooth kernels with a nugget, in time linear in n: docs/mathematics.md, §13.

It is the paper's idea: replace K by its interpolant K̂ in a few centres, and bound the rest by
their power function P. With the nuggets D, the matrix D^(−½)(K − K̂)D^(−½) is positive
semidefinite, so its norm is at most its trace τ.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import chain
from operator import mul

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import column_norms, identity, rows_of, scaled_rows
from fekete_ref.certified.arithmetic.positive import Factored, PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import (
    power_of_two,
    product,
    sqrt_nonnegative,
    total,
    zero_plus_minus,
)
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.block import Entries, block
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.reduction import Reduction
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.progress import counted

_PANEL = 2000  # Nodes are taken this many at a time. It affects only speed and memory.


class LowRankMatrix:
    """A = K + D, for a semidefinite kernel and positive nuggets D, through any distinct centres.

    U holds the kernel between the centres and the nodes, times D^(−½). `small` is the Gram matrix
    Z of the centres, and `updated` is Z + UUᵀ.
    """

    def __init__(
        self,
        kernel: KernelFunction,
        nodes: Functionals,
        nuggets: Sequence[fmpq],
        centres: Sequence[Point],
    ) -> None:
        if not (kernel.semidefinite and kernel.least_degree < 0 and min(nuggets, default=0) > 0):
            raise Imprecise("a low rank needs a semidefinite kernel and a nugget at every node")
        self.size, self.scales = len(nodes), [arb(nugget).rsqrt() for nugget in nuggets]
        nodes, at_centres = nodes.in_balls(), AtPlaces(centres).in_balls()
        gram = block(kernel, at_centres, at_centres)
        self.small, self._panels = PositiveMatrix(gram), list[arb_mat]()
        outer = arb_mat(len(centres), len(centres))
        for panel in block(kernel, at_centres, nodes, self._in_panels):
            outer += panel * panel.transpose()
            self._panels.append(panel)
        self.updated = PositiveMatrix(gram + outer)
        diagonal = nodes.priors(kernel)
        prior = total(map(mul, map(mul, self.scales, self.scales), diagonal))
        self.trace = (prior - self.small.trace_against(outer)).abs_upper()

    def _in_panels(self, entries: Entries) -> Iterator[arb_mat]:
        """Holds U in panels, each with the columns of some nodes."""
        for start in counted(range(0, self.size, _PANEL), "blocks of nodes"):
            columns = range(start, min(start + _PANEL, self.size))
            rows = entries.part(range(len(entries.rows)), columns)
            scales = self.scales[start : columns.stop]
            yield arb_mat([list(map(mul, scales, row)) for row in rows])

    def projected(self, scaled: arb_mat) -> arb_mat:
        """U·scaled."""
        entries, step = scaled.entries(), _PANEL * scaled.ncols()
        first, *others = (
            panel * arb_mat(panel.ncols(), scaled.ncols(), entries[k * step : (k + 1) * step])
            for k, panel in enumerate(self._panels)
        )
        return sum(others, first)

    def solve(self, right: arb_mat) -> arb_mat:
        """Encloses A⁻¹·right, by Woodbury's identity for K̂ + D."""
        scaled = scaled_rows(right, self.scales)
        inner, misses = self.updated.nearly_solved(self.projected(scaled))
        inner = inner.transpose()
        fitted = chain.from_iterable(
            (inner * panel).transpose().entries() for panel in self._panels
        )
        found = scaled - arb_mat(self.size, right.ncols(), list(fitted))
        errors = [
            zero_plus_minus(miss + self.trace * (size + miss))
            for size, miss in zip(column_norms(found), misses, strict=True)
        ]
        return scaled_rows(found + arb_mat([errors] * self.size), self.scales)

    def inverse_form(self, right: arb_mat) -> tuple[arb_mat, arb_mat]:
        """Two matrices F and G with FᵀG = rightᵀ·A⁻¹·right."""
        return right, self.solve(right)

    def log_det(self) -> arb:
        """Encloses log det A."""
        noise = -2 * product(self.scales).log()
        return self.updated.log_det() - self.small.log_det() + noise + self.trace.union(0)


class _OnComplement:
    """NᵀAN, from solves with a positive definite A itself and a small matrix for the tail."""

    def __init__(self, matrix: LowRankMatrix, reduction: Reduction) -> None:
        self._matrix, self._reduction = matrix, reduction
        self._lagrange = reduction.merged(identity(len(reduction.anchors)), reduction.at_others)
        self._solved = matrix.solve(self._lagrange)
        self._small = PositiveMatrix(self._lagrange.transpose() * self._solved)

    def solve(self, right: arb_mat) -> arb_mat:
        reduction = self._reduction
        found = self._matrix.solve(
            reduction.merged(arb_mat(len(reduction.anchors), right.ncols()), right)
        )
        found -= self._solved * self._small.solve(self._lagrange.transpose() * found)
        return rows_of(found, reduction.others)

    def inverse_form(self, right: arb_mat) -> tuple[arb_mat, arb_mat]:
        return right, self.solve(right)

    def log_det(self) -> arb:
        return self._matrix.log_det() + self._small.log_det()


class LowRank(Dense):
    """Without a tail, a point near the nodes costs only the kernel at the centres.

    Where the centres' power function leaves fewer than `aim` bits, it costs that at all nodes.
    Raises Imprecise if the centres' Gram matrix is not proved definite.
    """

    def __init__(
        self,
        kernel: KernelFunction,
        nodes: Functionals,
        tail: Tail | None,
        nuggets: Sequence[fmpq],
        centres: Sequence[Point],
        aim: int,
    ) -> None:
        super().__init__(kernel, nodes, tail, nuggets)
        if not centres:
            raise Imprecise("the low rank has no centres")
        self._centres, self._tolerance = AtPlaces(centres), power_of_two(-aim)
        self._matrix = LowRankMatrix(kernel, nodes, nuggets, centres)

    @cached_property
    def _factored(self) -> Factored:
        return (
            self._matrix
            if self._reduction is None
            else _OnComplement(self._matrix, self._reduction)
        )

    def _near(self, at: Functionals) -> tuple[arb_mat, list[arb], list[arb], list[arb]]:
        """The kernel at the centres, one functional a column; the priors; P²; and the reaches.

        A reach times ‖D^(−½)y‖ bounds the error of K̂'s mean for the values y.
        """
        matrix = self._matrix
        between = block(self.kernel, at, self._centres).transpose()
        priors = list(map(arb, at.priors(self.kernel)))
        powers = [
            prior - size * size
            for prior, size in zip(priors, column_norms(matrix.small.whiten(between)), strict=True)
        ]
        reaches = [
            sqrt_nonnegative(power * matrix.trace) + sqrt_nonnegative(prior) * matrix.trace
            for prior, power in zip(priors, powers, strict=True)
        ]
        return between, priors, powers, reaches

    def _mended(
        self, at: Functionals, rows: list[list[arb]], exactly: Callable[[Functionals], list[arb]]
    ) -> list[list[arb]]:
        """The rows, with those that are too wide computed again from all nodes."""
        for k, row in enumerate(rows):
            if not all(x.rad() <= abs(x.mid()) * self._tolerance for x in row):
                rows[k] = exactly(at.subset([k]))
        return rows

    def interpolant(self, values: arb_mat) -> Callable[[Functionals], arb_mat]:
        general = cache(partial(super().interpolant, values))
        if self.tail is not None:
            return general()
        scaled = scaled_rows(values, self._matrix.scales)
        weights, sizes = (
            self._matrix.updated.whiten(self._matrix.projected(scaled)),
            column_norms(scaled),
        )

        def apply(at: Functionals) -> arb_mat:
            between, _, _, reaches = self._near(at)
            errors = arb_mat(
                [[zero_plus_minus(reach * size) for size in sizes] for reach in reaches]
            )
            rows = (self._matrix.updated.whiten(between).transpose() * weights + errors).tolist()
            return arb_mat(self._mended(at, rows, lambda one: general()(one).entries()))

        return apply

    def variances(self, at: Functionals) -> list[arb]:
        if self.tail is not None:
            return super().variances(at)
        between, priors, powers, reaches = self._near(at)
        kept = column_norms(self._matrix.updated.whiten(between))
        rows = [
            [power + size * size + zero_plus_minus(2 * sqrt_nonnegative(prior) * reach)]
            for prior, power, size, reach in zip(priors, powers, kept, reaches, strict=True)
        ]
        return [row[0] for row in self._mended(at, rows, super().variances)]
