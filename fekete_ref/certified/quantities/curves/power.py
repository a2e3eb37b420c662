"""The power function (2.4), by whichever route costs less."""

import math
from collections.abc import Sequence
from itertools import pairwise

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.guesses import estimated
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.curves.curve import Curve, nodes_with_guard, symmetry
from fekete_ref.certified.quantities.curves.deflated import smooth_factor
from fekete_ref.certified.quantities.curves.direct import (
    line_system,
    solve_cancelled_bits,
    squared_curve,
)
from fekete_ref.certified.quantities.curves.products import factored_curve
from fekete_ref.heuristics.estimates.cancellation import log2

_LARGEST_TRUNCATION = 3000


def direct_power(axis: IntervalNodes, kernel: BaseKernel, degree: int = -1) -> Curve:
    """P by the formula (2.4), for any kernel and tail."""
    with line_system(axis, kernel, "kernel", degree) as (nodes, system):
        mirror = symmetry(axis, nodes, axis.middle) if kernel.stationary else None
        gamma = kernel.gamma if isinstance(kernel, GaussianExpansion) and degree < 0 else None
        return squared_curve(axis, nodes, system.variance_jet, mirror, gamma=gamma)


class _Deflation:
    """The disc, the truncation and the precision of the deflated route. All are only estimates."""

    def __init__(self, axis: IntervalNodes, at: Sequence[fmpq]) -> None:
        n, ends = axis.n, [*(at or (axis.a, axis.b)), *axis.locate().hull()]
        spread = max(ends) - min(ends)
        # P depends only on differences. A symmetric problem keeps its exact centre.
        self.centre = (max(ends) + min(ends)) / 2
        if 64 * abs(self.centre - axis.middle) < spread:
            self.centre = axis.middle
        self.reach = max(abs(x - self.centre) for x in ends) * fmpq(17, 16) or fmpq(1)
        log_square = estimated(log2, 2 * axis.gaussian.gamma * self.reach**2)
        square = 2.0 ** min(log_square, 30)
        # The remainder is about the tail R^(2m)/m!, times C(n + m, m)/2^m where that is larger.
        self.size, log_tail, log_growth = 0, 0.0, 0.0
        while self.size <= _LARGEST_TRUNCATION and (
            self.size <= 2 * square or log_tail + max(log_growth, 0) + square / 2 > -current_bits()
        ):
            self.size += 1
            log_tail += log_square - math.log2(self.size)
            log_growth += math.log2((n + self.size) / (2 * self.size))
        self.cancelled = math.ceil(3 * square + 2 * math.sqrt(n * square))

    def cost(self, n: int) -> float:
        if self.size > _LARGEST_TRUNCATION:
            return math.inf
        return self.size**2 * (3 * self.size + n) * _product_cost(self.cancelled)


def _product_cost(cancelled: int) -> float:
    return float(1 + ((current_bits() + cancelled) / 300) ** 1.5)


def deflated_power(axis: IntervalNodes, at: Sequence[fmpq] = ()) -> Curve:
    plan = _Deflation(axis, at)
    with nodes_with_guard(axis, plan.cancelled) as nodes:
        limits.require_room(plan.size * (plan.size + axis.n), current_bits(), "the power function")
        offsets = [arb(x - plan.centre) for x in nodes.points]
        smooth = smooth_factor(offsets, axis.gaussian.gamma, plan.reach, plan.size)
        return factored_curve(axis, nodes, plan.centre, axis.gaussian.gamma, smooth)


def power_scale(axes: Sequence[IntervalNodes], x: Sequence[fmpq]) -> Real | None:
    """P is positive off the nodes. Only where x may be a node is there a scale for zero."""
    return fmpq(1) if all(map(IntervalNodes.may_be_node, axes, x)) else None


def _has_plateau(axis: IntervalNodes) -> bool:
    """Far from all nodes P is 1 less something tiny, which only the direct formula keeps apart."""
    points = axis.locate().points
    gaps = [points[0] - axis.a, axis.b - points[-1], *((y - x) / 2 for x, y in pairwise(points))]
    return any(gap > 0 and 2 * axis.gaussian.gamma * gap * gap > 12 + axis.n for gap in gaps)


def power_curve(axis: IntervalNodes, at: Sequence[fmpq] = (), degree: int = -1) -> Curve:
    """The curve of P, on the whole interval or only at the points `at`, with a tail of `degree`.

    For the Gaussian without a tail, this takes the cheaper of the deflated and the direct route.
    """
    axis.require_kernel()
    if axis.is_gaussian and degree < 0:
        n, cancelled = axis.n, solve_cancelled_bits(axis, axis.kernel)
        order = 12 + cancelled / 7
        # Each series operation also costs about 100 products in Python's overhead.
        work = len(at) * n * (n + 200) if at else (n + 16) * n * (order * (n + order) + 500)
        cheaper = _Deflation(axis, at).cost(n) < (4 * n**3 + work) * _product_cost(2 * cancelled)
        if cheaper and (at or not _has_plateau(axis)):
            return deflated_power(axis, at)
    return direct_power(axis, axis.kernel, degree)
