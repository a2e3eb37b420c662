"""The kernel interpolant (2.2) of data, at scattered nodes or on a tensor grid."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product as grid
from math import prod

from flint import arb, arb_mat, fmpq

from fekete_ref import limits
from fekete_ref.approximation.direct import direct_loss
from fekete_ref.approximation.error import data_scale, sample
from fekete_ref.approximation.power import power_scale
from fekete_ref.approximation.tensor import along_axes, combined_variance, grid_total
from fekete_ref.balls.formula import Formula
from fekete_ref.balls.linear import PositiveMatrix, column
from fekete_ref.balls.precision import current_bits
from fekete_ref.balls.reals import Real, product, root, total
from fekete_ref.errors import InputError
from fekete_ref.kernels.conditioning import gram_loss
from fekete_ref.kernels.space import Space, symmetric
from fekete_ref.nodes.axis import Axis

Point = tuple[fmpq, ...]
Site = tuple[Real, ...]


@dataclass(frozen=True)
class Scattered:
    """Exact nodes for the Gaussian kernel (4.1), with γ = ε² for each coordinate."""

    points: tuple[Point, ...]
    gammas: tuple[fmpq, ...]

    @property
    def dimension(self) -> int:
        return len(self.gammas)

    def sites(self) -> Sequence[Site]:
        return self.points

    def kernel(self, x: Site, y: Site) -> arb:
        exponent: Real = fmpq(0)
        for gamma, s, t in zip(self.gammas, x, y, strict=True):
            exponent -= gamma * (s - t) * (s - t)
        return arb(exponent).exp()

    def loss(self) -> int:
        if self.dimension > 1:
            return 0
        return gram_loss(sorted({x for (x,) in self.points}), self.gammas[0])


@dataclass(frozen=True)
class OnLine:
    """Exact nodes for a user's kernel."""

    points: tuple[Point, ...]
    space: Space
    dimension = 1

    def sites(self) -> Sequence[Site]:
        return self.points

    def kernel(self, x: Site, y: Site) -> arb:
        return self.space.kernel(arb(x[0]), arb(y[0]))

    def loss(self) -> int:
        return 0


@dataclass(frozen=True)
class OnAxis:
    axis: Axis
    space: Space
    dimension = 1

    def sites(self) -> Sequence[Site]:
        return [(x,) for x in self.axis.locate().points]

    def kernel(self, x: Site, y: Site) -> arb:
        return self.space.kernel(arb(x[0]), arb(y[0]))

    def loss(self) -> int:
        return direct_loss(self.axis, self.space)


@dataclass(frozen=True)
class Data:
    """Values on the product of `factors`, in row-major order. Only one factor takes nuggets."""

    factors: tuple[Scattered | OnLine | OnAxis, ...]
    values: tuple[fmpq, ...] | Formula
    variance: fmpq
    nuggets: tuple[fmpq, ...] | None = None

    @property
    def dimension(self) -> int:
        return sum(factor.dimension for factor in self.factors)

    def loss(self) -> int:
        noisy = self.nuggets is not None and all(nugget > 0 for nugget in self.nuggets)
        return 32 if noisy else 32 + 5 * max(factor.loss() for factor in self.factors) // 2


def coordinate_names(dimension: int) -> list[str]:
    return ["x"] if dimension == 1 else [f"x{k + 1}" for k in range(dimension)]


def _is_at(site: Site, x: Point) -> bool:
    return all(isinstance(s, fmpq) and s == t for s, t in zip(site, x, strict=True))


