"""How far rounding the inputs can move an answer, to first order: docs/mathematics.md, §11.

The sensitivity of q is 2⁻⁵³ Σ |p ∂q/∂p|, over every node coordinate, value, nugget and parameter
of the kernel p. The place at which q is taken stays fixed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from operator import mul

from flint import arb, arb_mat, arb_series, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import largest, sqrt_nonnegative, total
from fekete_ref.certified.functionals.at_places import (
    AtPlaces,
    Functions,
    partial_derivative,
    translates,
)
from fekete_ref.certified.kernels.base import BaseKernel, origin_for, symmetric
from fekete_ref.certified.kernels.pairs import Pairs, Place, Step, as_balls
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.systems.base import System

ROUNDOFF = fmpq(1, 2**53)
# The limit on the size of one matrix allows for this many at once.
_MATRICES_IN_A_SOLVE = 4


def dot(left: arb_mat, right: arb_mat) -> arb:
    """The sum of the products of the entries."""
    return total(map(mul, left.entries(), right.entries()))


def row_sum_norm(matrix: arb_mat) -> arb:
    """‖matrix‖∞."""
    return largest(total(map(abs, row)) for row in matrix.tolist())


def parameter_matrix(kernel: BaseKernel, index: int, nodes: Sequence[Place]) -> arb_mat:
    """The derivative of the Gram matrix by one parameter."""
    places = as_balls(nodes, origin_for(kernel, nodes)) if kernel.analytic else nodes
    return symmetric([kernel.slopes(index, x, places[: k + 1]) for k, x in enumerate(places)])


def _translate_slopes(
    kernel: BaseKernel, ys: Sequence[Place], x: Place, step: Step
) -> list[Scalar]:
    """Series with the slopes of K(·, y) at x. At a kink in y = x, the mean of both sides."""
    same = [y is x or y == x for y in ys]
    apart = iter(kernel.row(Pairs(x, [y for y, at in zip(ys, same, strict=True) if not at], step)))
    return [
        kernel.row(Pairs(x, [x], step, step))[0] * fmpq(1, 2) if at else next(apart) for at in same
    ]


@dataclass(frozen=True)
class _Function:
    """Σ weights_j·K(·, x_j), plus a member of the tail, less `own`·K(·, x)."""

    weights: arb_mat
    tail_weights: arb_mat
    own: int = 0


class Sensitivity:
    """The sensitivities of one system, at the working precision."""

    def __init__(self, system: System) -> None:
        self.system, self.kernel, self.nodes = system, system.kernel, system.nodes
        self._parameters = [parameter.value for parameter in self.kernel.parameters()]
        self._axes = range(len(self.nodes[0]))
        count = len(self._parameters) + len(self._axes)
        limits.require_room(
            count * len(self.nodes) ** 2 // _MATRICES_IN_A_SOLVE, current_bits(), "the sensitivity"
        )

    def _moves(self, axis: int, functions: Functions) -> arb_mat:
        """p ∂f/∂p at each node, one a row, where p is this coordinate of the node."""
        orders = [int(k == axis) for k in self._axes]
        slopes = AtPlaces(self.nodes, orders).of(functions).tolist()
        return arb_mat(
            [[s * x[axis] for s in row] for x, row in zip(self.nodes, slopes, strict=True)]
        )

    @cached_property
    def _by_parameter(self) -> list[arb_mat]:
        return [
            parameter_matrix(self.kernel, k, self.nodes) * p for k, p in enumerate(self._parameters)
        ]

    @cached_property
    def _by_axis(self) -> list[tuple[arb_mat, arb_mat]]:
        """The moves of the translates and of the tail's functions."""
        tail, none = self.system.tail, arb_mat(len(self.nodes), 0)
        slopes = partial(_translate_slopes, self.kernel, self.nodes)
        return [
            (self._moves(axis, slopes), self._moves(axis, tail.functions) if tail else none)
            for axis in self._axes
        ]

    def _of_nuggets(self, slopes: Sequence[arb]) -> list[arb]:
        """p ∂q/∂p from the ∂q/∂p of each node. Nuggets that are all equal are one input."""
        nuggets = self.system.nuggets
        terms = list(map(mul, slopes, nuggets))
        return [total(terms)] if all(nugget == nuggets[0] for nugget in nuggets) else terms

    def _changes(self, x: Place, first: _Function, second: _Function) -> Iterator[arb]:
        """p ∂/∂p of the product of two functions in the kernel's space, for each input p."""
        for k, (value, matrix) in enumerate(zip(self._parameters, self._by_parameter, strict=True)):
            *between, own = self.kernel.slopes(k, x, [*self.nodes, x])
            crossed = first.weights * second.own + second.weights * first.own
            outer = own * (first.own * second.own) - dot(arb_mat([between]), crossed)
            yield dot(first.weights, matrix * second.weights) + outer * value
        for axis, (moves, tail_moves) in enumerate(self._by_axis):
            own_move = self._moves(axis, partial(_translate_slopes, self.kernel, [x]))
            for_first, for_second = (
                (moves * f.weights + tail_moves * f.tail_weights - own_move * f.own).entries()
                for f in (first, second)
            )
            for j in range(len(self.nodes)):
                yield first.weights[j, 0] * for_second[j] + second.weights[j, 0] * for_first[j]
        yield from self._of_nuggets(
            list(map(mul, first.weights.entries(), second.weights.entries()))
        )

    def _residual(self, x: Place) -> _Function:
        """The function whose norm is the standard deviation at x. Its weights are the cardinals."""
        at = AtPlaces([x])
        cardinals = self.system.cardinals(at)
        between = at.of(translates(self.kernel, self.nodes)).transpose()
        return _Function(cardinals, self.system.tail_weights(between, cardinals), 1)

    def of_interpolant(self, x: Place, values: arb_mat) -> arb:
        """Of the interpolant at x, over all inputs but the values."""
        weights = self.system.weights(values)
        interpolant = _Function(weights, self.system.tail_weights(values, weights))
        return total(map(abs, self._changes(x, self._residual(x), interpolant))) * ROUNDOFF

    def of_std(self, x: Place) -> arb:
        """Of the standard deviation at a place that is no node."""
        residual, (variance,) = self._residual(x), self.system.variances(AtPlaces([x]))
        return (
            total(map(abs, self._changes(x, residual, residual)))
            * ROUNDOFF
            / (2 * sqrt_nonnegative(variance))
        )

    def of_lebesgue(self, x: Place) -> arb:
        """Of the Lebesgue function, which near x is the interpolant of the cardinals' signs."""
        cardinals = self.system.cardinals(AtPlaces([x])).entries()
        if not all(u > 0 or u < 0 for u in cardinals):
            raise Imprecise("a cardinal function could not be told from zero")
        return self.of_interpolant(x, arb_mat([[1 if u > 0 else -1] for u in cardinals]))

    def of_log_det(self) -> arb:
        """Of log det A, for a system without a tail."""
        size, inverse = len(self.nodes), self.system.inverse
        changes = [dot(inverse, matrix) for matrix in self._by_parameter]
        for moves, _ in self._by_axis:
            # Moving a node changes its row and its column alike.
            rows = zip(moves.tolist(), inverse.tolist(), strict=True)
            changes += [2 * total(map(mul, left, right)) for left, right in rows]
        changes += self._of_nuggets([inverse[j, j] for j in range(size)])
        return total(map(abs, changes)) * ROUNDOFF

    def of_covariance(self, x: Place, y: Place) -> arb:
        """Of the covariance between two places, for values that are not scaled."""
        first, second = self._residual(x), self._residual(y)
        # K(·, x) and K(·, y) enter the two functions as if their places were further nodes.
        changes = []
        for k, (value, matrix) in enumerate(zip(self._parameters, self._by_parameter, strict=True)):
            *from_x, own = self.kernel.slopes(k, x, [*self.nodes, y])
            from_y = self.kernel.slopes(k, y, self.nodes)
            crossed = dot(arb_mat([from_x]), second.weights) + dot(arb_mat([from_y]), first.weights)
            changes.append(dot(first.weights, matrix * second.weights) + (own - crossed) * value)
        for axis, (moves, tail_moves) in enumerate(self._by_axis):
            for_first, for_second = (
                moves * f.weights
                + tail_moves * f.tail_weights
                - self._moves(axis, partial(_translate_slopes, self.kernel, [place]))
                for f, place in ((first, x), (second, y))
            )
            changes += [
                first.weights[j, 0] * for_second[j, 0] + second.weights[j, 0] * for_first[j, 0]
                for j in range(len(self.nodes))
            ]
        products = map(mul, first.weights.entries(), second.weights.entries())
        return total(map(abs, [*changes, *self._of_nuggets(list(products))])) * ROUNDOFF

    def moves(self, by_gram: arb_mat, by_tail: arb_mat) -> list[arb]:
        """p ∂q/∂p from q's slopes by the entries of A, and by the tail's functions at the nodes.

        The inputs p are the parameters, then each axis's coordinates, then the nuggets.
        """
        changes = [dot(by_gram, matrix) for matrix in self._by_parameter]
        for moves, tail_moves in self._by_axis:
            rows = (matrix.tolist() for matrix in (moves, by_gram, tail_moves, by_tail))
            changes += [
                2 * total(map(mul, a, b)) + total(map(mul, c, d))
                for a, b, c, d in zip(*rows, strict=True)
            ]
        return changes + self._of_nuggets([by_gram[j, j] for j in range(len(self.nodes))])

    def moves_of_direction(self, index: int, by_gram: arb_mat) -> list[arb]:
        """As `moves`, for Σ by_gram_ij·(θ ∂A/∂θ)_ij with `by_gram` fixed.

        θ is the parameter at `index`, or past the last one a factor of all nuggets.
        """
        size, count = len(self.nodes), len(self._parameters)
        if index == count:
            diagonal = [by_gram[j, j] for j in range(size)]
            return [arb(0)] * (count + size * len(self._axes)) + self._of_nuggets(diagonal)
        changes = [dot(by_gram, self._second_derivative(index, k)) for k in range(count)]
        changes[index] += dot(by_gram, self._by_parameter[index])
        for axis in self._axes:
            for x, row in zip(self.nodes, by_gram.tolist(), strict=True):
                slopes = partial_derivative([1, 1], partial(self._both_moved, index, axis, x))
                changes.append(2 * x[axis] * total(map(mul, row, slopes)))
        return changes + self._of_nuggets([arb(0)] * size)

    def _scaled(self, *moved: tuple[int, int]) -> BaseKernel:
        """The kernel with p·(1 + speed·t) in place of p, for each (index, speed)."""
        speeds = [sum(v for i, v in moved if i == k) for k in range(len(self._parameters))]
        return self.kernel.with_parameters(
            arb_series([p, p * v]) if v else p
            for p, v in zip(self._parameters, speeds, strict=True)
        )

    def _second_derivative(self, first: int, second: int) -> arb_mat:
        """pq ∂²A/∂p∂q for two parameters."""

        def along(pairs: Pairs, step: Step) -> list[Scalar]:
            return self._scaled((first, step[0]), (second, step[1])).row(pairs)

        rows = (Pairs(x, self.nodes[: k + 1]) for k, x in enumerate(self.nodes))
        return symmetric([partial_derivative([1, 1], partial(along, pairs)) for pairs in rows])

    def _both_moved(self, index: int, axis: int, x: Place, step: Step) -> list[Scalar]:
        """K(x, ·) at the nodes, as a parameter moves by step[0] and a coordinate by step[1]."""
        velocity = [step[1] * (k == axis) for k in self._axes]
        return _translate_slopes(self._scaled((index, step[0])), self.nodes, x, velocity)
