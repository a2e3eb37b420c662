"""How far a backward stable solver can move an answer, to first order: docs/yardstick.md.

Such a solver answers for a system in which each value of the kernel is off by 2⁻⁵³ of the
largest one, each nugget by 2⁻⁵³ of itself, and each monomial of the tail by 2⁻⁵³.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import mul, truediv
from typing import cast

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import rows_of, solve
from fekete_ref.certified.arithmetic.reals import Real, largest, total
from fekete_ref.certified.error_analysis.linearised import Linearised, Slopes
from fekete_ref.certified.error_analysis.sensitivity import ROUNDOFF
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import block, kernel_at
from fekete_ref.certified.kernels.anisotropy import Mapped
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import Combination, Constant
from fekete_ref.certified.kernels.named import each_axis
from fekete_ref.certified.kernels.nonradial import Cosine, Periodic
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.kernels.projected import Projected
from fekete_ref.certified.kernels.with_constants import WithConstants
from fekete_ref.certified.kernels.wrapper import innermost
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.polynomials import monomial_rows

# A periodic kernel's slope is at most this over period·lengthscale: 2π/√e, rounded up.
_PERIODIC_SLOPE = 4
_COSINE_SLOPE = 7  # The cosine's is at most this over the period: 2π, rounded up.


def _sizes(matrix: arb_mat) -> list[arb]:
    return [abs(entry) for entry in matrix.entries()]


def _greatest(values: Sequence[Real]) -> arb:
    return largest(abs(arb(value)) for value in values)


def _with_phase_errors(kernel: KernelFunction, spans: Sequence[Real]) -> KernelFunction:
    """The kernel with a number for each periodic part, which also counts its rounded phase."""
    if isinstance(kernel, Combination):
        return replace(kernel, parts=tuple(_with_phase_errors(k, spans) for k in kernel.parts))
    if isinstance(kernel, WithConstants):
        return _with_phase_errors(kernel.in_balls(), spans)
    if not isinstance(innermost(kernel), Periodic | Cosine):
        return kernel
    if isinstance(kernel, Projected):
        return _with_phase_errors(kernel.kernel, kernel.own(spans))
    if isinstance(kernel, Mapped):
        rows = cast(Sequence[Sequence[Real]], kernel.matrix())
        images = [sum(map(mul, map(abs, row), spans), fmpq(0)) for row in rows]
        return _with_phase_errors(kernel.kernel, images)
    if isinstance(kernel, Cosine):
        cycles = map(truediv, spans, each_axis(kernel.period, len(spans)))
        return Constant(1 + _COSINE_SLOPE * sum(cycles, fmpq(0)))
    assert isinstance(kernel, Periodic), "no other wrapper takes it"
    periods, lengths = (
        each_axis(given, len(spans)) for given in (kernel.period, kernel.lengthscale)
    )
    turns = (s / (p * length) for s, p, length in zip(spans, periods, lengths, strict=True))
    return Constant(1 + _PERIODIC_SLOPE * sum(turns, fmpq(0)))


@dataclass(frozen=True)
class _Solution:
    """The sizes in a solution of the bordered system, and in its right side if that is rounded."""

    weights: list[arb]
    tail: arb
    right_kernel: arb
    right_tail: arb

    @cached_property
    def norm(self) -> arb:
        return total(self.weights)


class Allowances:
    """The allowances of one fit at exact nodes: the errors that a sound solver may make."""

    def __init__(self, fit: Fit) -> None:
        self.fit, self.system = fit, fit.system
        self._nodes = cast(Sequence[Point], fit.system.nodes.require_points("an allowance"))
        self._box = [(min(line), max(line)) for line in zip(*self._nodes, strict=True)]
        self._solutions: dict[Point, _Solution] = {}
        kernel = fit.system.kernel
        # By Cauchy and Schwarz, no value of such a kernel is larger than those at x = y.
        self._peaks_at_zero = kernel.semidefinite and kernel.least_degree < 0

    def _kernel_size(self, x: Point) -> arb:
        """The largest value of the kernel between x and itself or a node."""
        spans = [max(b, t) - min(a, t) for t, (a, b) in zip(x, self._box, strict=True)]
        kernel = _with_phase_errors(self.system.kernel, spans)
        return _greatest(kernel_at(kernel, x, [x] if self._peaks_at_zero else [x, *self._nodes]))

    @cached_property
    def _size(self) -> arb:
        """v, the largest value of the kernel among the nodes."""
        return largest(map(self._kernel_size, self._nodes))

    def _monomials(self, points: Sequence[Point]) -> list[list[fmpq]]:
        """The tail's monomials, in coordinates in which the nodes span [−1, 1]."""
        boxed = [
            tuple((2 * t - a - b) / (b - a or 2) for t, (a, b) in zip(x, self._box, strict=True))
            for x in points
        ]
        origin = (fmpq(0),) * len(self._box)
        return monomial_rows(self.fit.model.degree, [origin, *boxed])[1:]

    @cached_property
    def _to_monomials(self) -> arb_mat:
        """It turns weights of the system's tail into those of `_monomials`."""
        assert self.system.tail is not None
        anchors, own = (
            self.system.tail.anchors,
            self.system.nodes.of(self.system.tail.functions),
        )
        return solve(rows_of(arb_mat(self._monomials(self._nodes)), anchors), rows_of(own, anchors))

    def _tail_size(self, right: arb_mat, weights: arb_mat) -> arb:
        return total(_sizes(self._to_monomials * self.system.tail_weights(right, weights)))

    def _of_values(self, values: arb_mat, weights: arb_mat) -> _Solution:
        tail = self._tail_size(values, weights) if self.system.tail else arb(0)
        return _Solution(_sizes(weights), tail, arb(0), arb(0))

    def _at(self, points: Sequence[Point]) -> list[_Solution]:
        """The cardinal functions at each point. One solve serves all points that are new."""
        new = [x for x in dict.fromkeys(points) if x not in self._solutions]
        columns = self.system.cardinals(AtPlaces(new)).transpose().tolist() if new else []
        for x, entries in zip(new, columns, strict=True):
            cardinals, tail, reach = arb_mat([entries]).transpose(), arb(0), arb(0)
            if self.system.tail is not None:
                right = block(self.system.kernel, AtPlaces([x]), self.system.nodes).transpose()
                tail, reach = self._tail_size(right, cardinals), _greatest(self._monomials([x])[0])
            size = self._size.max(self._kernel_size(x))
            self._solutions[x] = _Solution(_sizes(cardinals), tail, size, reach)
        return [self._solutions[x] for x in points]

    def _between(self, first: _Solution, second: _Solution) -> arb:
        """The change of (one right side)ᵀ·(the other solution), in units of 2⁻⁵³."""
        change = self._size * first.norm * second.norm
        change += total(map(mul, map(mul, first.weights, second.weights), self.system.nuggets))
        for one, other in ((first, second), (second, first)):
            change += one.right_kernel * other.norm + (one.norm + one.right_tail) * other.tail
        return change

    def means(self, points: Sequence[Point]) -> list[arb]:
        """The allowance of the mean at each point."""
        fit = self.fit
        data, centre = self._of_values(fit.data, fit.weights), abs(arb(fit.centre))
        return [
            (self._between(at, data) + centre * (1 + at.norm) + abs(arb(mean))) * ROUNDOFF
            for at, mean in zip(self._at(points), fit.mean(AtPlaces(points)), strict=True)
        ]

    def covariances(
        self, pairs: Sequence[tuple[Point, Point]], values: Sequence[Real]
    ) -> list[arb]:
        """The allowance of the covariance of each pair of points, whose `values` are given."""
        firsts, seconds = (self._at([pair[k] for pair in pairs]) for k in (0, 1))
        found = []
        for (x, y), first, second, value in zip(pairs, firsts, seconds, values, strict=True):
            prior = _greatest(
                [first.right_kernel, second.right_kernel, *kernel_at(self.system.kernel, x, [y])]
            )
            change = (self._between(first, second) + prior) * self.fit.spread
            found.append((change + abs(arb(value))) * ROUNDOFF)
        return found

    def lebesgues(self, points: Sequence[Point]) -> list[arb]:
        """The allowance of Σ|u_k| at each point: the sum of those of the cardinal functions."""
        units = self.system.inverse.transpose().tolist()
        columns = [
            self._of_values(
                arb_mat([[int(j == k)] for j in range(len(units))]), arb_mat([unit]).transpose()
            )
            for k, unit in enumerate(units)
        ]
        return [
            (total(self._between(at, column) for column in columns) + at.norm) * ROUNDOFF
            for at in self._at(points)
        ]

    def _of_gram(self, slopes: arb_mat) -> arb:
        nuggets = enumerate(self.system.nuggets)
        return self._size * total(_sizes(slopes)) + total(abs(slopes[k, k]) * s for k, s in nuggets)

    def _of_slopes(self, slopes: Slopes) -> arb:
        change = self._of_gram(slopes.by_gram)
        if self.system.tail is not None:
            change += total(_sizes(self._to_monomials * slopes.by_tail.transpose()))
        values = (abs(arb(self.fit.centre)) + size for size in _sizes(self.fit.data))
        return change + total(map(mul, _sizes(slopes.by_values), values))

    def _logarithms(self) -> arb:
        """About Σ|log pivot|: no pivot exceeds the largest entry, and they sum to log det."""
        entry = self._size + max(self.system.nuggets, default=fmpq(0))
        return abs(self.system.log_det()) + 2 * len(self._nodes) * entry.max(arb(1)).log()

    def log_det(self) -> arb:
        """The allowance of log det A, for a system without a tail."""
        return (self._of_gram(self.system.inverse) + self._logarithms()) * ROUNDOFF

    def log_likelihood(self, linearised: Linearised) -> arb:
        """The allowance of the log likelihood."""
        terms = self._logarithms() + len(self._nodes) * (2 * arb.pi()).log()
        return (self._of_slopes(linearised.likelihood) + terms / 2) * ROUNDOFF

    def gradient(self, linearised: Linearised) -> list[arb]:
        """The allowance of the likelihood's derivative along each of its `directions`."""
        weights, inverse = _sizes(self.fit.weights), self.system.inverse
        squares = [weight * weight / self.fit.spread for weight in weights]
        every = total(weights) * total(weights) / self.fit.spread + total(_sizes(inverse))
        # The terms of the trace are rounded too. Those of the nuggets lie on the diagonal alone.
        count = len(self.system.kernel.parameters())
        terms = [largest(_sizes(matrix)) * every for matrix in linearised.directions[:count]]
        nuggets = enumerate(self.system.nuggets)
        terms.append(total((squares[k] + abs(inverse[k, k])) * s for k, s in nuggets))
        return [
            (self._of_slopes(slopes) + term / 2) * ROUNDOFF
            for slopes, term in zip(linearised.gradient, terms, strict=False)
        ]
