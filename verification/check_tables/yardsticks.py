"""Sensitivities and allowances, from the first-order change of a quantity: §7.

Both are definitions, which docs/yardstick.md of fekete-ref gives.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from .arithmetic import Ball, ball, dot, largest, total
from .jets import NONE
from .matrices import Matrix
from .system import SolvedSystem

ROUNDOFF = Fraction(1, 2**53)


@dataclass(frozen=True)
class Change:
    """How a quantity q changes to first order: by ±Σ W_jk dG_jk ± Σ c_j dy_j.

    A gradient also changes with the derivative D of M that it is taken along.
    """

    by_entries: Matrix  # W, for a leading block of G.
    by_data: Sequence[Ball] = ()  # c, or nothing if q does not depend on the data.
    by_derivative: Mapping[int, Matrix] = field(default_factory=dict)  # By its parameter's number.


@dataclass(frozen=True)
class MeasuredValue:
    """A value with both of its yardsticks."""

    value: Ball
    sensitivity: Ball
    allowance: Ball


class Yardsticks:
    def __init__(self, system: SolvedSystem) -> None:
        self._system = system

    def sensitivity(self, change: Change) -> Ball:
        """2⁻⁵³ Σ|p·∂q/∂p| over all inputs p, by the chain rule through the entries of G and D."""
        slopes_by_parameter = {NONE: change.by_entries, **change.by_derivative}
        # By the number of an input p: ∂q/∂entry, and p·∂entry/∂p, for each entry that p moves.
        slopes_of: dict[int, list[Ball]] = defaultdict(list)
        moves_of: dict[int, list[Ball]] = defaultdict(list)
        for (j, k), jet in self._system.jets.items():
            for (parameter_number, input_number), move in jet.terms.items():
                if input_number == NONE or parameter_number not in slopes_by_parameter:
                    continue
                slopes = slopes_by_parameter[parameter_number]
                if max(j, k) < len(slopes):
                    slopes_of[input_number].append(slopes[j][k])
                    moves_of[input_number].append(move)
        through_entries = total(abs(dot(slopes_of[p], moves_of[p])) for p in slopes_of)
        return (through_entries + self.through_data(change.by_data)) * ROUNDOFF

    def allowance(self, slopes: Matrix, other_terms: Ball) -> Ball:
        """2⁻⁵³ (Σ|W_jk|·(the size of entry jk) + other_terms), for the slopes W."""
        through_entries = Ball(0)
        for j, row in enumerate(slopes):
            through_entries += dot([abs(w) for w in row], self.entry_sizes[j][: len(row)])
        return (through_entries + other_terms) * ROUNDOFF

    def through_data(self, by_data: Sequence[Ball]) -> Ball:
        """Σ|c_j·y_j|."""
        return total(abs(c * self._system.data[j]) for j, c in enumerate(by_data))

    @cached_property
    def entry_sizes(self) -> Matrix:
        """By how much a sound solver may get each entry of G wrong, in units of 2⁻⁵³."""
        system = self._system
        count = system.point_rows.stop
        sizes = [[Ball(0)] * count for _ in range(count)]

        among_nodes = largest([self._kernel_size(j) for j in system.node_rows])
        for j in system.node_rows:
            for k in system.node_rows:
                sizes[j][k] = among_nodes
            sizes[j][j] += system.nugget.value
            for k in system.tail_rows:
                sizes[j][k] = sizes[k][j] = ball(1)

        at_point = {j: largest([among_nodes, self._kernel_size(j)]) for j in system.point_rows}
        for j in system.point_rows:
            for k in system.node_rows:
                sizes[j][k] = sizes[k][j] = at_point[j]
            monomials = [abs(system.whole[j][k]) for k in system.tail_rows]
            for k in system.tail_rows:
                sizes[j][k] = sizes[k][j] = largest(monomials)
            for k in system.point_rows:
                sizes[j][k] = largest([at_point[j], at_point[k], abs(system.whole[j][k])])
        return sizes

    def _kernel_size(self, j: int) -> Ball:
        """The size of the kernel between place j and itself or a node, without the nugget."""
        system = self._system
        own_size = system.model.kernel.size_in_allowances(system.parameters, self._spans(j))
        if own_size is not None:
            return own_size * system.variance.value
        diagonal = system.whole[j][j]
        if j in system.node_rows:
            diagonal -= system.nugget.value
        others = [system.whole[j][k] for k in system.node_rows if k != j]
        return largest([abs(entry) for entry in (diagonal, *others)])

    def _spans(self, j: int) -> list[Fraction]:
        """The sides of the least box that holds the nodes and place j."""
        system = self._system
        if j in system.node_rows:
            return [high - low for low, high in system.box]
        point = system.model.observations.points[system.point_rows.index(j)]
        sides = zip(point, system.box, strict=True)
        return [max(high, t) - min(low, t) for t, (low, high) in sides]
