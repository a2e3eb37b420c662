"""Lebesgue functions Σ|u_k|, of the basis (4.11), of polynomials, and of the kernel.

On each gap between nodes, the sum with that gap's signs is smooth, equals the Lebesgue function
there, and is at most the Lebesgue function elsewhere. These sums are the branches.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate

from flint import arb, arb_mat, arb_poly, arb_series, fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.linear import column, identity
from fekete_ref.certified.arithmetic.precision import current_length
from fekete_ref.certified.arithmetic.reals import Real, bounds, product, total
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.taylor_terms import TaylorTerms
from fekete_ref.certified.kernels.expansion import GaussianExpansion, bell
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes
from fekete_ref.certified.quantities.curves.curve import Curve, gaps, nodes_with_guard, symmetry
from fekete_ref.certified.quantities.curves.direct import jet_of, line_system
from fekete_ref.certified.quantities.curves.products import NodeProduct, model_order, sign_of_w
from fekete_ref.certified.suprema.line import Branch, MakeModel
from fekete_ref.certified.suprema.taylor import (
    AdaptiveModel,
    NotSmooth,
    constant,
    model_range,
    range_of,
    taylor_model,
    variable,
)
from fekete_ref.certified.systems.base import System


class Lagrange:
    """u_k(x) = exp(c y_k² − c y²)·l_k(x), with y = x − centre (4.11)."""

    def __init__(self, nodes: EnclosedNodes, centre: fmpq, weight: Real) -> None:
        self.points, self.centre, self.weight = nodes.balls(), centre, arb(weight)
        self.scales = [
            1 / (self._bell(x) * product(map(x.__sub__, self.points[:k] + self.points[k + 1 :])))
            for k, x in enumerate(self.points)
        ]
        self._sizes = [abs(scale) for scale in self.scales]
        self._negated = [-size for size in self._sizes]

    def _bell(self, x: arb) -> arb:
        return (-self.weight * (x - self.centre) * (x - self.centre)).exp()

    def cardinals(self, x: fmpq) -> list[arb]:
        # Products from both sides, since dividing w by x − x_k fails next to a node.
        distances = list(map(arb(x).__sub__, self.points))
        before = accumulate(distances, arb.__mul__, initial=self._bell(arb(x)))
        after = list(accumulate(distances[:0:-1], arb.__mul__, initial=arb(1)))
        return list(map(arb.__mul__, map(arb.__mul__, before, reversed(after)), self.scales))

    def gap_model(self, index: int, middle: arb, radius: arb, _: arb, tolerance: arb) -> arb_poly:
        local = NodeProduct(self.points, middle, radius, model_order(tolerance))
        polynomial = local.barycentric(self._sizes[:index] + self._negated[index:])
        sign = sign_of_w(len(self.points), index)

        def jet(x: arb) -> arb_series:
            return polynomial(x) * bell(variable(x - self.centre), self.weight) * sign

        return taylor_model(jet, middle, radius, local.order)


def _curve(
    axis: IntervalNodes,
    nodes: EnclosedNodes,
    mirror: fmpq | None,
    cardinals: Callable[[fmpq], Sequence[arb]],
    model_on: Callable[[int], MakeModel],
    rough: Callable[[fmpq, fmpq], arb] = Branch.rough,
) -> Curve:
    def value(x: fmpq) -> Real:
        return fmpq(1) if nodes.index(x) is not None else total(map(abs, cardinals(x)))

    def branches() -> list[Branch]:
        return [
            Branch(gap.low, gap.high, value, model_on(gap.index), gap.even, rough)
            for gap in gaps(axis, nodes, mirror)
        ]

    return Curve(axis, value, branches, mirror)


def lagrange_curve(axis: IntervalNodes, gaussian: GaussianExpansion) -> Curve:
    """The Lebesgue function of a Gaussian's basis, which at ε = 0 is that of polynomials."""
    with nodes_with_guard(
        axis, guesses.exponent_bits(axis, gaussian.centre, gaussian.gamma)
    ) as nodes:
        lagrange = Lagrange(nodes, gaussian.centre, gaussian.weight())
        mirror = symmetry(axis, nodes, gaussian.centre)
        return _curve(
            axis, nodes, mirror, lagrange.cardinals, lambda gap: partial(lagrange.gap_model, gap)
        )


