"""The kernel interpolant (2.2) of a model's data. Each quantity is a few lines on its system."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from operator import mul

from flint import arb, arb_mat, fmpq

from fekete_ref.balls.exact import exact_text
from fekete_ref.balls.formula import Formula
from fekete_ref.balls.functions import Undefined
from fekete_ref.balls.linear import column
from fekete_ref.balls.precision import current_bits
from fekete_ref.balls.reals import Real, largest, sqrt_nonnegative, total
from fekete_ref.errors import InputError
from fekete_ref.kernels.pairs import Place, Point
from fekete_ref.nodes.on_interval import IntervalNodes
from fekete_ref.system.functionals import AtPlaces
from fekete_ref.system.model import Model


def coordinate_names(dimension: int) -> list[str]:
    """The variables of a user's function: x on a line, and otherwise x1, x2, …"""
    return ["x"] if dimension == 1 else [f"x{k + 1}" for k in range(dimension)]


def sample(function: Formula, place: Place) -> Real:
    """The value of a user's function, or an InputError that says where it has none."""
    try:
        return function.at(dict(zip(coordinate_names(len(place)), place, strict=True)))
    except Undefined as failure:
        where = ", ".join(exact_text(x) if isinstance(x, fmpq) else x.str(10, False) for x in place)
        raise InputError(f"the function is undefined at {where} ({failure})") from None


def data_scale(values: Iterable[Real]) -> arb:
    """The largest absolute value, or 1 where that may be zero."""
    size = largest(abs(arb(value)) for value in values)
    return size if size > 0 else arb(1)


class Fit:
    """A model, solved at the precision `bits`. Methods that take points give a list."""

    def __init__(self, model: Model) -> None:
        self.model, self.bits, self.system = model, current_bits(), model.system()

    @cached_property
    def values(self) -> Sequence[Real]:
        """The data, in the order of the nodes."""
        given = self.model.values
        return (
            [sample(given, x) for x in self.system.nodes] if isinstance(given, Formula) else given
        )

    @cached_property
    def scale(self) -> arb:
        """The size against which a mean counts as zero."""
        return data_scale(self.values)

    @cached_property
    def _data(self) -> arb_mat:
        return column([arb(value) for value in self.values])

    @cached_property
    def _interpolant(self) -> Callable[[AtPlaces], arb_mat]:
        return self.system.interpolant(self._data)

    @cached_property
    def coefficients(self) -> list[arb]:
        """A⁻¹y."""
        return self.system.solve(self._data).entries()

    def _off_nodes(
        self,
        points: Sequence[Point],
        at_node: Callable[[int], Real],
        elsewhere: Callable[[AtPlaces], Iterable[Real]],
    ) -> list[Real]:
        """Exact answers at the nodes that have no noise, and enclosures at the other points."""
        nodes = [self.system.node_at(x) for x in points]
        others = [x for x, node in zip(points, nodes, strict=True) if node is None]
        found = iter(elsewhere(AtPlaces(others)) if others else ())
        return [next(found) if node is None else at_node(node) for node in nodes]

    def mean(self, points: Sequence[Point]) -> list[Real]:
        """s_f."""
        return self._off_nodes(
            points, lambda node: self.values[node], lambda at: self._interpolant(at).entries()
        )

    def std(self, points: Sequence[Point]) -> list[Real]:
        """The posterior standard deviation, without the nugget."""
        return self._off_nodes(
            points, lambda _: fmpq(0), lambda at: map(deviation, self.system.variances(at))
        )

    def std_scale(self, x: Point) -> Real | None:
        """The standard deviation is positive, unless x may be a node that is only enclosed."""
        axes = [block for block in self.model.blocks if isinstance(block, IntervalNodes)]
        return fmpq(1) if axes and all(map(IntervalNodes.may_be_node, axes, x)) else None

    def cardinals(self, x: Point) -> Sequence[Real]:
        """The cardinal functions u_k at one point."""
        if (node := self.system.node_at(x)) is None:
            return self.system.cardinals(AtPlaces([x])).entries()
        return [fmpq(int(k == node)) for k in range(len(self.system.nodes))]

    def lebesgue(self, points: Sequence[Point]) -> list[Real]:
        """Σ|u_k|."""
        return self._off_nodes(points, lambda _: fmpq(1), self.system.lebesgue)

    def _misfit(self) -> arb:
        """yᵀA⁻¹y."""
        return total(map(mul, self.coefficients, self._data.entries()))

    def log_likelihood(self) -> arb:
        """The log density of the values under N(0, A)."""
        return (
            -(self._misfit() + self.system.log_det() + len(self.values) * (2 * arb.pi()).log()) / 2
        )

    def norm(self) -> arb:
        """‖s_f‖ in the space of the scaled kernel."""
        pairs = zip(self.coefficients, self.model.nuggets, strict=False)
        return sqrt_nonnegative(self._misfit() - total(c * c * nugget for c, nugget in pairs))


def deviation(variance: Real) -> Real:
    """The root of a variance. One that is proved negative exposes a user's kernel."""
    if isinstance(variance, fmpq) and variance == 0:
        return variance
    if variance < 0:
        raise InputError("the kernel is not positive definite, or its basis not orthonormal")
    return sqrt_nonnegative(arb(variance))
