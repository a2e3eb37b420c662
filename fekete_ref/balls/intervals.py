"""Interval arithmetic that keeps exact ends.

A ball around [0, 1] reaches below 0, so it cannot show that sqrt(x) is defined there. These
intervals can: each end is an exact rational, or a ball around a valid bound.
"""

from collections.abc import Callable
from dataclasses import dataclass

from flint import arb, fmpq

from fekete_ref.balls.precision import current_bits
from fekete_ref.balls.reals import Real, magnitude

# Rationals longer than this, plus a multiple of the precision, become balls.
_LONGEST_EXACT = 4096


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


def _raised(base: Real, exponent: int) -> Real:
    result: Real = fmpq(1)
    for bit in bin(exponent)[2:]:
        result = tidy(result * result * base if bit == "1" else result * result)
    return result


@dataclass(frozen=True)
class Interval:
    low: Real
    high: Real

    @staticmethod
    def point(value: Real) -> "Interval":
        value = tidy(value)
        return Interval(value, value)

    @staticmethod
    def hull(first: Real, *others: Real) -> "Interval":
        low = high = tidy(first)
        for value in map(tidy, others):
            low, high = _least(low, value), _greatest(high, value)
        return Interval(low, high)

    def _ends(self) -> tuple[Real, ...]:
        return (self.low,) if self.low is self.high else (self.low, self.high)

    def ball(self) -> arb:
        return arb(self.low).union(arb(self.high))

    def real(self) -> Real:
        """The exact value, if the interval is one rational, and otherwise a ball."""
        if isinstance(self.low, fmpq) and isinstance(self.high, fmpq) and self.low == self.high:
            return self.low
        return self.ball()

    def excludes_zero(self) -> bool:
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
        return Interval.hull(*(x * y for x in self._ends() for y in other._ends()))

    def __abs__(self) -> "Interval":
        low = _greatest(fmpq(0), _greatest(self.low, -self.high))
        return Interval(low, _greatest(-self.low, self.high))

    def reciprocal(self) -> "Interval":
        """Requires `excludes_zero`."""
        return Interval(tidy(1 / self.high), tidy(1 / self.low))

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

    def clipped(self, low: fmpq, high: fmpq) -> "Interval":
        return Interval(_greatest(self.low, low), _least(self.high, high))
