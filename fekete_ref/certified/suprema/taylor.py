"""Taylor models: polynomials that enclose a function and its derivatives on an interval.

A model of f at m, of order k ≥ 2 and radius r, has the Taylor coefficients of f at m below
degree k. Its coefficient of degree k is a ball that holds f⁽ᵏ⁾(ξ)/k! for all |ξ − m| ≤ r. By
Lagrange's form of the remainder, f⁽ʲ⁾(m + t) lies in model⁽ʲ⁾(t) for all |t| ≤ r and j ≤ k.
"""

from collections.abc import Callable, Sequence

from flint import arb, arb_poly, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import (
    Imprecise,
    current_bits,
    current_length,
    series_length,
)
from fekete_ref.certified.arithmetic.reals import largest, total, zero_plus_minus

# Maps a ball to a series of the current length. Each coefficient holds that Taylor coefficient of
# a function at every point of the ball.
Jet = Callable[[arb], arb_series]

# Rules of thumb by which AdaptiveModel picks an order. They affect only speed, since the model of
# every order encloses the function.
_FIRST_ORDER = 8  # Later calls start a quarter above the last order that was enough.
_LEAST_ORDER = 3  # The search needs a second derivative that is more than the remainder.
_HEADROOM_SHARE = 64  # A remainder is enough at the room below `size`, divided by this.
_MONOTONE_RATIO = 4  # A linear term this many times the quadratic one suggests no maximum.
_MONOTONE_SHARE = 4096  # A remainder is then enough at the linear term, divided by this.
_ORDERS_PER_BIT = 3  # Raising the order must gain a bit for each so many of the new order.
_SPARE_ORDERS = 32  # The order stops rising past this, plus half the working bits.


class NotSmooth(Imprecise):
    """The function may have a kink or a singularity in the ball, so it has no jet there."""


def variable(x: arb) -> arb_series:
    """The jet of the identity at x: the series x + t."""
    return arb_series([x, 1])


def constant(value: arb) -> arb_series:
    """The jet of a constant function."""
    return arb_series([value])


def coefficients(series: arb_series, length: int) -> list[arb]:
    """The first `length` coefficients. Past its own length a series would pass for zero."""
    if series.prec < length:
        raise Imprecise("flint's series length changed during the computation")
    found = series.coeffs()[:length]
    return found + [arb(0)] * (length - len(found))


def combination(weights: Sequence[arb], terms: Sequence[arb_series]) -> arb_series:
    """Σ weights_k·terms_k, for two sequences of one length."""
    return sum((term * weight for weight, term in zip(weights, terms, strict=True)), arb_series([]))


def composed(outer: Jet, inner: arb_series) -> arb_series:
    """The series of f(inner), for the function f that has the jet `outer`."""
    head, *rest = coefficients(inner, current_length())
    # With its own length the increment is empty only if it is zero, which flint cannot compose.
    increment = arb_series([0, *rest], prec=current_length())
    if not increment.length():
        return constant(coefficients(outer(head), 1)[0])
    return outer(head)(increment)


def value_of(jet: Jet, x: arb) -> arb:
    """Encloses the function on the ball x. What the jet raises passes through."""
    with series_length(1):
        return coefficients(jet(x), 1)[0]


def range_of(jet: Jet, low: fmpq, high: fmpq) -> arb:
    """A crude enclosure of the values. A jet of one term needs no smoothness."""
    try:
        return value_of(jet, arb(low).union(high))
    except Imprecise:
        return arb.nan()


def recentred(model: arb_poly, offset: arb) -> arb_poly:
    """The model about m + offset, valid where the old one is."""
    return model(arb_poly([offset, 1]))


def model_range(model: arb_poly, radius: arb) -> arb:
    """Encloses the polynomial on [−radius, radius]."""
    return model(zero_plus_minus(radius))


def taylor_model(jet: Jet, centre: arb, radius: arb, order: int) -> arb_poly:
    """The model of this order on centre ± radius. NotSmooth if the function has no jet there."""
    with series_length(order + 1):
        remainder = coefficients(jet(centre + zero_plus_minus(radius)), order + 1)[order]
    return _with_remainder(jet, centre, order, remainder)


def _with_remainder(jet: Jet, centre: arb, order: int, remainder: arb) -> arb_poly:
    with series_length(order):
        return arb_poly([*coefficients(jet(centre), order), remainder])


def _remainder_target(jet: Jet, centre: arb, radius: arb, size: arb, tolerance: arb) -> arb:
    """A remainder that is small enough for the search. No proof rests on it."""
    with series_length(3):
        value, slope, bend = coefficients(jet(centre), 3)
    rise, curve = (slope * radius).abs_upper(), (bend * radius * radius).abs_upper()
    headroom = size - abs(value) - rise - curve
    aims = [value.rad(), tolerance * (rise + curve), headroom / _HEADROOM_SHARE]
    if rise > _MONOTONE_RATIO * curve:
        aims.append(rise / _MONOTONE_SHARE)
    return largest(aims).abs_upper()


