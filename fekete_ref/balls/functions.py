"""The functions of a formula, each on intervals and on power series.

Each checks its own domain, because flint answers outside it with NaN or, worse, with a
cancellation: x/x at 0 is a fine power series.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import factorial

from flint import arb, arb_series, fmpq

from fekete_ref.balls.gamma import gamma_range, gamma_series, is_gamma_monotone, may_hold_pole
from fekete_ref.balls.intervals import Interval, tidy
from fekete_ref.balls.precision import Imprecise
from fekete_ref.balls.reals import Real, exact_root
from fekete_ref.balls.taylor import NotSmooth

_ONE = fmpq(1)


class MaybeUndefined(Imprecise):
    """The formula is not proved to be defined on all of the box."""


class Undefined(ArithmeticError):
    """The formula is proved to be undefined at every point of the box."""


def _require(holds: object, fails: object, reason: str) -> None:
    if fails:
        raise Undefined(reason)
    if not holds:
        raise MaybeUndefined(reason)


def _smooth_if(holds: object) -> None:
    if not holds:
        raise NotSmooth("a formula may not be smooth here")


def reciprocal(x: Interval) -> Interval:
    _require(x.excludes_zero(), x.low >= 0 and x.high <= 0, "division by zero")
    return x.reciprocal()


def reciprocal_series(x: arb_series) -> arb_series:
    _smooth_if(x[0] > 0 or x[0] < 0)
    return x.inv()


def _square_root(x: Real) -> Real:
    """Requires that the number which x encloses is not negative."""
    exact = exact_root(x, 2)
    return tidy(arb(x).nonnegative_part().sqrt()) if exact is None else exact


def _sqrt(x: Interval) -> Interval:
    _require(x.low >= 0, x.high < 0, "the square root of a negative number")
    return Interval(_square_root(x.low), _square_root(x.high))


def _sqrt_series(x: arb_series) -> arb_series:
    _smooth_if(x[0] > 0)
    return x.sqrt()


def _log(x: Interval) -> Interval:
    _require(x.low > 0, x.high <= 0, "the logarithm of a number that is not positive")
    return x.increasing(arb.log)


def _log_series(x: arb_series) -> arb_series:
    _smooth_if(x[0] > 0)
    return x.log()


def _tan(x: Interval) -> Interval:
    cosine = x.ball().cos()
    _require(cosine > 0 or cosine < 0, False, "a pole of tan")
    return x.increasing(arb.tan)


def _abs_series(x: arb_series) -> arb_series:
    _smooth_if(x[0] > 0 or x[0] < 0)
    return x if x[0] > 0 else -x


def _tanh_series(x: arb_series) -> arb_series:
    sign = -1 if x[0] < 0 else 1  # Either sign is right; this one keeps the exponential small.
    return (reciprocal_series((x * (-2 * sign)).exp() + 1) * 2 - 1) * sign


def _gamma_at(x: Real) -> Interval:
    if isinstance(x, fmpq) and x.q == 1 and 0 < x < 1000:
        return Interval.point(fmpq(factorial(int(x.p) - 1)))
    return gamma_range(arb(x))


def _gamma(x: Interval) -> Interval:
    value = x.real()
    if isinstance(value, fmpq):
        _require(True, value.q == 1 and value <= 0, "a pole of gamma")
        return _gamma_at(value)
    _require(x.low > 0 or not may_hold_pole(value), False, "a pole of gamma")
    # The ball reaches a little past the ends, so use the ends themselves where Γ is monotone.
    if x.low >= 2 or is_gamma_monotone(arb(x.low).lower(), arb(x.high).upper()):
        first, last = _gamma_at(x.low), _gamma_at(x.high)
        return Interval.hull(first.low, first.high, last.low, last.high)
    return gamma_range(value)


@dataclass(frozen=True)
class Function:
    on_interval: Callable[[Interval], Interval]
    on_series: Callable[[arb_series], arb_series]


FUNCTIONS = {
    "exp": Function(lambda x: x.increasing(arb.exp), arb_series.exp),
    "log": Function(_log, _log_series),
    "sqrt": Function(_sqrt, _sqrt_series),
    "sin": Function(
        lambda x: x.monotone_or(arb.sin, x.ball().cos()).clipped(-_ONE, _ONE), arb_series.sin
    ),
    "cos": Function(
        lambda x: x.monotone_or(arb.cos, x.ball().sin()).clipped(-_ONE, _ONE), arb_series.cos
    ),
    "tan": Function(_tan, lambda x: x.sin() * reciprocal_series(x.cos())),
    "sinh": Function(lambda x: x.increasing(arb.sinh), lambda x: (x.exp() - (-x).exp()) * 0.5),
    "cosh": Function(lambda x: abs(x).increasing(arb.cosh), lambda x: (x.exp() + (-x).exp()) * 0.5),
    "tanh": Function(lambda x: x.increasing(arb.tanh), _tanh_series),
    "atan": Function(lambda x: x.increasing(arb.atan), arb_series.atan),
    "erf": Function(lambda x: x.increasing(arb.erf), arb_series.erf),
    "abs": Function(abs, _abs_series),
    "gamma": Function(_gamma, gamma_series),
    "factorial": Function(
        lambda x: _gamma(x + Interval.point(_ONE)), lambda x: gamma_series(x + 1)
    ),
}


def _integer(value: Real) -> int | None:
    value = tidy(value)
    return int(value.p) if isinstance(value, fmpq) and value.q == 1 else None


def power(base: Interval, exponent: Interval) -> Interval:
    """base^exponent: any base for an integer exponent, with 0^0 = 1, and otherwise base ≥ 0."""
    integer = _integer(exponent.real())
    if integer is not None:
        return (base if integer >= 0 else reciprocal(base)).power(abs(integer))
    fractional = not exponent.ball().contains_integer()
    _require(
        base.low > 0 or (base.low >= 0 and exponent.low > 0),
        fractional and (base.high < 0 or (base.high <= 0 and exponent.high < 0)),
        "a fractional power of a number that is not positive",
    )
    # x^y is monotone in x for each y, and in y for each x, so its extremes are at the corners.
    return Interval.hull(
        *(_real_power(x, y) for x in (base.low, base.high) for y in (exponent.low, exponent.high))
    )


def _real_power(x: Real, y: Real) -> Real:
    if x <= 0:
        return fmpq(0)
    if isinstance(y, fmpq) and y.height_bits() <= 6:
        root = exact_root(x, int(y.q))
        if root is not None:
            return root ** int(y.p)
    return arb(x) ** arb(y)


def integer_power_series(base: arb_series, exponent: int) -> arb_series:
    base = base if exponent >= 0 else reciprocal_series(base)
    result = arb_series([1])
    for bit in bin(abs(exponent))[2:]:
        result = result * result * base if bit == "1" else result * result
    return result


def power_series(base: arb_series, exponent: arb_series) -> arb_series:
    return (_log_series(base) * exponent).exp()