def cardinals_at(system: System, x: fmpq) -> list[arb]:
    """The cardinal functions of a system on a line."""
    return system.cardinals(AtPlaces([(x,)])).entries()


def alternating_curve(axis: IntervalNodes) -> Curve:
    """The Gaussian's u_k vanish at the other nodes only, simply, so they alternate like l_k."""
    with line_system(axis, axis.kernel, "kernel") as (nodes, system):

        def model_on(gap: int) -> MakeModel:
            signs = [[(-1) ** (gap - 1 - k if k < gap else k - gap)] for k in range(axis.n)]
            return AdaptiveModel(jet_of(system, arb_mat(signs)))

        mirror = symmetry(axis, nodes, axis.middle)
        return _curve(axis, nodes, mirror, partial(cardinals_at, system), model_on)


class _UnknownSigns:
    """Σ|u_k| where nothing is known of the zeros of the u_k: each box proves its own signs."""

    def __init__(self, system: System) -> None:
        count, self.jets = len(system.nodes), dict[object, list[list[arb]]]()
        self.system, self.cardinals = system, system.interpolant(identity(count))
        self.sums: dict[tuple[int, ...], AdaptiveModel] = {}
        self.models = [AdaptiveModel(partial(self._jet, k)) for k in range(count)]

    def _jet(self, index: int, x: arb) -> arb_series:
        key = bounds(x), current_length()
        if key not in self.jets:
            self.jets[key] = self.cardinals(TaylorTerms(x)).transpose().tolist()
        return arb_series(self.jets[key][index], prec=current_length())

    def _split(self, middle: arb, radius: arb, tolerance: arb) -> tuple[arb_poly, list[arb]]:
        """A model of the sum over the cardinals that keep their sign, and the others' ranges."""
        self.jets.clear()
        ranges = [
            model_range(model(middle, radius, arb(0), tolerance), radius) for model in self.models
        ]
        signs = tuple(1 if values > 0 else -1 if values < 0 else 0 for values in ranges)
        if signs not in self.sums:  # As one interpolant the sum does not cancel, even if constant.
            self.sums[signs] = AdaptiveModel(jet_of(self.system, column(list(map(arb, signs)))))
        others = [x for x, sign in zip(ranges, signs, strict=True) if not (sign or x.is_zero())]
        return self.sums[signs](middle, radius, arb(0), tolerance), others

    def model(self, middle: arb, radius: arb, size: arb, tolerance: arb) -> arb_poly:
        smooth, others = self._split(middle, radius, tolerance)
        if others:
            raise NotSmooth("a cardinal function may change sign")
        return smooth

    def _sum(self, x: arb) -> arb_series:
        return constant(total(map(abs, self.cardinals(TaylorTerms(x)).entries())))

    def rough(self, low: fmpq, high: fmpq) -> arb:
        middle, radius = arb((low + high) / 2), arb((high - low) / 2)
        try:
            smooth, others = self._split(middle, radius, arb(2.0**-12))
        except NotSmooth:
            return range_of(self._sum, low, high)
        # One model of the sum keeps the range tight where some cardinals vanish identically.
        return model_range(smooth, radius) + total(map(abs, others))


def general_lebesgue(axis: IntervalNodes, kind: str, degree: int = -1) -> Curve:
    """The Lebesgue function of any kernel or basis."""
    with line_system(axis, axis.kernel, kind, degree) as (nodes, system):
        signs, cardinals = _UnknownSigns(system), partial(cardinals_at, system)
        return _curve(axis, nodes, None, cardinals, lambda _: signs.model, signs.rough)