def bounded_model(
    jet: Jet, bound: Callable[[int], arb], centre: arb, radius: arb, size: arb, tolerance: arb
) -> arb_poly:
    """A model of a function with |f⁽ᵏ⁾|/k! ≤ bound(k) everywhere, aimed as by AdaptiveModel.

    The formula is evaluated at the centre only, so its cancellation does not raise the order.
    """
    target = _remainder_target(jet, centre, radius, size, tolerance)
    orders = range(_LEAST_ORDER, _SPARE_ORDERS + current_bits() // 2)
    order = next((k for k in orders if bound(k) * radius**k <= target), orders.stop)
    return _with_remainder(jet, centre, order, zero_plus_minus(bound(order)))


class AdaptiveModel:
    """Models of one function, each of an order that makes its remainder small.

    A formula that cancels is overestimated on a ball by the size of its terms. Only the
    remainder suffers from that, and a high order makes up for it.
    """

    def __init__(self, jet: Jet) -> None:
        self.jet = jet
        self._order = _FIRST_ORDER

    def __call__(self, centre: arb, radius: arb, size: arb, tolerance: arb) -> arb_poly:
        """The remainder aims at `tolerance` times the variation on the interval, or at just
        enough to show that the function is monotone there, or smaller than `size`.
        """
        target = _remainder_target(self.jet, centre, radius, size, tolerance)
        order, previous = self._order, arb.pos_inf()
        while True:
            with series_length(order + 1):
                over_ball = coefficients(self.jet(centre + zero_plus_minus(radius)), order + 1)
            remainders = [(term * radius**k).abs_upper() for k, term in enumerate(over_ball)]
            orders = range(_LEAST_ORDER, order + 1)
            enough = next((k for k in orders if remainders[k] <= target), None)
            if enough is not None:
                order, self._order = enough, enough + enough // 4 + 2
                break
            # Where a higher order gains little, the caller does better to halve the interval.
            gaining = remainders[order] * 2 ** (order // _ORDERS_PER_BIT) < previous
            if not gaining or order > _SPARE_ORDERS + current_bits() // 2:
                break
            order, previous = order + order // 2, remainders[order]
        return _with_remainder(self.jet, centre, order, over_ball[order])


class DiscPolynomial:
    """An analytic function that is within `error` of `polynomial` on the disc |z| ≤ `radius`."""

    def __init__(self, polynomial: arb_poly, radius: arb, error: arb) -> None:
        self.radius, self.error = radius, error
        self._taylor = [polynomial]

    def value(self, x: arb) -> arb:
        """Encloses the function at x. NotSmooth unless x is proved to be inside the disc."""
        return self._terms(x, range(1))[0]

    def jet(self, x: arb) -> arb_series:
        """The function's jet at x. NotSmooth unless x is proved to be inside the disc."""
        length = current_length()
        return arb_series(self._terms(x, range(length)), prec=length)

    def model(self, centre: arb, radius: arb, order: int) -> arb_poly:
        """`taylor_model` of its jet, with only the remainder evaluated on the whole interval."""
        remainder = self._terms(centre + zero_plus_minus(radius), range(order, order + 1))
        return arb_poly(self._terms(centre, range(order)) + remainder)

    def shortened(self, allowed: arb) -> "DiscPolynomial":
        """The same function, without the highest terms that sum to at most `allowed`."""
        terms, dropped = self._taylor[0].coeffs(), arb(0)
        while terms:
            more = dropped + abs(terms[-1]) * self.radius ** (len(terms) - 1)
            if not more <= allowed:
                break
            terms, dropped = terms[:-1], more
        return DiscPolynomial(arb_poly(terms), self.radius, self.error + dropped)

    def _terms(self, x: arb, degrees: range) -> list[arb]:
        """Taylor coefficients at x. Cauchy's estimate bounds those of the difference."""
        margin = self.radius - x.abs_upper()
        if not margin > 0:
            raise NotSmooth("a point lies outside the disc on which the remainder is proved")
        while len(self._taylor) < degrees.stop:
            self._taylor.append(self._taylor[-1].derivative() * (arb(1) / len(self._taylor)))
        return [self._taylor[k](x) + zero_plus_minus(self.error / margin**k) for k in degrees]


def reciprocal_sum(
    weights: Sequence[arb] | None, reciprocals: Sequence[arb], reach: arb, order: int
) -> arb_poly:
    """A model at 0 of Σ c_k/(d_k + t), from c_k (or 1) and 1/d_k, for |t/d_k| ≤ reach < 1."""
    terms = reciprocals if weights is None else list(map(arb.__mul__, weights, reciprocals))
    sums = []
    for degree in range(order):
        sums.append(total(terms) * (-1) ** degree)
        terms = list(map(arb.__mul__, terms, reciprocals))
    return arb_poly([*sums, zero_plus_minus(total(map(abs, terms)) / (1 - reach) ** (order + 1))])
