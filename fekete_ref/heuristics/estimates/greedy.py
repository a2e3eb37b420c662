"""The precisions of P-greedy on a whole interval. Every choice of a point is proved anyway."""

import math

from flint import fmpq

from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.nodes.on_interval import IntervalNodes, equispaced
from fekete_ref.certified.plans import GreedyPlan
from fekete_ref.heuristics.estimates.cancellation import gram_cancelled_bits, log2

_REACH = fmpq(9, 16)  # The radius R of the disc for the updated series, over the interval's length.
# One step over the interval widens the earlier points by at least these bits. The series give
# away a factor of about exp(2γR²), and the direct formula the square of a condition number.
_STEP_BITS, _STEP_BITS_PER_SQUARE = 6, 1.5
_DIVISION_BITS_PER_NODE = 3  # What the bound on the quotient by w² gives away.
_SERIES_SPARE_BITS = 64  # Beyond the bits that are estimated to cancel.


def _log_square(axis: IntervalNodes, reach: fmpq) -> float:
    return log2(2 * axis.gaussian.gamma * reach**2)


def greedy_plan(axis: IntervalNodes) -> GreedyPlan:
    """While the Gram matrix is benign the direct formula loses fewest bits, and then the series."""
    reach = _REACH * (axis.b - axis.a)
    by_series = max(_STEP_BITS, int(_STEP_BITS_PER_SQUARE * 2 ** _log_square(axis, reach)))
    grids = (equispaced(count, axis.a, axis.b) for count in range(axis.n))
    direct = (_STEP_BITS + 2 * gram_cancelled_bits(grid, axis.gaussian.gamma) for grid in grids)
    return GreedyPlan(reach, by_series, [min(bits, by_series) for bits in direct])


def series_plan(axis: IntervalNodes, reach: fmpq, answer_bits: int) -> tuple[int, int]:
    """The precision and the length of the updated series, from the first step that needs them."""
    n, log_square = axis.n, _log_square(axis, reach)
    # P² is about R^(2n)/n!, relative to the terms of which it is the difference.
    small = max(0, math.lgamma(n + 1) / math.log(2) - n * log_square)
    cancelled = math.ceil(small + _DIVISION_BITS_PER_NODE * n + 2**log_square)
    wanted = max(current_bits(), answer_bits + cancelled) + _SERIES_SPARE_BITS
    length, log_term = 0, 0.0
    while log_term > -wanted:
        length += 1
        log_term += (1 + log_square - math.log2(length)) / 2
    return wanted + cancelled, length
