"""A model's matrix G with its derivatives, and the inverse of its leading block M: §7.

G has a row for each of the n nodes, then for each of the tail's m monomials, and then for each
point. M = [A T; Tᵀ 0] is the block of the first n + m rows and columns.
"""

from collections.abc import Sequence

from .arithmetic import Ball, ball, largest, total
from .jets import NONE, Jet, Variables, constant, jet_product
from .matrices import Matrix, applied, invert
from .models import KernelModel


class SolvedSystem:
    """A model at the working precision."""

    def __init__(self, model: KernelModel) -> None:
        observed = model.observations
        self.model = model
        self._monomials = model.monomials()
        self.n = len(observed.nodes)
        self.m = len(self._monomials)
        self.node_rows = range(self.n)
        self.tail_rows = range(self.n, self.n + self.m)
        self.point_rows = range(self.n + self.m, self.n + self.m + len(observed.points))
        # For each axis, the least and the largest coordinate of a node.
        self.box = [(min(axis), max(axis)) for axis in zip(*observed.nodes, strict=True)]

        # The gradient has its entries in this order: the kernel's, the variance, the nugget.
        variables = Variables()
        self.parameters: dict[str, list[Jet]] = {}
        for name, values in model.parameters.items():
            self.parameters[name] = model.for_each_axis([variables.parameter(x) for x in values])
        self.variance = constant(1)
        if model.variance is not None:
            self.variance = variables.parameter(model.variance)
        self.nugget = constant(0)
        self.nugget_number: int | None = None
        if model.nugget > 0:
            self.nugget = variables.parameter(model.nugget)
            self.nugget_number = variables.parameter_numbers[-1]
        self.parameter_numbers = variables.parameter_numbers

        # The nodes count as inputs, and the points do not.
        places: dict[int, list[Jet]] = {}
        for row, x in zip(self.node_rows, observed.nodes, strict=True):
            places[row] = [variables.coordinate(t) for t in x]
        for row, x in zip(self.point_rows, observed.points, strict=True):
            places[row] = [constant(t) for t in x]
        # By row and column, each entry of G that is not in its block of zeros.
        self.jets = self._entries(places)

        self.whole = self._leading_block(self.point_rows.stop, NONE)
        inversion = invert(self._leading_block(self.n + self.m, NONE))
        self.inverse = inversion.inverse
        self.log_det = inversion.log_det
        self.data = [ball(y) for y in observed.data]
        self.weights = self.solve_for(self.data)  # α

    def _entries(self, places: dict[int, list[Jet]]) -> dict[tuple[int, int], Jet]:
        jets = {}
        for j, x in places.items():
            for k, y in places.items():
                if k > j:
                    break
                entry = self.model.kernel.evaluate(self.parameters, x, y) * self.variance
                if j == k and j in self.node_rows:
                    entry += self.nugget
                jets[j, k] = jets[k, j] = entry
            for k, entry in zip(self.tail_rows, self._tail_at(x), strict=True):
                jets[j, k] = jets[k, j] = entry
        return jets

    def _tail_at(self, x: list[Jet]) -> list[Jet]:
        """The monomials, in coordinates in which the nodes span [−1, 1]."""
        scaled = []
        for t, (low, high) in zip(x, self.box, strict=True):
            shifted = t - (low + high) / 2
            scaled.append(shifted * (2 / (high - low)) if high > low else shifted)
        return [jet_product(scaled[axis] for axis in axes) for axes in self._monomials]

    def _leading_block(self, size: int, parameter_number: int) -> Matrix:
        block = [[Ball(0)] * size for _ in range(size)]
        for (j, k), jet in self.jets.items():
            if j < size and k < size:
                block[j][k] = jet.terms.get((parameter_number, NONE), Ball(0))
        return block

    def derivative(self, parameter_number: int) -> Matrix:
        """D = θ·∂M/∂θ."""
        return self._leading_block(self.n + self.m, parameter_number)

    def solve_for(self, data: Sequence[Ball]) -> list[Ball]:
        """M⁻¹(data, 0)."""
        return applied(self.inverse, [*data, *[Ball(0)] * self.m])

    def condition(self) -> Ball:
        """‖A‖∞ times the ∞-norm of the leading n × n block of M⁻¹, which is A⁻¹ without a tail."""
        return self._norm_at_nodes(self.whole) * self._norm_at_nodes(self.inverse)

    def _norm_at_nodes(self, matrix: Matrix) -> Ball:
        return largest([total(map(abs, matrix[j][: self.n])) for j in self.node_rows])
