"""How far a backward stable solver can move an answer, to first order: docs/yardstick.md.

Such a solver answers for a system in which each entry of the kernel and of the tail is off by 2⁻⁵³
of its natural size, and each nugget by 2⁻⁵³ of itself.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add, mul

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import identity, rows_of, solve
from fekete_ref.certified.arithmetic.reals import Real, largest, total
from fekete_ref.certified.error_analysis.entry_sizes import (
    VALUE,
    BySort,
    EntrySizes,
    SortedTerms,
    TargetSizes,
    greatest,
    paired,
)
from fekete_ref.certified.error_analysis.linearised import Linearised, Slopes
from fekete_ref.certified.error_analysis.sensitivity import ROUNDOFF
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.systems.fit import Fit


def _sizes(matrix: arb_mat) -> list[arb]:
    return [abs(entry) for entry in matrix.entries()]


def _column_sizes(matrix: arb_mat) -> list[list[arb]]:
    return [list(map(abs, column)) for column in matrix.transpose().tolist()]


@dataclass(frozen=True)
class _Solution:
    """The sizes in a solution of the bordered system, and in its right side if that is rounded.

    `reach` is the size of the terms in the equations that belong to each group of the tail.
    """

    weights: list[arb]
    masses: BySort
    tail: list[arb]
    reach: list[arb]
    right: TargetSizes | None = None

    @cached_property
    def norm(self) -> arb:
        return total(self.weights)


class Allowances:
    """The errors that a sound solver may make, for one fit at exact nodes and its targets `at`."""

    def __init__(self, fit: Fit, at: Functionals) -> None:
        self.fit, self.system, self._at = fit, fit.system, at
        self._entries = EntrySizes(fit)

    @cached_property
    def _size(self) -> arb:
        """v, the largest value of the kernel among the nodes."""
        self.system.nodes.require_points("this allowance")
        return self._entries.gram[VALUE, VALUE]

    @cached_property
    def _to_boxed(self) -> arb_mat:
        """It turns weights of the system's tail into those of the functions that have sizes."""
        tail = self.system.tail
        assert tail is not None
        boxed, own = arb_mat(self._entries.tail_rows(self.system.nodes)), tail.of(self.system.nodes)
        return solve(rows_of(boxed, tail.anchors), rows_of(own, tail.anchors))

    def _tail_sizes(self, tail_weights: arb_mat) -> list[list[arb]]:
        """For each column, the size of its weights in each group."""
        if self.system.tail is None:
            return [[]] * tail_weights.ncols()
        return list(map(self._entries.grouped, _column_sizes(self._to_boxed * tail_weights)))

    def _functions(self, weights: arb_mat, tail_weights: arb_mat) -> list[_Solution]:
        """For each column, the function with these weights of the translates and of the tail."""
        found = []
        for sizes, tail in zip(_column_sizes(weights), self._tail_sizes(tail_weights), strict=True):
            masses = self._entries.centres.combined(sizes)
            reach = [paired(masses, group) for group in self._entries.tail_at_centres]
            found.append(_Solution(sizes, masses, tail, reach))
        return found

    @cached_property
    def _cardinal_functions(self) -> list[_Solution]:
        units, inverse = identity(len(self.system.nodes)), self.system.inverse
        return self._functions(inverse, self.system.tail_weights(units, inverse))

    @cached_property
    def _targets(self) -> list[SortedTerms]:
        return [SortedTerms(self._at.subset([k])) for k in range(len(self._at))]

    @cached_property
    def _rules(self) -> list[_Solution]:
        """The weights of the nodes, and the multipliers, for each target."""
        cardinals, found = self.system.cardinals(self._at), []
        tails = self._tail_sizes(self.system.multipliers(self._at, cardinals))
        for target, sizes, tail in zip(self._targets, _column_sizes(cardinals), tails, strict=True):
            masses, right = self._entries.nodes.combined(sizes), self._entries.of_target(target)
            reach = (paired(masses, group) for group in self._entries.tail_at_nodes)
            found.append(_Solution(sizes, masses, tail, list(map(add, reach, right.tail)), right))
        return found

    def _between(self, rule: _Solution, function: _Solution) -> arb:
        """The change of (one right side)ᵀ·(the other solution), in units of 2⁻⁵³."""
        gram, nuggets = self._entries.gram.items(), map(abs, self.system.nuggets)
        change = total(size * rule.masses[a] * function.masses[b] for (a, b), size in gram)
        change += total(map(mul, map(mul, rule.weights, function.weights), nuggets))
        for one, other in ((rule, function), (function, rule)):
            change += total(map(mul, one.reach, other.tail))
            if one.right is not None:
                change += paired(other.masses, one.right.kernel)
        return change

    def _shifts(self) -> list[arb]:
        """For each target, the change from what is taken off the values and added to the mean."""
        fit, pairs = self.fit, list(zip(self._targets, self._rules, strict=True))
        constant = Monomials(0, (fmpq(0),) * fit.model.dimension)
        centre, found = abs(arb(fit.centre)), []
        for target, rule in pairs:
            one = paired(target.masses[0], target.largest(lambda some: some.of_monomials(constant)))
            found.append(centre * (one + rule.norm))
        if (prior := fit.given.prior_mean) is not None:
            at_nodes = self._entries.nodes.largest_of(prior)
            for k, (target, rule) in enumerate(pairs):
                found[k] += paired(rule.masses, at_nodes)
                found[k] += paired(target.masses[0], target.largest_of(prior))
        return found

    def means(self, values: Sequence[Real]) -> list[arb]:
        """The allowance of each target's mean, whose `values` are given."""
        weights = self.fit.weights
        (data,) = self._functions(weights, self.system.tail_weights(self.fit.data, weights))
        return [
            (self._between(rule, data) + shift + abs(arb(mean))) * ROUNDOFF
            for rule, shift, mean in zip(self._rules, self._shifts(), values, strict=True)
        ]

    def covariances(self, pairs: Sequence[tuple[int, int]], values: Sequence[Real]) -> list[arb]:
        """The allowance of the covariance of the targets at each pair of positions."""
        found = []
        for pair, value in zip(pairs, values, strict=True):
            first, second = (self._rules[k] for k in pair)
            x, y = (self._targets[k].functionals for k in pair)
            priors = [rule.right.prior for rule in (first, second) if rule.right]
            prior = greatest([*priors, block(self.system.kernel, x, y)[0, 0]])
            change = (self._between(first, second) + prior) * self.fit.spread
            found.append((change + abs(arb(value))) * ROUNDOFF)
        return found

    def _weights(self, rule: _Solution) -> list[arb]:
        pairs = zip(self._cardinal_functions, rule.weights, strict=True)
        return [(self._between(rule, cardinal) + weight) * ROUNDOFF for cardinal, weight in pairs]

    def weights(self) -> list[arb]:
        """The allowance of each node's weight for the only target."""
        (rule,) = self._rules
        return self._weights(rule)

    def lebesgues(self) -> list[arb]:
        """The allowance of Σ|u_k| for each target: the sum of those of its weights."""
        return [total(self._weights(rule)) for rule in self._rules]

    def multipliers(self, values: Sequence[Real]) -> list[arb]:
        """The allowance of each multiplier for the only target, in the user's own coordinates."""
        (rule,), system, space = self._rules, self.system, self.fit.model.tail_space
        # Multiplier l is the target's right side times the solution for (0, row l of `to_own`).
        units = identity(len(values)).tolist()
        to_own = arb_mat([space.in_own_coordinates(unit) for unit in units]).transpose()
        sides = arb_mat(space.rows(self._entries.centres.functionals))
        start = sides * solve(sides.transpose() * sides, to_own.transpose())
        rest = system.gram * start
        correction = system.solve(rest)
        functions = self._functions(start - correction, system.tail_weights(rest, correction))
        return [
            (self._between(rule, function) + abs(arb(value))) * ROUNDOFF
            for function, value in zip(functions, values, strict=True)
        ]

    def _of_gram(self, slopes: arb_mat) -> arb:
        nuggets = enumerate(self.system.nuggets)
        return self._size * total(_sizes(slopes)) + total(abs(slopes[k, k]) * s for k, s in nuggets)

    def _of_slopes(self, slopes: Slopes) -> arb:
        change = self._of_gram(slopes.by_gram)
        if self.system.tail is not None:
            change += total(_sizes(self._to_boxed * slopes.by_tail.transpose()))
        values = (abs(arb(self.fit.centre)) + size for size in _sizes(self.fit.data))
        return change + total(map(mul, _sizes(slopes.by_values), values))

    def _logarithms(self) -> arb:
        """About Σ|log pivot|: no pivot exceeds the largest entry, and they sum to log det."""
        entry = self._size + max(self.system.nuggets, default=fmpq(0))
        return abs(self.system.log_det()) + 2 * len(self.system.nodes) * entry.max(arb(1)).log()

    def log_det(self) -> arb:
        """The allowance of log det A, for a system without a tail."""
        return (self._of_gram(self.system.inverse) + self._logarithms()) * ROUNDOFF

    def log_likelihood(self, linearised: Linearised) -> arb:
        """The allowance of the log likelihood."""
        terms = self._logarithms() + len(self.system.nodes) * (2 * arb.pi()).log()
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
