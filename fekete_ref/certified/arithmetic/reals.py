"""Operations on balls that python-flint lacks, or that its obvious spelling gets wrong."""

from collections.abc import Callable, Iterable
from functools import reduce
from math import prod

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise

# A real number that is either known exactly or enclosed.
Real = fmpq | arb


def total(terms: Iterable[arb]) -> arb:
    """The sum, which is a ball even if there are no terms."""
    return sum(terms, arb(0))


def product(factors: Iterable[arb]) -> arb:
    """The product, which is a ball even if there are no factors."""
    return prod(factors, start=arb(1))


def largest(values: Iterable[arb]) -> arb:
    """Encloses the maximum. The built-in `max` picks one ball, which may miss it."""
    return reduce(arb.max, values)


def sqrt_nonnegative(square: arb) -> arb:
    """The square root of a number that is known not to be negative."""
    if not square.is_finite():
        raise Imprecise("a square root has no finite enclosure")
    if square > 0:
        return square.sqrt()
    return square.abs_upper().sqrt().union(0)


def monotone_image(function: Callable[[arb], arb], x: Real) -> arb:
    """Encloses a function that is monotone on the ball of x, from its values at exact points."""
    ball = arb(x)
    return (
        function(ball) if ball.is_exact() else function(ball.lower()).union(function(ball.upper()))
    )


def exact_root(value: Real, degree: int) -> fmpq | None:
    """The root of a number that is not negative, if both are rational."""
    if not isinstance(value, fmpq):
        return None
    candidate = fmpq(value.p.root(degree), value.q.root(degree))
    return candidate if candidate**degree == value else None


def norm(entries: Iterable[arb]) -> arb:
    """The Euclidean norm."""
    listed = list(entries)
    return sqrt_nonnegative(total(map(arb.__mul__, listed, listed)))


def zero_plus_minus(bound: Real) -> arb:
    """A ball that holds every number of absolute value at most `bound`."""
    return arb(0, arb(bound).abs_upper())


def bounds(value: Real) -> tuple[fmpq, fmpq]:
    """The exact ends of an enclosure, whatever the working precision."""
    if isinstance(value, fmpq):
        return value, value
    if not value.is_finite():
        raise Imprecise("a value has no finite enclosure")
    middle, radius = value.mid().fmpq(), value.rad().fmpq()
    return middle - radius, middle + radius


def magnitude(value: Real) -> int:
    """About log₂|value|, and 0 for zero. It steers precision and certifies nothing."""
    size = arb(value).abs_upper()
    if not size.is_finite():
        raise Imprecise("a value has no finite enclosure")
    mantissa, exponent = size.man_exp()
    return int(mantissa.bit_length() + exponent)


def power_of_two(exponent: int) -> arb:
    """2^exponent as an exact ball, whatever the working precision."""
    return arb((1, exponent))


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The rational of least denominator in [low, high], by continued fractions."""
    if low <= 0 <= high:
        return fmpq(0)
    if high < 0:
        return -simplest_between(-high, -low)
    quotients = []
    while low.ceil() > high:
        quotients.append(low.floor())
        low, high = 1 / (high - quotients[-1]), 1 / (low - quotients[-1])
    return reduce(lambda rest, quotient: quotient + 1 / rest, quotients[::-1], fmpq(low.ceil()))
