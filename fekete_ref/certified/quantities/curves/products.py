"""Taylor models of w(x) = ∏(x − x_k) and of w(x)·Σ c_k/(x − x_k), free of cancellation."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial

from flint import arb, arb_poly, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real, product
from fekete_ref.certified.formulas.functions import FUNCTIONS
from fekete_ref.certified.kernels.expansion import bell
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes
from fekete_ref.certified.quantities.curves.curve import Curve, gaps, symmetry
from fekete_ref.certified.suprema.line import Branch
from fekete_ref.certified.suprema.taylor import (
    DiscPolynomial,
    recentred,
    reciprocal_sum,
    taylor_model,
    variable,
)

# A node is far from a box if it is more than this many radii from its centre. Any value above 1
# is sound; a larger one keeps more nodes as factors, and makes the remainder smaller.
_FAR = 5
# A wide box needs a high order, and one that has shrunk to a small tolerance only a low one.
# These are rules of thumb, and affect only speed.
_WIDE_ORDER, _NARROW_ORDER, _NARROW_TOLERANCE = 11, 4, 2.0**-20


def model_order(tolerance: arb) -> int:
    """The order of a Taylor model on a box, from the `tolerance` that the search suggests."""
    return _WIDE_ORDER if tolerance > _NARROW_TOLERANCE else _NARROW_ORDER


def sign_of_w(n: int, gap: int) -> int:
    """The sign of w, for n nodes, at a place that has `gap` of them to its left."""
    return -1 if (n - gap) % 2 else 1


class NodeProduct:
    """w on one box. The near nodes are kept as factors, the far ones as one exponential.

    Its jets are valid inside the box, up to the degree `order`.
    """

    def __init__(self, nodes: Sequence[arb], centre: arb, radius: arb, order: int) -> None:
        self.centre, self.order = centre, order
        distances, limit = list(map(centre.__sub__, nodes)), _FAR * radius
        # The nodes ascend, so proving the innermost far nodes far proves them all far.
        first = bisect_left(distances, True, key=lambda d: not d > limit)
        last = bisect_left(distances, True, first, key=lambda d: d < -limit)
        if len(nodes) <= 2:  # The function may be nearly constant, and a remainder would swamp it.
            first, last = 0, len(nodes)
        self.near, self.near_distances = slice(first, last), distances[first:last]
        del distances[self.near]
        self.far_product = product(distances)
        self.reciprocals = list(map(arb(1).__truediv__, distances))
        self.far_log = self._far_sum(None, order - 1).integral()

    def _far_sum(self, weights: Sequence[arb] | None, order: int) -> arb_poly:
        return reciprocal_sum(weights, self.reciprocals, arb(1) / _FAR, order)

    def _far_jet(self, offset: arb) -> arb_series:
        return arb_series(recentred(self.far_log, offset)).exp() * self.far_product

    def jet(self, x: arb) -> arb_series:
        """The jet of w at x, which must lie inside the box."""
        offset = x - self.centre
        result = self._far_jet(offset)
        for distance in self.near_distances:
            result *= variable(distance + offset)
        return result

    def barycentric(self, weights: Sequence[arb]) -> Callable[[arb], arb_series]:
        """The jet of w(x)·Σ weights_k/(x − x_k)."""
        far = self._far_sum([*weights[: self.near.start], *weights[self.near.stop :]], self.order)

        def jet(x: arb) -> arb_series:
            offset = x - self.centre
            top, bottom = arb_series(recentred(far, offset)), arb_series([1])
            for weight, distance in zip(weights[self.near], self.near_distances, strict=True):
                factor = variable(distance + offset)
                top, bottom = top * factor + bottom * weight, bottom * factor
            return top * self._far_jet(offset)

        return jet


def factored_curve(
    axis: IntervalNodes, nodes: EnclosedNodes, centre: fmpq, rate: fmpq, smooth: DiscPolynomial
) -> Curve:
    """exp(−rate·y²)·|w(x)|·√smooth(y), with y = x − centre.

    `smooth` is positive, and must be even if the nodes are symmetric about `centre`.
    """
    balls, mirror = nodes.balls(), symmetry(axis, nodes, centre)

    def value(x: fmpq) -> Real:
        if nodes.index(x) is not None:
            return fmpq(0)
        w, y = product(map(arb(x).__sub__, balls)), x - centre
        if not (factor := smooth.value(arb(y))) > 0:
            raise Imprecise("the remainder of a truncation is too large")
        return abs(w) * arb(-rate * y * y).exp() * factor.sqrt()

    def model(sign: int, middle: arb, radius: arb, size: arb, tolerance: arb) -> arb_poly:
        local = NodeProduct(balls, middle, radius, model_order(tolerance))
        # The polynomial cancels, so on a wide ball only its own model shows it to be positive.
        square = smooth.model(middle - centre, radius, local.order)

        def jet(x: arb) -> arb_series:
            factor = FUNCTIONS["sqrt"].on_series(arb_series(recentred(square, x - middle)))
            return local.jet(x) * bell(variable(x - centre), rate) * factor

        return taylor_model(jet, middle, radius, local.order) * sign

    def branches() -> list[Branch]:
        return [
            Branch(gap.low, gap.high, value, partial(model, sign_of_w(axis.n, gap.index)), gap.even)
            for gap in gaps(axis, nodes, mirror)
        ]

    return Curve(axis, value, branches, mirror)
