"""Correct rounding to decimal and to binary64.

Rounding is monotone. So if both ends of an enclosure round to the same number, in exact
arithmetic, then the true value rounds to that number too.
"""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import lru_cache

from flint import arb, fmpq, fmpz

from fekete_ref.certified.arithmetic.decimals import context
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, precision
from fekete_ref.certified.arithmetic.reals import (
    Real,
    bounds,
    magnitude,
    power_of_two,
    zero_plus_minus,
)
from fekete_ref.certified.arithmetic.result import Ball

ZERO = Ball("0", "0", 0.0)
_DIGITS_PER_BIT = 0.30102999566  # log₁₀ 2, rounded down.

# Past 2 to this power a value is scaled by a power of ten before it becomes a rational.
_LARGEST_UNSCALED = 200_000


def hidden_digits(digits: int) -> int:
    """How far below its scale a value is followed before it counts as a zero or a tie."""
    return 2 * digits + 100


def nearest_double(value: fmpq) -> float:
    """The correctly rounded binary64 value, which is ±inf past the largest double."""
    try:
        return int(value.p) / int(value.q)  # Python rounds this quotient correctly.
    except OverflowError:
        return math.inf if value > 0 else -math.inf


@lru_cache(maxsize=256)
def _power_of_ten(exponent: int) -> fmpz:
    return fmpz(10) ** exponent


def _round(value: fmpq, digits: int, upward: bool = False) -> tuple[fmpz, int]:
    """(m, e) with `digits` digits in m, and m·10^e nearest to `value`; ties go to even m."""
    size = abs(value)
    # An underestimate, which the loop corrects.
    bits = size.p.bit_length() - size.q.bit_length() - 1
    exponent = math.floor(bits * _DIGITS_PER_BIT) - digits
    top, bottom, ceiling = size.p, size.q, _power_of_ten(digits)
    # Integers, because rationals would cancel common factors at each step.
    top, bottom = (
        (top * _power_of_ten(-exponent), bottom)
        if exponent < 0
        else (top, bottom * _power_of_ten(exponent))
    )
    mantissa, rest = divmod(top, bottom)
    while mantissa >= ceiling:
        bottom, exponent = bottom * 10, exponent + 1
        mantissa, rest = divmod(top, bottom)
    past_half = 2 * rest > bottom or (2 * rest == bottom and mantissa % 2 == 1)
    if past_half or (upward and rest > 0):
        mantissa += 1
    if mantissa == ceiling:
        mantissa, exponent = mantissa // 10, exponent + 1
    return (mantissa if value > 0 else -mantissa), exponent


def _text(mantissa: fmpz, exponent: int) -> str:
    sign, digits = "-" if mantissa < 0 else "", str(abs(mantissa))
    leading = exponent + len(digits) - 1
    if -4 <= leading < 0:
        return f"{sign}0.{'0' * (-leading - 1)}{digits}"
    # Unlike int, fmpz prints any number of digits.
    point, suffix = (leading + 1, "") if 0 <= leading < len(digits) else (1, f"e{fmpz(leading)}")
    return f"{sign}{digits[:point]}.{digits[point:]}".rstrip(".") + suffix


def enclosure(low: fmpq, high: fmpq, digits: int, shift: int = 0) -> Ball:
    """A ball around [low, high]·10^shift that claims no rounding."""
    middle, text = fmpq(0), "0"
    # The midpoint stops about where the radius starts.
    digits = min(digits, (len(str((10 * abs(low + high) / (high - low)).floor()).lstrip("0"))))
    if digits:
        mantissa, exponent = _round((low + high) / 2, digits)
        middle, text = mantissa * fmpq(10) ** exponent, _text(mantissa, exponent + shift)
    mantissa, exponent = _round(max(high - middle, middle - low), 2, upward=True)
    return Ball(text, _text(mantissa, exponent + shift), None)


def rounded(low: fmpq, high: fmpq, digits: int, shift: int = 0) -> Ball | None:
    """What every number in [low, high]·10^shift rounds to, if they agree."""
    if low <= 0 <= high:
        return ZERO if low == high else None
    mantissa, exponent = _round(low, digits)
    double = nearest_double(low)
    if (mantissa, exponent) != _round(high, digits):
        return None
    if shift:
        double = math.copysign(math.inf if shift > 0 else 0.0, double)
    elif double != nearest_double(high):
        return None
    return Ball(_text(mantissa, exponent + shift), f"5e{fmpz(exponent + shift - 1)}", double)


def _scaled_bounds(value: Real) -> tuple[fmpq, fmpq, int]:
    """(low, high, shift) with the value in [low, high]·10^shift; e^(−10¹⁸) is no rational."""
    if isinstance(value, fmpq):
        return value, value, 0
    size, shift = magnitude(value), 0
    if abs(size) > _LARGEST_UNSCALED:
        with precision(current_bits() + 2 * size.bit_length()):
            shift = int((size * arb(2).log() / arb(10).log()).mid().fmpq().floor())
            value, size = value * arb(10) ** -shift, 0
    # A midpoint or a radius that is absurdly small next to the other is no rational either.
    floor = power_of_two(size - _LARGEST_UNSCALED)
    if 0 < abs(value.mid()) < floor:
        value = zero_plus_minus(value)
    if 0 < value.rad() < floor:
        value = arb(value.mid(), floor)
    return *bounds(value), shift


def to_ball(value: Real, digits: int, scale: Real | None = None) -> Ball:
    """`value`, correctly rounded, or Imprecise if its enclosure is too wide for that.

    A value that cannot be told from a rounding boundary, at `hidden_digits` digits, comes back
    as an enclosure. So does one that cannot be told from zero at that many digits below `scale`.
    Leave `scale` out for a value that is known not to be zero.
    """
    low, high, shift = _scaled_bounds(value)
    result = rounded(low, high, digits, shift)
    if result is not None:
        return result
    threshold = fmpq(10) ** -hidden_digits(digits)
    if not low <= 0 <= high:
        if high - low < abs(low) * threshold:
            return enclosure(low, high, digits, shift)
    elif scale is not None and arb(value).abs_upper() < arb(scale) * threshold:
        size = max(-low, high)
        return enclosure(-size, size, digits, shift)
    raise Imprecise(f"the enclosure is too wide for {digits} digits")


def _directed(value: Decimal) -> str:
    """A positive decimal in the notation of balls."""
    _, digits, exponent = value.as_tuple()
    return _text(fmpz("".join(map(str, digits))), int(exponent))


def text_below(ball: Ball, digits: int) -> str:
    """A decimal of `digits` digits that is at most mid − rad, for a positive ball."""
    return _directed(context(digits, ROUND_FLOOR).subtract(Decimal(ball.mid), Decimal(ball.rad)))


def quotient_above(ball: Ball, divisor: str, digits: int) -> str:
    """A decimal of at most `digits` digits that is at least (mid + rad)/divisor > 0."""
    top = context(digits + 2, ROUND_CEILING).add(Decimal(ball.mid), Decimal(ball.rad))
    return _directed(context(digits, ROUND_CEILING).divide(top, Decimal(divisor)))
