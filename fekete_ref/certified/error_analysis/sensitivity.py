"""How far rounding the inputs can move an answer, to first order: docs/mathematics.md, §11.

The sensitivity of q is 2⁻⁵³ Σ |p ∂q/∂p|, over every node coordinate, value, nugget and parameter
of the kernel p. The place at which q is taken stays fixed.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul

from flint import arb, arb_mat, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.linear import entry_products, scaled_rows
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import total
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.block import block, parameter_matrix
from fekete_ref.certified.functionals.node_slopes import NodeSlopes
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.derived import ByParameters
from fekete_ref.certified.kernels.places import Place
from fekete_ref.certified.systems.base import System

ROUNDOFF = fmpq(1, 2**53)
# The limit on the size of one matrix allows for this many at once.
_MATRICES_IN_A_SOLVE = 4


@dataclass(frozen=True)
class _Function:
    """Σ weights_j·K(·, x_j), plus a member of the tail, less K(·, x) if there is an `own` x."""

    weights: arb_mat
    tail_weights: arb_mat
    own: AtPlaces | None = None


class Sensitivity:
    """The sensitivities of one system, at the working precision."""

    def __init__(self, system: System) -> None:
        self.system, self.kernel = system, system.kernel
        self.nodes = system.nodes.require_points("a sensitivity")
        self._parameters = [parameter.value for parameter in self.kernel.parameters()]
        self._axes = range(len(self.nodes[0]))
        count = len(self._parameters) + len(self._axes)
        limits.require_room(
            count * len(self.nodes) ** 2 // _MATRICES_IN_A_SOLVE, current_bits(), "the sensitivity"
        )

    def _moves(self, axis: int, kernel: KernelFunction, columns: Functionals) -> arb_mat:
        """p ∂K/∂p at each node, one a row, where p is this coordinate of the node."""
        return self._times_coordinates(axis, block(kernel, NodeSlopes(self.nodes, axis), columns))

    def _times_coordinates(self, axis: int, slopes: arb_mat) -> arb_mat:
        return scaled_rows(slopes, [arb(x[axis]) for x in self.nodes])

    def _tail_moves(self, axis: int) -> arb_mat:
        if (tail := self.system.tail) is None:
            return arb_mat(len(self.nodes), 0)
        return self._times_coordinates(axis, NodeSlopes(self.nodes, axis).of(tail.functions))

    @cached_property
    def _by_parameter(self) -> list[arb_mat]:
        return [
            parameter_matrix(self.kernel, k, self.system.nodes) * p
            for k, p in enumerate(self._parameters)
        ]

    @cached_property
    def _by_axis(self) -> list[tuple[arb_mat, arb_mat]]:
        """The moves of the translates and of the tail's functions."""
        return [
            (self._moves(axis, self.kernel, self.system.nodes), self._tail_moves(axis))
            for axis in self._axes
        ]

    def _of_nuggets(self, slopes: Sequence[arb]) -> list[arb]:
        """p ∂q/∂p from the ∂q/∂p of each node. Nuggets that are all equal are one input."""
        nuggets = self.system.nuggets
        terms = list(map(mul, slopes, nuggets))
        return [total(terms)] if all(nugget == nuggets[0] for nugget in nuggets) else terms

    def _by_own_places(self, index: int, first: _Function, second: _Function) -> arb:
        """The terms of ∂/∂p of the product of two functions that their `own` translates add."""
        slopes, found = ByParameters(self.kernel, (index,)), arb(0)
        for one, other in ((first, second), (second, first)):
            if one.own is not None:
                found -= entry_products(block(slopes, one.own, self.system.nodes), other.weights)
        if first.own is not None and second.own is not None:
            found += block(slopes, first.own, second.own)[0, 0]
        return found

    def _moves_of(self, axis: int, f: _Function) -> list[arb]:
        """p ∂f/∂p at each node, where p is this coordinate of the node."""
        moves, tail_moves = self._by_axis[axis]
        found = moves * f.weights + tail_moves * f.tail_weights
        return (found if f.own is None else found - self._moves(axis, self.kernel, f.own)).entries()

    def _changes(self, first: _Function, second: _Function) -> Iterator[arb]:
        """p ∂/∂p of the product of two functions in the kernel's space, for each input p."""
        for k, (value, matrix) in enumerate(zip(self._parameters, self._by_parameter, strict=True)):
            inner = entry_products(first.weights, matrix * second.weights)
            yield inner + self._by_own_places(k, first, second) * value
        for axis in self._axes:
            for_first, for_second = self._moves_of(axis, first), self._moves_of(axis, second)
            for j in range(len(self.nodes)):
                yield first.weights[j, 0] * for_second[j] + second.weights[j, 0] * for_first[j]
        yield from self._of_nuggets(
            list(map(mul, first.weights.entries(), second.weights.entries()))
        )

    def _residual(self, x: Place) -> _Function:
        """The function whose norm is the standard deviation at x. Its weights are the cardinals."""
        at = AtPlaces([x])
        cardinals = self.system.cardinals(at)
        between = block(self.kernel, at, self.system.nodes).transpose()
        return _Function(cardinals, self.system.tail_weights(between, cardinals), at)

    def of_interpolant(self, x: Place, values: arb_mat) -> arb:
        """Of the interpolant at x, over all inputs but the values."""
        weights = self.system.weights(values)
        interpolant = _Function(weights, self.system.tail_weights(values, weights))
        return total(map(abs, self._changes(self._residual(x), interpolant))) * ROUNDOFF

    def of_lebesgue(self, x: Place) -> arb:
        """Of the Lebesgue function, which near x is the interpolant of the cardinals' signs."""
        cardinals = self.system.cardinals(AtPlaces([x])).entries()
        if not all(u > 0 or u < 0 for u in cardinals):
            raise Imprecise("a cardinal function could not be told from zero")
        return self.of_interpolant(x, arb_mat([[1 if u > 0 else -1] for u in cardinals]))

    def of_log_det(self) -> arb:
        """Of log det A, for a system without a tail."""
        size, inverse = len(self.nodes), self.system.inverse
        changes = [entry_products(inverse, matrix) for matrix in self._by_parameter]
        for moves, _ in self._by_axis:
            # Moving a node changes its row and its column alike.
            rows = zip(moves.tolist(), inverse.tolist(), strict=True)
            changes += [2 * total(map(mul, left, right)) for left, right in rows]
        changes += self._of_nuggets([inverse[j, j] for j in range(size)])
        return total(map(abs, changes)) * ROUNDOFF

    def of_covariance(self, x: Place, y: Place) -> arb:
        """Of the covariance between two places, for values that are not scaled."""
        return total(map(abs, self._changes(self._residual(x), self._residual(y)))) * ROUNDOFF

    def moves(self, by_gram: arb_mat, by_tail: arb_mat) -> list[arb]:
        """p ∂q/∂p from q's slopes by the entries of A, and by the tail's functions at the nodes.

        The inputs p are the parameters, then each axis's coordinates, then the nuggets.
        """
        changes = [entry_products(by_gram, matrix) for matrix in self._by_parameter]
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
        nodes, value = self.system.nodes, self._parameters[index]
        changes = [
            entry_products(by_gram, block(ByParameters(self.kernel, (index, k)), nodes, nodes))
            * (value * other)
            for k, other in enumerate(self._parameters)
        ]
        changes[index] += entry_products(by_gram, self._by_parameter[index])
        for axis in self._axes:
            moves = self._moves(axis, ByParameters(self.kernel, (index,)), nodes)
            rows = zip(by_gram.tolist(), moves.tolist(), strict=True)
            changes += [2 * value * total(map(mul, left, right)) for left, right in rows]
        return changes + self._of_nuggets([arb(0)] * size)