class Fit:
    """The factored Gram matrices at one precision. They leave out the signal variance."""

    def __init__(self, data: Data) -> None:
        self.data, self.bits = data, current_bits()
        self.sites = [factor.sites() for factor in data.factors]
        self.shape = [len(sites) for sites in self.sites]
        limits.require_room(max(self.shape) ** 2, self.bits, "the Gram matrix")
        self.grams = []
        for factor, sites in zip(data.factors, self.sites, strict=True):
            rows = [[factor.kernel(x, y) for y in sites[: k + 1]] for k, x in enumerate(sites)]
            for row, nugget in zip(rows, data.nuggets or (), strict=False):
                row[-1] += nugget / data.variance
            self.grams.append(PositiveMatrix(symmetric(rows)))

    @cached_property
    def values(self) -> Sequence[Real]:
        if not isinstance(self.data.values, Formula):
            return self.data.values
        names = coordinate_names(self.data.dimension)
        return [sample(self.data.values, names, sum(sites, ())) for sites in grid(*self.sites)]

    @cached_property
    def scale(self) -> arb:
        return data_scale(self.values)

    def _transformed(self, maps: Sequence[Callable[[arb_mat], arb_mat]]) -> list[arb]:
        return along_axes([arb(value) for value in self.values], self.shape, maps)

    @cached_property
    def _white_values(self) -> list[arb]:
        return self._transformed([gram.whiten for gram in self.grams])

    def _parts(self, x: Point) -> list[Point]:
        """The coordinates of x that belong to each factor."""
        return [x] if len(self.shape) == 1 else [(coordinate,) for coordinate in x]

    def _node(self, k: int, part: Point) -> int | None:
        """The node of factor k at this place, if the interpolant passes through its value."""
        for index, site in enumerate(self.sites[k]):
            if _is_at(site, part) and not (self.data.nuggets and self.data.nuggets[index] > 0):
                return index
        return None

    def _translates(self, k: int, part: Point) -> arb_mat:
        return column([self.data.factors[k].kernel(part, site) for site in self.sites[k]])

    def _flat_index(self, x: Point) -> int | None:
        flat = 0
        for k, part in enumerate(self._parts(x)):
            if (index := self._node(k, part)) is None:
                return None
            flat = flat * self.shape[k] + index
        return flat

    def mean(self, x: Point) -> Real:
        if (index := self._flat_index(x)) is not None:
            return self.values[index]
        rows = [
            self.grams[k].whiten(self._translates(k, part)).transpose()
            for k, part in enumerate(self._parts(x))
        ]
        return along_axes(self._white_values, self.shape, [row.__mul__ for row in rows])[0]

    def std(self, x: Point) -> Real:
        variances: list[Real] = []
        for k, part in enumerate(self._parts(x)):
            if self._node(k, part) is None:
                white = self.grams[k].whiten(self._translates(k, part)).entries()
                prior = self.data.factors[k].kernel(part, part)
                variances.append(prior - total(entry * entry for entry in white))
        if any(variance < 0 for variance in variances):
            raise InputError("the kernel is not positive definite")
        return root(arb(combined_variance(variances) * self.data.variance)) if variances else fmpq()

    def std_scale(self, x: Point) -> Real | None:
        """The standard deviation is positive, unless x may be a node that is only enclosed."""
        axes = [factor.axis for factor in self.data.factors if isinstance(factor, OnAxis)]
        return power_scale(axes, x) if axes else None

    def axis_cardinals(self, x: Point) -> list[list[arb]]:
        found = []
        for k, part in enumerate(self._parts(x)):
            if (index := self._node(k, part)) is None:
                found.append(self.grams[k].solve(self._translates(k, part)).entries())
            else:
                found.append([arb(int(j == index)) for j in range(self.shape[k])])
        return found

    def cardinals(self, x: Point) -> list[arb]:
        return [product(factors) for factors in grid(*self.axis_cardinals(x))]

    def lebesgue(self, x: Point) -> arb:
        return product(total(map(abs, cardinals)) for cardinals in self.axis_cardinals(x))

    def coefficients(self) -> list[arb]:
        solved = self._transformed([gram.solve for gram in self.grams])
        return [entry / self.data.variance for entry in solved]

    def log_det(self) -> arb:
        unscaled = grid_total(self.shape, [gram.log_det() for gram in self.grams])
        return unscaled + prod(self.shape) * arb(self.data.variance).log()

    def _misfit(self) -> arb:
        """yᵀ(variance·K + nugget)⁻¹y."""
        return total(entry * entry for entry in self._white_values) / self.data.variance

    def log_likelihood(self) -> arb:
        return -(self._misfit() + self.log_det() + prod(self.shape) * (2 * arb.pi()).log()) / 2

    def norm(self) -> arb:
        if self.data.nuggets is None:
            return root(self._misfit())
        pairs = zip(self.coefficients(), self.data.nuggets, strict=True)
        return root(self._misfit() - total(c * c * nugget for c, nugget in pairs))
