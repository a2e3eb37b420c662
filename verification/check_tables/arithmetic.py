"""Interval arithmetic on integers: §1.

Every operation returns a ball that holds the exact result for all numbers in its arguments, or
raises Undecided. A "unit" is 2^−bits, for the working precision `bits`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import ClassVar

from .verdicts import Undecided

NEGLIGIBLE = 32  # A series ends at a term of this many units. Rounding stops terms shrinking there.
_SMALL = 16  # A series starts from an argument of about 2 to minus this. It only affects speed.


@dataclass(frozen=True)
class Enclosure:
    """The numbers from `low` to `high`. Unlike a ball, it does not depend on the precision."""

    low: Fraction
    high: Fraction

    @staticmethod
    def exactly(value: Fraction) -> "Enclosure":
        return Enclosure(value, value)

    def mapped(self, scale: Fraction | int, shift: Fraction | int) -> "Enclosure":
        """The image under x ↦ scale·x + shift, for a positive scale."""
        return Enclosure(scale * self.low + shift, scale * self.high + shift)


# No ball is ever changed. The class is not frozen only because that would slow every operation.
@dataclass(slots=True, unsafe_hash=True)
class Ball:
    """The numbers within `rad` units of `mid` units. Exact results stay exact."""

    mid: int
    rad: int = 0
    bits: ClassVar[int] = 64  # The working precision, which `precision` sets.

    def size(self) -> int:
        """An upper bound of the absolute value, in units."""
        return abs(self.mid) + self.rad

    def ends(self) -> Enclosure:
        return Enclosure(Fraction(self.mid - self.rad, one()), Fraction(self.mid + self.rad, one()))

    def widened(self, units: int) -> "Ball":
        return Ball(self.mid, self.rad + units)

    def sign(self) -> int:
        """1 or −1, if all numbers in the ball have that sign."""
        if abs(self.mid) <= self.rad:
            raise Undecided("a number could not be told from zero")
        return 1 if self.mid > 0 else -1

    def __neg__(self) -> "Ball":
        return Ball(-self.mid, self.rad)

    def __abs__(self) -> "Ball":
        return Ball(abs(self.mid), self.rad)

    def __add__(self, other: "Number") -> "Ball":
        other = ball(other)
        return Ball(self.mid + other.mid, self.rad + other.rad)

    def __sub__(self, other: "Number") -> "Ball":
        return self + -other

    def __mul__(self, other: "Number") -> "Ball":
        """|xy − mm′| ≤ (|m| + r)r′ + |m′|r, for x in m ± r and y in m′ ± r′."""
        if not isinstance(other, Ball):
            return self.times_ratio(other.numerator, other.denominator)
        spread = self.size() * other.rad + abs(other.mid) * self.rad
        return from_squared_units(self.mid * other.mid, spread)

    def __truediv__(self, other: "Number") -> "Ball":
        """|x/y − m/m′| ≤ (r + |m/m′|r′)/(|m′| − r′), if |m′| > r′."""
        if not isinstance(other, Ball):
            return self.times_ratio(other.denominator, other.numerator)
        least_divisor = other.sign() * other.mid - other.rad
        mid, remainder = divmod(self.mid << Ball.bits, other.mid)
        spread = (self.rad << Ball.bits) + (abs(mid) + 1) * other.rad
        rounding = 1 if remainder else 0
        return Ball(mid, _divided_upwards(spread, least_divisor) + rounding)

    def times_ratio(self, top: int, bottom: int) -> "Ball":
        """The product with top/bottom. What the division drops goes into the radius."""
        mid, remainder = divmod(self.mid * top, bottom)
        spread = self.rad * abs(top) + abs(remainder)
        return Ball(mid, _divided_upwards(spread, abs(bottom)))


Number = Ball | Fraction | int


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Set the working precision for a block. It changes the unit, so no ball may enter or leave."""
    outer_bits = Ball.bits
    Ball.bits = bits
    try:
        yield
    finally:
        Ball.bits = outer_bits


def one() -> int:
    """The number 1, in units."""
    return 1 << Ball.bits


