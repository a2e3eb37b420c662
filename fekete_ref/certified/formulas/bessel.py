"""Bessel functions on intervals and as jets: docs/functions.md, "Bessel functions".

FLINT's own go through its gamma function, so this file asks for K at exact points only. J and I
come from the series F_v(z) = Σ (−z)ᵏ/(k!·Γ(v + k + 1)), as (x/2)^v·F_v(±x²/4).
"""

from math import comb, factorial, isqrt

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.costly import in_time
from fekete_ref.certified.arithmetic.precision import current_bits, current_length, precision
from fekete_ref.certified.arithmetic.reals import Real, bounds, power_of_two, total, zero_plus_minus
from fekete_ref.certified.formulas.gamma import gamma_range
from fekete_ref.certified.formulas.intervals import INFINITY, Interval
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.progress import check_time

# The series is summed for |z| up to this, that is, for |x| ≤ 2,000.
LARGEST_SUMMED = 10**6
LARGEST_ORDER = 10**4
# Its terms reach e^(2√|z|), which is less than this many bits for each unit of √|z|.
_CANCELLED_BITS = 3
_ORDERS_PER_VALUE = 10  # The time that FLINT takes for K grows with the order.


def k_range(order: Interval, x: Interval) -> Interval:
    """Encloses K_v(x) for x > 0. It is positive, grows with |v| and falls with x."""
    size, least = abs(order), arb(x.low).lower()
    if not (size.high <= LARGEST_ORDER and least > 0):
        return Interval(fmpq(0), INFINITY)
    with in_time(1 + float(arb(size.high)) / _ORDERS_PER_VALUE):
        high = least.bessel_k(arb(size.high).upper())
        if not x.is_bounded():
            return Interval(fmpq(0), high)
        low = arb(x.high).upper().bessel_k(arb(size.low).lower().max(arb(0)).lower())
    return Interval(low, high)


def k_jet(order: Real, x: arb) -> arb_series:
    """The jet of K_v, from K_v′ = −(K_(v−1) + K_(v+1))/2."""
    if not x > 0:
        raise NotSmooth("besselk has no series at 0")
    length, at = current_length(), Interval.point(x)
    shifted = {j: k_range(Interval.point(order + j), at).ball() for j in range(1 - length, length)}
    return arb_series(
        [
            total(shifted[2 * j - k] * comb(k, j) for j in range(k + 1))
            / ((-2) ** k * factorial(k))
            for k in range(length)
        ]
    )


def series_range(order: Interval, z: Interval) -> Interval:
    """Encloses F_v(z) for v > −1."""
    v = order.real()
    if isinstance(v, fmpq) and v.q == 1 and v <= LARGEST_ORDER and z.real() == 0:
        return Interval.point(fmpq(1, factorial(int(v.p))))
    return Interval.point(_on_ball(v, z.ball()))


def series_jet(order: Real, z: arb) -> arb_series:
    """The jet of F_v, from F_v′ = −F_(v+1)."""
    if not order > -1:
        raise NotSmooth("the series of a Bessel function needs an order above -1")
    return arb_series(
        [_on_ball(order + k, z) / ((-1) ** k * factorial(k)) for k in range(current_length())]
    )


def _on_ball(v: Real, z: arb) -> arb:
    """The value at the middle, and a bound for the slope −F_(v+1)."""
    low = z.lower()
    if z.is_exact():
        return _summed(v, z)
    if z.upper() <= 0:
        return _summed(v, low).union(_summed(v, z.upper()))
    # On z ≥ 0, |F_(v+1)| is at most its value at 0. On z ≤ 0 it is positive and falls.
    slope = _summed(v + 1, low if not low >= 0 else arb(0))
    if low > 0:
        slope = slope.min(low ** (-(arb(v) + 1) / 2))  # Because |J_(v+1)| ≤ 1.
    return _summed(v, z.mid()) + zero_plus_minus(slope * z.rad())


def _summed(v: Real, z: arb) -> arb:
    """F_v at an exact point. Once the terms halve at each step, the last bounds the tail."""
    if not (abs(z) <= LARGEST_SUMMED and -1 < v <= 2 * LARGEST_ORDER):
        return arb.nan()
    root = isqrt(int(bounds(abs(z) + 1)[1].ceil())) + 1
    bits = current_bits() + _CANCELLED_BITS * root
    with precision(bits):
        order, term, result, small = arb(v), arb(1), arb(1), power_of_two(-bits)
        # From k = 2·root + 1 on, k·(v + k) > 2|z|.
        for k in range(1, 2 * root + bits):
            check_time()
            term = term * -z / (k * (order + k))
            result += term
            if k > 2 * root and abs(term) < small:
                break
        return (result + zero_plus_minus(term)) / gamma_range(order + 1).ball()
