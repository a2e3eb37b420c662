"""The kernel interpolant (2.2) of a model's data. Each quantity is a few lines on its system."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from operator import mul

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.linear import column
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real, largest, sqrt_nonnegative, total
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.functions import Undefined
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.pairs import Place, Point
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.routes import choose_system
from fekete_ref.errors import InputError

Orders = Sequence[int]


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


def deviation(variance: Real) -> Real:
    """The root of a variance. One that is proved negative exposes a user's kernel."""
    if isinstance(variance, fmpq) and variance == 0:
        return variance
    if variance < 0:
        raise InputError("the kernel is not positive definite, or its basis not orthonormal")
    return sqrt_nonnegative(arb(variance))


class Fit:
    """A model, solved at the precision `bits`.

    Methods that take points give a list. With `orders` they are about that partial derivative.
    Values y are fitted as (y − centre)/√spread, and what has their unit is scaled back.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.system = model, choose_system(model)
        self.bits = self.system.bits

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
    def centre(self) -> Real:
        """The mean of the values if the model normalises, and otherwise 0."""
        return sum(self.values, fmpq(0)) / len(self.values) if self.model.normalize else fmpq(0)

    @cached_property
    def _centred(self) -> Sequence[Real]:
        return [y - self.centre for y in self.values] if self.model.normalize else self.values

    @cached_property
    def spread(self) -> Real:
        """The population variance if the model normalises values that differ, and otherwise 1."""
        if not self.model.normalize or all(y == 0 for y in self._centred):
            return fmpq(1)
        found = sum((y * y for y in self._centred), fmpq(0)) / len(self.values)
        if not found > 0:
            raise Imprecise("the values cannot be told apart, so they cannot be normalised")
        return found

    @cached_property
    def data(self) -> arb_mat:
        """The column of the values less their centre."""
        return column([arb(value) for value in self._centred])

    @cached_property
    def trend(self) -> list[fmpq] | None:
        """The exact member of the tail that the centred values are samples of, if there is one."""
        self.system.prove_regular()
        if self.model.degree < 0:
            return [] if all(y == 0 for y in self._centred) else None
        found = self.model.polynomials.through(self._centred)
        # At enclosed nodes only a constant is known to be the same polynomial.
        return found if found is None or self.model.is_exact or not any(found[1:]) else None

    @cached_property
    def _interpolant(self) -> Callable[[AtPlaces], arb_mat]:
        return self.system.interpolant(self.data)

    @cached_property
    def weights(self) -> arb_mat:
        """The column A⁻¹(y − centre)."""
        if self.trend is not None:
            return arb_mat(len(self.values), 1)
        return self.system.weights(self.data)

    def _off_nodes(
        self,
        at: AtPlaces,
        at_node: Callable[[int], Real],
        elsewhere: Callable[[AtPlaces], Iterable[Real]],
    ) -> list[Real]:
        """Exact answers for values at nodes that have no noise, and enclosures for the rest."""
        self.system.prove_regular()
        nodes = [None if at.orders else self.system.node_at(x) for x in at.places]
        others = [x for x, node in zip(at.places, nodes, strict=True) if node is None]
        found = iter(elsewhere(AtPlaces(others, at.orders)) if others else ())
        return [next(found) if node is None else at_node(node) for node in nodes]

    def mean(self, points: Sequence[Point], orders: Orders = ()) -> list[Real]:
        """s_f."""
        shift = fmpq(0) if orders else self.centre
        if self.trend is not None:
            polynomial = self.model.polynomials.derivative if self.trend else lambda *_: fmpq(0)
            return [shift + polynomial(self.trend, x, orders) for x in points]
        return self._off_nodes(
            AtPlaces(points, orders),
            lambda node: self.values[node],
            lambda at: [value + shift for value in self._interpolant(at).entries()],
        )

    def _is_determined(self, x: Place, orders: Orders, variance: arb) -> bool:
        """Whether a variance is exactly 0, although x is no node."""
        return not orders and variance.contains(0) and self.model.determines(x)

    def std(self, points: Sequence[Point], orders: Orders = ()) -> list[Real]:
        """The posterior standard deviation, without the nugget."""

        def elsewhere(at: AtPlaces) -> Iterable[Real]:
            for x, variance in zip(at.places, self.system.variances(at), strict=True):
                known = self._is_determined(x, orders, variance)
                yield fmpq(0) if known else deviation(variance * self.spread)

        return self._off_nodes(AtPlaces(points, orders), lambda _: fmpq(0), elsewhere)

    def covariance(self, points: Sequence[Point], orders: Orders = ()) -> list[list[Real]]:
        """The posterior covariance. A point without variance has exact zeros."""
        free = [std != 0 or isinstance(std, arb) for std in self.std(points, orders)]
        places = [x for x, uncertain in zip(points, free, strict=True) if uncertain]
        found = iter(self.system.covariance(AtPlaces(places, orders)).entries() if places else ())
        return [[next(found) * self.spread if a and b else fmpq(0) for b in free] for a in free]

    def cardinals(self, x: Point) -> Sequence[Real]:
        """The cardinal functions u_k at one point."""
        if (node := self.system.node_at(x)) is None:
            return self.system.cardinals(AtPlaces([x])).entries()
        return [fmpq(int(k == node)) for k in range(len(self.system.nodes))]

    def lebesgue(self, points: Sequence[Point]) -> list[Real]:
        """Σ|u_k|."""
        return self._off_nodes(AtPlaces(points), lambda _: fmpq(1), self.system.lebesgue)

    def _misfit(self) -> arb:
        """yᵀA⁻¹y, for the centred values."""
        return total(map(mul, self.weights.entries(), self.data.entries()))

    def log_likelihood(self) -> arb:
        """The log density of the fitted values under N(0, A); with a tail, of their part Qᵀy."""
        free = len(self.values) - len(self.system.tail.anchors if self.system.tail else ())
        constant = free * (2 * arb.pi()).log()
        return -(self.system.log_det() + self._misfit() / self.spread + constant) / 2

    def norm(self) -> arb:
        """‖s_f − centre‖ in the space of the scaled kernel. The tail has no norm."""
        pairs = zip(self.weights.entries(), self.model.nuggets, strict=False)
        return sqrt_nonnegative(self._misfit() - total(c * c * nugget for c, nugget in pairs))