def _divided_upwards(top: int, bottom: int) -> int:
    return -(-top // bottom)


def from_squared_units(mid: int, rad: int) -> Ball:
    """The ball for a product's `mid` and `rad`. The midpoint is rounded down, the radius up."""
    floor = mid >> Ball.bits
    dropped = mid - (floor << Ball.bits)
    return Ball(floor, -(-(rad + dropped) >> Ball.bits))


def ball(value: Number) -> Ball:
    return value if isinstance(value, Ball) else Ball(one()) * value


def ball_around(enclosure: Enclosure) -> Ball:
    middle = ball((enclosure.low + enclosure.high) / 2)
    half_width = ball((enclosure.high - enclosure.low) / 2)
    return middle.widened(half_width.size())


def total(terms: Iterable[Ball]) -> Ball:
    return sum(terms, Ball(0))


def product(factors: Iterable[Ball]) -> Ball:
    result = ball(1)
    for factor in factors:
        result *= factor
    return result


def largest(balls: Sequence[Ball]) -> Ball:
    """The maximum lies between the largest lower end and the largest upper end."""
    low = max(x.mid - x.rad for x in balls)
    high = max(x.mid + x.rad for x in balls)
    return Ball(low + high, high - low) / 2


def dot(left: Sequence[Ball], right: Sequence[Ball]) -> Ball:
    """Σ left[k]·right[k], with the bound of `Ball.__mul__` for each term, and one rounding."""
    mid = 0
    spread = 0
    for x, y in zip(left, right, strict=True):
        mid += x.mid * y.mid
        spread += (abs(x.mid) + x.rad) * y.rad + abs(y.mid) * x.rad
    return from_squared_units(mid, spread)


def sqrt(x: Ball) -> Ball:
    """The root is increasing, so it is taken at both ends, and rounded outwards."""
    if x.mid <= x.rad:
        raise Undecided("a number was not proved positive")
    low = isqrt((x.mid - x.rad) << Ball.bits)
    high = isqrt(((x.mid + x.rad) << Ball.bits) - 1) + 1
    return Ball(low + high, high - low) / 2


def series(first: Ball, x: Ball, ratio: Callable[[int], tuple[int, int]]) -> Ball:
    """Σ t_k, where t_0 = first and t_k = t_(k−1)·x·p/q for (p, q) = ratio(k), with |p| ≤ q.

    Lemma: if |x| ≤ ½, each term is at most half the one before. So all that follow a term sum to
    at most that term's size.
    """
    if 2 * x.size() > one():
        raise Undecided("a ball is too wide for a series")
    result = term = first
    k = 1
    while term.size() > NEGLIGIBLE:
        term = (term * x).times_ratio(*ratio(k))
        result += term
        k += 1
    return result.widened(term.size())


def exp(x: Ball) -> Ball:
    """Taylor's series at x/2ʰ, and then h times exp 2x = (exp x)²."""
    too_large = x.mid + x.rad > Ball.bits * one()
    too_wide = x.rad > one()
    if too_large or too_wide:
        raise Undecided("an exponential is too large")
    halvings = (x.size() >> (Ball.bits - _SMALL)).bit_length()
    result = series(ball(1), x / 2**halvings, lambda k: (1, k))
    for _ in range(halvings):
        result *= result
    return result


def cos(x: Ball) -> Ball:
    """Taylor's series at x/2ʰ, and then h times cos 2x = 2 cos²x − 1."""
    halvings = (x.size() >> (Ball.bits - _SMALL // 2)).bit_length()
    result = series(ball(1), x * x / 4**halvings, lambda k: (-1, 2 * k * (2 * k - 1)))
    for _ in range(halvings):
        # Past this width, each step would double the length of the radius, and fill the memory.
        if result.rad > one():
            raise Undecided("the argument of a cosine is too large")
        result = result * result * 2 - 1
    return result


def log(x: Ball) -> Ball:
    """Square roots bring x near 1. There log x = 2 artanh y, for y = (x − 1)/(x + 1)."""
    for _ in range(_SMALL):
        x = sqrt(x)
    y = (x - 1) / (x + 1)
    return series(y * 2, y * y, lambda k: (2 * k - 1, 2 * k + 1)) * (1 << _SMALL)


def pi() -> Ball:
    """6 arcsin ½, by Taylor's series."""
    return series(ball(3), ball(1) / 4, lambda k: ((2 * k - 1) ** 2, 2 * k * (2 * k + 1)))
