"""The choice of every route, and of its precision.

All routes enclose the same numbers, so these estimates affect only time and memory.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real, power_of_two
from fekete_ref.certified.kernels.places import nearby_points
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.plans import DeflationPlan, Route, SystemPlan, Use
from fekete_ref.certified.systems.model import Model, NodePart
from fekete_ref.heuristics.estimates.cancellation import (
    axis_solve_bits,
    curve_guard_bits,
    log2,
    nugget_bits,
    solve_bits,
)
from fekete_ref.heuristics.finders.centres import find_centres

FEW_NODES = 60  # Up to here the dense route is the fastest.
_MANY_BITS = 800  # From here it is again, if it fits: corrections gain a fixed number of bits.
_LEAST_SMOOTHNESS = 20  # A rougher kernel needs too many centres.
_MOST_CENTRES = 600
# Of the guard bits in the working precision, these may go to a remainder.
_SPENT_BITS = 10
# Guard bits: a constant, and multiples of log₂ of the condition number, which a tiny nugget would
# overestimate past the last of these.
_LEAST_GUARD, _RESIDUAL_GUARD, _DENSE_GUARD, _MOST_CANCELLED = 16, 1.5, 2, 64
# Without a nugget, a solve cancels its bits once, and the small variance that follows as many
# again, or a few more. Taylor models lose a little more still.
_NOISELESS_GUARD, _GUARD_PER_CANCELLED_BIT, _CURVE_GUARD_PER_CANCELLED_BIT = 32, 2.5, 2.75
_LARGEST_TRUNCATION = 3000  # Of the deflated route.
_WIDEST_FACTORED = 20  # Of about 2ε²·reach², in H_K. Past it the worst case's series is long.


def system_plan(model: Model, use: Use) -> SystemPlan:
    """The route that does not need centres, for answers of the working precision."""
    bits = current_bits()
    if use is Use.CURVE:
        (axis,) = model.axes
        cancelled = int(_CURVE_GUARD_PER_CANCELLED_BIT * axis_solve_bits(axis, model.kernel))
        return SystemPlan(Route.DENSE, bits + curve_guard_bits(axis, cancelled))
    if use is Use.INVERSE:
        cancelled = _cancelled_with_nuggets(model) if model.least_nugget > 0 else 0
        return SystemPlan(Route.DENSE, bits + _DENSE_GUARD * cancelled)
    if model.least_nugget <= 0:
        route = Route.TENSOR if model.factors else Route.DENSE
        return SystemPlan(route, bits + noiseless_guard_bits(model))
    cancelled = min(_cancelled_with_nuggets(model), _MOST_CANCELLED)
    if _is_large(model) and (bits < _MANY_BITS or not limits.has_room(model.count**2, bits)):
        guard = _LEAST_GUARD + int(_RESIDUAL_GUARD * cancelled)
        return SystemPlan(Route.RESIDUAL, bits + guard, aim=bits - _SPENT_BITS)
    return SystemPlan(Route.DENSE, bits + _LEAST_GUARD + _DENSE_GUARD * cancelled)


def _is_large(model: Model) -> bool:
    return model.least_nugget > 0 and model.kernel.semidefinite and model.count > FEW_NODES


def _cancelled_with_nuggets(model: Model) -> int:
    return nugget_bits(model.scaled_kernel, model.centres(), model.count, model.least_nugget)


def noiseless_guard_bits(model: Model) -> int:
    """The extra precision for a model that has a node without a nugget."""
    if not (model.dimension == 1 or model.factors):
        # A tail cancels more, and for a few nodes a second attempt costs more than the bits do.
        return _NOISELESS_GUARD * (2 if model.has_tail and model.count <= FEW_NODES else 1)
    kernels = model.kernel.along_axes(model.dimension) or [model.kernel]
    lines = zip(kernels, model.parts, strict=True)
    lost = max(solve_bits(kernel, _ascending(line)) or 0 for kernel, line in lines)
    return _NOISELESS_GUARD + int(_GUARD_PER_CANCELLED_BIT * lost)


def _ascending(line: NodePart) -> Sequence[Real]:
    if isinstance(line, IntervalNodes):
        return line.locate().points
    return sorted({x for (x,) in nearby_points(line.sites)})


def low_rank_plan(model: Model) -> SystemPlan | None:
    """Centres that make Σ P²/nugget over the nodes small enough, if so few do that it pays."""
    kernel, n = model.scaled_kernel, model.count
    if not _is_large(model) or kernel.least_degree >= 0 or kernel.smoothness < _LEAST_SMOOTHNESS:
        return None
    aim, cancelled = current_bits() - _SPENT_BITS, _cancelled_with_nuggets(model)
    if not (most := _most_centres(n, aim + cancelled)):
        return None
    nodes = model.nodes()
    box = [(min(x), max(x)) for x in zip(*nearby_points(nodes.sites), strict=True)]
    if nodes.points is None and any(low == high for low, high in box):
        return None  # No centres in a flat box give a functional that reaches out of it.
    with precision(aim + 2 * cancelled + 2 * _LEAST_GUARD):
        tolerance = model.least_nugget * power_of_two(-aim - cancelled) / n
        centres = find_centres(kernel, box, tolerance, most)
    # P² lies this many bits below the kernel. It takes as many again to enclose it.
    bits = 2 * (aim + 2 * cancelled) + _LEAST_GUARD
    return SystemPlan(Route.LOW_RANK, bits, aim - _SPENT_BITS, centres) if centres else None


def _most_centres(n: int, bits: int) -> int:
    """The most centres that fit, and with which a low rank costs less than residuals."""
    # In microseconds, as measured: the kernel and a product at n·m entries, and the search.
    paying = (
        m for m in range(2, _MOST_CENTRES + 1) if n * m * (2 + m / 10) + 1.5 * m**3 < 3 * n * n
    )
    return min(max(paying, default=0), limits.WORK_BYTES // (n * limits.ball_bytes(3 * bits)))


def deflation_plan(axis: IntervalNodes, at: Sequence[fmpq]) -> DeflationPlan | None:
    """`deflation`, if it costs less than a solve for P at these points, or else everywhere."""
    n, cancelled, plan = axis.n, axis_solve_bits(axis, axis.kernel), deflation(axis, at)
    if plan.size > _LARGEST_TRUNCATION or (not at and _has_plateau(axis)):
        return None
    order = 12 + cancelled / 7
    # Each series operation also costs about 100 products in Python's overhead.
    work = len(at) * n * (n + 200) if at else (n + 16) * n * (order * (n + order) + 500)
    by_solve = (4 * n**3 + work) * _product_cost(2 * cancelled)
    by_deflation = plan.size**2 * (3 * plan.size + n) * _product_cost(plan.cancelled)
    return plan if by_deflation < by_solve else None


def deflation(axis: IntervalNodes, at: Sequence[fmpq] = ()) -> DeflationPlan:
    """The disc, the truncation and the precision of the deflated route."""
    n, ends = axis.n, [*(at or (axis.a, axis.b)), *axis.locate().hull()]
    # P depends only on differences. A symmetric problem keeps its exact centre.
    centre = (max(ends) + min(ends)) / 2
    if 64 * abs(centre - axis.middle) < max(ends) - min(ends):
        centre = axis.middle
    reach = max(abs(x - centre) for x in ends) * fmpq(17, 16) or fmpq(1)
    log_square = log2(2 * axis.gaussian.gamma * reach**2)
    square = 2.0 ** min(log_square, 30)
    # The remainder is about the tail R^(2m)/m!, times C(n + m, m)/2^m where that is larger.
    size, log_tail, log_growth = 0, 0.0, 0.0
    while size <= _LARGEST_TRUNCATION and (
        size <= 2 * square or log_tail + max(log_growth, 0) + square / 2 > -current_bits()
    ):
        size += 1
        log_tail += log_square - math.log2(size)
        log_growth += math.log2((n + size) / (2 * size))
    return DeflationPlan(centre, reach, size, math.ceil(3 * square + 2 * math.sqrt(n * square)))


def _has_plateau(axis: IntervalNodes) -> bool:
    """Far from all nodes P is 1 less something tiny, which only the direct formula keeps apart."""
    points = axis.locate().points
    gaps = [points[0] - axis.a, axis.b - points[-1], *((y - x) / 2 for x, y in pairwise(points))]
    return any(gap > 0 and 2 * axis.gaussian.gamma * gap * gap > 12 + axis.n for gap in gaps)


def _product_cost(cancelled: int) -> float:
    return float(1 + ((current_bits() + cancelled) / 300) ** 1.5)


def prefers_series(space: Subspace, n: int, reach: fmpq) -> bool:
    """Whether the worst-case error on a disc costs less from its series than from a solve."""
    return bool(space.decay(n) * n * reach**2 < _WIDEST_FACTORED)
