"""The nugget for the lower bound from the mean of P². Any positive one gives a true bound."""

from collections.abc import Callable
from functools import cache

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import magnitude
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.heuristics.estimates.cancellation import nugget_bits

_MOST_CANCELLED = 256  # The bound is left out where log₂ of the condition number is larger.
_MOST_STEPS = 32  # The search then keeps the best that it has found.
_LEAST_GAIN = fmpq(1, 50)  # It takes a step only if the bound grows by this share.


def good_nugget(
    axis: IntervalNodes, probes: int, first_bound: arb, bound: Callable[[fmpq], arb]
) -> fmpq | None:
    """A power of 2 that makes `bound` large, or None if that would cost too much.

    `first_bound` is the one from n + 1 probes. `bound` is concave in the nugget, so the search
    goes uphill, in steps that double and halve.
    """
    ends = AtPlaces([(axis.a,), (axis.b,)])

    def is_affordable(exponent: int) -> bool:
        return nugget_bits(axis.kernel, ends, axis.n, fmpq(2) ** exponent) <= _MOST_CANCELLED

    @cache
    def height(exponent: int) -> arb:
        return bound(fmpq(2) ** exponent)

    # The best nugget is near this one if the n + 1 probes are well placed.
    best, step = magnitude(probes * first_bound * first_bound) - 1, 1
    if not is_affordable(best):
        return None
    for _ in range(_MOST_STEPS):
        aim = height(best) + abs(height(best)) * _LEAST_GAIN
        gaining = (k for k in (best + step, best - step) if is_affordable(k) and height(k) > aim)
        if (better := next(gaining, None)) is not None:
            best, step = better, 2 * step
        elif (step := step // 2) == 0:
            break
    return fmpq(2) ** best
