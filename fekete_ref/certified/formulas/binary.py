"""The operations of a formula that take two arguments and are not polynomials in them."""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb_series, fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas import bessel, functions
from fekete_ref.certified.formulas.intervals import INFINITY, Interval
from fekete_ref.certified.formulas.partial import LINE, MaybeUndefined, require, smooth_if
from fekete_ref.certified.suprema.taylor import NotSmooth, coefficients, composed


def _no_series(first: arb_series, second: arb_series) -> arb_series:
    raise NotSmooth("there is no series in both arguments")


@dataclass(frozen=True)
class Binary:
    """As `functions.Function`. `of_order` is the series in the second argument alone."""

    on_interval: Callable[[Interval, Interval], Interval]
    on_series: Callable[[arb_series, arb_series], arb_series] = _no_series
    at_edge: Callable[[Interval, Interval], Interval] = lambda x, y: LINE
    of_order: Callable[[Real, arb_series], arb_series] | None = None

    def where_defined(self, x: Interval, y: Interval) -> Interval:
        """Encloses the values, without proving that the intervals lie in the domain."""
        try:
            return self.on_interval(x, y)
        except MaybeUndefined:
            return self.at_edge(x, y)


def _greater_series(x: arb_series, y: arb_series) -> arb_series:
    lead = coefficients(x - y, 1)[0]
    smooth_if(lead > 0 or lead < 0)
    return x if lead > 0 else y


def _bessel_k(order: Interval, x: Interval) -> Interval:
    require(x.low > 0, x.high <= 0, "besselk of a number that is not positive")
    return bessel.k_range(order, x)


def _bessel_series(order: Interval, z: Interval) -> Interval:
    require(order.low > -1, False, "a Bessel function of an order below -1")
    return bessel.series_range(order, z)


BINARY = {
    "/": Binary(
        lambda x, y: x * functions.reciprocal(y),
        lambda x, y: x * functions.reciprocal_series(y),
        lambda x, y: x * y.reciprocal(),
    ),
    "^": Binary(functions.power, functions.power_series, functions.power_where_defined),
    "max": Binary(Interval.greater, _greater_series),
    "min": Binary(lambda x, y: -(-x).greater(-y), lambda x, y: -_greater_series(-x, -y)),
    "besselk": Binary(
        _bessel_k,
        at_edge=lambda order, x: Interval(fmpq(0), INFINITY),
        of_order=lambda order, x: composed(lambda ball: bessel.k_jet(order, ball), x),
    ),
    "bessel_series": Binary(
        _bessel_series,
        of_order=lambda order, z: composed(lambda ball: bessel.series_jet(order, ball), z),
    ),
}
