"""Interval arithmetic that keeps exact ends.

A ball around [0, 1] reaches below 0, so it cannot show that sqrt(x) is defined there. These
intervals can: each end is an exact rational, a ball around a valid bound, or infinite.
The numbers in an interval are always finite.
"""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.arithmetic.reals import Real, magnitude

# Rationals longer than this, plus a multiple of the precision, become balls.
_LONGEST_EXACT = 4096
INFINITY = arb.pos_inf()


def _room() -> int:
    return _LONGEST_EXACT + 8 * current_bits()


def tidy(value: Real) -> Real:
    """Exact where that is cheap, and a ball otherwise."""
    if isinstance(value, fmpq):
        return value if value.height_bits() <= _room() else arb(value)
    if value.is_exact() and value.is_finite() and abs(magnitude(value)) <= _room():
        return value.fmpq()
    return value


def _least(first: Real, second: Real) -> Real:
    if first <= second:
        return first
    if second <= first:
        return second
    return arb(first).min(arb(second))


def _greatest(first: Real, second: Real) -> Real:
    return -_least(-first, -second)


def is_infinite(end: Real) -> bool:
    """Whether the end is +∞ or −∞. A ball that says nothing is neither."""
    return isinstance(end, arb) and not end.is_finite() and bool(end > 0 or end < 0)


def _times(x: Real, y: Real) -> Real:
    """The product of two ends. As the numbers between them are finite, 0·∞ is 0."""
    product = x * y
    if isinstance(product, fmpq) or product.is_finite():
        return product
    if x == 0 or y == 0:
        return fmpq(0)
    if (is_infinite(x) or is_infinite(y)) and (x > 0 or x < 0) and (y > 0 or y < 0):
        return INFINITY if (x > 0) == (y > 0) else -INFINITY
    return arb.nan()


def _inverse(end: Real) -> Real:
    return fmpq(0) if is_infinite(end) else tidy(1 / end)


def _raised(base: Real, exponent: int) -> Real:
    if exponent == 0:
        return fmpq(1)
    return whole_power(tidy(base), exponent, lambda x, y: tidy(_times(x, y)))


@dataclass(frozen=True)
class Interval:
    """The real numbers from `low` to `high`."""

    low: Real
    high: Real

    @staticmethod
    def point(value: Real) -> "Interval":
        """The interval of one number."""
        value = tidy(value)
        return Interval(value, value)

    @staticmethod
    def hull(first: Real, *others: Real) -> "Interval":
        """The least interval that holds the numbers."""
        low = high = tidy(first)
        for value in map(tidy, others):
            low, high = _least(low, value), _greatest(high, value)
        return Interval(low, high)

    def _ends(self) -> tuple[Real, ...]:
        return (self.low,) if self.low is self.high else (self.low, self.high)

    def ball(self) -> arb:
        """A ball that holds the interval."""
        return arb(self.low).union(arb(self.high))

    def real(self) -> Real:
        """The exact value, if the interval is one rational, and otherwise a ball."""
        if isinstance(self.low, fmpq) and isinstance(self.high, fmpq) and self.low == self.high:
            return self.low
        return self.ball()

    def is_bounded(self) -> bool:
        """Whether both ends are known to be finite."""
        return all(isinstance(end, fmpq) or end.is_finite() for end in self._ends())

    def excludes_zero(self) -> bool:
        """Whether 0 is proved to lie outside."""
        return bool(self.low > 0 or self.high < 0)

    def __add__(self, other: "Interval") -> "Interval":
        if self.low is self.high and other.low is other.high:
            return Interval.point(self.low + other.low)
        return Interval(tidy(self.low + other.low), tidy(self.high + other.high))

    def __neg__(self) -> "Interval":
        low = -self.high
        return Interval(low, low if self.low is self.high else -self.low)

    def __sub__(self, other: "Interval") -> "Interval":
        return self + -other

    def __mul__(self, other: "Interval") -> "Interval":
        if self.low is not self.high and self.low >= 0 and other.low >= 0:
            return Interval(tidy(_times(self.low, other.low)), tidy(_times(self.high, other.high)))
        return Interval.hull(*(_times(x, y) for x in self._ends() for y in other._ends()))

    def __abs__(self) -> "Interval":
        low = _greatest(fmpq(0), _greatest(self.low, -self.high))
        return Interval(low, _greatest(-self.low, self.high))

    def reciprocal(self) -> "Interval":
        """Encloses 1/x for each x in the interval other than 0."""
        if self.excludes_zero():
            return Interval(_inverse(self.high), _inverse(self.low))
        if self.low >= 0 and self.high > 0:
            return Interval(_inverse(self.high), INFINITY)
        return Interval(-INFINITY, _inverse(self.low) if self.low < 0 >= self.high else INFINITY)

    def power(self, exponent: int) -> "Interval":
        """Requires exponent ≥ 0."""
        base = self if exponent % 2 else abs(self)
        return Interval(_raised(base.low, exponent), _raised(base.high, exponent))

    def increasing(self, function: Callable[[arb], arb]) -> "Interval":
        """The image under a function that increases on the interval."""
        values = [tidy(function(arb(end))) for end in self._ends()]
        return Interval(values[0], values[-1])

    def monotone_or(self, function: Callable[[arb], arb], slope: arb) -> "Interval":
        """The image under a function whose derivative on the interval has the sign of `slope`."""
        if slope > 0 or slope < 0:
            return Interval.hull(function(arb(self.low)), function(arb(self.high)))
        image = function(self.ball())
        return Interval(tidy(image.lower()), tidy(image.upper()))

    def greater(self, other: "Interval") -> "Interval":
        """Encloses max(x, y)."""
        return Interval(_greatest(self.low, other.low), _greatest(self.high, other.high))

    def clipped(self, low: Real, high: Real) -> "Interval":
        """The part between two bounds."""
        return Interval(_greatest(self.low, low), _least(self.high, high))
