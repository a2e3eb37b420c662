"""Expectations under a normal distribution on a line: docs/integrals.md, "The normal tails"."""

from functools import partial
from math import factorial, isqrt
from typing import NamedTuple

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import current_bits, series_length
from fekete_ref.certified.arithmetic.reals import Real, bounds, magnitude, zero_plus_minus
from fekete_ref.certified.functionals.integrals.gaussian import gaussian_primitive
from fekete_ref.certified.functionals.integrals.quadrature import Integrand, integrate
from fekete_ref.certified.kernels.scalars import as_series
from fekete_ref.certified.suprema.taylor import coefficients, variable


class Growth(NamedTuple):
    """|f(mean + sd·z)| ≤ size·exp(rate·|z|) for all z."""

    size: arb
    rate: int


def tail_bound(growth: Growth, order: int, reach: int) -> arb:
    """Bounds E|f(mean + sd·Z)·He_order(Z)| on |Z| > reach, for a reach above the rate plus 1."""
    rate = growth.rate + 1
    exponent = fmpq(1 + rate**2 - (reach - rate) ** 2, 2)
    return growth.size * factorial(order) * arb(exponent).exp()


def _reach(growth: Growth) -> int:
    """So many sds leave a tail that is negligible. It affects only tightness."""
    bits, rate = current_bits() + max(0, magnitude(growth.size)), growth.rate + 1
    return rate + isqrt(rate**2 + 2 * bits) + 1


def _cells(low: fmpq, high: fmpq) -> tuple[fmpq, fmpq]:
    """Two dyadic cells that cover an interval. Integrals near each other then share pieces."""
    size = fmpq(2) ** magnitude(2 * (high - low))
    start = size * (low / size).floor()
    return start, max(high, start + 2 * size)


def normal_mean(function: Integrand, growth: Growth, mean: Real, variance: fmpq, order: int) -> arb:
    """The derivative of this order by the mean of E f(X), for X normal. f need have none."""
    sd, reach = arb(variance).sqrt(), _reach(growth)
    density = partial(gaussian_primitive, 1 / (2 * variance), -order)

    def weighted(low: fmpq, high: fmpq, length: int) -> list[arb]:
        terms = function(low, high, length)
        with series_length(length):
            weight = as_series(density(-variable(arb(low - mean).union(high - mean))))
            return coefficients(arb_series(terms) * weight, length)

    (least, most), margin = bounds(mean), bounds(sd * reach)[1]
    inside = integrate(weighted, *_cells(least - margin, most + margin))
    outside = tail_bound(growth, order, reach) / sd**order
    return inside / (sd * (2 * arb.pi()).sqrt()) + zero_plus_minus(outside)
